"""Runs at one speed: averaging repeats, and reading load-varied runs at the ship's load."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, Mask, as_array, first_sample
from wakescale.physics.interpolation import SPEED_TOLERANCE

SAME_FORCE = 0.02  # of a group's span: forces closer than this do not count as distinct
# A carriage misses its set speed by a few tenths of a percent. These limits of a group are ours.
_WIDEST_GROUP = 0.015  # from its slowest run to its fastest
_WIDEST_GAP = 0.01  # between two neighbours in it
_CLEAR = 1.5  # the gap to the next group, over the widest gap within the group


class Groups:
    """Runs sorted into groups, one for each speed at which the tank meant to run."""

    def __init__(self, speed: Array) -> None:
        self._order, self._starts, self.counts, self.of_run = _sorted(as_array(speed).tobytes())
        self._is_one_each = self._starts.size == speed.size
        self._is_as_given = self._is_one_each and bool((self._order == self._starts).all())
        self.speed = self.mean(speed)

    def _reduce(self, operation: np.ufunc, values: Array) -> Array:
        if self._is_as_given:
            return values
        ordered = values[..., self._order]
        if self._is_one_each:
            return ordered
        reduced: Array = operation.reduceat(ordered, self._starts, axis=-1)
        return reduced

    def total(self, values: Array) -> Array:
        return self._reduce(np.add, values)

    def mean(self, values: Array) -> Array:
        return self.total(values) if self._is_one_each else self.total(values) / self.counts

    def lowest(self, values: Array) -> Array:
        return self._reduce(np.minimum, values)

    def highest(self, values: Array) -> Array:
        return self._reduce(np.maximum, values)

    def fit(self, load: Array, usable: Mask, varied: Mask) -> "LoadFit":
        """Least squares against `load` among each group's usable runs.

        Where the runs are `varied` it is a parabola from four distinct loads, else a line, and
        NaN with one load. Elsewhere it is their mean.
        """
        used, varied_load = as_array(usable), np.where(usable & varied, load, 0.0)

        def each(values: Array) -> Array:
            return self.total(used * values)[..., self.of_run]

        # Polynomials that are orthogonal over each group's runs, and their values at zero.
        count = each(np.ones_like(varied_load))
        terms = [_Term(used, used / count, np.ones_like(varied_load))]
        if varied.any():
            centre = each(varied_load) / count
            line = varied_load - centre
            spread = each(line**2)
            skew, level = each(line**3) / spread, spread / count
            bend = line * (line - skew) - level
            distinct = self._distinct(first_sample(load), first_sample(usable))[self.of_run]
            for chosen, shape, at_zero in (
                (varied, line, -centre),
                (varied & (distinct >= 4), bend, centre * (centre + skew) - level),
            ):
                parts = (used * shape, used * shape / each(shape**2), at_zero)
                terms.append(_Term(*(np.where(chosen, part, 0.0) for part in parts)))
        return LoadFit(self, terms)

    def _distinct(self, load: Array, usable: Mask) -> Index:
        span = (self.highest(load) - self.lowest(load))[self.of_run]
        order = np.lexsort((load, self.of_run))
        order = order[usable[order]]
        is_new = np.diff(load[order], prepend=-np.inf) > SAME_FORCE * span[order]
        is_new |= np.diff(self.of_run[order], prepend=-1) > 0
        return np.bincount(self.of_run[order][is_new], minlength=self.counts.size)


@lru_cache(maxsize=16)  # every stage asks again
def _sorted(speed_bytes: bytes) -> tuple[Index, Index, Index, Index]:
    """The runs' order by speed, each group's start in it and its size, and each run's group."""
    speed = np.frombuffer(speed_bytes)
    order = np.argsort(speed, kind="stable")
    starts = _group_starts(np.log(speed[order]))
    counts, of_run = np.diff(starts, append=speed.size), np.empty(speed.size, dtype=np.intp)
    of_run[order] = np.repeat(np.arange(len(starts)), counts)
    return order, np.array(starts), counts, of_run


def _group_starts(log_speed: Array) -> list[int]:
    """Divide rising speeds at their widest gaps, until each part is a cluster that stands apart."""
    same = np.log1p(SPEED_TOLERANCE * (1 + 1e-9))
    gaps = np.diff(log_speed, prepend=-np.inf, append=np.inf)  # before each run, and after the last
    starts, parts = [], [(0, log_speed.size)]
    while parts:
        start, stop = parts.pop()
        width, inner = log_speed[stop - 1] - log_speed[start], gaps[start + 1 : stop]
        widest, outer = inner.max(initial=0), min(gaps[start], gaps[stop])
        is_cluster = width <= _WIDEST_GROUP and widest <= min(_WIDEST_GAP, outer / _CLEAR)
        if width <= same or is_cluster:
            starts.append(start)
        elif widest > same:
            cut = start + 1 + int(inner.argmax())
            parts += [(start, cut), (cut, stop)]
        else:  # the speeds follow each other closely, and no gap marks a group
            while start < stop:
                starts.append(start)
                start = int(np.searchsorted(log_speed, log_speed[start] + same, "right"))
    return sorted(starts)


class _Term(NamedTuple):
    shape: Array  # at each run
    weights: Array  # that give its coefficient
    at_zero: Array


class LoadFit(NamedTuple):
    groups: Groups
    terms: list[_Term]

    @property
    def at_zero(self) -> Array:
        """Each run's weight in its group's value at zero load."""
        return as_array(sum(term.weights * term.at_zero for term in self.terms))

    @property
    def freedom(self) -> int:
        """The usable runs, less the coefficients fitted."""
        leverage = sum(np.nansum(term.shape * term.weights) for term in self.terms)
        return round(float(self.terms[0].shape.sum() - leverage))

    def residuals(self, values: Array) -> Array:
        for term in self.terms:
            coefficients = self.groups.total(term.weights * values)
            values = values - term.shape * coefficients[..., self.groups.of_run]
        return values
