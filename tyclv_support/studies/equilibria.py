"""Equilibria of the ODE: whether there is one without infection, and where the endemic one lies."""

from functools import cache

import numpy as np
import sympy as sp

from ..errors import InputError, require
from ..models.base import Model
from ..scenarios.scenario import Scenario
from ..simulation.results import Array
from ..symbolic.split import split_at_zero

_SETTLING_TIME = 1e9  # in units of the fastest time scale; an implicit solver crosses it in few steps
_SLOW_SETTLING_TIME = 1e3  # in units of the slowest, where that gives longer
_MAX_EVALUATIONS = 200_000
_LARGEST = 1e50  # a product of six such values is still a floating-point number


def disease_free_values(scenario: Scenario) -> dict[str, float]:
    """The state where every analysis starts. Values that would overflow in one are refused here."""
    state = {x.name: scenario.evaluate(value) for x, value in scenario.model.disease_free_state().items()}
    sizes = {f"{name} without infection": value for name, value in state.items()}
    for name, value in (scenario.constants | sizes).items():
        if abs(value) > _LARGEST or (name in sizes and 0 < abs(value) < 1 / _LARGEST):
            raise InputError(
                f"{name}: {value:g} is too far from 1 to analyse; the limit is {_LARGEST:g}-fold"
            )
    return state


def exit_rates(jacobian: Array) -> Array:
    """The finite, non-zero rates at which the classes are left; 1 if there is none."""
    rates = np.abs(np.diag(jacobian))
    rates = rates[np.isfinite(rates) & (rates > 0)]
    return rates if rates.size else np.ones(1)


@cache
def _jacobian(model: Model) -> sp.Matrix:
    return model.drift.jacobian(model.states)


def drift_jacobian(scenario: Scenario, state: dict[str, float]) -> Array:
    return scenario.evaluate(_jacobian(scenario.model), **state)


def outside_infection(scenario: Scenario) -> dict[str, float]:
    """Infected class -> the rate at which it is entered with no infection present. Empty if there is none."""
    model = scenario.model
    drift = scenario.evaluate(model.drift, **disease_free_values(scenario))[:, 0]
    return {
        x.name: float(f) for x, f in zip(model.states, drift, strict=True) if x in model.infected and f != 0
    }


def infection_floor(scenario: Scenario) -> dict[str, float]:
    """Infected class -> a lower bound on its long-run mean, where infection enters from outside.

    If the drift of y is c - d y plus non-negative terms, with constants c and d, then the mean of y obeys
    m' >= c - d m while the states stay non-negative, so liminf m >= c/d whatever the noise.
    """
    model, entering, floors = scenario.model, outside_infection(scenario), {}
    for y in model.infected:
        slope, inflow = split_at_zero(model.drift[model.states.index(y)], y)
        c = entering.get(y.name, 0)
        if c > 0 and not slope.has(*model.states) and (d := -scenario.evaluate(slope)) > 0:
            rest = (inflow - inflow.xreplace(dict.fromkeys(model.infected, sp.S.Zero))).expand()
            weights = [term.as_independent(*model.states) for term in sp.Add.make_args(rest)]
            if rest.is_polynomial(*model.states) and all(scenario.evaluate(w) >= 0 for w, _ in weights):
                floors[y.name] = c / d
    return floors


class _NeverSettles(Exception):
    pass


def endemic_state(scenario: Scenario) -> dict[str, float] | None:
    """The equilibrium with infection at which the ODE settles, or None if it settles at none.

    The ODE is followed from the scenario's start, with a trace of infection added if that has none.
    """
    from ..simulation.ode import integrate, vector_field  # scipy is slow to import

    require(scenario, Scenario, "endemic_state")
    model, f = scenario.model, vector_field(scenario)
    healthy = disease_free_values(scenario)
    infected = [model.states.index(y) for y in model.infected]
    x = np.array(list(scenario.start.values()))
    size = max(np.abs(x).max(), *map(abs, healthy.values())) or 1.0
    if not x[infected].any() and not outside_infection(scenario):
        x[infected] = 1e-6 * size
        x = _with_totals_restored(scenario, x)
    jacobian = drift_jacobian(scenario, healthy)
    fastest = np.abs(np.nan_to_num(jacobian, posinf=0, neginf=0)).max() or 1.0
    horizon = max(_SETTLING_TIME / fastest, _SLOW_SETTLING_TIME / exit_rates(jacobian).min())
    evaluations = iter(range(_MAX_EVALUATIONS))

    def give_up_on_a_cycle(*_: object) -> float:
        if next(evaluations, None) is None:
            raise _NeverSettles
        return 1.0

    try:
        x = integrate(scenario, x, horizon, events=give_up_on_a_cycle).y[:, -1]
    except (_NeverSettles, InputError):  # a cycle, or growth without bound
        return None
    x[np.abs(x) < 1e-30 * np.abs(x).max()] = 0  # the solver's rounding around an empty class, of either sign
    at_rest = np.abs(f(x)).max() <= 1e-9 * fastest * np.abs(x).max()
    # At R0 = 1 infection decays only like 1/t, and a remnant of it is no equilibrium.
    present = outside_infection(scenario) or x[infected].max() > 1e-6 * size
    return dict(zip(scenario.start, x.tolist(), strict=True)) if at_rest and present else None


def _with_totals_restored(scenario: Scenario, x: Array) -> Array:
    for total, group in scenario.model.totals.items():
        members = [scenario.model.states.index(state) for state in group]
        x[members] *= scenario.constants[total.name] / x[members].sum()
    return x
