"""Scale corrections of the open-water curves."""

import numpy as np

from wakescale.plugin import Array, PropellerInput, PropellerScaling, hookimpl


def ittc1978(x: PropellerInput) -> tuple[Array, Array]:
    model_friction = 0.044 * x.reynolds ** (-1 / 6) - 5 * x.reynolds ** (-2 / 3)
    ship_friction = (1.89 + 1.62 * np.log10(x.chord_m / x.roughness_m)) ** -2.5
    drag_drop = 2 * (1 + 2 * x.thickness_m / x.chord_m) * (model_friction - ship_friction)
    blade_drag = drag_drop * x.chord_m * x.blades / x.diameter_m
    return x.kt + 0.3 * x.pitch_ratio * blade_drag, x.kq - 0.25 * blade_drag


@hookimpl
def wakescale_propeller_scalings() -> list[PropellerScaling]:
    return [
        PropellerScaling(
            name="ittc1978",
            source="ITTC 1978 method",
            description=(
                "K_TS = K_TM + 0.3 dC_D (P/D) cZ/D and K_QS = K_QM - 0.25 dC_D cZ/D, with "
                "dC_D = 2 (1 + 2t/c) [0.044 Re_c^(-1/6) - 5 Re_c^(-2/3) "
                "- (1.89 + 1.62 log(c/k_p))^-2.5] at 0.75R"
            ),
            compute=ittc1978,
            needs=["pitch_ratio", "chord_m", "thickness_m", "reynolds"],
        ),
        PropellerScaling(
            name="none",
            source="The model's curves, unchanged",
            description="K_TS = K_TM and K_QS = K_QM",
            compute=lambda x: (x.kt, x.kq),
        ),
    ]
