"""ITTC 2021: the axial share of the device's wake scales, and the swirl's share does not."""

from wakescale.plugin import Identity, Parameter, WakeMethod, hookimpl
from wakescale_methods.wake import GUIDELINE

_FOR_WED = (
    "The 30th ITTC used 1 for a WED (Resistance and Propulsion Committee, Table 2). "
    "The ship's wake then came out higher than in full-scale CFD"
)
_CAVEAT = (
    "The axial factors of the 2021 method come from calculations for two ships, and the guideline "
    "says that they still need verification (section 2.4)."
)
_FORMULA = """
    scale_wake(
        w_bare + factor_axial * (w_device - w_bare), t_device, friction_ratio, rudder_wake
    ) + (1 - factor_axial) * (w_device - w_bare)
"""


def declare(
    name: str, factors: dict[str, float], source_of_factors: str, caveat: str
) -> WakeMethod:
    """The 2021 formula with one published set of factors."""
    return WakeMethod(
        name=name,
        source=f"{GUIDELINE}, equations 3 to 5",
        description="The axial share of the device's wake is scaled, and the rest is not.",
        formula=_FORMULA,
        source_friction_ratio="flat-plate",
        caveat=caveat,
        parameters=[
            Parameter(
                "factor_axial",
                default=factors,
                low=0,
                high=1,
                description="the share of the device's wake that is axial, and so scales",
                source=source_of_factors,
                suggested={"WED": (1, _FOR_WED)},
            )
        ],
        needs=["w_bare"],
        identities=[
            Identity("ittc1978", without_device=True),
            Identity("ittc1978", at={"factor_axial": 1}),
            Identity("ittc1999-b", at={"factor_axial": 0}, other_at={"thrust_deduction": "device"}),
        ],
    )


@hookimpl
def wakescale_wake_methods() -> list[WakeMethod]:
    source = (
        f"{GUIDELINE}, Table 1, from model-scale flow calculations for the test ships KCS "
        "and KVLCC2 (Kim et al. 2017)"
    )
    return [declare("ittc2021", {"PSS": 0.3, "PSD": 0.8}, source, _CAVEAT)]
