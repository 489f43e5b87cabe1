"""7e: strong and weak errors of the schemes, on shared Brownian paths."""

from collections.abc import Callable

import numpy as np

from ..scenarios.scenario import Scenario
from ..simulation.ensemble import simulate
from ..simulation.results import Array

#: Each scheme is compared with a different one, lest it converge to the wrong equation unnoticed.
JUDGE = {"euler-maruyama": "positive", "steklov": "euler-maruyama", "positive": "euler-maruyama"}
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
        self.steps, self.finest, self.paths = steps, finest, paths
        s = s.replace(step=finest, paths=paths)
        reference = {judge: _final(s, judge, finest) for judge in dict.fromkeys(JUDGE.values())}
        if error is weak:  # means are extrapolated to step zero
            reference = {judge: 2 * x - _final(s, judge, 2 * finest) for judge, x in reference.items()}
        self.floor = max(float(error(np.subtract(*reference.values()))), 1e-12)
        self.errors, groups = {}, np.split(np.arange(paths), _GROUPS)
        for scheme, judge in JUDGE.items():
            gaps = np.array([_final(s, scheme, h) for h in steps]) - reference[judge]
            self.errors[scheme] = np.array(
                [error(gaps), *(error(np.delete(gaps, g, axis=-1)) for g in groups)]
            )


def _final(s: Scenario, scheme: str, h: float) -> Array:
    """States by paths, as fractions of their populations, on the Brownian paths of the scenario's step."""
    vectors = max(s.constants["N_v"], s.start["S_v"] + s.start["I_v"])
    final = simulate(s.replace(scheme=scheme, step=h), records=1, samples=0, refine=round(h / s.step)).final
    return np.array(list(final.values())) / np.array([[s.constants["N_p"]]] * 3 + [[vectors]] * 2)
