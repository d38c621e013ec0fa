"""Why a speed has no result."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, span
from wakescale.base.findings import Finding, Reason
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import CONTINUED, SPEED_TOLERANCE, within_speeds
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline import Analysis, HullPrediction, Prediction
from wakescale.plugin.inputs import is_known
from wakescale.records.results import Result, unfinished

_CHECK = "Check the units, the scale and diameter_m, or add rows to the open-water table"
_NOT_EXTRAPOLATED = "Nothing is extrapolated. Choose a speed within the tests"


class Failure(NamedTuple):
    """The points that fail for one cause."""

    kind: str
    points: Mask


def failures(prediction: Prediction) -> list[Failure]:
    """For each point without a power, the first stage that fails."""
    left = ~np.isfinite(prediction.power.delivered_kw)
    if not left.any():
        return []
    factors, w_ship = prediction.factors, prediction.wake.ship
    stages = {
        **{
            kind: ~within_speeds(
                speeds,
                factors.conditions.speed,
                SPEED_TOLERANCE if kind == "outside-propulsion" else CONTINUED,
            )
            for kind, (_, speeds) in _tests(prediction).items()
        },
        "model-load" if factors.reduction else "not-reduced": ~np.isfinite(factors.w + factors.t),
        "method-outside-table": ~np.isfinite(w_ship) & is_known(prediction.wake.input),
        "no-baseline-factors": ~np.isfinite(w_ship)
        & bool(prediction.model.baseline or prediction.model.fitted_as),
        "no-real-ship": (prediction.power.load <= 0)
        | (w_ship >= 1)
        | (prediction.power.ship.eta_r <= 0),
        "ship-load": left,
    }
    found = []
    for kind, fails in stages.items():
        if (points := left & fails).any():
            found.append(Failure(kind, points))
            left = left & ~points
    return sorted(found, key=lambda x: int(x.points.argmax()))


def with_points(blank: Result, prediction: Analysis, values: dict[str, Array]) -> Result:
    """A result with the points that exist, and the reasons for those that do not."""
    if isinstance(prediction, HullPrediction):
        return _with_hull_points(blank, prediction, values)
    good = np.isfinite(prediction.power.delivered_kw)
    reasons = []
    for failure in failures(prediction):
        there = {key: x[failure.points] for key, x in values.items()}
        speeds = there["speed_kn"]
        listed = ", ".join(f"{x:.2f}" for x in speeds) if len(speeds) < 5 else span(speeds, ".2f")
        cause, remedy = _reason(failure.kind, prediction, there)
        kind = (
            Reason.OUTSIDE_TESTS
            if failure.kind in _tests(prediction)
            else Reason.NO_OPERATING_POINT
        )
        reasons.append(Finding(kind, f"at {listed} kn, {cause}", remedy))
    if not reasons:
        return attrs.evolve(blank, columns=values)
    result = attrs.evolve(blank, columns={key: x[good] for key, x in values.items()})
    return unfinished(result, "failed", *reasons)


def _with_hull_points(
    blank: Result, prediction: HullPrediction, values: dict[str, Array]
) -> Result:
    """As `with_points`, for a configuration with a resistance test only."""
    good = np.isfinite(prediction.resistance.ct_ship)
    result = attrs.evolve(blank, columns={key: x[good] for key, x in values.items()})
    if good.all():
        return result
    hull, speed = prediction.hull, prediction.conditions.speed
    curve = next(
        (x for x in hull.curves.values() if not within_speeds(x.speed, speed).all()), hull.curve
    )
    knots = span(curve.speed * speed_ratio(hull.tests.ship.scale) / KNOT, ".2f")
    cause = (
        f"at {span(values['speed_kn'][~good], '.2f')} kn, the speed is outside the resistance "
        f"test ({knots} kn)"
    )
    return unfinished(result, "failed", Finding(Reason.OUTSIDE_TESTS, cause, _NOT_EXTRAPOLATED))


def _tests(prediction: Prediction) -> dict[str, tuple[str, Array]]:
    """By the kind of failure: the test that a speed may lie outside, and its speeds."""
    tests = {
        "outside-propulsion": ("propulsion test", prediction.tested.conditions.speed),
        "outside-resistance": ("resistance test", prediction.hull.curve.speed),
    }
    for side, curve in zip(("on", "off"), prediction.hull.appendages or (), strict=False):
        tests[f"outside-appendages-{side}"] = ("tests of the appendages", curve.speed)
    return tests


def _reason(kind: str, prediction: Prediction, values: Mapping[str, Array]) -> tuple[str, str]:
    """The cause and the remedy."""

    def value(key: str) -> str:
        return span(values[key], ".4g") if np.isfinite(values[key]).any() else "no number"

    model = prediction.model
    if kind in (tests := _tests(prediction)):
        name, speeds = tests[kind]
        knots = span(model.ship_knots(speeds), ".2f")
        remedy = _NOT_EXTRAPOLATED
        if prediction.tested.same_hull and prediction.factors.settings.device_speeds == "tested":
            remedy += ', or set device_speeds = "baseline" to hold the device\'s effect constant'
        return f"the speed is outside the {name} ({knots} kn)", remedy
    if kind == "not-reduced":
        cause = "w, t and eta_R could not be found at the nearest tested speeds"
        return cause, "Run the case without --speed to see the reason"
    if kind == "model-load":
        curves, torque = (
            prediction.open_water.behind,
            prediction.factors.settings.identity == "torque",
        )
        load = f"K_Q = {value('kq_model')}" if torque else f"K_T = {value('kt_model')}"
        curve = curves.kq if torque else curves.kt
        limits = span(curve(np.array([curve.low, curve.high])), ".4g")
        return f"the model's load {load} is outside the open-water table ({limits})", _CHECK
    if kind == "method-outside-table":
        return "the wake method asks for an operating point outside the open-water table", _CHECK
    if kind == "no-baseline-factors":
        other = model.baseline or model.fitted_as or model
        cause = f'the method needs the factors of "{other.name}", which has none at this speed'
        return cause, _NOT_EXTRAPOLATED
    if kind == "no-real-ship":
        return (
            f"C_TS = {value('ct_ship')}, t = {value('t_ship')}, eta_R = {value('eta_r_ship')} and "
            f"w_S = {value('w_ship')} describe no real ship",
            "Check the units, the form factor and the ship's size",
        )
    curve = prediction.open_water.ship.kt
    return (
        f"the ship's load K_T/J^2 = {value('propeller_load')} is outside the open-water table "
        f"(J from {curve.low:g} to {curve.high:g})",
        _CHECK,
    )
