"""The tow force F_D at the ship's self-propulsion point †, over the model's ½ρV²S."""

from wakescale.plugin import Array, ResistanceInput, TowForce, hookimpl


def _beside_friction(x: ResistanceInput) -> Array:
    """The model has appendage drag that the ship loses, and the ship has the two allowances."""
    appendages = (1 - x.appendage_scaling) * x.c_appendages
    return appendages - (x.roughness_allowance + x.correlation_allowance)


def ittc1978(x: ResistanceInput) -> Array:
    friction = (1 + x.form_factor) * x.cf_model - (1 + x.form_factor_ship) * x.cf_ship
    return friction + _beside_friction(x)


def flat_plate(x: ResistanceInput) -> Array:
    return x.cf_model - x.cf_ship + _beside_friction(x)


@hookimpl
def wakescale_tow_forces() -> list[TowForce]:
    return [
        TowForce(
            name="ittc1978",
            source="Usual practice with the ITTC 1978 method (†)",
            description="F_D / (rho V^2 S/2) = (1+k)(C_FM - C_FS) - dC_F - C_A + (1 - beta) C_APP",
            compute=ittc1978,
        ),
        TowForce(
            name="flat-plate",
            source="The practice of some tanks, without the form factor (†)",
            description="F_D / (rho V^2 S/2) = C_FM - C_FS - dC_F - C_A + (1 - beta) C_APP",
            compute=flat_plate,
        ),
    ]
