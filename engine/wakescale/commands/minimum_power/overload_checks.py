"""Plausibility checks on an overload test. The thresholds are ours."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from wakescale.base.arrays import Index, as_array, middle, span
from wakescale.base.findings import Finding
from wakescale.checks.kinds import Check
from wakescale.checks.ranges import ETA_R
from wakescale.commands.minimum_power.outcome import MinimumPowerFinding
from wakescale.commands.minimum_power.overload import Overload
from wakescale.physics.line_fit import LineFit
from wakescale.physics.minimum_power import SPEED_KN
from wakescale.physics.propeller import advance_ratio
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.records.measurements import PropulsionTest, table_error

SAME_SPEED = 0.05  # a carriage holds so low a speed less well than a usual one
LOW_SPEEDS = (0.9, 6.0)  # kn
ADVANCE = (0.03, 2.0)  # V/(nD)
LEAST_SPAN = 0.1  # of the thrust
STRAY = 6.0  # standard deviations: many, as a few runs tell their own scatter poorly
LEAST_MISS_OF_FORCE, LEAST_MISS_OF_WAKE = 0.025, 0.2  # the first is of the mean thrust
LARGEST_ERROR_OF_T, LARGEST_ERROR_OF_WAKE = 0.025, 0.1
_RANGES = (
    ("t", "the thrust deduction", (-0.02, 0.3), "the units of thrust and tow force, and `stern`"),
    ("w", "the model's wake", (-0.05, 0.8), "the rpm, the thrust and the diameter"),
    ("eta_r", "eta_R", ETA_R.widened(1.5), "the torque's unit, KQ's factor and the diameter"),
)


def screen_overload(model: ModelConfiguration, test: PropulsionTest) -> Iterator[Finding]:
    """Refuse a table that is not an overload test, before any method reads it."""
    key = f"configurations.{model.name}.overload"
    refuse = partial(table_error, test.source, key)
    speed, wanted = test.speed_m_s, model.model_speed(as_array([SPEED_KN]))[0]
    knots = middle(model.ship_knots(speed))
    hint = f"The guideline's {SPEED_KN:g} kn are {wanted:.4f} m/s on the model."
    if np.abs(speed / middle(speed) - 1).max() > SAME_SPEED:
        cause = f"the overload runs are at several speeds ({span(speed, '.4g')} m/s)"
        raise refuse(cause, f"Keep one speed, with `range` or skip_rows. {hint}")
    if not LOW_SPEEDS[0] <= knots <= LOW_SPEEDS[1]:
        cause = f"the overload test's speed of {middle(speed):.4g} m/s stands for {knots:.2f} kn"
        raise refuse(cause, f"{hint} Check the unit; runs at a service speed are `load_variation`.")
    if abs(knots / SPEED_KN - 1) > SAME_SPEED:
        yield Finding(
            MinimumPowerFinding.OVERLOAD_SPEED,
            f"the overload test is not at {SPEED_KN:g} kn, but its w and t are used there",
            f"Both change with the speed. {hint}",
            model.name,
            f"{knots:.2f} kn",
        )
    j = middle(advance_ratio(speed, test.rate_rps, model.model_diameter))
    if not ADVANCE[0] < j < ADVANCE[1]:
        unit = "rpm" if j < 1 else "1/s"
        raise refuse(
            f"a propeller speed of {middle(test.rate_rps):.4g} 1/s gives V/(nD) = {j:.3g}, "
            "which no overloaded model has",
            f'The rate is probably in {unit}: label it "rate [{unit}]".',
        )
    if np.ptp(test.thrust_n) < LEAST_SPAN * test.thrust_n.mean():
        cause = (
            f"the overload runs' thrusts span less than {100 * LEAST_SPAN:g} %, so t is not known"
        )
        raise refuse(cause, "Give runs at several propeller speeds.")
    if not (slope := LineFit(test.thrust_n, test.tow_force_n).slope) < 0:
        raise refuse(
            f"the tow force does not fall as the thrust rises (dF/dT = {slope:+.2f})",
            "Check the sign. The tow force is positive ahead, so in overload it is negative.",
        )


def overload_findings(found: Overload) -> Iterator[Finding]:
    test = found.factors.model.propulsion
    assert isinstance(test, PropulsionTest)
    for key, name, (low, high), suspects in _RANGES:
        value = float(getattr(found.factors, key)[0])
        if value < low or value > high:
            cause = f"in the overload test, {name} is outside {low:g} to {high:g}"
            yield Finding(
                MinimumPowerFinding.OVERLOAD_FACTOR,
                cause,
                f"Check {suspects}.",
                size=f"{value:.3f}",
            )
    usable = np.isfinite(found.by_run.w + found.by_run.eta_r)
    if not np.isfinite(found.factors.w).all():
        return  # the result's reason tells why
    if not usable.all():
        yield Finding(
            Check.RUN_NOT_REDUCED,
            "an overload run is outside the open-water table, and is left out of the wake's fit",
            "Check the readings of that run, or extend the open-water table.",
            size=", ".join(_run(test, int(i)) for i in np.flatnonzero(~usable)),
        )
    forces, force = test.tow_force_n[usable], float(found.tow_force[0])
    if not forces.min() <= force <= forces.max():
        yield Finding(
            MinimumPowerFinding.OVERLOAD_RANGE,
            "the adverse conditions lie outside the overload runs, so the wake is extrapolated",
            "Add runs on both sides of that tow force, or check the zero of the force gauge.",
            size=f"F = {force:.4g} N, against {span(forces, '.4g')} N",
        )
    yield from _scatter(found, test, np.flatnonzero(usable))


def _scatter(found: Overload, test: PropulsionTest, reduced: Index) -> Iterator[Finding]:
    thrust = found.factors.model.ship.shafts * float(test.thrust_n.mean())
    size = ""
    if stray := found.force_line.stray(LEAST_MISS_OF_FORCE * thrust, STRAY):
        size = f"{_run(test, stray[0])}, by {stray[1]:+.3g} N in tow force against thrust"
    elif stray := found.wake_line.stray(LEAST_MISS_OF_WAKE, STRAY):
        size = f"{_run(test, int(reduced[stray[0]]))}, by {stray[1]:+.2f} in the wake"
    errors = found.force_line.slope_error, found.w_standard_error
    if size:
        cause = "an overload run is off the line through the others, and is used as it is"
        remedy = "Check the readings of that run, or leave it out with skip_rows."
        yield Finding(MinimumPowerFinding.OVERLOAD_STRAY, cause, remedy, size=size)
    elif errors[0] > LARGEST_ERROR_OF_T or errors[1] > LARGEST_ERROR_OF_WAKE:
        yield Finding(
            MinimumPowerFinding.OVERLOAD_SCATTER,
            "the overload runs scatter too much to determine w and t",
            "Check the readings, or add runs over a wider range of thrust.",
            size=f"standard errors of {errors[0]:.3f} in t and {errors[1]:.3f} in the model's wake",
        )


def _run(test: PropulsionTest, index: int) -> str:
    rows = test.source.rows if test.source else ()
    return f"row {rows[index]}" if rows else f"run {index + 1}"
