import pytest

import tyclv_support as ty


def test_an_empty_class_is_zero_and_never_negative():
    state = ty.endemic_state(ty.load_scenario("threshold", theta=0.5, r_2=0))
    assert state["S_p"] == state["L_p"] == 0
    assert state["I_p"] == pytest.approx(100)


def test_a_very_fast_rate_does_not_cut_the_slow_ones_short():
    """Every healthy plant is infected at once, so the plants split between L_p and I_p as r_2 to b."""
    state = ty.endemic_state(ty.load_scenario("threshold", beta_p=1e9))
    assert state["I_p"] == pytest.approx(100 * 0.075 / (0.075 + 0.02))
