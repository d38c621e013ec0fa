"""The two forms of the friction ratio r, with which a wake is scaled."""

from wakescale.plugin import FrictionRatio, hookimpl
from wakescale_methods.wake import GUIDELINE

_WITH_FORM_FACTOR = """
    ((1 + form_factor_ship) * cf_ship + roughness_allowance) / ((1 + form_factor) * cf_model)
"""


@hookimpl
def wakescale_friction_ratios() -> list[FrictionRatio]:
    return [
        FrictionRatio(
            name="form-factor",
            source=f"{GUIDELINE}, as printed for the 1978 method",
            description="With the form factor",
            formula=_WITH_FORM_FACTOR,
        ),
        FrictionRatio(
            name="flat-plate",
            source=f"{GUIDELINE}, as printed for the 1999 and 2021 methods",
            description="From the friction of flat plates",
            formula="(cf_ship + correlation_allowance) / cf_model",
        ),
    ]
