"""Finding exact points of a domain. Floating point only proposes; exact arithmetic decides."""

from collections.abc import Iterator, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from .conditions import (
    ANY,
    BINDERS,
    Clause,
    Condition,
    Hypotheses,
    Undecided,
    requirements,
    single,
    substituted,
    symbols_of,
)
from .elimination import reduced
from .intervals import strict_sign
from .signs import sign
from .solver import Answer

Point = dict[sp.Symbol, sp.Expr]

# Small readable numbers first, and zero late: a point inside the domain is the more convincing witness.
_POOLS = [
    [sp.Rational(word) for word in pool.split()]
    for pool in (
        "1 1 1 2 1/2",
        "1 2 1/2 3 1/3 4 1/4 5",
        "1 2 1/2 3 1/3 5 2/5 3/4 3/2 10 1/10 9/10 20",
        "1 2 1/2 1/3 10 1/10 100 1/100 99/100 1000 1/1000",
        "0 0 1 1 2 1/2 1/3 10 1/10",
    )
]
_SIZES = list(dict.fromkeys(x for pool in _POOLS for x in pool))
_NUMBERS = _SIZES + [-x for x in _SIZES]
_FLOATS = np.array(_NUMBERS, dtype=float)
_COSTS = np.array([abs(x.p) + 2 * x.q + 3 * (x.p < 0) if x else 10_000 for x in _NUMBERS])
_DRAWS = 3000
_EXACT_TRIES = 6
_NUMPY: dict[Any, Any] = {sp.Add: np.add, sp.Mul: np.multiply, sp.Pow: np.power}
_NUMPY |= {sp.Max: np.maximum, sp.Min: np.minimum, sp.log: np.log, sp.exp: np.exp, sp.Abs: np.abs}
_NUMPY |= {sp.sin: np.sin, sp.cos: np.cos}


def is_true(condition: Condition, point: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether the condition is defined and surely true at the point."""
    if condition.left.has(*BINDERS) or condition.right.has(*BINDERS):
        return False
    try:
        for part in (*requirements(condition.left, condition.right), condition):
            if found := strict_sign(part.gap, point):
                if found not in part.wanted:
                    return False
            elif (value := substituted(part.gap, point)).free_symbols or not sign(value, {}) <= part.wanted:
                return False
    except Undecided:
        return False
    return True


def broken(hypotheses: Hypotheses, point: Point) -> Clause | None:
    """The first hypothesis that the point is not shown to meet."""
    return next((clause for clause in hypotheses if not any(is_true(c, point) for c in clause)), None)


def _floats(e: sp.Expr, values: dict) -> Any:
    if e not in values:
        if e.is_Rational or e.is_NumberSymbol:
            values[e] = np.float64(e)
        elif e.func in _NUMPY:
            parts = [_floats(part, values) for part in e.args]
            values[e] = _NUMPY[e.func](parts[0]) if len(parts) == 1 else reduce(_NUMPY[e.func], parts)
        else:
            values[e] = np.float64("nan")
    return values[e]


def _plausible(condition: Condition, values: dict) -> Any:
    left, right = _floats(condition.left, values), _floats(condition.right, values)
    gap = right - left if "<" in condition.relation else left - right
    # Rounding must not pass for a strict inequality, nor hide an equality.
    signs = np.where(np.abs(gap) <= 1e-9 * (np.abs(left) + np.abs(right)) + 1e-11, 0, np.sign(gap))
    return np.isfinite(gap) & reduce(np.logical_or, [signs == s for s in condition.wanted])


def _completed(free: Point, solved: Mapping[sp.Expr, sp.Expr]) -> Point:
    return free | {x: value.xreplace(free) for x, value in solved.items()}


def _meets(hypotheses: Hypotheses, point: Point) -> bool:
    real = not any(value.has(sp.nan, sp.zoo, sp.I) for value in point.values())
    return real and broken(hypotheses, point) is None


def _screened(
    hypotheses: Hypotheses, values: dict, solved: Mapping[sp.Expr, sp.Expr], size: int
) -> np.ndarray:
    good = np.ones(size, dtype=bool)
    with np.errstate(all="ignore"):
        values |= {x: _floats(value, values) for x, value in solved.items()}
        for clause in hypotheses:
            if good.any():
                good &= reduce(np.logical_or, [_plausible(condition, values) for condition in clause])
    return good


def _candidates(hypotheses: Hypotheses, extra: Hypotheses) -> Iterator[Point]:
    solved, _, known = reduced(hypotheses)
    free = [x for x in symbols_of(hypotheses + extra) if x not in solved]

    def best(picks: np.ndarray) -> list[np.ndarray]:
        """The columns, of indices into _NUMBERS, that look like witnesses, simplest first."""
        good = _screened(
            extra + hypotheses, dict(zip(free, _FLOATS[picks], strict=True)), solved, picks.shape[1]
        )
        order = np.argsort(_COSTS[picks[:, good]].sum(axis=0), kind="stable")
        return list(picks[:, good].T[order[:_EXACT_TRIES]])

    def simplified(pick: np.ndarray) -> np.ndarray:
        while moves := [(j, k) for j in range(len(free)) for k in np.flatnonzero(_COSTS[pick[j]] > _COSTS)]:
            picks = np.tile(pick[:, None], len(moves))
            for column, (j, k) in enumerate(moves):
                picks[j, column] = k
            if not (better := best(picks)):
                break
            pick = better[0]
        return pick

    random = np.random.RandomState(0)  # the one numpy stream that is promised never to change
    for stage, pool in enumerate(_POOLS):
        picks = np.array([_NUMBERS.index(x) for x in pool])[
            random.randint(len(pool), size=(len(free), _DRAWS))
        ]
        picks[:, 0] = 0
        negative = random.randint(4, size=picks.shape) < min(stage, 2)
        for row, x in zip(negative, free, strict=True):
            if not {-1, 1} <= (signs := known.get(x, ANY)):
                row[:] = -1 in signs
        found = best(picks + negative * len(_SIZES))
        for pick in [simplified(found[0]), *found] if found else []:
            yield _completed({x: _NUMBERS[k] for x, k in zip(free, pick, strict=True)}, solved)


@lru_cache(maxsize=512)
def search(hypotheses: Hypotheses, *conditions: Condition) -> Point | None:
    """A point with small coordinates that meets the hypotheses and the conditions."""
    extra = single(*conditions)
    return next((p for p in _candidates(hypotheses, extra) if _meets(extra + hypotheses, p)), None)


def from_solver(answer: Answer, hypotheses: Hypotheses, *conditions: Condition) -> Point | None:
    """The solver's point, rounded as far as it stays a witness."""
    solved, everything = reduced(hypotheses).solved, single(*conditions) + hypotheses
    free = {x: answer.point.get(x, sp.S.One) for x in symbols_of(everything) if x not in solved}
    for digits in (0, 1, 2, 3, 6, 12, 30):
        point = _completed({x: value.limit_denominator(10**digits) for x, value in free.items()}, solved)
        if _meets(everything, point):
            return point
    return None
