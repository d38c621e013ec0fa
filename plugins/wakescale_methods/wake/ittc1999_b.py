"""ITTC 1999, method B: the bare hull's wake scales, and the device's increment does not."""

from wakescale.plugin import Identity, Parameter, WakeMethod, hookimpl
from wakescale_methods.wake import CAVEAT_1999, GUIDELINE

_FORMULA = """
    scale_wake(
        w_bare, where(thrust_deduction == "device", t_device, t_bare), friction_ratio, rudder_wake
    ) + (w_device - w_bare)
"""


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1999-b",
            source=f"{GUIDELINE}, equation 1",
            description="The bare hull's wake is scaled, and the device's wake is not.",
            formula=_FORMULA,
            source_friction_ratio="flat-plate",
            caveat=CAVEAT_1999,
            parameters=[
                Parameter(
                    "thrust_deduction",
                    type=str,
                    default="bare",
                    choices=["bare", "device"],
                    description="whose thrust deduction enters the scaling",
                )
            ],
            needs=["w_bare", "t_bare"],
            identities=[Identity("ittc1978", without_device=True)],
        )
    ]
