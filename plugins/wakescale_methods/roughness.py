"""Roughness allowances ΔC_F."""

from wakescale.plugin import AllowanceInput, Array, RoughnessAllowance, hookimpl
from wakescale_methods.granville import GRANVILLE


def _relative_roughness(x: AllowanceInput) -> float:
    return float((x.hull_roughness_m / x.length_m) ** (1 / 3))


def townsin(x: AllowanceInput) -> Array:
    return 0.044 * (_relative_roughness(x) - 10 * x.reynolds_ship ** (-1 / 3)) + 0.000125


def bowden_davison(x: AllowanceInput) -> float:
    return (105 * _relative_roughness(x) - 0.64) * 1e-3


@hookimpl
def wakescale_roughness_allowances() -> list[RoughnessAllowance]:
    return [
        RoughnessAllowance(
            name="townsin",
            source="Townsin, as used in the ITTC 1978 method",
            description="dC_F = 0.044 [(k_s/L)^(1/3) - 10 Re_S^(-1/3)] + 0.000125",
            compute=townsin,
        ),
        RoughnessAllowance(
            name="bowden-davison",
            source="Bowden and Davison (1974)",
            description="dC_F = [105 (k_s/L)^(1/3) - 0.64] / 1000",
            compute=bowden_davison,
        ),
        GRANVILLE,
        RoughnessAllowance(
            name="none", source="A smooth hull", description="dC_F = 0", compute=lambda x: 0.0
        ),
    ]
