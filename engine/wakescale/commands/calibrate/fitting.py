"""Least squares in one declared parameter, whatever the method does with it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import InputError, PluginError
from wakescale.plugin import Parameter

Residuals = Callable[[float], Array]
SMALLEST_EFFECT = 0.001  # in w_S or P/P_trial, over the range: no ship's is known so well


def usual_value(parameter: Parameter) -> float:
    """Any value that the method allows."""
    default = parameter.default
    if isinstance(default, Mapping):
        default = next(iter(default.values()), None)
    if default is not None:
        return default  # type: ignore[no-any-return]
    middle = (parameter.low + parameter.high) / 2
    value = middle if math.isfinite(middle) else min(max(1.0, parameter.low), parameter.high)
    return round(value) if parameter.type is int else value


class Fit(NamedTuple):
    value: float
    unbounded: float | None
    standard_error: float | None


class Fitter:
    def __init__(self, parameter: Parameter, start: float | None) -> None:
        self._parameter = parameter
        low, high = parameter.low, parameter.high
        bounded = math.isfinite(high - low)
        if parameter.type is int and not high - low <= 10_000:
            cause = f"{parameter.name} is a whole number without narrow bounds"
            raise InputError(cause, "Declare `low` and `high` for it, at most 10,000 apart.")
        if parameter.type is int:
            self._trials: list[float] = list(range(math.ceil(low), math.floor(high) + 1))
        elif bounded:
            self._trials = np.linspace(low, high, 21).tolist()
        else:
            centre = min(max(start or 0.0, low), high)
            self._trials = [
                centre,
                max(centre - (abs(centre) or 1), low),
                min(centre + (abs(centre) or 1), high),
            ]
        self.reach = max(self._trials) - min(self._trials)

    def effect(self, residuals: Residuals) -> float:
        """The most that the parameter can move any residual."""
        return float(np.ptp([residuals(x) for x in self._trials], axis=0).max())

    def bounded(self, residuals: Residuals) -> float:
        def cost(value: float) -> float:
            return float(np.sum(residuals(value) ** 2))

        best = min(self._trials, key=cost)  # a scan first, as there may be several minima
        if self._parameter.type is int:
            return best
        ends = (self._parameter.low, self._parameter.high)
        found = self._polish(residuals, best, ends)
        near = [end for end in ends if abs(end - found) < 1e-6 * self.reach]
        return float(near[0]) if near else found

    def fit(self, residuals: Residuals, ships: Sequence[str]) -> Fit:
        value = self.bounded(residuals)
        if self._parameter.type is int:
            return Fit(value, None, None)
        try:
            inside = self._parameter.low < value < self._parameter.high
            free = value if inside else self._polish(residuals, value, (-math.inf, math.inf))
            step = 1e-6 * self.reach
            slope = (residuals(free + step) - residuals(free - step)) / (2 * step)
        except PluginError:  # the method need not work beyond its bounds
            return Fit(value, None, None)
        misses = residuals(free)
        if misses.size < 2 or not slope.any():
            return Fit(value, free, None)
        return Fit(value, free, _standard_error(misses, slope, ships))

    def _polish(self, residuals: Residuals, start: float, ends: tuple[float, float]) -> float:
        def scaled(x: Array) -> Array:
            return residuals(float(x[0] * self.reach))

        solution = least_squares(
            scaled,
            as_array([start / self.reach]),
            jac="3-point",
            bounds=(ends[0] / self.reach, ends[1] / self.reach),
            method="dogbox",
            xtol=1e-13,
            ftol=1e-13,
            gtol=1e-15,
        )
        return float(solution.x[0] * self.reach)


def _standard_error(misses: Array, slope: Array, ships: Sequence[str]) -> float:
    """The larger of two: with every point's error its own, and with one error for each ship.

    A trial's error is mostly common to its points, so more speeds do not make it surer.
    """
    variance = misses @ misses / (misses.size - 1) / (slope @ slope)
    _, ship, points = np.unique(ships, return_inverse=True, return_counts=True)
    if points.size > 1:
        means, pull = np.bincount(ship, misses) / points, np.bincount(ship, slope)
        by_ship = means @ means / (points.size - 1) * (pull @ pull) / (slope @ slope) ** 2
        variance = max(variance, by_ship)
    return math.sqrt(variance)
