"""The two forms of the friction ratio r, with which a wake is scaled."""

from wakescale.plugin import Array, FrictionRatio, ResistanceInput, hookimpl
from wakescale_methods.wake import GUIDELINE


def with_form_factor(x: ResistanceInput) -> Array:
    ship = (1 + x.form_factor_ship) * x.cf_ship + x.roughness_allowance
    return ship / ((1 + x.form_factor) * x.cf_model)


def of_flat_plates(x: ResistanceInput) -> Array:
    return (x.cf_ship + x.correlation_allowance) / x.cf_model


@hookimpl
def wakescale_friction_ratios() -> list[FrictionRatio]:
    return [
        FrictionRatio(
            name="form-factor",
            source=f"{GUIDELINE}, as printed for the 1978 method",
            description="r = [(1+k) C_FS + dC_F] / [(1+k) C_FM]",
            compute=with_form_factor,
        ),
        FrictionRatio(
            name="flat-plate",
            source=f"{GUIDELINE}, as printed for the 1999 and 2021 methods",
            description="r = (C_FS + C_A) / C_FM",
            compute=of_flat_plates,
        ),
    ]
