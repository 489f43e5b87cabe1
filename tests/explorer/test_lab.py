"""The sliders' spans, and the panel for JupyterLab."""

import pytest

import tyclv_support as ty
from tyclv_support.explorer import controls
from tyclv_support.explorer.lab import Panel


@pytest.mark.parametrize("scenario", controls.scenarios().values(), ids=lambda scenario: scenario.name)
def test_a_slider_holds_its_scenarios_value_and_stays_valid(scenario):
    for key in controls.WORDS:
        span = controls.span(scenario, key)
        assert span.min <= scenario.values[key] < span.max
        for end in (span.min, span.max):
            assert ty.reproduction_number(scenario.replace(**{key: end})) < float("inf")


def test_the_panel_picks_resets_and_refuses():
    own = ty.load_scenario("endemic", b=1000, r_2=0)
    panel = Panel(own)
    assert panel.picker.value == "endemic (yours)"
    assert "too stiff" in panel.words.value
    assert panel.picture.layout.visibility == "hidden"
    panel.picker.value = "field"
    field = {key: ty.load_scenario("field").values[key] for key in controls.WORDS}
    assert {key: slider.value for key, slider in panel.sliders.items()} == field
    assert "cannot die out" in panel.words.value
    assert "1.49" in panel.numbers.value
    panel.sliders["beta_p"].value = 2
    assert "2.97" in panel.numbers.value  # R0 goes as the square root
    panel.reset_button.click()
    assert panel.sliders["beta_p"].value == 0.5
    assert "1.49" in panel.numbers.value
