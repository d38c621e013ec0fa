"""`split`: the axial factor from the mean inflow with and without the device †."""

from collections.abc import Iterator, Sequence
from enum import auto
from typing import Any

import attrs
import click
import numpy as np

from wakescale.base.arrays import as_array
from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, FindingKind
from wakescale.base.validation import Range
from wakescale.commands.common import options
from wakescale.commands.common.arguments import open_log
from wakescale.commands.common.console import prints_study
from wakescale.output.blocks import Block, Heading, Table, View
from wakescale.output.finishing import finish_study
from wakescale.output.study import Outcome, Study
from wakescale.physics.inflow import inflow_angle
from wakescale.records.methods import Methods
from wakescale.records.quantities import number

_OVER_V = "Velocities are divided by the ship's speed."


_ANGLES = {
    "inflow_angle_bare_deg": "bare hull",
    "inflow_angle_device_deg": "with the device",
    "axial_change_deg": "change from V_x alone",
    "tangential_change_deg": "change from V_t alone",
}


class SplitFinding(FindingKind):
    OPPOSING_CHANGES = auto()


@attrs.frozen(kw_only=True)
class SplitOutcome(Outcome):
    command = "split"

    factor_axial: float
    radius: float
    advance_ratio: float
    inflow_angle_bare_deg: float
    inflow_angle_device_deg: float
    axial_change_deg: float
    tangential_change_deg: float

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield Heading(f"factor_axial = {number(self.factor_axial, '.3f')} at {self.radius:g}R")
        rows = [[label, number(getattr(self, key), ".3f")] for key, label in _ANGLES.items()]
        yield Table(["inflow angle", "deg"], rows)


def split(
    bare: Sequence[float],
    device: Sequence[float],
    advance_ratio: float,
    radius: float = 0.7,
) -> Study:
    """Derive the axial factor from the mean inflow. It is in `details["factor_axial"]`.

    Args:
        bare: The axial and tangential velocity without the device, each over the ship's speed V.
            The tangential velocity is positive in the direction in which the propeller turns.
        device: The same two velocities with the device.
        advance_ratio: V/(nD) of the bare hull.
        radius: The radius r/R at which the velocities were taken.
    """
    log = open_log(Methods(origin="none"), ())
    for name, velocities in (("bare", bare), ("device", device)):
        if len(velocities) != 2:
            raise InputError("two velocities are needed", "Give (V_x/V, V_t/V).", place=name)
        Range(0, 1.5, open_low=True, hint=_OVER_V).check(velocities[0], f"{name} V_x")
        Range(-1, 1, hint=_OVER_V).check(velocities[1], f"{name} V_t")
    Range(0, 5, open_low=True).check(advance_ratio, "advance ratio")
    Range(0, 1, open_low=True, hint="The value is r/R.").check(radius, "radius")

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
                SplitFinding.OPPOSING_CHANGES,
                "the two changes oppose each other, so the factor is outside 0 to 1",
                "Do not use this value as factor_axial. Check the sign of V_t, which is positive "
                "in the direction in which the propeller turns.",
            )
        )
    outcome = SplitOutcome(
        factor_axial=factor,
        radius=radius,
        advance_ratio=advance_ratio,
        inflow_angle_bare_deg=before,
        inflow_angle_device_deg=after,
        axial_change_deg=by_axial,
        tangential_change_deg=by_tangential,
    )
    return finish_study(log, outcome)


@click.command("split")
@click.option(
    "--bare",
    required=True,
    type=float,
    nargs=2,
    metavar="VX VT",
    help="The mean axial and tangential velocity without the device.",
)
@click.option(
    "--device",
    required=True,
    type=float,
    nargs=2,
    metavar="VX VT",
    help="The same two velocities with the device.",
)
@click.option(
    "--advance-ratio", required=True, type=float, metavar="J", help="V/(nD) of the bare hull."
)
@click.option(
    "--radius", type=float, default=0.7, show_default=True, help="The radius r/R of the velocities."
)
@options.output
@prints_study
def command(**arguments: Any) -> Study:
    """Find the axial factor from mean inflow velocities.

    Give each velocity divided by the ship's speed V. VT is positive in the direction in which
    the propeller turns.
    """
    return split(**arguments)
