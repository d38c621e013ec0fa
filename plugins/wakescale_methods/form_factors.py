"""Form factors of model and ship."""

from wakescale.plugin import FormFactor, hookimpl

_WATANABE = """
    k = -0.095 + 25.6 * block_coefficient / ((length_pp_m / beam_m) ** 2 * sqrt(beam_m / draught_m))
    k, k
"""


@hookimpl
def wakescale_form_factors() -> list[FormFactor]:
    return [
        FormFactor(
            name="case",
            source="The case's form_factor, given or fitted by Prohaska's method",
            description="Model and ship have the case's form factor.",
            formula="form_factor, form_factor",
            is_neutral=True,
        ),
        FormFactor(
            name="2d",
            source="Froude's two-dimensional extrapolation",
            description="Model and ship have no form factor.",
            formula="0, 0",
            is_two_dimensional=True,
        ),
        FormFactor(
            name="watanabe",
            source="Watanabe's formula, as in IMO MEPC.1/Circ.850/Rev.3",
            description="An estimate from the hull's fullness, for model and ship.",
            formula=_WATANABE,
            needs=["length_pp_m", "beam_m", "draught_m", "block_coefficient"],
            is_estimate=True,
            is_unchecked=True,
        ),
    ]
