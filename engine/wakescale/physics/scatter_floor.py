"""The part of a test's scatter that is constant in newtons, as the runs themselves show it."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics.smooth_curves import curves_at, trend_over_speed

_SMOOTH_FOR_FLOOR = 0.1  # of the usual scatter: smaller errors say nothing about a floor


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


def choose_floor(
    speed: Array, values: Array, weights: Array, usual: Array, powers: tuple[int, ...]
) -> ScatterFloor:
    """The floor under which a smooth curve explains the values best. The speeds rise."""
    if speed[-1] < _WIDE_RANGE * speed[0]:
        return NO_FLOOR

    def log_probability(floor: ScatterFloor) -> float:
        own, trend = weights * floor.weights(speed), trend_over_speed(speed, powers)
        curves = curves_at(speed, own, trend)
        squares = curves.squares(*curves.split((values * np.sqrt(own)).T)) / usual**2
        least = curves.freedom * _SMOOTH_FOR_FLOOR**2
        by_curve = curves.log_weight[..., None] - curves.freedom / 2 * np.log(squares + least)
        scale = np.log(own).sum() - np.linalg.slogdet(trend.T @ (own[:, None] * trend))[1]
        by_series = np.logaddexp.reduce(by_curve.reshape(-1, len(values))) + scale / 2
        return float(by_series.sum() + np.log(_FLOOR_SHARES[floor.share]))

    return max(
        (ScatterFloor(share, float(speed[-1])) for share in _FLOOR_SHARES), key=log_probability
    )
