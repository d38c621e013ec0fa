"""An illustration: a blockage correction in proportion to the model's share of the tank."""

from wakescale.plugin import BlockageCorrection, BlockageInput, Parameter, hookimpl

WAKESCALE_CONTRACT = 2


def speed_gain(x: BlockageInput, factor: float) -> float:
    return factor * x.midship_area_m2 / x.scale**2 / (x.tank_breadth_m * x.tank_depth_m)


@hookimpl
def wakescale_blockage_corrections() -> list[BlockageCorrection]:
    return [
        BlockageCorrection(
            name="example-blockage",
            source="An illustration with invented numbers, not an ITTC correction",
            description="dV/V = factor A_X/(b h)",
            compute=speed_gain,
            parameters=[Parameter("factor", default=0.6, low=0, high=2)],
            needs=["midship_area_m2", "tank_breadth_m", "tank_depth_m"],
        )
    ]
