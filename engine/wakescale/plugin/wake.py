"""The contract of a wake method."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.plugin.declaration import Declaration, Identity
from wakescale.plugin.inputs import ABSENT, Extra, Inputs
from wakescale.plugin.parameters import Parameter


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class WakeInput(Inputs):
    """What a wake method receives. Every array has the same shape, and the result must too.

    Without a device, `device` is None and the values with the device equal the bare ones. For a
    method that counts the device as propulsor, `w_device` and `t_device` are the unit's.
    """

    w_device: Array
    t_device: Array
    friction_ratio: Array
    device: str | None = None
    rudder_wake: float = 0.04
    w_bare: Array = ABSENT
    t_bare: Array = ABSENT
    cf_model: Array = ABSENT
    cf_ship: Array = ABSENT
    form_factor: Array = ABSENT
    roughness_allowance: Array = ABSENT
    correlation_allowance: Array = ABSENT
    reynolds_model: Array = ABSENT
    reynolds_ship: Array = ABSENT
    froude: Array = ABSENT
    scale: float = ABSENT
    length_m: float = ABSENT
    wetted_surface_m2: float = ABSENT
    stern: str = ABSENT
    diameter_m: float = ABSENT
    blades: int = ABSENT
    beam_m: float = ABSENT
    draught_m: float = ABSENT
    draught_aft_m: float = ABSENT
    block_coefficient: float = ABSENT
    displacement_m3: float = ABSENT
    extra: Mapping[str, Any] = attrs.field(factory=dict, converter=Extra)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        values = vars(self)
        arrays = {name: as_array(values[name]) for name in ARRAY_INPUTS if name in values}
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        values.update({name: np.broadcast_to(array, shape) for name, array in arrays.items()})


ARRAY_INPUTS = tuple(field.name for field in attrs.fields(WakeInput) if field.type is Array)
PARTICULARS = ("beam_m", "draught_m", "draught_aft_m", "block_coefficient", "displacement_m3")
BASELINE_INPUTS = ("w_bare", "t_bare")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class WakeMethod(Declaration):
    """`compute(x: WakeInput, **parameters)` returns the ship's wake, before the cap.

    `devices` lists the devices that the method covers; None covers any.
    """

    kind: ClassVar[str] = "wake method"
    inputs: ClassVar[tuple[str, ...]] = tuple(attrs.fields_dict(WakeInput))

    parameters: Sequence[Parameter] = ()
    devices: Sequence[str] | None = None
    device_as: Literal["hull", "propulsor"] = "hull"
    identities: Sequence[Identity] = ()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.device_as not in ("hull", "propulsor"):
            raise ValueError(f'{self.name}: `device_as` must be "hull" or "propulsor"')
        for name, kind in (("parameters", Parameter), ("identities", Identity), ("devices", str)):
            self._check_list(name, kind)
