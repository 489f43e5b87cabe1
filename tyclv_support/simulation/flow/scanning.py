"""Looking inside a step for what its two ends do not show."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ..results import Array

#: times -> an array with a row for each time and a column for each watched quantity
Watched = Callable[[Sequence[float] | Array], Array]

_DEGREE = 12
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_STEEPEST = np.arange(2, _DEGREE + 1) ** 2  # the largest slope of each Chebyshev polynomial
_MAX_DEPTH = 40


def _outline(
    watched: Watched,
    start: float,
    end: float,
    matters: Callable[[Array, Array], NDArray[np.bool]],
    noise: Array | float,
    depth: int = 0,
) -> Iterator[tuple[Array, Array]]:
    """Times and values, from left to right, that include each turning point of the quantities that matter.

    The interval is halved until polynomials fit. ``matters`` takes each quantity's middle and its swing.
    """
    times = start + (end - start) * (_NODES + 1) / 2
    values = watched(times)
    series = _TO_SERIES @ values
    sizes = np.abs(series)
    swing = sizes[1:].sum(axis=0)
    relevant = matters(series[0], swing)
    rough = sizes[-2:].sum(axis=0) > 1e-8 * swing + 1e-13 * sizes[0] + 4 * noise
    if depth < _MAX_DEPTH and (relevant & rough).any():
        middle = (start + end) / 2
        yield from _outline(watched, start, middle, matters, noise, depth + 1)
        yield from _outline(watched, middle, end, matters, noise, depth + 1)
        return
    turns: list[float] = []
    for j in np.flatnonzero(relevant & (_STEEPEST @ sizes[2:] > sizes[1])):
        slope = chebyshev.chebder(chebyshev.chebtrim(series[:, j], 1e-14 * swing[j]))
        roots = chebyshev.chebroots(slope)
        turns += [
            start + (end - start) * (z.real + 1) / 2 for z in roots if abs(z) < 1 and abs(z.imag) < 1e-3
        ]
    if turns:
        order = np.argsort(times := np.append(times, turns))
        times, values = times[order], np.vstack([values, watched(turns)])[order]
    yield times, values


def bisect(has_happened: Callable[[float], bool], before: float, after: float) -> float:
    """The first time found at which it has happened."""
    for _ in range(100):
        middle = (before + after) / 2
        if middle in (before, after):
            break
        before, after = (before, middle) if has_happened(middle) else (middle, after)
    return after


def first_exit(margins: Watched, start: float, end: float, slack: Array) -> tuple[float, int] | None:
    """When a margin first falls below zero by more than its slack, and which."""
    for times, values in _outline(margins, start, end, lambda middle, swing: middle < 4 * swing, slack):
        if (outside := np.flatnonzero((values < -slack).any(axis=1))).size:
            before, after = times[max(outside[0] - 1, 0)], times[outside[0]]
            time = bisect(lambda t: bool((margins([t]) < -slack).any()), before, after)
            return time, int(np.argmax(margins([time])[0] < -slack))
    return None


def first_hidden_pulse(arguments: Watched, start: float, end: float) -> float | None:
    """The first zero or extremum of an argument at which it is far from its values at both ends."""

    def has_crossed(j: int, side: float, time: float) -> bool:
        return arguments([time])[0, j] * side <= 0

    ends = arguments([start, end])
    for times, values in _outline(arguments, start, end, lambda _, swing: swing > 0.25, 1e-6):
        found = []
        for j in np.flatnonzero(np.ptp(values, axis=0) > 0.25):
            a = values[:, j]
            turns = np.flatnonzero(np.diff(a)[:-1] * np.diff(a)[1:] <= 0) + 1
            found += [times[i] for i in turns if np.abs(a[i] - ends[:, j]).min() > 1]
            if np.abs(ends[:, j]).min() > 1:
                for i in np.flatnonzero(a[:-1] * a[1:] <= 0)[:1]:
                    found.append(bisect(partial(has_crossed, int(j), a[i]), times[i], times[i + 1]))
        if found:
            return float(min(found))
    return None
