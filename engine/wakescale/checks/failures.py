"""Why a speed has no result."""

import attrs
import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.physics.interpolation import within_speeds
from wakescale.pipeline import Prediction
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.records.results import Result

_CHECK = "Check the units, the scale and diameter_m, or extend the table"


def with_points(blank: Result, prediction: Prediction, values: dict[str, Array]) -> Result:
    """A result with the points that exist, and the reasons for those that do not."""
    good = np.isfinite(prediction.power.delivered_kw)
    by_reason: dict[str, list[int]] = {}
    for i in np.flatnonzero(~good):
        by_reason.setdefault(_reason(prediction, int(i)), []).append(int(i))
    reasons = []
    for reason, indices in by_reason.items():
        speeds = values["speed_kn"][indices]
        listed = ", ".join(f"{x:.2f}" for x in speeds) if len(speeds) < 5 else span(speeds, ".2f")
        for key, x in values.items():
            if f"<{key}>" in reason and np.isfinite(x[indices]).any():
                reason = reason.replace(f"<{key}>", span(x[indices], ".4g"))
        reasons.append(f"at {listed} kn, {reason}")
    return attrs.evolve(
        blank,
        status="failed" if reasons else "ok",
        reason="; ".join(reasons) or None,
        columns={key: x[good] for key, x in values.items()},
    )


def _reason(prediction: Prediction, i: int) -> str:
    """The first stage that fails. <name> stands for the values of that column."""
    model, factors, tested = prediction.model, prediction.factors, prediction.tested
    speed = factors.conditions.speed[i : i + 1]

    def outside(name: str, speeds: Array) -> str:
        knots = span(model.ship_knots(speeds), ".2f")
        return f"the speed is outside the {name} ({knots} kn). Nothing is extrapolated"

    if not within_speeds(tested.conditions.speed, speed)[0]:
        return outside("propulsion test", tested.conditions.speed)
    for towing in (prediction.hull.towing, *(prediction.hull.appendages or ())):
        if not within_speeds(towing.speed, speed)[0]:
            own = towing is prediction.hull.towing
            return outside("resistance test" if own else "tests of the appendages", towing.speed)
    if not np.isfinite(factors.w[i] + factors.t[i]):
        return _model_reason(prediction, factors)
    if not np.isfinite(prediction.wake.ship[i]) and model.baseline:
        return (
            f'the method needs the factors of "{model.baseline.name}", which has none at this '
            "speed. Nothing is extrapolated"
        )
    if prediction.power.load[i] <= 0 or prediction.wake.ship[i] >= 1 or factors.eta_r[i] <= 0:
        return (
            "C_TS = <ct_ship>, t = <t>, eta_R = <eta_r> and w_S = <w_ship> describe no real ship. "
            "Check the units, the form factor and the ship's size"
        )
    curve = prediction.screw.ship.kt
    return (
        "the ship's load K_T/J^2 = <propeller_load> is outside the open-water table "
        f"(J from {curve.low:g} to {curve.high:g}). {_CHECK}"
    )


def _model_reason(prediction: Prediction, factors: PropulsionFactors) -> str:
    if factors.reduction is None:
        return "the nearest tested speeds could not be reduced. Run without a speed to see why"
    torque = prediction.method.extrapolation.settings.identity == "torque"
    curves = prediction.screw.behind
    symbol, curve = ("K_Q = <kq_model>", curves.kq) if torque else ("K_T = <kt_model>", curves.kt)
    limits = span(curve(np.array([curve.low, curve.high])), ".4g")
    return f"the model's load {symbol} is outside the open-water table ({limits}). {_CHECK}"
