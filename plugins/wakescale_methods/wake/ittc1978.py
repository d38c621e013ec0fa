"""ITTC 1978: the device is part of the hull, and all of its wake scales."""

from wakescale.plugin import Array, WakeInput, WakeMethod, hookimpl, scale_wake
from wakescale_methods.wake import GUIDELINE


def ship_wake(x: WakeInput) -> Array:
    return scale_wake(x.w_device, x.t_device, x.friction_ratio, x.rudder_wake)


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1978",
            source=f"{GUIDELINE}, equation 2",
            description="w_S = scale(w_D, t_D): all of the device's wake scales with the hull's.",
            compute=ship_wake,
        )
    ]
