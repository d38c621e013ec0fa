"""ITTC 2021: the axial share of the device's wake scales, and the swirl's share does not."""

from wakescale.plugin import Array, Identity, Parameter, WakeInput, WakeMethod, hookimpl, scale_wake
from wakescale_methods.wake import GUIDELINE

_FOR_WED = (
    "The 30th ITTC used 1 for a WED (Resistance and Propulsion Committee, Table 2). "
    "The ship's wake then came out higher than in full-scale CFD"
)


def ship_wake(x: WakeInput, factor_axial: float) -> Array:
    increment = x.w_device - x.w_bare
    axial = factor_axial * increment
    scaled = scale_wake(x.w_bare + axial, x.t_device, x.friction_ratio, x.rudder_wake)
    return scaled + (increment - axial)


def declare(name: str, source: str, factors: dict[str, float]) -> WakeMethod:
    """The 2021 formula with one published set of factors."""
    return WakeMethod(
        name=name,
        source=source,
        description="w_S = scale(w_O + F (w_D - w_O), t_D) + (1 - F)(w_D - w_O), F = factor_axial.",
        compute=ship_wake,
        parameters=[
            Parameter(
                "factor_axial",
                default=factors,
                low=0,
                high=1,
                description="the share of the device's wake that is axial, and so scales",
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
        f"{GUIDELINE}, equations 3 to 5 and Table 1; "
        "factors from model-scale CFD of KCS and KVLCC2 (Kim et al. 2017)"
    )
    return [declare("ittc2021", source, {"PSS": 0.3, "PSD": 0.8})]
