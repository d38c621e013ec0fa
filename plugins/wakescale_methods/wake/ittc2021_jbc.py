"""ITTC 2021 with the axial factor that the 30th ITTC found for the JBC."""

from wakescale.plugin import WakeMethod, hookimpl
from wakescale_methods.wake import CAVEAT_DTC_AND_JBC, COMMITTEE, ittc2021


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    source = (
        f"the {COMMITTEE}, which found this value closer to full-scale flow calculations "
        "(RANSE) of the JBC"
    )
    return [ittc2021.declare("ittc2021-jbc", {"PSS": 0.0}, source, CAVEAT_DTC_AND_JBC)]
