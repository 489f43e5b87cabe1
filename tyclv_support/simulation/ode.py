"""The model without noise."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ..errors import require
from ..models.base import Model
from ..scenarios.scenario import Scenario
from .flow.equations import Equations
from .flow.integrator import Flow, Step
from .flow.scanning import first_exit
from .limits import check_count, check_memory
from .results import Array, Trajectory


@cache
def _equations(model: Model) -> Equations:
    return Equations(model.states, list(model.drift), model.constants)


def flow_of(scenario: Scenario, start: Array, span: float) -> Flow:
    return Flow(scenario.name, _equations(scenario.model), scenario.constants, start.tolist(), span)


def solve_ode(scenario: Scenario, *, records: int = 200) -> Trajectory:
    """The solution at the start and at ``records`` evenly spread times up to the horizon."""
    require(scenario, Scenario, "solve_ode")
    check_memory((check_count("records", records, 1) + 1) * (len(scenario.start) + 1))
    model, start = scenario.model, np.array(list(scenario.start.values()))
    infected, level = [model.states.index(y) for y in model.infected], scenario.extinction_level
    times = np.linspace(0, scenario.horizon, records + 1)
    values, recorded = np.tile(start, (records + 1, 1)), 1
    extinction = 0.0 if infected and start[infected].max() < level else math.nan

    def record(step: Step) -> None:
        nonlocal recorded, extinction
        if recorded <= records and times[recorded] <= step.end:
            reached = int(np.searchsorted(times, step.end, side="right"))
            values[recorded:reached], recorded = step.at(times[recorded:reached]), reached
        if infected and math.isnan(extinction):
            extinction = _first_below(step, infected, level)

    flow_of(scenario, start, scenario.horizon).advance(scenario.horizon, record)
    return Trajectory(scenario, times, dict(zip(scenario.start, values.T.copy(), strict=True)), extinction)


def _first_below(step: Step, infected: list[int], level: float) -> float:
    """When in this step all these states are first below the level; nan if they never are."""
    # In logarithms a single step may span a whole trough; otherwise a step changes a state by little.
    if max(step.last[j] for j in infected) > level * (1e300 if step.coordinates.logged else 1.05):
        return math.nan

    def excess(s: Sequence[float] | Array) -> Array:
        largest = np.array(step.points(s), dtype=float)[:, infected].max(axis=1, keepdims=True)
        return np.log(np.maximum(largest / level, 1e-300))

    found = first_exit(excess, step.s_start, step.s_end, np.array([1e-14]))
    return step.origin + found[0] if found else math.nan
