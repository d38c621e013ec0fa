"""The ITTC's total resistance coefficient of the ship, C_TS."""

from wakescale.plugin import Array, ResistanceInput, ShipResistance, hookimpl


def ittc1978(x: ResistanceInput) -> Array:
    """The bilge keels add to the viscous part †. The ship keeps β times the appendages' part †."""
    keels = 1 + x.bilge_keel_area_m2 / x.wetted_surface_m2
    allowances = x.roughness_allowance + x.correlation_allowance
    residuary = x.residuary - (1 - x.appendage_scaling) * x.c_appendages
    return keels * ((1 + x.form_factor_ship) * x.cf_ship + allowances) + residuary + x.caa


@hookimpl
def wakescale_ship_resistances() -> list[ShipResistance]:
    return [
        ShipResistance(
            name="ittc1978",
            source="ITTC 1978 method; bilge keels and appendages by usual practice (†)",
            description=(
                "C_TS = (1 + S_BK/S) [(1+k) C_FS + dC_F + C_A] + C_R - (1 - beta) C_APP + C_AA"
            ),
            compute=ittc1978,
        )
    ]
