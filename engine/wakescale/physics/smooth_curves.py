"""The family of smooth curves that fairing and the search for bad runs choose from.

A series is a trend, plus a smooth random curve, plus independent normal errors. The curve's
width and its size against the errors take each value of a grid. In the basis that diagonalises a
width, every size is a matter of scaling, so the whole grid costs little more than one fit. The
likelihood is the restricted one (Patterson and Thompson 1971). The method as a whole is ours.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array

_WAVES = np.pi / 3 * np.arange(1, 73)  # on three times the tested range, so that its ends are free
_WIDTHS = (0.05, 0.08, 0.125, 0.2, 0.32, 0.55)  # of a bell-shaped bump, over the tested range
_SIZES = 10 ** np.arange(-0.5, 12, 0.5)  # the curve's variance over the errors'
# How likely a series is to be curved, sloped or the trend alone, before its data are seen.
_CURVED, _SLOPED, _PLAIN = 0.5, 0.25, 0.25


class CurveFamily(NamedTuple):
    """The family at some weighted points. Axes: shape, size, then point or mode."""

    trend: Array  # orthonormal columns
    modes: Array  # shape, point, mode
    left: Array  # shape, size, mode: the part of a mode that a fit leaves as error
    log_weight: Array  # shape, size: the prior, less the price of the curve's freedom

    @property
    def freedom(self) -> int:
        return int(self.trend.shape[0] - self.trend.shape[1])

    def split(self, values: Array) -> tuple[Array, Array]:
        """Columns of values as amplitudes of the modes, and the rest that no curve can follow."""
        beyond = values - self.trend @ (self.trend.T @ values)
        amplitudes = self.modes.transpose(0, 2, 1) @ beyond
        return amplitudes, beyond - self.modes @ amplitudes

    def squares(self, amplitudes: Array, rest: Array) -> Array:
        """The penalised sum of squared errors, by shape, size and column."""
        squares: Array = self.left @ amplitudes**2 + (rest**2).sum(axis=1, keepdims=True)
        return squares


def curves_at(speed: Array, weights: Array, trend: Array) -> CurveFamily:
    """`trend` has a column for each term that is fitted freely. Values go in times √weights."""
    return _curves_at(speed.tobytes(), weights.tobytes(), trend.tobytes())


def polynomial(speed: Array, degree: int) -> Array:
    return np.vander((speed - speed.mean()) / (np.ptp(speed) or 1), degree + 1)


def trend_over_speed(speed: Array, powers: tuple[int, ...]) -> Array:
    """The columns of a constant and of these powers of the speed."""
    return np.column_stack([(speed / speed.max()) ** power for power in (0, *powers)])


def probabilities(log_weight: Array) -> Array:
    """Over the first two axes."""
    weight = np.exp(log_weight - log_weight.max(axis=(0, 1)))
    shares: Array = weight / weight.sum(axis=(0, 1))
    return shares


@lru_cache(maxsize=8)  # a campaign's tests mostly share their speeds
def _curves_at(speed_bytes: bytes, weight_bytes: bytes, trend_bytes: bytes) -> CurveFamily:
    speed, root = np.frombuffer(speed_bytes), np.sqrt(np.frombuffer(weight_bytes))[:, None]
    basis, strength, _ = np.linalg.svd(
        root * np.frombuffer(trend_bytes).reshape(speed.size, -1), full_matrices=False
    )
    trend = basis[:, strength > 1e-8 * strength[0]]
    place = (speed - speed.min()) / (np.ptp(speed) or 1)  # from 0 to 1
    # How strong each wave is: in bell-shaped bumps of each width, and in one rougher curve.
    bumps = [width * np.exp(-0.5 * (width * _WAVES) ** 2) for width in _WIDTHS]
    spectra = np.array([*bumps, (1 + _WAVES**2 / 4) ** -2.0])
    spectra /= spectra.sum(axis=1, keepdims=True) / 2
    # After these shapes come a straight line, and then the trend alone.
    shapes = np.zeros((len(spectra) + 2, speed.size, _WAVES.size))
    shapes[:-2] = np.sin(np.outer(place + 1, _WAVES)) * np.sqrt(spectra)[:, None, :]
    shapes[-2, :, 0] = 2 * place  # a straight line, where the trend has none
    shapes *= root
    shapes -= trend @ (trend.T @ shapes)
    modes, strength, _ = np.linalg.svd(shapes, full_matrices=False)
    real = strength > 1e-9
    growth = _SIZES[:, None] * (strength * real)[:, None, :] ** 2
    # A curve that is over a thousand times the errors' variance is a little less likely.
    by_size = np.minimum(1.0, (_SIZES / 1e3) ** -0.1)
    prior = np.outer([*[_CURVED / len(spectra)] * len(spectra), _SLOPED, _PLAIN], by_size)
    log_weight = np.log(prior) - 0.5 * np.log1p(growth).sum(axis=-1)
    return CurveFamily(trend, modes * real[:, None, :], 1 / (1 + growth), log_weight)
