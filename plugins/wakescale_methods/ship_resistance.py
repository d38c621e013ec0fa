"""The ITTC's total resistance coefficient of the ship, C_TS."""

from wakescale.plugin import ShipResistance, hookimpl

# The bilge keels add to the viscous part †. The ship keeps a share of the appendages' part †.
_ITTC1978 = """
    (
        (1 + bilge_keel_area_m2 / wetted_surface_m2)
        * ((1 + form_factor_ship) * cf_ship + roughness_allowance + correlation_allowance)
        + residuary
        + caa
        - (1 - appendage_scaling) * c_appendages
    )
"""


@hookimpl
def wakescale_ship_resistances() -> list[ShipResistance]:
    return [
        ShipResistance(
            name="ittc1978",
            source="ITTC 1978 method",
            description="The bilge keels and the appendages are treated by usual practice.",
            formula=_ITTC1978,
            is_unchecked=True,
        ),
    ]
