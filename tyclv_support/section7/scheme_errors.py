"""7e: strong and weak errors of the schemes, on shared Brownian paths."""

from collections.abc import Callable

import numpy as np

from ..scenarios.scenario import Scenario
from ..simulation.ensemble import simulate
from ..simulation.results import Array

#: The strong and weak orders that theory leads one to expect.
ORDERS = {scheme: {"strong": 0.5, "weak": 1.0} for scheme in ("euler-maruyama", "steklov", "positive")}
ORDERS["strang"] = {"strong": 1.0, "weak": 2.0}
_GROUPS = 16


def strong(gaps: Array) -> Array:
    return np.sqrt((gaps**2).sum(axis=-2).mean(axis=-1))


def weak(gaps: Array) -> Array:
    return np.linalg.norm(gaps.mean(axis=-1), axis=-1)


class ErrorStudy:
    """``errors[scheme]`` has a column for each step: from all paths, then with each group left out."""

    def __init__(
        self, s: Scenario, error: Callable[[Array], Array], steps: Array, finest: float, paths: int
    ) -> None:
        self.finest, self.paths = finest, paths
        # At the others' steps, a weak error of second order would be lost in the sampling error.
        self.steps = dict.fromkeys(ORDERS, steps) | ({"strang": 4 * steps} if error is weak else {})
        s = s.replace(step=finest, paths=paths)
        reference = _final(s, "strang", finest)
        self.floor = max(float(error(_final(s, "strang", 2 * finest) - reference)), 1e-12)
        self.errors, groups = {}, np.split(np.arange(paths), _GROUPS)
        for scheme in ORDERS:
            gaps = np.array([_final(s, scheme, h) for h in self.steps[scheme]]) - reference
            self.errors[scheme] = np.array(
                [error(gaps), *(error(np.delete(gaps, g, axis=-1)) for g in groups)]
            )


def _final(s: Scenario, scheme: str, h: float) -> Array:
    """States by paths, as fractions of their populations, on the Brownian paths of the scenario's step."""
    vectors = max(s.constants["N_v"], s.start["S_v"] + s.start["I_v"])
    final = simulate(s.replace(scheme=scheme, step=h), records=1, samples=0, refine=round(h / s.step)).final
    return np.array(list(final.values())) / np.array([[s.constants["N_p"]]] * 3 + [[vectors]] * 2)
