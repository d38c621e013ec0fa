"""Fairing a series over speed, as one matrix that the data choose."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, as_array
from wakescale.physics.smooth_curves import curves_at, polynomial, probabilities

FEWEST_SPEEDS = 5
LEAST_FREEDOM = 3  # degrees of freedom, for an estimate of the scatter
_EXACT = 1e-4  # of the usual scatter: errors below this are rounding
_SMOOTH_FOR_FLOOR = 0.1  # of the usual scatter: smaller errors say nothing about a floor
_SMOOTH_DATA = 2e-3  # how likely a table is to be computed or faired already


class Smoothers(NamedTuple):
    """For several series at the same points; the first axis is the series."""

    matrix: Array  # the faired values are matrix @ values
    scatter: Array  # the standard deviation of a value of weight 1
    residuals: Array  # times √weights
    bias: Array  # the covariance of what fairing may have smoothed away


class ScatterLimit(NamedTuple):
    """An estimated upper limit on the variance of a test's errors."""

    variance: float
    freedom: int
    cautious: float = 0.0  # for standard errors, where the estimate may be far too low

    def log_likelihood(self, variance: Array, for_errors: bool = False) -> Array:
        limit = max(self.variance, self.cautious) if for_errors else self.variance
        ratio = np.clip(limit / variance, 1e-30, 1.0)
        return as_array(self.freedom / 2 * (np.log(ratio) + 1 - ratio))


NO_SCATTER_LIMIT = ScatterLimit(np.inf, 0)


class ScatterFloor(NamedTuple):
    """The part of the scatter that is constant in newtons, and so is relatively larger when slow.

    Forces are taken to grow as the square of the speed. `share` is the floor's part of the
    variance at the speed `top`.
    """

    share: float
    top: float

    def weights(self, speed: Array) -> Array:
        """The variance at the speed `top`, over that at these speeds."""
        return 1 / (1 + self.share * ((self.top / speed) ** 4 - 1))


NO_FLOOR = ScatterFloor(0.0, 1.0)
_FLOOR_SHARES = {0.0: 0.3, 0.03: 0.2, 0.2: 0.25, 1.0: 0.25}  # with their probabilities beforehand
_WIDE_RANGE = 1.6  # of the speeds; over a narrower one, a floor makes little difference


def choose_floor(x: Array, values: Array, weights: Array, usual: Array) -> ScatterFloor:
    """The floor under which a smooth curve explains the values best. `x` are rising speeds."""
    if x[-1] < _WIDE_RANGE * x[0]:
        return NO_FLOOR

    def log_probability(floor: ScatterFloor) -> float:
        own, trend = weights * floor.weights(x), polynomial(x, 1)
        curves = curves_at(x, own, trend)
        squares = curves.squares(*curves.split((values * np.sqrt(own)).T)) / usual**2
        least = curves.freedom * _SMOOTH_FOR_FLOOR**2
        by_curve = curves.log_weight[..., None] - curves.freedom / 2 * np.log(squares + least)
        scale = np.log(own).sum() - np.linalg.slogdet(trend.T @ (own[:, None] * trend))[1]
        by_series = np.logaddexp.reduce(by_curve.reshape(-1, len(values))) + scale / 2
        return float(by_series.sum() + np.log(_FLOOR_SHARES[floor.share]))

    return max((ScatterFloor(share, float(x[-1])) for share in _FLOOR_SHARES), key=log_probability)


def choose_smoothers(
    x: Array,
    values: Array,
    weights: Array,
    degree: int,
    usual: Array,
    repeats: tuple[Array, int | Index] | None = None,
    scatter_limit: ScatterLimit = NO_SCATTER_LIMIT,
    least: Array | None = None,
) -> Smoothers:
    """Average the fits of all smooth curves round a polynomial, each by its probability.

    `values` has a row for each series, and `usual` the scatter that a tank usually has in it.
    `repeats` are the sums of squares among repeated runs, with their degrees of freedom.
    `least` is a scatter to expect even where the values show less.
    """
    curves, root = curves_at(x, weights, polynomial(x, degree)), np.sqrt(weights)
    within, more = repeats or (np.zeros(len(values)), 0)
    freedom, weighted = curves.freedom + more, values * root
    amplitudes, rest = curves.split(weighted.T)
    squares = curves.squares(amplitudes, rest) + within
    floor = (_EXACT * usual) ** 2 + (0.0 if least is None else least**2)
    variance = np.maximum(squares / freedom, floor)
    credible = np.exp(-0.5 * (0.5 * np.log(variance / usual**2)) ** 2) + _SMOOTH_DATA
    misfit = freedom * np.log(variance) + squares / variance
    log_weight = curves.log_weight[..., None] - misfit / 2 + np.log(credible)
    chance = for_errors = probabilities(log_weight + scatter_limit.log_likelihood(variance))
    if scatter_limit.cautious > scatter_limit.variance:
        for_errors = probabilities(
            log_weight + scatter_limit.log_likelihood(variance, for_errors=True)
        )
    scatter = np.sqrt((for_errors * variance).sum(axis=(0, 1)))

    fitted, modes = 1 - curves.left, curves.modes
    across = modes.transpose(0, 2, 1)
    by_series = chance.transpose(2, 0, 1)[:, :, None, :]  # series, shape, 1, size
    bend = ((modes * (by_series @ fitted)) @ across).sum(axis=1)
    hat = curves.trend @ curves.trend.T + bend

    fits = (fitted * amplitudes.transpose(2, 0, 1)[:, :, None, :]) @ across
    apart = (fits - (bend @ weighted[..., None])[:, None, None, :, 0]) * np.sqrt(
        by_series.transpose(0, 1, 3, 2)
    )
    apart = apart.reshape(len(values), -1, x.size)
    within_curves = ((modes * (by_series @ (fitted * curves.left))) @ across).sum(axis=1)
    bias = scatter[:, None, None] ** 2 * within_curves + apart.transpose(0, 2, 1) @ apart
    return Smoothers(
        hat * (root / root[:, None]),
        scatter,
        weighted - (hat @ weighted[..., None])[..., 0],
        bias / np.outer(root, root),
    )


def square_root(covariance: Array) -> Array:
    """Rows of errors whose squares and products sum to the covariance."""
    sizes, directions = np.linalg.eigh(covariance)
    scaled = directions * np.sqrt(np.maximum(sizes, 0))[..., None, :]
    root: Array = scaled @ np.swapaxes(directions, -1, -2)
    return root
