"""A device's saving, split into resistance, η_H, η_0 and η_R.

P_D = C_P P_E / (η_H η_0 η_R), so the ratio of two powers is a product of ratios. Each factor gets
the part of the saving that its logarithm has of the whole logarithm. The parts add up exactly, and
do not depend on an order.
"""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.comparison.columns import columns
from wakescale.pipeline import Prediction, predict_baseline

_FACTORS = {  # each cause's column, and the exponent with which it enters the power
    "resistance": ("resistance_ship_kn", 1),
    "hull_efficiency": ("eta_h", -1),
    "open_water_efficiency": ("eta_0", -1),
    "relative_rotative_efficiency": ("eta_r_ship", -1),
}
TRIAL_CORRECTION = "trial_correction"
LABELS = {
    "resistance": "resistance",
    "hull_efficiency": "hull efficiency",
    "open_water_efficiency": "open-water efficiency",
    "relative_rotative_efficiency": "relative rotative efficiency",
    TRIAL_CORRECTION: "trial correction",
}
_SOLVER_ERROR = 1e-7  # relative; a smaller change in C_P is not a difference


class SavingPart(NamedTuple):
    """One cause of a saving. Each array has a value for each of the prediction's speeds."""

    cause: str
    baseline: Array  # R_TS in kN, an efficiency, or C_P
    device: Array
    saving_percent: Array
    delivered_power_kw: Array  # negative where the cause saves power


def split_saving(prediction: Prediction) -> list[SavingPart]:
    """The parts of a prediction's saving. A configuration without a baseline has none.

    It raises `NotApplicableError` or `PluginError` if the method cannot predict the baseline.
    """
    baseline = predict_baseline(prediction)
    if baseline is None:
        return []
    before, after = columns(baseline), columns(prediction)
    ends = {cause: (before[key], after[key]) for cause, (key, _) in _FACTORS.items()}
    logs = {cause: n * np.log(after[key] / before[key]) for cause, (key, n) in _FACTORS.items()}
    power = before["delivered_power_kw"]
    whole = np.log(after["delivered_power_kw"] / power)
    rest = whole - sum(logs.values())
    if (np.abs(rest) > _SOLVER_ERROR).any():
        first, second = (
            np.broadcast_to(x.power.ship.corrections(x.factors.settings)[0], power.shape)
            for x in (baseline, prediction)
        )
        ends[TRIAL_CORRECTION], logs[TRIAL_CORRECTION] = (first, second), rest
    else:
        logs["open_water_efficiency"] = logs["open_water_efficiency"] + rest
    weight = np.divide(np.expm1(whole), whole, out=np.ones_like(whole), where=whole != 0)
    return [
        SavingPart(cause, *ends[cause], -100 * weight * x, power * weight * x)
        for cause, x in logs.items()
    ]
