"""The fairing of a test's values over speed.

A baseline is faired alone. A configuration with a baseline is that baseline's curve plus their
faired difference, which changes little with speed and so is much better known than either curve.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Index, Mask, as_array
from wakescale.physics import fairing as formulas
from wakescale.physics.interpolation import (
    SPEED_TOLERANCE,
    is_tested,
    on_baseline,
    over_speed,
    within_speeds,
)

# The scatter of one run in a good tank: 0.3 % on forces and torque, and 0.1 % on n.
USUAL_RESISTANCE = as_array([0.003])  # relative
USUAL_FACTORS = as_array([0.002, 0.005, 0.004])  # w, t and η_R
# A peak in a device's effect is often too small to be seen in any one series. What fairing may
# have smoothed away is enlarged by this factor, so that the stated error still covers such a peak.
_CAUTION = 1.17
SMOOTH = 1 / 6  # of the usual scatter: values with less were computed, or faired by the tank


class Repeats(NamedTuple):
    """What is known of the scatter without a curve, mostly from the runs at each speed."""

    weights: Array  # at each speed: the number of runs that its value is worth
    residuals: Array  # by series and run
    speed_of_run: Index
    freedom: int
    scatter_limit: formulas.ScatterLimit = formulas.NO_SCATTER_LIMIT


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Fairing:
    """A test's scatter, and the matrices that fair its values and its samples."""

    usable: Mask
    weights: Array  # at each speed, with the scatter floor
    floor: formulas.ScatterFloor
    usual: Array
    scatter: Array  # by series, of one run at the highest speed
    correlation: Array  # between the errors of the series
    freedom: int
    source: Literal["own", "borrowed", "assumed"]  # of the scatter; "assumed" is the usual one
    scatter_limit: formulas.ScatterLimit
    own: formulas.Smoothers | None = None  # None with too few speeds
    beside: Mask  # the speeds at which the difference from the baseline is faired
    difference: formulas.Smoothers | None = None

    @property
    def is_faired(self) -> bool:
        return bool(self.own or self.difference)

    @property
    def shows_scatter(self) -> bool:
        return self.source != "assumed" and bool((self.scatter > SMOOTH * self.usual).any())

    def borrowing(self, other: "Fairing") -> "Fairing":
        """With the scatter of another test of the same kind."""
        taken = {key: getattr(other, key) for key in ("scatter", "correlation", "freedom")}
        return attrs.evolve(self, source="borrowed", **taken)

    def with_usual_scatter(self) -> "Fairing":
        return attrs.evolve(self, scatter=self.usual, correlation=np.eye(self.usual.size))

    def noise(self) -> Array:
        """Independent errors of the measured values: by series, error and speed."""
        mixing = formulas.square_root(self.correlation) * self.scatter
        by_speed = np.diag(self.usable / np.sqrt(self.weights))
        return np.stack([np.kron(column[:, None], by_speed) for column in mixing.T])

    def bias(self) -> Array:
        """What fairing may have smoothed away, as errors: by series, error and speed."""
        series, size = self.scatter.size, self.usable.size
        covariance = np.zeros((series, size, size))
        for smoothers, chosen in ((self.own, self.usable), (self.difference, self.beside)):
            if smoothers:
                covariance[:, chosen] = covariance[:, :, chosen] = 0
                covariance[np.ix_(np.ones(series, bool), chosen, chosen)] = smoothers.bias
        mixing, rows = formulas.square_root(self.correlation), formulas.square_root(covariance)
        return np.stack([np.kron(mixing[:, [i]], rows[i]) for i in range(series)])


@attrs.frozen(eq=False, slots=False)
class Series:
    """A test's values at each of its speeds, as measured and as used."""

    speed: Array  # the ship's
    measured: tuple[Array, ...]
    used: tuple[Array, ...]
    baseline: "Series | None" = None  # where it has the same hull and draught
    fairing: Fairing | None = None

    def at(self, index: int, speed: Array) -> Array:
        """One of the used values at other speeds."""
        values = self.used[index]
        if self.baseline is None or is_tested(self.speed, speed):
            return over_speed(self.speed, values, speed)
        curve, difference = self.baseline.at(index, speed), values - self.baseline_curves[index]
        return on_baseline(curve, self.speed, values, difference, speed)

    @cached_property
    def baseline_curves(self) -> list[Array]:
        """The baseline's used values at the speeds of this test."""
        assert self.baseline is not None  # the callers have checked
        return [self.baseline.at(index, self.speed) for index in range(len(self.used))]


class FairingInput(NamedTuple):
    """A test as its stage hands it to the fairing."""

    key: tuple[str, str]  # configuration and table
    series: Series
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
    return apply_fairing(_choose(x.series, x.usual, least, x.repeats()), x.series)


def apply_fairing(fairing: Fairing | None, series: Series) -> Series:
    if fairing is None or not fairing.is_faired:
        return attrs.evolve(series, fairing=fairing)
    faired = list(series.measured)
    if fairing.own and (fairing.usable & ~fairing.beside).any():
        faired = [
            _put(x, fairing.usable, _take(x, fairing.usable) @ matrix.T)
            for x, matrix in zip(faired, fairing.own.matrix, strict=True)
        ]
    if fairing.difference:
        faired = [
            _put(x, fairing.beside, curve + difference @ matrix.T)
            for x, (curve, difference), matrix in zip(
                faired, _differences(series, fairing.beside), fairing.difference.matrix, strict=True
            )
        ]
    return attrs.evolve(series, used=tuple(faired), fairing=fairing)


def _choose(series: Series, usual: Array, least: Array | None, repeats: Repeats) -> Fairing:
    base = series.baseline.fairing if series.baseline else None
    fairing = _own_fairing(series, usual, least, repeats, base)
    if base and fairing.source == "assumed" and base.source != "assumed":
        fairing = fairing.borrowing(base)
    if not (series.baseline and base and base.is_faired):
        return fairing
    beside = fairing.usable & within_speeds(series.baseline.speed[base.usable], series.speed)
    if not beside.any():
        return fairing
    nearest, same = _partners(series.baseline, series.speed[beside])
    variance = 1 / fairing.weights[beside] + same / base.weights[nearest]
    # The baseline's scatter helps to tell a real change with speed from scatter. A baseline that
    # shows none says nothing about a test that is long enough to show its own.
    known = (base.scatter > SMOOTH * usual) | (fairing.own is None)
    freedom = known * (
        base.freedom if fairing.source == "borrowed" else min(base.freedom, 2 * beside.sum())
    )
    scatter = base.scatter if fairing.own else fairing.scatter
    difference = formulas.choose_smoothers(
        series.speed[beside],
        np.stack([x for _, x in _differences(series, beside)]),
        1 / variance,
        0,
        usual,
        (freedom * scatter**2, freedom),
        max(repeats.scatter_limit, base.scatter_limit),
        least,
    )
    difference = difference._replace(bias=_CAUTION**2 * difference.bias)
    return attrs.evolve(fairing, beside=beside, difference=difference)


def _own_fairing(
    series: Series, usual: Array, least: Array | None, repeats: Repeats, base: Fairing | None
) -> Fairing:
    """The test by itself: its scatter, and with enough speeds its own smooth curve."""
    values = np.stack(series.measured)
    usable = np.isfinite(values.sum(axis=0))
    speed, values, weights = series.speed[usable], values[:, usable], repeats.weights[usable]
    residuals, freedom, own = repeats.residuals, repeats.freedom, None
    floor = base.floor if base else formulas.NO_FLOOR
    if speed.size >= formulas.FEWEST_SPEEDS:
        floor = formulas.choose_floor(speed, values, weights, usual)
    residuals = residuals * np.sqrt(floor.weights(series.speed))[repeats.speed_of_run]
    squares = (residuals**2).sum(axis=1)
    scatter = np.sqrt(squares / max(freedom, 1))
    if speed.size >= formulas.FEWEST_SPEEDS:
        weights = weights * floor.weights(speed)
        own = formulas.choose_smoothers(
            speed, values, weights, 1, usual, (squares, freedom), repeats.scatter_limit, least
        )
        residuals, freedom = np.hstack([residuals, own.residuals]), freedom + speed.size - 2
        scatter = own.scatter
    is_known = freedom >= formulas.LEAST_FREEDOM
    unit = residuals / np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
    correlation = unit @ unit.T if is_known else np.eye(usual.size)
    np.fill_diagonal(correlation, 1.0)
    return Fairing(
        usable=usable,
        weights=np.where(usable, repeats.weights * floor.weights(series.speed), 1.0),
        floor=floor,
        usual=usual,
        scatter=scatter if is_known else usual,
        correlation=correlation,
        freedom=freedom,
        source="own" if is_known else "assumed",
        scatter_limit=repeats.scatter_limit,
        own=own,
        beside=np.zeros_like(usable),
    )


def _partners(baseline: Series, speed: Array) -> tuple[Index, Mask]:
    """The baseline's nearest usable speed to each, and whether that counts as the same."""
    assert baseline.fairing is not None  # only a faired baseline is asked
    gap = np.where(baseline.fairing.usable, np.abs(baseline.speed / speed[:, None] - 1), np.inf)
    return gap.argmin(axis=1), gap.min(axis=1) <= SPEED_TOLERANCE


def _differences(series: Series, chosen: Mask) -> list[tuple[Array, Array]]:
    """For each series: the baseline's curve at the chosen speeds, and the difference from it.

    Where both were run at one speed the difference is that of the runs. What fairing took from
    the baseline then cancels, and a device that changes nothing has no difference at all.
    """
    speed, baseline = series.speed[chosen], series.baseline
    assert baseline is not None  # there is no difference without it
    nearest, same = _partners(baseline, speed)
    found = []
    for i, own in enumerate(series.measured):
        curve, residual = (
            _take(series.baseline_curves[i], chosen),
            baseline.measured[i] - baseline.used[i],
        )
        found.append((curve, _take(own, chosen) - curve - same * residual[..., nearest]))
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
