"""Form factors of model and ship."""

import math

from wakescale.plugin import FormFactor, FormFactorInput, hookimpl


def watanabe(x: FormFactorInput) -> tuple[float, float]:
    slenderness = (x.length_pp_m / x.beam_m) ** 2 * math.sqrt(x.beam_m / x.draught_m)
    k = -0.095 + 25.6 * x.block_coefficient / slenderness
    return k, k


@hookimpl
def wakescale_form_factors() -> list[FormFactor]:
    return [
        FormFactor(
            name="case",
            source="The case's form_factor, given or fitted by Prohaska's method",
            description="k_S = k_M = k",
            compute=lambda x: (x.form_factor, x.form_factor),
        ),
        FormFactor(
            name="2d",
            source="Froude's two-dimensional extrapolation",
            description="k_S = k_M = 0",
            compute=lambda x: (0.0, 0.0),
        ),
        FormFactor(
            name="watanabe",
            source="Watanabe's formula, as in IMO MEPC.1/Circ.850/Rev.3, read second-hand",
            description="k_S = k_M = -0.095 + 25.6 C_B / [(L_pp/B)^2 sqrt(B/T)]",
            compute=watanabe,
            needs=["length_pp_m", "beam_m", "draught_m", "block_coefficient"],
        ),
    ]
