"""An illustration: the 2021 formula with an axial factor that rises with the hull's fullness."""

from wakescale.plugin import Array, Identity, Parameter, WakeInput, WakeMethod, hookimpl, scale_wake

WAKESCALE_CONTRACT = 1


def ship_wake(x: WakeInput, gain: float) -> Array:
    increment = x.w_device - x.w_bare
    axial = gain * x.block_coefficient**2 * increment
    scaled = scale_wake(x.w_bare + axial, x.t_device, x.friction_ratio, x.rudder_wake)
    return scaled + increment - axial


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="example-fullness",
            source="An illustration with invented numbers, not an ITTC method",
            description="The 2021 formula with the axial factor F = gain C_B^2.",
            compute=ship_wake,
            parameters=[Parameter("gain", default={"PSS": 0.4, "PSD": 1.0}, low=0, high=1)],
            devices=["PSS", "PSD"],
            needs=["w_bare", "block_coefficient"],
            limits={"block_coefficient": (0.6, 0.86)},
            identities=[
                Identity("ittc1978", without_device=True),
                Identity("ittc2021", at={"gain": 0}, other_at={"factor_axial": 0}),
            ],
        )
    ]
