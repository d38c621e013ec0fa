"""ITTC 1978: the device is part of the hull, and all of its wake scales."""

from wakescale.plugin import WakeMethod, hookimpl
from wakescale_methods.wake import GUIDELINE

FORMULA = "scale_wake(w_device, t_device, friction_ratio, rudder_wake)"


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1978",
            source=f"{GUIDELINE}, equation 2",
            description="All of the device's wake is scaled, together with the hull's.",
            formula=FORMULA,
            source_friction_ratio="form-factor",
        )
    ]
