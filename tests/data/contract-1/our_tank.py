"""The wake scaling method our-tank."""

from wakescale.plugin import Array, Identity, Parameter, WakeInput, WakeMethod, hookimpl, scale_wake

WAKESCALE_CONTRACT = 1  # the version of the plugin contract that this is written for


def ship_wake(x: WakeInput, scaled_share: float) -> Array:
    """The ship's wake. The inputs are arrays, so use numpy's functions and np.where, not `if`."""
    bare = scale_wake(x.w_bare, x.t_device, x.friction_ratio, x.rudder_wake)
    increment = x.w_device - x.w_bare
    return bare + increment * (1 - scaled_share * (1 - x.friction_ratio))


METHOD = WakeMethod(
    name="our-tank",
    source="A placeholder: name your report or paper here",
    description="A share of the device's wake scales with friction, and the rest does not.",
    compute=ship_wake,
    parameters=[
        Parameter("scaled_share", default=0.5, low=0, high=1, description="the share that scales"),
    ],
    needs=["w_bare"],
    identities=[
        Identity("ittc1978", without_device=True),
        Identity("ittc1978", at={"scaled_share": 1}),
    ],
)


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [METHOD]
