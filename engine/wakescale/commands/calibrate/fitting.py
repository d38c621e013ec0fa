"""Least squares in declared parameters, whatever the methods do with them."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import attrs
import numpy as np
from scipy.optimize import least_squares, lsq_linear

from wakescale.base.arrays import Array, Mask, as_array
from wakescale.base.errors import InputError
from wakescale.plugin import Parameter

Values: TypeAlias = tuple[float, ...]  # one for each unknown
Residuals: TypeAlias = Callable[[Values], Array]
_MOST_COMBINATIONS = 200  # of whole numbers, each of which needs a fit of the other unknowns


@attrs.frozen
class Unknown:
    """A parameter, and the values that a first scan tries."""

    parameter: Parameter
    trials: Sequence[float]

    @classmethod
    def of(cls, parameter: Parameter, start: float) -> "Unknown":
        low, high = parameter.low, parameter.high
        if parameter.type is int and not high - low <= 10_000:
            cause = f"{parameter.name} is a whole number without narrow bounds"
            raise InputError(cause, "Declare `low` and `high` for it, at most 10,000 apart.")
        if parameter.type is int:
            return cls(parameter, range(math.ceil(low), math.floor(high) + 1))
        if math.isfinite(high - low):
            return cls(parameter, np.linspace(low, high, 21).tolist())
        size = abs(start) or 1
        return cls(parameter, [start, max(start - size, low), min(start + size, high)])

    @property
    def reach(self) -> float:
        return max(self.trials) - min(self.trials)

    @property
    def is_whole(self) -> bool:
        return self.parameter.type is int


def _with(values: Values, places: Sequence[int], new: Sequence[float]) -> Values:
    changed = dict(zip(places, new, strict=True))
    return tuple(changed.get(i, x) for i, x in enumerate(values))


@attrs.frozen
class Fitter:
    """Fits the unknowns at the places `free`. The others keep the values that they are given."""

    unknowns: Sequence[Unknown]
    free: Sequence[int]

    @property
    def continuous(self) -> list[int]:
        return [i for i in self.free if not self.unknowns[i].is_whole]

    def effect(self, residuals: Residuals, values: Values, place: int) -> float:
        """The most that one unknown can move any residual."""
        scan = [residuals(_with(values, [place], [x])) for x in self.unknowns[place].trials]
        return float(np.ptp(scan, axis=0).max())

    def bounded(self, residuals: Residuals, start: Values) -> Values:
        """The best values within the declared bounds."""

        def cost(values: Values) -> float:
            return float(np.sum(residuals(values) ** 2))

        whole = [i for i in self.free if self.unknowns[i].is_whole]
        choices = [self.unknowns[i].trials for i in whole]
        if len(self.free) > 1 and math.prod(map(len, choices)) > _MOST_COMBINATIONS:
            raise InputError(
                f"the whole numbers to fit have over {_MOST_COMBINATIONS} combinations",
                "Fit each whole number on its own, or declare narrower bounds.",
            )
        found = []
        for combination in itertools.product(*choices):
            values = _with(start, whole, combination)
            for i in self.continuous:  # a scan first, as there may be several minima
                values = min((_with(values, [i], [x]) for x in self.unknowns[i].trials), key=cost)
            found.append(self._polished(residuals, values, bounded=True))
        return min(found, key=cost)

    def unbounded(self, residuals: Residuals, best: Values) -> Values:
        if all(low < best[i] < high for i, (low, high) in self._bounds().items()):
            return best
        return self._polished(residuals, best, bounded=False)

    def slopes(self, residuals: Residuals, values: Values, bounded: bool = True) -> Array:
        """A column for each continuous unknown: how the residuals change over its whole reach."""
        columns = []
        for i, (low, high) in self._bounds(bounded).items():
            reach = self.unknowns[i].reach
            below, above = max(values[i] - 1e-6 * reach, low), min(values[i] + 1e-6 * reach, high)
            rise = residuals(_with(values, [i], [above])) - residuals(_with(values, [i], [below]))
            columns.append(rise * (reach / (above - below)))
        return np.column_stack(columns) if columns else np.empty((residuals(values).size, 0))

    def refitted(self, best: Values, misses: Array, slopes: Array) -> Values:
        """The best values for some of the points. The residuals count as linear near `best`."""
        places, (low, high) = self.continuous, as_array(list(self._bounds().values())).T
        now, reach = as_array(best)[places], self._reach()
        size = np.abs(slopes).max()  # the solver's tolerances suit numbers near 1
        ends = ((low - now) / reach, (high - now) / reach)
        step = lsq_linear(slopes / size, -misses / size, ends, method="bvls").x
        return _with(best, places, np.clip(now + step * reach, low, high).tolist())

    def _bounds(self, bounded: bool = True) -> dict[int, tuple[float, float]]:
        return {
            i: (x.low, x.high) if bounded else (-math.inf, math.inf)
            for i in self.continuous
            for x in [self.unknowns[i].parameter]
        }

    def _reach(self) -> Array:
        return as_array([self.unknowns[i].reach for i in self.continuous])

    def _polished(self, residuals: Residuals, start: Values, bounded: bool) -> Values:
        places, reach = self.continuous, self._reach()
        if not places:
            return start
        low, high = as_array(list(self._bounds(bounded).values())).T

        def scaled(x: Array) -> Array:
            return residuals(_with(start, places, np.clip(x * reach, low, high).tolist()))

        solution = least_squares(
            scaled,
            as_array(start)[places] / reach,
            jac="3-point",
            bounds=(low / reach, high / reach),
            method="dogbox",
            xtol=1e-13 if len(places) == 1 else 1e-10,
            ftol=1e-13,
            gtol=1e-15,
            max_nfev=100,
        )
        found = solution.x * reach
        for end in (low, high):
            found = np.where(np.abs(end - found) < 1e-6 * reach, end, found)
        return _with(start, places, found.tolist())


def own_effect(slopes: Array, column: int) -> tuple[float, list[int]]:
    """The effect that no other unknowns can imitate, and the unknowns that imitate the rest."""
    own, others = slopes[:, column], [i for i in range(slopes.shape[1]) if i != column]
    shares = np.linalg.lstsq(slopes[:, others], own, rcond=1e-7)[0]
    sizes = np.abs(shares) * np.linalg.norm(slopes[:, others], axis=0)
    alike = [i for i, size in zip(others, sizes, strict=True) if size > 0.1 * np.linalg.norm(own)]
    return float(np.abs(own - slopes[:, others] @ shares).max()), alike


def is_determined(slopes: Array, included: Mask, smallest: float) -> bool:
    """Whether the points that are `included` show each unknown's own effect."""
    return all(own_effect(slopes[included], i)[0] >= smallest for i in range(slopes.shape[1]))


def standard_errors(misses: Array, slopes: Array, ships: Sequence[str]) -> Array | None:
    """In units of each reach. It is the larger of two: an error for each point, or for each ship.

    A trial's error is mostly common to its points, so more speeds do not make the fit more certain.
    """
    unknowns = np.linalg.matrix_rank(slopes, 1e-7 * np.abs(slopes).max(initial=0))
    if not 0 < unknowns < misses.size:
        return None
    weights = np.linalg.pinv(slopes, 1e-7)  # how each point's error moves each unknown
    variance = misses @ misses / (misses.size - unknowns) * np.sum(weights**2, axis=1)
    _, ship, points = np.unique(ships, return_inverse=True, return_counts=True)
    if points.size > unknowns:
        means = np.bincount(ship, misses) / points
        pull = as_array([np.bincount(ship, row) for row in weights])
        by_ship = means @ means / (points.size - unknowns) * np.sum(pull**2, axis=1)
        variance = np.maximum(variance, by_ship)
    return as_array(np.sqrt(variance))
