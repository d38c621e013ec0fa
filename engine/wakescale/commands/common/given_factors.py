"""Running a wake method on model factors alone, without a case."""

from wakescale.base.errors import NotApplicableError
from wakescale.plugin.wake import WakeInput
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import check_covered


def check_applies(method: PredictionMethod, device: str | None) -> None:
    """Skip a method that given factors cannot serve."""
    check_covered(method.wake.declaration, device)
    if device and method.wake.declaration.device_as == "propulsor":
        raise NotApplicableError(
            "it counts the device as propulsor, and so needs a case with a unit_open_water test"
        )


def without_device(x: WakeInput) -> WakeInput:
    return x.replace(device=None, w_device=x.w_bare, t_device=x.t_bare)
