"""Runs at one speed: averaging repeats, and reading load-varied runs at a chosen tow force."""

import numpy as np

from wakescale.base.arrays import Array, Index
from wakescale.physics.interpolation import SPEED_TOLERANCE

SAME_FORCE = 0.02  # of a group's span: forces closer than this do not count as distinct


class Groups:
    """Runs sorted into groups, each reaching 0.5 % above its slowest run."""

    def __init__(self, speed: Array) -> None:
        self._order = np.argsort(speed, kind="stable")
        rising = speed[self._order]
        beyond = np.searchsorted(rising, rising * (1 + SPEED_TOLERANCE * (1 + 1e-9)), "right")
        starts = [0]
        while beyond[starts[-1]] < speed.size:
            starts.append(int(beyond[starts[-1]]))
        self._starts = np.array(starts)
        self.counts = np.diff(self._starts, append=speed.size)
        self.of_run: Index = np.empty(speed.size, dtype=np.intp)
        self.of_run[self._order] = np.repeat(np.arange(len(starts)), self.counts)
        self.speed = self.mean(speed)

    def _reduce(self, operation: np.ufunc, values: Array) -> Array:
        ordered = values[..., self._order]
        if self._starts.size == self._order.size:
            return ordered
        reduced: Array = operation.reduceat(ordered, self._starts, axis=-1)
        return reduced

    def mean(self, values: Array) -> Array:
        return self._reduce(np.add, values) / self.counts

    def lowest(self, values: Array) -> Array:
        return self._reduce(np.minimum, values)

    def highest(self, values: Array) -> Array:
        return self._reduce(np.maximum, values)

    def read_at(self, force: Array, values: Array, target: Array) -> Array:
        """Fit each group's values against force by least squares, and read the fit at `target`.

        The fit is a parabola from four distinct forces, else a line.
        """
        centre, span = self.mean(force), self.highest(force) - self.lowest(force)
        span = np.where(span > 0, span, 1.0)
        x = (force - centre[self.of_run]) / span[self.of_run]
        basis = np.stack([np.ones_like(x), x, x * x * (self._distinct(x) >= 4)[self.of_run]])
        gram = np.moveaxis(self.mean(basis[:, None] * basis), -1, 0)
        weights = np.einsum("rkl,lr->kr", np.linalg.pinv(gram, 1e-12)[self.of_run], basis)
        a, b, c = (self.mean(weight * values) for weight in weights)
        at = (target - centre) / span
        return a + at * (b + at * c)

    def _distinct(self, x: Array) -> Index:
        order = np.lexsort((x, self.of_run))
        is_new = np.diff(x[order], prepend=-np.inf) > SAME_FORCE
        is_new[self._starts] = True
        return np.bincount(self.of_run[order][is_new])
