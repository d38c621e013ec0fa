"""Corrections of the speed for the tank's walls and bottom †."""

from wakescale.plugin import Array, BlockageCorrection, BlockageInput, hookimpl

_NEEDS = ("midship_area_m2", "tank_breadth_m", "tank_depth_m")


def _blockage_ratio(x: BlockageInput) -> float:
    """m = A_X/(b h): the model's midship section over the tank's."""
    return x.midship_area_m2 / x.scale**2 / (x.tank_breadth_m * x.tank_depth_m)


def schuster(x: BlockageInput) -> Array:
    m = _blockage_ratio(x)
    return m / (1 - m - x.depth_froude**2) + (1 - x.viscous_share) * 2 / 3 * x.depth_froude**10


def tamura(x: BlockageInput) -> Array:
    length_factor = float((x.length_m / x.scale / x.tank_breadth_m) ** 0.75)
    return 0.67 * _blockage_ratio(x) * length_factor / (1 - x.depth_froude**2)


@hookimpl
def wakescale_blockage_corrections() -> list[BlockageCorrection]:
    return [
        BlockageCorrection(
            name="none", source="An unbounded tank", description="dV/V = 0", compute=lambda x: 0.0
        ),
        BlockageCorrection(
            name="schuster",
            source="Schuster's formula, read second-hand",
            description="dV/V = m/(1 - m - Fr_h^2) + (1 - R_V/R_T) (2/3) Fr_h^10, m = A_X/(b h)",
            compute=schuster,
            needs=_NEEDS,
        ),
        BlockageCorrection(
            name="tamura",
            source="Tamura's formula, read second-hand",
            description="dV/V = 0.67 m (L_M/b)^0.75 / (1 - Fr_h^2), m = A_X/(b h)",
            compute=tamura,
            needs=_NEEDS,
        ),
    ]
