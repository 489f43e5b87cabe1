"""No symbol's name may matter."""

import math

import pytest
import sympy as sp

import tyclv_support as ty


def results(parameter, state):
    c, y = sp.Symbol(parameter), sp.Symbol(state)
    new = c * y * sp.E * sp.exp(-y) * sp.sin(sp.pi / 2 + y)
    model = ty.Model(
        name="named", states=[y], drift=[new - y], diffusion=[y / 10], infected=[y], new_infections={y: new}
    )
    scenario = ty.Scenario(model, {c: 0.5, y: 0.1}, horizon=1, step=0.1, paths=4)
    [row] = ty.sweep(scenario, {parameter: [0.6]})
    return [
        ty.reproduction_number(scenario),
        ty.growth_rate(scenario, paths=30, steps=100).value,
        ty.solve_ode(scenario)[state][-1],
        ty.endemic_state(scenario)[state],
        ty.simulate(scenario, observe={"seen": sp.E * c * sp.exp(y) + sp.pi}).mean["seen"][-1],
        row["r0"],
        row[f"{state}_mean"],
    ]


@pytest.fixture(scope="module")
def plain():
    return results("a", "y")


def test_r0_keeps_the_constant(plain):
    assert plain[0] == pytest.approx(math.e / 2)


@pytest.mark.parametrize(
    "names", [("e", "pi"), ("exp", "array"), ("lambda", "numpy"), ("self", "expression"), ("step h", "v0")]
)
def test_names_change_nothing(names, plain):
    assert results(*names) == pytest.approx(plain, rel=1e-9)


def test_a_swept_parameter_is_not_overwritten_by_a_column():
    with pytest.raises(ty.InputError, match="r0 is also the name of a measured column"):
        results("r0", "y")
