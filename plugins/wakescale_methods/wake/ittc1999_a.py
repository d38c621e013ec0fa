"""ITTC 1999, method A: propeller and device are one propulsor behind the bare hull."""

from wakescale.plugin import Identity, WakeMethod, hookimpl
from wakescale_methods.wake import CAVEAT_1999, GUIDELINE, ittc1978


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1999-a",
            source=f"{GUIDELINE}, section 2.3, which gives no wake formula for this method. "
            "The use of the 1978 formula is wakescale's own",
            caveat=CAVEAT_1999,
            description="The propeller and the device count as one propulsor behind the bare hull.",
            formula=ittc1978.FORMULA,
            is_unchecked=True,
            device_as="propulsor",
            identities=[Identity("ittc1978", without_device=True)],
        )
    ]
