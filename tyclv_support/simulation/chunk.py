"""A chunk: a run of consecutive paths, described by plain data so that any thread or machine can do it."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..models.numeric import evaluate_at
from ..scenarios.scenario import Scenario
from .grid import TimeGrid
from .kernel.cache import code_digest, load_kernel
from .kernel.layout import LANES, Row, Setting
from .kernel.source import KernelSource
from .results import Array
from .statistics import mean_and_squares
from .streams import seed_streams

#: Fixed, so that sums are taken in the same order however many workers there are.
CHUNK_PATHS = 4 * LANES
#: Steps per call of the kernel: between calls, progress is reported and an interruption noticed.
_SLICE = 2**16

Outcome = dict[str, NDArray[Any]]


def lost_a_path(outcome: Outcome) -> bool:
    """Whether some path left the range of floating-point numbers."""
    return bool((outcome["events"][Row.NON_FINITE_STEP] >= 0).any())


def log_growth(outcome: Outcome) -> Array:
    """From a kernel that renormalises: the logarithm of the infection's size, by stop and path."""
    return outcome["kept"][-1]


def engine_digest() -> str:
    return code_digest(Path(__file__).parent)


@dataclass(frozen=True, eq=False)
class Chunk:
    source: KernelSource
    constants: dict[str, float]
    start: dict[str, float]
    grid: TimeGrid
    stops: NDArray[np.int64]
    seed: int
    extinction_level: float
    engine: str  # the digest of the code that planned it
    observed: tuple[sp.Expr, ...] = ()
    refine: int = 1
    first_path: int = 0
    paths: int = 0
    kept: int = 0  # how many of its paths are returned whole
    increments: Array | None = None  # (paths, steps, Brownian motions)

    @classmethod
    def template(
        cls, scenario: Scenario, source: KernelSource, stops: NDArray[np.int64], **more: Any
    ) -> "Chunk":
        constants = {c.name: scenario.constants[c.name] for c in scenario.model.constants}
        grid = TimeGrid(scenario.horizon, scenario.step)
        level = scenario.extinction_level
        return cls(
            source, constants, scenario.start, grid, stops, scenario.seed, level, engine_digest(), **more
        )

    def split(self, paths: int, kept: int) -> list["Chunk"]:
        """Chunks like this one for so many paths, of which the first ``kept`` are returned whole."""
        return [
            replace(
                self,
                first_path=first,
                paths=min(CHUNK_PATHS, paths - first),
                kept=max(0, min(CHUNK_PATHS, min(kept, paths) - first)),
                increments=None if self.increments is None else self.increments[first : first + CHUNK_PATHS],
            )
            for first in range(0, paths, CHUNK_PATHS)
        ]

    @property
    def path_steps(self) -> int:
        return self.paths * self.grid.steps

    def digest(self) -> str:
        """A hash of everything that decides the outcome."""
        digest = hashlib.sha256()
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                digest.update(repr(value.shape).encode() + value.tobytes())
            else:
                digest.update((sp.srepr(value) if isinstance(value, tuple) else repr(value)).encode())
        return digest.hexdigest()[:32]

    def run(self, report: Callable[[int], None] = lambda path_steps: None) -> Outcome:
        """Simulate the paths. ``report`` hears of each piece of work done, and may raise to stop it."""
        if self.engine != engine_digest():
            raise RuntimeError("the worker's tyclv_support, numba or NumPy differs from the caller's")
        blocks = -(-self.paths // LANES)
        streams = seed_streams(self.seed, self.first_path, blocks * LANES)
        series = np.empty((self.source.recorded + len(self.observed), len(self.stops), blocks * LANES))
        events = np.empty((Row.FIRST_STATE, blocks * LANES))
        for first in range(0, self.paths, LANES):
            lanes = slice(first, first + LANES)
            events[:, lanes] = self._run_block(first, streams[:, :, lanes], series, report)
        series = series[:, :, : self.paths]
        values = self.constants | dict(zip(self.start, series, strict=False))
        for j, expression in enumerate(self.observed, start=self.source.recorded):
            series[j] = evaluate_at(expression, values)
        mean, squares = zip(*map(mean_and_squares, series), strict=True)
        return {
            "mean": np.array(mean),
            "squares": np.array(squares),
            "kept": series[:, :, : self.kept],
            "final": series[:, -1].copy(),
            "events": events[:, : self.paths],
        }

    def _slices(self) -> Iterator[tuple[int, int, float]]:
        """(first state, last state, step length) for each call of the kernel."""
        steps, last_step = self.grid.steps, self.grid.last_step
        whole = steps if last_step == self.grid.step else steps - 1
        length = max(1, _SLICE // self.refine) if self.increments is None else 1024
        for first in range(0, whole, length):
            yield first, min(first + length, whole), self.grid.step
        if whole < steps:
            yield whole, steps, last_step

    def _run_block(
        self, offset: int, seeds: NDArray[np.uint64], series: Array, report: Callable[[int], None]
    ) -> Array:
        """Fill one block's lanes of ``series``, and return its rows of events."""
        advance = load_kernel(self.source.text).advance
        paths = min(LANES, self.paths - offset)
        work = _aligned((self.source.rows, LANES), np.float64)
        work[: Row.FIRST_STATE] = -1
        work[[Row.REFLECTIONS, Row.LOG_GROWTH]] = 0
        work[Row.FIRST_STATE : Row.FIRST_STATE + len(self.start)] = [[x] for x in self.start.values()]
        streams = _aligned(seeds.shape, np.uint64)
        streams[...] = seeds
        constants = np.array(
            [0, self.grid.step, self.grid.horizon, self.extinction_level, *self.constants.values()]
        )
        stops = np.append(self.stops, -1)
        refine = self.refine if self.increments is None else 0
        increments, stop = np.empty(0), 0
        for first, last, constants[Setting.THIS_STEP] in self._slices():
            if self.increments is not None:
                increments = np.zeros((last - first, self.increments.shape[2], LANES))
                supplied = self.increments[offset : offset + paths, first:last]
                increments[:, :, :paths] = supplied.transpose(1, 2, 0)
            arrays = (work, streams, constants, increments, stops, series[:, :, offset:])
            stop = advance(*(a.ctypes.data for a in arrays), *series.shape[1:], first, last, stop, refine)
            report(paths * (last - first))
        return work[: Row.FIRST_STATE]


def _aligned(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = int(np.prod(shape))
    padded: NDArray[Any] = np.zeros(size + 8, dtype)
    skip = -padded.ctypes.data % 64 // 8
    return padded[skip : skip + size].reshape(shape)
