"""ITTC 1999, method A: propeller and device are one propulsor behind the bare hull."""

from wakescale.plugin import Identity, WakeMethod, hookimpl
from wakescale_methods.wake import GUIDELINE, ittc1978


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1999-a",
            source=f"{GUIDELINE}, section 2.3; the wake formula is our reading (†)",
            description="w_S = scale(w_unit, t_unit): propeller and device are one propulsor.",
            compute=ittc1978.ship_wake,
            device_as="propulsor",
            identities=[Identity("ittc1978", without_device=True)],
        )
    ]
