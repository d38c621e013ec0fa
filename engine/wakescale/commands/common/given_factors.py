"""Running a wake method on model factors alone, without a case."""

from collections.abc import Iterator
from enum import auto

from wakescale.base.errors import NotApplicableError
from wakescale.base.findings import Finding, FindingKind
from wakescale.plugin.wake import WakeInput
from wakescale.records.links import DESIGN
from wakescale.records.settings import Settings
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import check_covered


class GivenFactorsFinding(FindingKind):
    GIVEN_RATIO = auto()


def ratio_findings(method: PredictionMethod) -> Iterator[Finding]:
    """Without a case, a method's own formula for r cannot run."""
    if "friction_ratio" in method.wake.declaration.settings:
        yield Finding(
            GivenFactorsFinding.GIVEN_RATIO,
            f"{method.wake} has its own formula for the friction ratio, but the given r is used",
            "Give the r that this formula yields, or run the method on a case.",
            method.name,
        )


def check_applies(method: PredictionMethod, device: str | None) -> None:
    """Skip a method that given factors cannot serve."""
    check_covered(method.wake.declaration, device)
    if device and method.wake.declaration.device_as == "propulsor":
        raise NotApplicableError(
            "it counts the device as propulsor, and so needs a case with a unit_open_water test"
        )


def without_device(x: WakeInput) -> WakeInput:
    return x.replace(device=None, w_device=x.w_bare, t_device=x.t_bare)


def given_settings(method: PredictionMethod) -> Settings:
    """Factors that are given without a case name no loading, and count as the design loading."""
    return method.extrapolation.settings.at(DESIGN, needed=["wake_correction"])
