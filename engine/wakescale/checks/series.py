"""Plausibility checks on an open-water series and the runs that are read on it."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.physics.propeller import advance_ratio
from wakescale.pipeline import Prediction
from wakescale.pipeline.open_water import blade_reynolds
from wakescale.pipeline.self_propulsion import each_run
from wakescale.records.measurements import PropulsionTest

# Both are mean differences over J, as shares of the curve's largest value.
LARGEST_TURN = 0.01
LARGEST_GAP = 0.1


def findings(prediction: Prediction) -> Iterator[Finding]:
    if not prediction.open_water.series:
        return
    test = prediction.tested.model.propulsion
    if isinstance(test, PropulsionTest):
        yield from _reach(prediction, test)
        yield from _order(prediction)
    else:
        text = "has no effect on a test that is reduced"
        yield note(Check.IDLE_SERIES, f"open_water_series {text}", f"the open-water series {text}")


def _reach(prediction: Prediction, test: PropulsionTest) -> Iterator[Finding]:
    """Check the Reynolds number of every run. Load-varied runs spread more than their fit."""
    tested, series = prediction.tested, prediction.open_water.series
    runs, factors, _ = each_run(tested.model, tested.hull, tested.open_water)
    j = advance_ratio(test.speed_m_s * (1 - factors.w), test.rate_rps, tested.model.model_diameter)
    reynolds = blade_reynolds(tested.model.propulsor, j, test.rate_rps, runs.conditions.viscosity)
    low, high = series[0][0], series[-1][0]
    if (outside := (reynolds < low) | (reynolds > high)).any():
        cause = "a run's Reynolds number is outside {}, and the nearest table is used"
        yield Finding(
            Check.OUTSIDE_SERIES,
            cause.format("open_water_series"),
            "Add a table at this Reynolds number, or check each `reynolds` and chord_m.",
            size=f"Re_c = {span(reynolds[outside], '.2e')}, against {low:.2e} to {high:.2e}",
            for_client=cause.format("the open-water series"),
        )


def _order(prediction: Prediction) -> Iterator[Finding]:
    """A table far from the main test, or one that lies to one side of both its neighbours."""
    numbers, tables = zip(*prediction.open_water.series, strict=True)
    main = prediction.open_water.model
    thrusts = [x.kt for x in (main, *tables)]
    j = np.linspace(max(x.low for x in thrusts), min(x.high for x in thrusts), 20)
    for symbol, usual, *curves in zip(("K_T", "K_Q"), main, *tables, strict=True):
        gap = np.array([np.mean(x(j) - usual(j)) for x in curves]) / usual(j).max()
        steps = np.diff(gap)
        turn = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:])) * (steps[:-1] * steps[1:] < 0)
        if np.abs(gap).max() > LARGEST_GAP:
            i = int(np.abs(gap).argmax())
            cause, size = "a table of {} is far from the main open-water test", gap[i]
        elif (turn > LARGEST_TURN).any():
            i = int(turn.argmax()) + 1
            cause = "the curves of {} do not change steadily with the Reynolds number"
            size = np.copysign(turn.max(), steps[i - 1])
        else:
            continue
        yield Finding(
            Check.SERIES_ORDER,
            cause.format("open_water_series"),
            "Check each table's `reynolds`, and that all tables belong to this propeller.",
            size=f"{symbol} at Re_c = {numbers[i]:.2e}, by {size:+.1%} of its largest value",
            for_client=cause.format("the open-water series"),
        )
        return
