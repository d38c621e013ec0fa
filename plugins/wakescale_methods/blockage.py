"""Corrections of the speed for the tank's walls and bottom †."""

from wakescale.plugin import BlockageCorrection, hookimpl

_NEEDS = ("midship_area_m2", "tank_breadth_m", "tank_depth_m")
# The model's midship section over the tank's section.
_BLOCKAGE_RATIO = "m = midship_area_m2 / scale**2 / (tank_breadth_m * tank_depth_m)"
_SCHUSTER = f"""
    {_BLOCKAGE_RATIO}
    m / (1 - m - depth_froude**2) + (1 - viscous_share) * 2 / 3 * depth_froude**10
"""
_TAMURA = f"""
    {_BLOCKAGE_RATIO}
    0.67 * m * (length_m / scale / tank_breadth_m) ** 0.75 / (1 - depth_froude**2)
"""


@hookimpl
def wakescale_blockage_corrections() -> list[BlockageCorrection]:
    return [
        BlockageCorrection(
            name="none",
            source="An unbounded tank",
            description="The speed is not corrected.",
            formula="0",
            is_neutral=True,
        ),
        BlockageCorrection(
            name="schuster",
            source="Schuster's formula",
            description="A correction for the tank's section and for its depth.",
            formula=_SCHUSTER,
            needs=_NEEDS,
            is_unchecked=True,
        ),
        BlockageCorrection(
            name="tamura",
            source="Tamura's formula",
            description="A correction for the tank's section, which grows with the model's length.",
            formula=_TAMURA,
            needs=_NEEDS,
            is_unchecked=True,
        ),
    ]
