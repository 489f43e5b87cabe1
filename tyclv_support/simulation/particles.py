"""A swarm of paths that can be stopped, looked at and resampled: what a particle filter needs of a kernel."""

import math

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..scenarios.scenario import Scenario
from .chunk import _aligned
from .kernel.cache import load_kernel
from .kernel.layout import LANES, Row
from .kernel.source import kernel_source
from .results import Array
from .streams import seed_streams

_SLICE = 2**14  # steps in a call of the kernel; an interruption is noticed between calls


class Swarm:
    """``scenario.paths`` particles at the start. Each ``replicate`` has random numbers of its own."""

    def __init__(self, scenario: Scenario, replicate: int) -> None:
        if scenario.model.jumps:
            raise InputError(f"model {scenario.model.name}: the particle filter takes no jumps")
        source = kernel_source(scenario.model, scenario.scheme, scenario.reflect)
        blocks = -(-scenario.paths // LANES)
        self.time, self._scenario, self._kernel = 0.0, scenario, load_kernel(source.text)
        self._work = _aligned((blocks, source.rows, LANES), np.float64)
        self._work[:, : Row.FIRST_STATE] = -1
        self._work[:, Row.REFLECTIONS] = 0
        self._states = self._work[:, Row.FIRST_STATE : Row.FIRST_STATE + len(scenario.start)].swapaxes(0, 1)
        self._states[...] = [[[x]] for x in scenario.start.values()]
        self._flat = np.empty((len(scenario.start), blocks * LANES))
        seeds = seed_streams(scenario.seed, replicate * blocks * LANES, blocks * LANES)
        self._streams = _aligned((blocks, *seeds.shape[:2], LANES), np.uint64)
        self._streams[...] = np.moveaxis(seeds.reshape(*seeds.shape[:2], blocks, LANES), 2, 0)

    def advance(self, time: float) -> Array:
        """Go on to this time in equal steps no longer than the scenario's; give (states, particles)."""
        s, span = self._scenario, time - self.time
        steps = math.ceil(span / s.step * (1 - 1e-12))
        step = span / max(steps, 1)
        constants = np.array([step, step, time, -math.inf, *(s.constants[c.name] for c in s.model.constants)])
        never = np.array([-1], dtype=np.int64)
        shared, advance = (constants.ctypes.data, None, never.ctypes.data, None), self._kernel.advance
        work, streams = (
            range(a.ctypes.data, a.ctypes.data + a.nbytes, a.strides[0]) for a in (self._work, self._streams)
        )
        for done in range(0, steps, _SLICE):
            last = 1 + min(_SLICE, steps - done)
            for block, stream in zip(work, streams, strict=True):
                advance(block, stream, *shared, 0, 0, 1, last, 0, 1)
        self.time = time
        self._flat.reshape(self._states.shape)[...] = self._states
        return self._flat[:, : s.paths]

    def resample(self, chosen: NDArray[np.intp]) -> None:
        """Move each particle to where the chosen one was when ``advance`` ended. It keeps its own noise."""
        lanes = np.concatenate([chosen, np.zeros(-len(chosen) % LANES, np.intp)])
        self._states[...] = self._flat.take(lanes, axis=1).reshape(self._states.shape)

    @property
    def strayed(self) -> bool:
        """Whether any particle has had a negative, reflected or non-finite state."""
        return bool((self._work[:, [Row.NEGATIVE_STEP, Row.NON_FINITE_STEP, Row.REFLECTIONS]] > 0).any())
