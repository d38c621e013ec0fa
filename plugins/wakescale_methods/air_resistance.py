"""The ITTC's air resistance coefficient C_AA."""

from wakescale.plugin import AirResistance, hookimpl

_STILL_AIR = """
    air_drag_coefficient * air_density_kg_m3 * transverse_area_m2 / (
        density_ship_kg_m3 * wetted_surface_m2
    )
"""


@hookimpl
def wakescale_air_resistances() -> list[AirResistance]:
    return [
        AirResistance(
            name="ittc",
            source="ITTC 1978 method",
            description="The drag of the ship above the water, in still air.",
            formula=_STILL_AIR,
        ),
    ]
