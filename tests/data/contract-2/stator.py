"""An illustration: a stator's own drag is scaled at the Reynolds number of its chord.

It reads data for each device, changes C_TS, and reports its intermediates and a warning.
"""

import numpy as np

from wakescale.plugin import Array, WakeInput, WakeMethod, WakeOutput, hookimpl, scale_wake

WAKESCALE_CONTRACT = 2
LAMINAR_BELOW = 5e4


def friction(reynolds: Array) -> Array:
    """The 1/5-power law of a turbulent flat plate."""
    return 0.074 * reynolds**-0.2


def ship_values(x: WakeInput) -> Array | WakeOutput:
    wake = scale_wake(x.w_bare, x.t_bare, x.friction_ratio, x.rudder_wake) + x.w_device - x.w_bare
    if x.device is None:
        return wake
    share = x.extra["chord_m"] / x.length_m
    model, ship = share * x.reynolds_model, share * x.reynolds_ship
    drag = x.residuary_device - x.residuary_bare
    return WakeOutput(
        wake=wake,
        delta_ct=drag * (friction(ship) / friction(model) - 1),
        values={"chord_reynolds": model, "device_drag": drag},
        warnings=["the model's fins may be laminar"] if np.any(model < LAMINAR_BELOW) else [],
    )


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    return [
        WakeMethod(
            name="example-stator",
            source="An illustration, not an ITTC method",
            description="The 1999 wake; the stator's part of C_R scales as its chord's Re^-0.2.",
            compute=ship_values,
            devices=["PSS"],
            needs=["w_bare", "t_bare", "residuary_bare", "extra.chord_m"],
        )
    ]
