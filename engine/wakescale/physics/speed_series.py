"""The fairing of a test's values over speed.

A baseline is faired alone. A configuration with a baseline is that baseline's curve plus their
faired difference, which is nearly constant, and so much better known than either curve.
"""

from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Index, Mask, as_array
from wakescale.physics import fairing as formulas
from wakescale.physics.interpolation import SPEED_TOLERANCE, over_speed, within_speeds

# The scatter of one run in a good tank: 0.3 % on forces and torque, and 0.1 % on the rate.
USUAL_RESISTANCE = as_array([0.003])  # relative
USUAL_FACTORS = as_array([0.002, 0.005, 0.004])  # w, t and η_R


class Repeats(NamedTuple):
    """What is known of the scatter without a curve, mostly from the runs at each speed."""

    weights: Array  # at each speed: the number of runs that its value is worth
    residuals: Array  # by series and run
    freedom: int
    scatter_limit: formulas.ScatterLimit = formulas.NO_SCATTER_LIMIT


@attrs.frozen(eq=False, slots=False)
class Fairing:
    """The matrices that a test's own values chose. Samples of that test go through the same."""

    usable: Mask
    weights: Array
    scatter: Array  # by series, of one run
    correlation: Array  # between the series' errors
    freedom: int
    own: formulas.Smoothers | None  # None with too few speeds
    beside: Mask  # the speeds that the baseline covers
    difference: formulas.Smoothers | None
    scatter_limit: formulas.ScatterLimit

    def noise(self) -> Array:
        """Independent errors of the measured values: by series, error and speed."""
        mixing = formulas.square_root(self.correlation) * self.scatter
        by_speed = np.diag(self.usable / np.sqrt(self.weights))
        return np.stack([np.kron(column[:, None], by_speed) for column in mixing.T])

    def bias(self) -> Array:
        """Likewise, what fairing may have smoothed away."""
        series, size = self.scatter.size, self.usable.size
        covariance = np.zeros((series, size, size))
        for smoothers, chosen in ((self.own, self.usable), (self.difference, self.beside)):
            if smoothers:
                covariance[:, chosen] = covariance[:, :, chosen] = 0
                covariance[np.ix_(np.ones(series, bool), chosen, chosen)] = smoothers.bias
        mixing, rows = formulas.square_root(self.correlation), formulas.square_root(covariance)
        return np.stack([np.kron(mixing[:, [i]], rows[i]) for i in range(series)])


class Series(NamedTuple):
    """A test's values at each of its speeds, as measured and as used."""

    speed: Array  # the ship's
    measured: tuple[Array, ...]
    used: tuple[Array, ...]
    fairing: Fairing | None = None


class FairingInput(NamedTuple):
    """A test as its stage hands it to the fairing."""

    key: tuple[str, str]  # configuration and table
    series: Series
    baseline: Series | None
    smooth: bool  # whether the settings ask for fairing
    usual: Array  # the scatter of a good tank, by series
    repeats: Callable[[], Repeats]


Fairer = Callable[[FairingInput], Series]


def fair(x: FairingInput, least: Array | None = None) -> Series:
    """Choose the fairing that the test's own values ask for, and apply it.

    `least` is a scatter to expect even where the values show less.
    """
    if not x.smooth:
        return x.series
    return apply_fairing(
        _choose(x.series, x.baseline, x.usual, least, x.repeats()), x.series, x.baseline
    )


def apply_fairing(fairing: Fairing | None, series: Series, baseline: Series | None) -> Series:
    if fairing is None or fairing.own is None:
        return series._replace(fairing=fairing)
    faired = list(series.measured)
    if (fairing.usable & ~fairing.beside).any():
        faired = [
            _put(x, fairing.usable, _take(x, fairing.usable) @ matrix.T)
            for x, matrix in zip(faired, fairing.own.matrix, strict=True)
        ]
    if fairing.difference and baseline:
        differences = _differences(series, baseline, fairing.beside)
        faired = [
            _put(x, fairing.beside, curve + difference @ matrix.T)
            for x, (curve, difference), matrix in zip(
                faired, differences, fairing.difference.matrix, strict=True
            )
        ]
    return series._replace(used=tuple(faired), fairing=fairing)


def _choose(
    series: Series, baseline: Series | None, usual: Array, least: Array | None, repeats: Repeats
) -> Fairing | None:
    values = np.stack(series.measured)
    usable = np.isfinite(values.sum(axis=0))
    speed, weights = series.speed[usable], repeats.weights[usable]
    residuals, freedom, own, difference = repeats.residuals, repeats.freedom, None, None
    squares = (residuals**2).sum(axis=1)
    if speed.size >= formulas.FEWEST_SPEEDS:
        own = formulas.choose_smoothers(
            speed,
            values[:, usable],
            weights,
            1,
            usual,
            (squares, freedom),
            repeats.scatter_limit,
            least,
        )
        residuals, freedom = np.hstack([residuals, own.residuals]), freedom + speed.size - 2
    elif freedom < formulas.LEAST_FREEDOM:
        return None

    beside = np.zeros_like(usable)
    if own and baseline and baseline.fairing and baseline.fairing.own:
        covered = usable & within_speeds(baseline.speed[baseline.fairing.usable], series.speed)
        if covered.sum() >= formulas.FEWEST_SPEEDS:
            beside = covered
            nearest, same = _partners(baseline, series.speed[beside])
            variance = 1 / repeats.weights[beside] + same / baseline.fairing.weights[nearest]
            differences = np.stack([x for _, x in _differences(series, baseline, beside)])
            scatter_limit = max(repeats.scatter_limit, baseline.fairing.scatter_limit)
            difference = formulas.choose_smoothers(
                series.speed[beside],
                differences,
                1 / variance,
                0,
                usual,
                scatter_limit=scatter_limit,
                least=least,
            )
    unit = residuals / np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
    correlation = unit @ unit.T
    np.fill_diagonal(correlation, 1.0)
    scatter = own.scatter if own else np.sqrt(squares / freedom)
    weights = np.where(usable, repeats.weights, 1.0)
    return Fairing(
        usable,
        weights,
        scatter,
        correlation,
        freedom,
        own,
        beside,
        difference,
        repeats.scatter_limit,
    )


def _partners(baseline: Series, speed: Array) -> tuple[Index, Mask]:
    """The baseline's nearest usable speed to each, and whether that counts as the same."""
    assert baseline.fairing is not None  # only a faired baseline is asked
    gap = np.where(baseline.fairing.usable, np.abs(baseline.speed / speed[:, None] - 1), np.inf)
    return gap.argmin(axis=1), gap.min(axis=1) <= SPEED_TOLERANCE


def _differences(series: Series, baseline: Series, chosen: Mask) -> list[tuple[Array, Array]]:
    """For each series: the baseline's curve at the chosen speeds, and the difference from it.

    Where both were run at one speed the difference is that of the runs. What fairing took from
    the baseline then cancels, and a device that changes nothing has no difference at all.
    """
    speed = series.speed[chosen]
    nearest, same = _partners(baseline, speed)
    found = []
    for own, measured, faired in zip(series.measured, *baseline[1:3], strict=True):
        curve = over_speed(baseline.speed, faired, speed)
        found.append((curve, _take(own, chosen) - curve - same * (measured - faired)[..., nearest]))
    return found


def _take(values: Array, chosen: Mask) -> Array:
    return values if chosen.all() else values[..., chosen]


def _put(values: Array, chosen: Mask, new: Array) -> Array:
    if chosen.all():
        return new
    merged = np.array(
        np.broadcast_to(values, np.broadcast_shapes(values.shape, (*new.shape[:-1], 1)))
    )
    merged[..., chosen] = new
    return merged
