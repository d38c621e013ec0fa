"""Roughness allowances ΔC_F."""

from wakescale.plugin import RoughnessAllowance, hookimpl
from wakescale_methods.granville import GRANVILLE

_TOWNSIN = """
    0.044 * ((hull_roughness_m / length_m) ** (1 / 3) - 10 * reynolds_ship ** (-1 / 3)) + 0.000125
"""


@hookimpl
def wakescale_roughness_allowances() -> list[RoughnessAllowance]:
    return [
        RoughnessAllowance(
            name="townsin",
            source="Townsin, as used in the ITTC 1978 method",
            description="The roughness of a new hull, which counts less at a low Reynolds number.",
            formula=_TOWNSIN,
        ),
        RoughnessAllowance(
            name="bowden-davison",
            source="Bowden and Davison (1974)",
            description="The roughness of a new hull, together with the correlation allowance.",
            formula="(105 * (hull_roughness_m / length_m) ** (1 / 3) - 0.64) / 1000",
        ),
        GRANVILLE,
        RoughnessAllowance(
            name="none",
            source="A smooth hull",
            description="Nothing is added.",
            formula="0",
        ),
    ]
