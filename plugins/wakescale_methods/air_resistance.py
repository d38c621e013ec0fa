"""The ITTC's air resistance coefficient C_AA."""

from wakescale.plugin import AirResistance, ResistanceInput, hookimpl


def still_air(x: ResistanceInput) -> float:
    density_ratio = x.air_density_kg_m3 / x.density_ship_kg_m3
    return x.air_drag_coefficient * density_ratio * x.transverse_area_m2 / x.wetted_surface_m2


@hookimpl
def wakescale_air_resistances() -> list[AirResistance]:
    return [
        AirResistance(
            name="ittc",
            source="ITTC 1978 method",
            description="C_AA = C_DA rho_A A_T / (rho_S S)",
            compute=still_air,
        )
    ]
