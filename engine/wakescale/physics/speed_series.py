"""The fairing of a test's values over speed.

A baseline is faired alone, so that no device changes its power. A device is fitted together with
its baseline. It is then the baseline's own curve plus their difference from that fit.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Index, Mask, as_array
from wakescale.physics.interpolation import is_tested, on_baseline, over_speed
from wakescale.physics.joint_fit import (
    LEAST_FREEDOM,
    NO_SCATTER_LIMIT,
    Expectation,
    Fit,
    Observed,
    ScatterLimit,
    fit_together,
    square_root,
)
from wakescale.physics.scatter_floor import NO_FLOOR, ScatterFloor, choose_floor

FEWEST_SPEEDS = 2 + LEAST_FREEDOM  # for a test to be faired alone; its trend has two terms
_SPEEDS_FOR_ALL_POWERS = 8  # a shorter test has only the first power in its trend
# The scatter of one run in a good tank: 0.3 % on forces and torque, and 0.1 % on n.
USUAL_RESISTANCE = as_array([0.003])  # relative
USUAL_FACTORS = as_array([0.002, 0.005, 0.004])  # w, t and η_R
# C_R first grows as Fr⁴, as in Prohaska's method, and then more steeply. A device's drag is taken
# to be a nearly constant coefficient, unless the runs clearly show otherwise.
RESISTANCE = Expectation(USUAL_RESISTANCE, powers=(4, 8), steadiness=50)
FACTORS = Expectation(USUAL_FACTORS, powers=(1,), steadiness=1)
SMOOTH = 1 / 6  # of the usual scatter: values with less were computed, or faired by the tank

TestKey = tuple[str, str]  # configuration and table


class Repeats(NamedTuple):
    """What is known of the scatter without a curve, mostly from the runs at each speed."""

    weights: Array  # at each speed: the number of runs that its value is worth
    residuals: Array  # by series and run
    speed_of_run: Index
    freedom: int
    scatter_limit: ScatterLimit = NO_SCATTER_LIMIT


class Scatter(NamedTuple):
    """An estimate of the errors of one run at the highest speed."""

    size: Array  # the standard deviation, by series
    correlation: Array  # between the errors of the series
    freedom: int

    @classmethod
    def of(cls, size: Array, residuals: Array, freedom: int) -> "Scatter":
        unit = residuals / np.maximum(np.linalg.norm(residuals, axis=1, keepdims=True), 1e-300)
        correlation = unit @ unit.T
        np.fill_diagonal(correlation, 1.0)
        return cls(size, correlation, freedom)


class Smoother(NamedTuple):
    """The faired values as a linear function. It fairs the test's samples in the same way."""

    on_measured: list[Array]  # for each test of the fit: by series, own speed and that test's speed
    on_baseline: Array | None  # on the baseline's faired values: by own speed and its speed
    bias: Array  # by series, the covariance of what fairing may have smoothed away


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Fairing:
    """A test's scatter, and how its values are faired."""

    usable: Mask  # the speeds that have values. The arrays in the fields below have only these
    observed: Observed
    floor: ScatterFloor
    usual: Array
    scatter: Scatter
    # "fit" is for a test that is too short alone. "assumed" is the usual scatter.
    source: Literal["own", "fit", "assumed"]
    smoother: Smoother | None  # None with too few speeds

    @property
    def is_faired(self) -> bool:
        return self.smoother is not None

    @property
    def shows_scatter(self) -> bool:
        return self.source != "assumed" and bool((self.scatter.size > SMOOTH * self.usual).any())

    def by_speed(self) -> Array:
        """The error of the value at each speed, for a scatter of 1: by error and speed."""
        return np.eye(self.usable.size)[self.usable] / np.sqrt(self.observed.weights)[:, None]

    def noise(self, scatter: Scatter) -> Array:
        """Independent errors of the measured values: by series, error and speed."""
        mixing, by_speed = square_root(scatter.correlation) * scatter.size, self.by_speed()
        return np.stack([np.kron(column[:, None], by_speed) for column in mixing.T])

    def bias(self) -> Array:
        """What fairing may have smoothed away, as errors: by series, error and speed."""
        assert self.smoother is not None  # only a faired test is asked
        rows = square_root(self.smoother.bias) @ np.eye(self.usable.size)[self.usable]
        mixing = square_root(self.scatter.correlation)
        return np.stack([np.kron(mixing[:, [i]], own) for i, own in enumerate(rows)])


@attrs.frozen(eq=False, slots=False)
class Series:
    """A test's values at each of its speeds, as measured and as used."""

    key: TestKey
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
        assert self.baseline is not None  # the caller has checked
        return [self.baseline.at(index, self.speed) for index in range(len(self.used))]

    @cached_property
    def fitted_with(self) -> list["Series"]:
        """The other tests of its fit: the first of the chain, and the baseline.

        The first usually has the most speeds, and so shows the hull's curve. The tests between
        these two are left out, so that the size of a fit does not grow with the chain.
        """
        baseline = self.baseline
        if not (baseline and baseline.fairing and baseline.fairing.usable.any()):
            return []
        return [*baseline.fitted_with[:1], baseline]


class FairingInput(NamedTuple):
    """A test as its stage hands it to the fairing."""

    series: Series
    smooth: bool  # whether the settings ask for fairing
    expected: Expectation
    repeats: Callable[[], Repeats]


Fairer = Callable[[FairingInput], Series]


def fair(test: FairingInput, least: Array | None = None) -> Series:
    """Choose the fairing that the test's values ask for, and apply it.

    `least` is a scatter to expect even where the values show less.
    """
    if not test.smooth:
        return test.series
    return apply_fairing(_choose(test, least), test.series)


def apply_fairing(fairing: Fairing | None, series: Series) -> Series:
    if fairing is None or fairing.smoother is None:
        return attrs.evolve(series, fairing=fairing)
    smoother, others = fairing.smoother, series.fitted_with
    masks = [*(_fairing_of(other).usable for other in others), fairing.usable]
    used = []
    for index, measured in enumerate(series.measured):
        faired = np.zeros(1)
        for test, usable, matrix in zip(
            [*others, series], masks, smoother.on_measured, strict=True
        ):
            faired = faired + _take(test.measured[index], usable) @ matrix[index].T
        if smoother.on_baseline is not None:
            faired = faired + _take(others[-1].used[index], masks[-2]) @ smoother.on_baseline.T
        used.append(_put(measured, fairing.usable, faired))
    return attrs.evolve(series, used=tuple(used), fairing=fairing)


def _choose(test: FairingInput, least: Array | None) -> Fairing:
    series, expected, repeats = test.series, test.expected, test.repeats()
    others = [_fairing_of(other) for other in series.fitted_with]
    values = np.stack(series.measured)
    usable = np.isfinite(values.sum(axis=0))
    speed, values, weights = series.speed[usable], values[:, usable], repeats.weights[usable]
    most_speeds = max([speed.size, *(other.observed.speed.size for other in others)])
    if most_speeds < _SPEEDS_FOR_ALL_POWERS:
        expected = expected._replace(powers=expected.powers[:1])
    floor = others[-1].floor if others else NO_FLOOR
    if speed.size >= FEWEST_SPEEDS:
        floor = choose_floor(speed, values, weights, expected.usual, expected.powers)
    among_repeats = repeats.residuals * np.sqrt(floor.weights(series.speed))[repeats.speed_of_run]
    squares = (among_repeats**2).sum(axis=1)
    weights = weights * floor.weights(speed)
    observed = Observed(speed, values, weights, squares, repeats.freedom, repeats.scatter_limit)

    own = None  # the scatter that the test shows by itself
    # A baseline that the tank has faired says nothing about the scatter of a device's runs. They
    # must show it themselves, about the baseline's curve so that its hump does not count.
    is_smooth = np.any([other.scatter.size <= SMOOTH * other.usual for other in others], axis=0)
    alone = observed
    if is_smooth.any() and np.isfinite(curves := np.stack(series.baseline_curves)[:, usable]).all():
        alone = observed._replace(values=values - is_smooth[:, None] * curves)
    if fit := fit_together([alone], expected, least):
        own = Scatter.of(fit.scatter, np.hstack([among_repeats, fit.residuals]), fit.freedom)
    elif repeats.freedom >= LEAST_FREEDOM:
        own = Scatter.of(np.sqrt(squares / repeats.freedom), among_repeats, repeats.freedom)
    scatter, smoother = own, Smoother([fit.matrix], None, fit.bias) if fit else None

    if others and speed.size:
        tests = [*(other.observed for other in others), observed]
        if own is not None:
            shown = own.size * (is_smooth & (own.size > SMOOTH * expected.usual))
            least = shown if least is None else np.maximum(shown, least)
        if fit := fit_together(tests, expected, least):
            scatter, smoother = _pooled(own, fit), _on_baseline(fit, tests)
    return Fairing(
        usable=usable,
        observed=observed,
        floor=floor,
        usual=expected.usual,
        scatter=scatter or Scatter(expected.usual, np.eye(len(values)), 0),
        source="own" if own else "fit" if scatter else "assumed",
        smoother=smoother,
    )


def _pooled(own: Scatter | None, fit: Fit) -> Scatter:
    """The scatter of the whole fit. A test that shows its own scatter counts by its length."""
    whole = Scatter.of(fit.scatter, fit.residuals, fit.freedom)
    if own is None:
        return whole
    share = own.freedom / (own.freedom + LEAST_FREEDOM)
    size = np.sqrt(share * own.size**2 + (1 - share) * whole.size**2)
    return Scatter(size, share * own.correlation + (1 - share) * whole.correlation, own.freedom)


def _on_baseline(fit: Fit, tests: list[Observed]) -> Smoother:
    """The device's curve from the fit, moved by as much as the baseline's own curve differs.

    At a speed of the baseline, this is the baseline's own curve plus the fitted difference.
    Between and beyond those speeds, the device keeps the shape that the fit has found.
    """
    baseline, device = tests[-2:]
    rows = np.eye(baseline.speed.size)
    between = np.column_stack([np.interp(device.speed, baseline.speed, row) for row in rows])
    earlier = np.zeros((device.speed.size, sum(test.speed.size for test in tests[:-2])))
    difference = np.hstack([earlier, -between, np.eye(device.speed.size)])
    starts = np.cumsum([test.speed.size for test in tests[:-1]])
    on_measured = np.split(difference @ fit.matrix, starts, axis=-1)
    return Smoother(on_measured, between, difference @ fit.bias @ difference.T)


def _fairing_of(series: Series) -> Fairing:
    assert series.fairing is not None  # `fitted_with` has only such tests
    return series.fairing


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
