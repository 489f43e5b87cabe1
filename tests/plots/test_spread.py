from dataclasses import replace

import numpy as np
import pytest

import tyclv_support as ty
from tyclv_support.plots import style
from tyclv_support.plots.spread import draw_estimate, draw_histogram, mean_and_departures


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([1, 2, 3, 9], 1),
        ([7, 7, 7, 7], 1),
        ([0, 0, 0, 0], 1),
        ([1, 2, np.nan, np.inf], 0.5),
        ([np.nan] * 4, 0),
    ],
)
def test_histogram_shares_are_of_all_paths(values, shown):
    ensemble = ty.simulate(ty.load_scenario("chagas-persistence", horizon=0.001, paths=4), records=1)
    _, panel = style.subplots()
    bars = draw_histogram(panel, replace(ensemble, final={"I_h": np.array(values, float)}), "I_h", 2.0)
    assert bars["share"].sum() == pytest.approx(shown)
    assert (bars["to"] > bars["from"]).all()


def test_band_is_two_standard_errors_each_way():
    _, panel = style.subplots()
    draw_estimate(panel, np.array([0.0, 1.0]), np.array([5.0, 5.0]), np.array([1.0, 1.0]))
    assert set(panel.collections[0].get_paths()[0].vertices[:, 1]) == {3, 7}


def test_narrow_bands_fill_the_panel_of_departures():
    scenario = ty.load_scenario("chagas-persistence", horizon=20, step=0.01, paths=32)
    ensemble, ode = ty.simulate(scenario, records=10), ty.solve_ode(scenario, records=10)
    below = mean_and_departures(ensemble, ode, ["I_h", "I_v"]).axes[-1]
    widest = (ensemble.bands["I_v"][-1] - ensemble.bands["I_v"][0]).max()
    assert widest > 0.3 * np.ptp(below.get_ylim())
