"""Scale corrections of the open-water curves."""

from wakescale.plugin import PropellerScaling, hookimpl

# C_M and C_S are the friction coefficients of the model's and the ship's blade section.
_ITTC1978 = """
    C_M = 0.044 * reynolds ** (-1 / 6) - 5 * reynolds ** (-2 / 3)
    C_S = (1.89 + 1.62 * log10(chord_m / roughness_m)) ** -2.5
    ΔC_D = 2 * (1 + 2 * thickness_m / chord_m) * (C_M - C_S)
    (
        kt + 0.3 * ΔC_D * pitch_ratio * chord_m * blades / diameter_m,
        kq - 0.25 * ΔC_D * chord_m * blades / diameter_m,
    )
"""


@hookimpl
def wakescale_propeller_scalings() -> list[PropellerScaling]:
    return [
        PropellerScaling(
            name="ittc1978",
            source="ITTC 1978 method",
            description="The ship's blades have less drag than the model's, at 0.75R.",
            formula=_ITTC1978,
            needs=["pitch_ratio", "chord_m", "thickness_m", "reynolds"],
        ),
        PropellerScaling(
            name="none",
            source="The model's curves, unchanged",
            description="The ship has the model's curves.",
            formula="kt, kq",
            is_neutral=True,
        ),
    ]
