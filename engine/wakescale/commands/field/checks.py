"""Plausibility checks on a wake survey and its scaled fields."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.findings import Finding
from wakescale.checks.kinds import Check
from wakescale.commands.field.outcome import FieldFinding
from wakescale.commands.field.reader import FieldJob
from wakescale.commands.field.survey import Constant, outside
from wakescale.pipeline.configurations import resolve
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.plugin import WakeField
from wakescale.records.links import BARE

LARGEST_MEAN = 0.65
DEEPER_BELOW = 0.05  # in w
MORE_WAKE = 0.005  # in the volume mean
_SECTOR = np.linspace(-30, 30, 25)  # degrees
_OUTER_RADII = np.linspace(0.7, 1, 4)[:, None]  # further in, the bilge vortices dominate


class Stern(NamedTuple):
    kind: str
    ducted: bool


def stern_of(job: FieldJob) -> Stern:
    """The stern as the field file or its case gives it. The default is a plain single screw."""
    kind, ducted = "single-screw", False
    if job.case:
        model = resolve(job.case)[job.configuration or BARE]
        device = (model.device or "").upper()
        sources = (x.source for x in (model.propulsion, model.propulsor.test))
        columns = {name for x in sources if x for name in x.columns}
        has_nozzle = bool(columns & {"duct_thrust", "total_duct_thrust", "kt_duct"})
        kind, ducted = model.ship.stern, has_nozzle or device in ("PSD", "WED") or "DUCT" in device
    return Stern(job.stern or kind, ducted if job.ducted is None else job.ducted)


def of_survey(field: WakeField, mean: float, stern: Stern) -> Iterator[Finding]:
    if outside(field, as_array(1.0)):
        cause = f"the survey ends at r/R = {field.outer_radius:.3g}, inside the tip"
        remedy = "The volume mean stops there, and the figures at the tip are left out. "
        remedy += "Extend the survey to r/R = 1 to get them."
        yield Finding(FieldFinding.SHORT_SURVEY, cause, remedy)
    if mean > LARGEST_MEAN:
        remedy = 'If the column holds Vx/V, label it "Vx/V".'
        yield Finding(Check.FIELD_MEAN, f"the model's mean wake is {mean:.2f}", remedy)
    else:
        yield from _upside_down(field, "the survey", stern)


def _upside_down(field: WakeField, what: str, stern: Stern) -> Iterator[Finding]:
    top, bottom = (field.at(_OUTER_RADII, (_SECTOR + x) % 360).mean() for x in (0, 180))
    if stern.kind == FieldFinding.SINGLE_SCREW and bottom > top + DEEPER_BELOW:
        yield Finding(
            Check.FIELD_UPSIDE_DOWN,
            f"the wake's peak is at the bottom of {what}, where a single screw has it at the top",
            "Angles count from 0 at the top: add 180 deg if yours start at the bottom. Check too "
            "that the values are not Vx/V. For twin screws, set `stern` under [ship].",
            size=f"w = {bottom:.2f} below the shaft, and {top:.2f} above",
        )


def of_inputs(fields: Mapping[str, WakeField], stern: Stern, changes: bool) -> Iterator[Finding]:
    """A method that is given two fields or more finds the stern's own scale effect in them."""
    tabulated = {key: x for key, x in fields.items() if not isinstance(x, Constant)}
    for key, field in tabulated.items():
        yield from _upside_down(field, key, stern)
    if changes and len(tabulated) < 2 and (stern.ducted or stern.kind == OPEN_SHAFTS):
        what = "a ducted stern" if stern.ducted else "open shafts"
        part = "a duct's" if stern.ducted else "the shafts' and brackets'"
        yield Finding(
            FieldFinding.NOT_A_PLAIN_HULL,
            f"the field of {what} is scaled as if it were a plain hull's",
            f"The method scales a hull's boundary layer, and {part} wake does not follow that. "
            "Prefer cfd-difference or geosim.",
        )


def of_result(
    wake: Array, mean: float, model_mean: float, share_outside: float | None
) -> Iterator[Finding]:
    if mean > model_mean + MORE_WAKE:
        yield Finding(
            FieldFinding.FIELD_ABOVE_MODEL,
            "the ship's field has more wake than the model's, though its boundary layer is thinner",
            "Check that the model's and the ship's inputs are not swapped, or a ratio inverted.",
            size=f"a mean of {mean:.3f} against {model_mean:.3f}",
        )
    if share_outside is not None:
        yield Finding(
            FieldFinding.OUTSIDE_SURVEY,
            "a result rests on data from outside the survey",
            "The wake there is assumed. Use a wider survey if you have one.",
            size=f"{f'{share_outside:.0%}' if share_outside >= 0.005 else 'under 1%'} of the disc",
        )
    if wake.min() < -1e-9:
        yield Finding(
            FieldFinding.NEGATIVE_WAKE,
            "a scaled field has water faster than the ship",
            "The method is not valid at these points. Check its parameters, or use another method.",
            size=f"w down to {wake.min():.3f}",
        )
