import math

import pytest
import sympy as sp

import tyclv_support as ty

x, y = sp.symbols("x y", real=True)


def falling(*signed, **settings):
    quantities = {state: ty.Quantity(low=low) for state, low in zip(signed, (-math.inf, -5), strict=False)}
    model = ty.Model(name="falling", states=[x, y], drift=[-2, -1], diffusion=[0, 0], quantities=quantities)
    return ty.simulate(ty.Scenario(model, {x: 0.5, y: 1.5}, horizon=2, step=1, paths=1, **settings))


def test_only_a_state_declared_non_negative_is_reported():
    assert falling(x, y).incident_report() == []
    negative = falling(x).negative
    assert (negative.first_state, negative.first_time) == ("y", 2)


def test_a_signed_state_is_not_reflected():
    run = falling(x, reflect=True)
    assert (run.final["x"][0], run.final["y"][0], run.reflections) == pytest.approx((-3.5, 0.5, 1))
