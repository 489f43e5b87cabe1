"""Combining chunks' outcomes into the statistics of an ensemble."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from .results import BAND_LEVELS, Array


def mean_and_squares(values: Array) -> tuple[Array, Array]:
    """The mean and the sum of squared deviations along the last axis."""
    with np.errstate(all="ignore"):  # a non-finite path is reported as an incident
        # Measured from one of the paths, a small spread about a large mean loses no digits.
        offsets = values - values[..., :1]
        sums, paths = offsets.sum(axis=-1), values.shape[-1]
        return values[..., 0] + sums / paths, np.einsum("...p,...p", offsets, offsets) - sums**2 / paths


def group_sums(series: Array, size: int) -> tuple[NDArray[np.int64], Array, Array]:
    """From (series, times, paths): for each group of so many paths, its count, means and sums of squares."""
    groups, rest = divmod(series.shape[2], size)
    counts = np.array([size] * groups + [rest] * bool(rest))
    sums = np.empty((2, *series.shape[:2], len(counts)))
    for j, values in enumerate(series):  # one at a time, to stay in the processor's cache
        if groups:
            sums[:, j, :, :groups] = mean_and_squares(values[:, : groups * size].reshape(-1, groups, size))
        if rest:
            sums[:, j, :, groups] = mean_and_squares(values[:, -rest:])
    mean, squares = np.ascontiguousarray(sums.transpose(0, 3, 1, 2))
    return counts, mean, squares


class Moments:
    """A running mean and sum of squared deviations, merged group by group without cancellation."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.count, self.mean, self._squares = 0, np.zeros(shape), np.zeros(shape)

    def add(self, counts: NDArray[np.int64], means: Array, squares: Array) -> None:
        totals, shifts = self.count + counts.cumsum(), np.empty_like(means)
        with np.errstate(all="ignore"):
            for mean, shift, weight in zip(means, shifts, (counts / totals).tolist(), strict=True):
                self.mean += np.subtract(mean, self.mean, out=shift) * weight
            gains = squares + shifts * (shifts * ((totals - counts) * counts / totals)[:, None, None])
            gains[0] += self._squares
            self._squares = gains.cumsum(axis=0)[-1]
        self.count = int(totals[-1])

    @property
    def sd(self) -> Array:
        if self.count == 1:  # 0/0 has a sign on some processors, and a file would show it
            return np.full_like(self.mean, np.nan)
        with np.errstate(all="ignore"):
            return np.sqrt(self._squares / (self.count - 1))


def quantile_bands(series: Array, threads: int) -> Array:
    """(series, levels, times) from (series, times, paths), which is sorted in place.

    The values are numpy.quantile's, but NumPy's vectorised sort is several times faster than its selection.
    """
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(np.ndarray.sort, np.array_split(series.reshape(-1, series.shape[2]), threads)))
    position = np.array(BAND_LEVELS) * (series.shape[2] - 1)
    below, above = series[:, :, np.floor(position).astype(int)], series[:, :, np.ceil(position).astype(int)]
    with np.errstate(all="ignore"):
        bands = below + (above - below) * (position % 1)
    bands[np.isnan(series[:, :, -1])] = np.nan  # nan sorts last
    return bands.transpose(0, 2, 1)
