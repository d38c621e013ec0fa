"""The axial factor from the mean inflow with and without the device †."""

from collections.abc import Sequence

import numpy as np

from wakescale.base.arrays import as_array
from wakescale.base.errors import InputError
from wakescale.base.validation import Range
from wakescale.checks.findings import Finding
from wakescale.physics.inflow import inflow_angle
from wakescale.records.results import Study
from wakescale.studies.log import StudyLog

_OVER_V = "Velocities are divided by the ship's speed."


def split(
    log: StudyLog,
    bare: Sequence[float],
    device: Sequence[float],
    advance_ratio: float,
    radius: float,
) -> Study:
    for name, velocities in (("bare", bare), ("device", device)):
        if len(velocities) != 2:
            raise InputError("two velocities are needed", "Give (V_x/V, V_t/V).", place=name)
        Range(0, 1.5, open_low=True, hint=_OVER_V).check(velocities[0], f"{name} V_x")
        Range(-1, 1, hint=_OVER_V).check(velocities[1], f"{name} V_t")
    Range(0, 5, open_low=True).check(advance_ratio, "advance ratio")
    Range(0, 1, open_low=True, hint="It is r/R.").check(radius, "radius")

    axial = as_array([bare[0], device[0], bare[0], device[0]])
    tangential = as_array([bare[1], bare[1], device[1], device[1]])
    before, axial_only, tangential_only, after = np.degrees(
        inflow_angle(axial, tangential, advance_ratio, radius)
    ).tolist()
    by_axial, by_tangential = axial_only - before, tangential_only - before
    if abs(by_axial + by_tangential) < 1e-6:
        cause = "the device leaves the inflow angle unchanged, so there is nothing to split"
        raise InputError(cause, "Check the velocities.")
    factor = by_axial / (by_axial + by_tangential) + 0.0
    if not 0 <= factor <= 1:
        log.findings.append(
            Finding(
                "opposing-changes",
                "the two changes oppose each other, so the factor is outside 0 to 1",
                "It cannot serve as factor_axial. V_t is positive with the propeller's turning.",
            )
        )
    details = {
        "factor_axial": factor,
        "radius": radius,
        "advance_ratio": advance_ratio,
        "inflow_angle_bare_deg": before,
        "inflow_angle_device_deg": after,
        "axial_change_deg": by_axial,
        "tangential_change_deg": by_tangential,
    }
    return log.finish("split", [], details=details)
