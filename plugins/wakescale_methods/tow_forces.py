"""The tow force F_D at the ship's self-propulsion point †, over the model's ½ρV²S."""

from wakescale.plugin import TowForce, hookimpl

# The ship has the two allowances, and the model has appendage drag that the ship loses.
_OTHERS = "- roughness_allowance - correlation_allowance + (1 - appendage_scaling) * c_appendages"


@hookimpl
def wakescale_tow_forces() -> list[TowForce]:
    return [
        TowForce(
            name="ittc1978",
            source="Usual practice with the ITTC 1978 method",
            description="The model's viscous resistance less the ship's.",
            formula=f"(1 + form_factor) * cf_model - (1 + form_factor_ship) * cf_ship {_OTHERS}",
            is_unchecked=True,
        ),
        TowForce(
            name="flat-plate",
            source="The practice of some tanks, without the form factor",
            description="The model's flat-plate friction less the ship's.",
            formula=f"cf_model - cf_ship {_OTHERS}",
            is_unchecked=True,
        ),
    ]
