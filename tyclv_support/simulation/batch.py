"""The memory in which a kernel advances some paths."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .kernel.cache import load_kernel
from .kernel.layout import LANES, STREAM_ROWS, Row
from .kernel.source import KernelSource
from .results import Array
from .streams import seed_words


class Batch:
    """Paths from ``first_path`` on, in whole blocks. ``events`` and ``states`` have a column for each."""

    def __init__(
        self, source: KernelSource, start: dict[str, float], seed: int, first_path: int, paths: int
    ) -> None:
        self.width = -(-paths // LANES) * LANES
        self._kernel = load_kernel(source.text)
        work, rows = _with_head(source.rows, Row.FIRST_STATE + len(start), self.width, np.float64)
        self.events, self.states = rows[: Row.FIRST_STATE], rows[Row.FIRST_STATE :]
        self.events[...] = -1
        self.events[Row.REFLECTIONS] = self.events[Row.LOG_GROWTH] = 0
        self.states[...] = [[x] for x in start.values()]
        words = source.streams * STREAM_ROWS
        streams, self._seeds = _with_head(words, words, self.width, np.uint64)
        for kind, stream in enumerate(self._seeds.reshape(source.streams, STREAM_ROWS, -1)):
            stream[:3], stream[3] = seed_words(seed, kind, first_path, self.width), 1
        self._addresses = work, streams

    def advance(
        self,
        constants: Array,
        first: int,
        last: int,
        stops: NDArray[np.int64],
        series: Array,
        refine: int = 1,
        increments: Array | None = None,
    ) -> None:
        """From state ``first`` to state ``last``. The first call must start at 0; see kernel/source.py."""
        ends = np.append(stops, -1)
        supplied = None if increments is None else increments.ctypes.data
        addresses = *self._addresses, constants.ctypes.data, supplied, ends.ctypes.data, series.ctypes.data
        done = int(stops.searchsorted(first, "right")) if first else 0
        self._kernel.advance(*addresses, len(stops), self.width, first, last, done, 0 if supplied else refine)


def _with_head(head: int, rows: int, width: int, dtype: type) -> tuple[int, NDArray[Any]]:
    """Memory for ``head`` rows of one block, then ``rows`` of all paths: its address, and the latter.

    It starts on a cache line, so that no vector load straddles two.
    """
    padded: NDArray[Any] = np.empty(head * LANES + rows * width + 8, dtype)
    address = padded.ctypes.data
    skip = -address % 64 // 8
    return address + 8 * skip, padded[skip + head * LANES :][: rows * width].reshape(rows, width)
