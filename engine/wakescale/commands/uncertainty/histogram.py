"""Percentiles of a stream of samples, in memory that does not grow with their number."""

import numpy as np

from wakescale.base.arrays import Array

BINS = 2048  # over twice the first batch's range: under 0.01 standard deviations wide


class Histogram:
    """One histogram for each column. NaN samples are counted apart."""

    def __init__(self, first: Array) -> None:
        low, high = np.fmin.reduce(first), np.fmax.reduce(first)
        reach = np.maximum(high - low, 1e-13 * np.maximum(np.abs(high), 1))
        self._constant = np.where(low == high, low, np.nan)
        self._start, self._width = low - reach / 2, 2 * reach / BINS
        self._counts = np.zeros((first.shape[1], BINS + 1), dtype=np.int64)

    def add(self, samples: Array) -> None:
        position = samples - self._start
        position *= 1 / self._width
        np.clip(position, 0, BINS - 1, out=position)
        np.fmin(position, BINS, out=position)  # NaN goes into a bin of its own
        index = position.astype(np.intp)
        index += np.arange(len(self._counts)) * (BINS + 1)
        counts = np.bincount(index.ravel(), minlength=self._counts.size)
        self._counts += counts.reshape(self._counts.shape)

    @property
    def lost(self) -> Array:
        return self._counts[:, BINS].astype(np.float64)

    def quantile(self, share: float) -> Array:
        counts = self._counts[:, :BINS]
        below = counts.cumsum(axis=1)
        rank = share * below[:, -1]
        found = (np.arange(len(counts)), (below >= rank[:, None]).argmax(axis=1))
        inside = 1 - (below[found] - rank) / np.maximum(counts[found], 1)
        value = self._start + self._width * (found[1] + inside)
        unvaried = (counts[found] == below[:, -1]) & np.isfinite(self._constant)
        return np.where(unvaried, self._constant, value)
