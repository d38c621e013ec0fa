"""An illustration: the propeller's loading decides how much of the device's wake scales.

It reads the model's operating point, takes a list of coefficients, and scales t and η_R.
"""

import numpy as np

from wakescale.plugin import (
    Identity,
    Parameter,
    WakeInput,
    WakeMethod,
    WakeOutput,
    hookimpl,
    scale_wake,
)

WAKESCALE_CONTRACT = 2


def ship_values(x: WakeInput, share: tuple[float, ...], kept: float) -> WakeOutput:
    loading = 8 / np.pi * x.kt_device / x.j_device**2  # C_Th
    axial = np.polynomial.polynomial.polyval(loading, share) * (x.w_device - x.w_bare)
    scaled = scale_wake(x.w_bare + axial, x.t_device, x.friction_ratio, x.rudder_wake)
    return WakeOutput(
        wake=scaled + x.w_device - x.w_bare - axial,
        thrust_deduction=x.t_bare + kept * (x.t_device - x.t_bare),
        eta_r=x.eta_r_bare + kept * (x.eta_r_device - x.eta_r_bare),
        values={"thrust_loading": loading},
    )


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="example-loading",
            source="An illustration with invented numbers, not an ITTC method",
            description="The 2021 formula with F = share[0] + share[1] C_Th + ...",
            compute=ship_values,
            parameters=[
                Parameter("share", type=tuple, default=(0.2, 0.04), low=-1, high=1),
                Parameter(
                    "kept", default=0.8, low=0, high=1, description="of the change in t and eta_R"
                ),
            ],
            needs=["w_bare", "t_bare", "eta_r_bare", "j_device", "kt_device"],
            identities=[Identity("ittc1978", at={"share": (1,)})],
        )
    ]
