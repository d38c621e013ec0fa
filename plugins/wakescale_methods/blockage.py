"""Corrections of the speed for the tank's walls and bottom."""

from wakescale.plugin import BlockageCorrection, hookimpl


@hookimpl
def wakescale_blockage_corrections() -> list[BlockageCorrection]:
    return [
        BlockageCorrection(
            name="none", source="An unbounded tank", description="dV/V = 0", compute=lambda x: 0.0
        ),
    ]
