"""ITTC 2021 with the axial factor that the 30th ITTC found for the DTC."""

from wakescale.plugin import WakeMethod, hookimpl
from wakescale_methods.wake import CAVEAT_DTC_AND_JBC, COMMITTEE, ittc2021


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    source = (
        f"the {COMMITTEE}, from full-scale flow calculations (RANSE) of the DTC. The stator's "
        "value matched them. The duct's value was chosen as the closer one, and is not a fit"
    )
    return [ittc2021.declare("ittc2021-dtc", {"PSS": 0.18, "PSD": 0.1}, source, CAVEAT_DTC_AND_JBC)]
