"""`split`: the axial factor from the inflow."""

from collections.abc import Iterator

from wakescale.records.quantities import number
from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, View

_ANGLES = {
    "inflow_angle_bare_deg": "bare hull",
    "inflow_angle_device_deg": "with the device",
    "axial_change_deg": "change from V_x alone",
    "tangential_change_deg": "change from V_t alone",
}


def blocks(study: Study, view: View) -> Iterator[Block]:
    values = study.details
    yield Heading(
        f"factor_axial = {number(values['factor_axial'], '.3f')} at {values['radius']:g}R"
    )
    rows = [[label, number(values[key], ".3f")] for key, label in _ANGLES.items()]
    yield Table(["inflow angle", "deg"], rows)
