"""ITTC 1999, method B: the bare hull's wake scales, and the device's increment does not."""

from wakescale.plugin import Array, Identity, Parameter, WakeInput, WakeMethod, hookimpl, scale_wake
from wakescale_methods.wake import GUIDELINE


def ship_wake(x: WakeInput, thrust_deduction: str) -> Array:
    t = x.t_device if thrust_deduction == "device" else x.t_bare
    return scale_wake(x.w_bare, t, x.friction_ratio, x.rudder_wake) + (x.w_device - x.w_bare)


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="ittc1999-b",
            source=f"{GUIDELINE}, equation 1",
            description="w_S = scale(w_O, t_O) + (w_D - w_O): the device's wake does not scale.",
            compute=ship_wake,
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
