"""One fit over speed, of a test alone or of a baseline and its devices together.

    run = trend + curve + (constant + difference, for each step that the run's model has) + error

`curve` is the hull's, from the family of `smooth_curves`. A step's `difference` is a Matérn 5/2
process (Rasmussen and Williams 2006, 4.2). The fits for all widths and sizes are averaged by their
restricted likelihood. The method as a whole is ours.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, Mask, as_array
from wakescale.physics.smooth_curves import CurveFamily, curves_at, trend_over_speed

LEAST_FREEDOM = 3  # degrees of freedom, for an estimate of the scatter
_EXACT = 1e-4  # of the usual scatter: errors below this are rounding
_SMOOTH_DATA = 2e-3  # how likely a table is to be computed or faired already
# The variance of a difference over that of the errors, and how likely each value is before the
# data are seen. The largest values let the fit follow exact data, whose errors are nearly zero.
_DIFFERENCE_SIZES = as_array([0.1, 0.5, 3, 20, 100, 1e3, 1e5, 1e8, 1e11])
_DIFFERENCE_ODDS = as_array([1, 1, 1, 1, 1, 0.1, 0.01, 0.01, 0.01])
_MOST_SHAPES = 16  # of one difference. The further ones hold under 1e-5 of its variance


class ScatterLimit(NamedTuple):
    """An estimated upper limit on the variance of a test's errors."""

    variance: float
    freedom: int
    cautious: float = 0.0  # for standard errors, where the estimate may be far too low

    @property
    def is_measured(self) -> bool:
        return self.freedom > 0 and not self.cautious

    def log_likelihood(self, variance: Array, for_errors: bool = False) -> Array:
        limit = max(self.variance, self.cautious) if for_errors else self.variance
        ratio = np.clip(limit / variance, 1e-30, 1.0)
        return as_array(self.freedom / 2 * (np.log(ratio) + 1 - ratio))


NO_SCATTER_LIMIT = ScatterLimit(np.inf, 0)


class Expectation(NamedTuple):
    """What is known of a kind of test before its values are seen."""

    usual: Array  # the scatter of one run in a good tank, by series
    powers: tuple[int, ...]  # the trend is a constant plus these powers of the speed
    steadiness: float  # multiplies the odds that a device's difference is nearly constant


class Observed(NamedTuple):
    """A test as the fit reads it. Several series, such as w, t and η_R, share its speeds."""

    speed: Array
    values: Array  # by series and speed
    weights: Array  # at each speed: the number of runs that its value is worth
    repeat_squares: Array  # by series: the sum of squares among the runs at each speed
    repeat_freedom: int
    scatter_limit: ScatterLimit


class Fit(NamedTuple):
    """The first axis is the series. The others run over the speeds of all the tests, in order."""

    matrix: Array  # the faired values are matrix @ values
    scatter: Array  # the standard deviation of a value of weight 1
    residuals: Array  # times √weights
    bias: Array  # the covariance of what fairing may have smoothed away
    freedom: int


def fit_together(
    tests: Sequence[Observed], expected: Expectation, least: Array | None = None
) -> Fit | None:
    """Fit a chain of tests, each of which is one step from the test before it.

    `least` is a scatter to expect even where the values show less.
    There is no fit if the speeds are too few to tell a curve from the scatter.
    """
    usual, powers, steadiness = expected
    speed = np.concatenate([test.speed for test in tests])
    if speed.size - (len(tests) + len(powers)) < LEAST_FREEDOM:
        return None
    weights = np.concatenate([test.weights for test in tests])
    steps = np.repeat(np.arange(len(tests)), [test.speed.size for test in tests])
    family = _family(speed.tobytes(), weights.tobytes(), steps.tobytes(), powers, steadiness)
    root = np.sqrt(weights)
    values = np.hstack([test.values for test in tests]) * root

    fits, squares = family.fit(values)
    squares += np.sum([test.repeat_squares for test in tests], axis=0)[:, None, None, None]
    freedom = family.curves.freedom + sum(test.repeat_freedom for test in tests)
    floor = (_EXACT * usual) ** 2 + (0.0 if least is None else least**2)
    variance = np.maximum(squares / freedom, floor[:, None, None, None])
    # Before the data are seen, the scatter is within a factor e of the usual one, or else near 0.
    apart = 0.5 * np.log(variance / usual[:, None, None, None] ** 2)
    log_weight = family.log_weight + np.log(np.exp(-0.5 * apart**2) + _SMOOTH_DATA)
    log_weight -= (freedom * np.log(variance) + squares / variance) / 2
    limits = [test.scatter_limit for test in tests]
    limit = max([limit for limit in limits if limit.is_measured] or limits)
    chance = for_errors = _shares(log_weight + limit.log_likelihood(variance))
    if limit.cautious > limit.variance:
        for_errors = _shares(log_weight + limit.log_likelihood(variance, for_errors=True))
    scatter = np.sqrt((for_errors * variance).sum(axis=(1, 2, 3)))

    hat = family.mean_hat(chance)
    faired = (hat @ values[..., None])[..., 0]
    # The fit's whole error has the covariance scatter² hat, plus the spread between the fits.
    # The part scatter² hat² is the scatter that passes through the fairing; the rest is the bias.
    spread = (fits - faired[:, None, None, None]) * np.sqrt(chance)[..., None]
    spread = spread.reshape(len(values), -1, speed.size)
    bias = scatter[:, None, None] ** 2 * (hat - hat @ hat) + spread.transpose(0, 2, 1) @ spread
    matrix = hat * (root / root[:, None])
    return Fit(matrix, scatter, values - faired, bias / np.outer(root, root), freedom)


def square_root(covariance: Array) -> Array:
    """Rows of errors whose squares and products sum to the covariance."""
    sizes, directions = np.linalg.eigh(covariance)
    scaled = directions * np.sqrt(np.maximum(sizes, 0))[..., None, :]
    return as_array(scaled @ np.swapaxes(directions, -1, -2))


def _shares(log_weight: Array) -> Array:
    """For each series, the probability of each fit."""
    weight = np.exp(log_weight - log_weight.max(axis=(1, 2, 3), keepdims=True))
    return as_array(weight / weight.sum(axis=(1, 2, 3), keepdims=True))


class _Family(NamedTuple):
    """Every fit, by the curve's shape, the curve's size and the differences' size.

    For each curve, `modes` are the independent ways in which the differences can reduce what that
    curve leaves as error. Their size then only changes `gain`, so it costs no further solution.
    """

    curves: CurveFamily
    modes: Array  # shape, size, point, mode
    gain: Array  # shape, size, size of the differences, mode
    log_weight: Array

    def fit(self, values: Array) -> tuple[Array, Array]:
        """For each series and fit: the faired values, and the penalised sum of squared errors."""
        curves = self.curves
        amplitudes, rest = curves.split(values.T)
        left = curves.left * amplitudes.transpose(2, 0, 1)[:, :, None, :]
        errors = left @ curves.modes.transpose(0, 2, 1) + rest.transpose(2, 0, 1)[:, :, None, :]
        pull = (values @ self.modes).transpose(2, 0, 1, 3)[:, :, :, None, :]
        taken = self.gain * pull
        fits = (values[:, None, None] - errors)[:, :, :, None] + taken @ self.modes.swapaxes(2, 3)
        squares = curves.squares(amplitudes, rest).transpose(2, 0, 1)[..., None]
        return fits, np.maximum(squares - (taken * pull).sum(axis=-1), 0)

    def mean_hat(self, chance: Array) -> Array:
        """For each series, the matrix from the values to their fit, averaged over the fits."""
        curves, points = self.curves, len(self.curves.trend)
        fitted = chance.sum(axis=3)[:, :, None, :] @ (1 - curves.left)
        hat = ((curves.modes * fitted) @ curves.modes.transpose(0, 2, 1)).sum(axis=1)
        modes = self.modes.transpose(2, 0, 1, 3).reshape(points, -1)
        gain = (chance[:, :, :, None, :] @ self.gain).reshape(len(chance), 1, -1)
        return as_array(curves.trend @ curves.trend.T + hat + (modes * gain) @ modes.T)


@lru_cache(maxsize=8)  # a campaign's tests mostly share their speeds
def _family(
    speed_bytes: bytes,
    weight_bytes: bytes,
    step_bytes: bytes,
    powers: tuple[int, ...],
    steadiness: float,
) -> _Family:
    speed, weights = np.frombuffer(speed_bytes), np.frombuffer(weight_bytes)
    steps: Index = np.frombuffer(step_bytes, dtype=int)
    has_step = [steps >= step for step in range(1, steps.max() + 1)]
    curves = curves_at(
        speed, weights, np.column_stack([trend_over_speed(speed, powers), *has_step])
    )
    if not has_step:
        none = np.zeros((*curves.log_weight.shape, 1, 0))
        return _Family(curves, none.repeat(speed.size, axis=2), none, curves.log_weight[..., None])
    # With the differences' sizes as one more axis, every second size of the curve is enough.
    curves = curves._replace(left=curves.left[:, ::2], log_weight=curves.log_weight[:, ::2])
    place = 2 * (speed - speed.min()) / (np.ptp(speed) or 1)
    shapes = np.hstack([_difference_shapes(place, chosen) for chosen in has_step])
    amplitudes, rest = curves.split(shapes * np.sqrt(weights)[:, None])
    left = curves.left[..., None] * amplitudes[:, None]
    information = amplitudes.transpose(0, 2, 1)[:, None] @ left
    information += (rest.transpose(0, 2, 1) @ rest)[:, None]
    strength, directions = np.linalg.eigh(information)
    modes = (curves.modes[:, None] @ left + rest[:, None]) @ directions
    sizes, prior = _DIFFERENCE_SIZES, _DIFFERENCE_ODDS.copy()
    prior[0] *= steadiness
    growth = sizes[:, None] * np.maximum(strength, 0)[:, :, None, :]
    log_weight = curves.log_weight[..., None] + np.log(prior) - 0.5 * np.log1p(growth).sum(axis=-1)
    return _Family(curves, modes, sizes[:, None] / (1 + growth), log_weight)


def _difference_shapes(place: Array, chosen: Mask) -> Array:
    """Columns whose products sum to the Matérn 5/2 covariance, at the chosen points only.

    `place` runs from 0 to 2 over the speeds, so the width of 1 is half of their range.
    """
    distance = np.sqrt(5) * np.abs(place[chosen, None] - place[chosen])
    sizes, directions = np.linalg.eigh((1 + distance + distance**2 / 3) * np.exp(-distance))
    kept = np.flatnonzero(sizes > 1e-12)[-_MOST_SHAPES:]
    shapes = np.zeros((place.size, kept.size))
    shapes[chosen] = directions[:, kept] * np.sqrt(sizes[kept])
    return shapes
