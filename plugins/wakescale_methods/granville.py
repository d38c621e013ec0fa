"""Granville's similarity law: the friction of a rough plate as long as the ship.

30th ITTC, Resistance and Propulsion Committee, 11.1.3, equations 5 and 6. Its equation 5 prints
ΔU⁺ where the slope ΔU⁺′ = dΔU⁺/d ln k⁺ belongs.
"""

import numpy as np

from wakescale.plugin import AllowanceInput, Array, Parameter, RoughnessAllowance
from wakescale_methods.friction import schoenherr

KARMAN = 0.41  # von Kármán's constant κ, as in that report
_COMMITTEE = "30th ITTC (2024), Resistance and Propulsion Committee"
_STEPS = 40  # each gains about a digit
_CONVERGED = 1e-13  # in √(C_F/2)


def demirel(k_plus: Array) -> tuple[Array, Array]:
    """ΔU⁺ and its slope, after Demirel et al. (2017) as the same report prints it in 12.1.

    The surface is smooth up to k⁺ = 3 and fully rough from 15. ΔU⁺ is never below zero.
    """
    rough = np.log(0.26 * np.maximum(k_plus, 3)) / KARMAN
    turn = np.pi / 2 / np.log(5)
    angle = turn * np.log(np.clip(k_plus, 3, 15) / 3)
    share = np.sin(angle)
    slope = share / KARMAN + rough * turn * np.cos(angle)
    return np.maximum(rough * share, 0.0), np.where(rough > 0, slope, 0.0)


def colebrook(k_plus: Array) -> tuple[Array, Array]:
    """ΔU⁺ = ln(1 + k⁺)/κ, and its slope."""
    return np.log1p(k_plus) / KARMAN, k_plus / (1 + k_plus) / KARMAN


ROUGHNESS_FUNCTIONS = {"demirel": demirel, "colebrook": colebrook}


def allowance(x: AllowanceInput, sand_roughness_um: float | Array, function: str) -> Array:
    """C_F of the rough plate less Schoenherr's, both at the ship's Reynolds number."""
    reynolds = x.reynolds_ship
    height = sand_roughness_um * 1e-6 / x.length_m * reynolds  # k_s V/ν
    clean = np.sqrt(schoenherr.LINE.compute(reynolds) / 2)
    rough, slope = clean, np.zeros_like(clean)  # `clean`, `rough` and `smooth` are √(C_F/2)
    for _ in range(_STEPS):
        # Equation 5, for the roughness Reynolds number.
        k_plus = height * rough * (1 - rough / KARMAN + (1.5 / KARMAN - slope) * rough**2 / KARMAN)
        shift, slope = ROUGHNESS_FUNCTIONS[function](k_plus)
        # Where Re C_F is known, Schoenherr's line is explicit.
        smooth = schoenherr.SLOPE / np.log10(2 * reynolds * rough**2) / np.sqrt(2)
        before = rough
        # Equation 6, solved for the rough plate.
        rough = 1 / (1 / smooth - shift - 19.7 * (smooth - rough) - slope * rough / KARMAN)
        if not np.any(np.abs(rough - before) > _CONVERGED):
            break
    excess: Array = np.where(shift == 0, 0.0, 2 * (rough**2 - clean**2))
    return excess


GRANVILLE = RoughnessAllowance(
    name="granville",
    source=(
        f"Granville (1987), as in the {_COMMITTEE}, section 11.1.3; its Table 16 gives the sand "
        "roughness of coatings and fouling"
    ),
    description=(
        "dC_F = 2 s_R^2 - Schoenherr's C_F at Re_S, where s = sqrt(C_F/2) of the rough plate (R) "
        "and of the smooth plate (P) at equal Re C_F follows from "
        "k⁺ = (k_sand/L) Re_S s_R [1 - s_R/κ + (3/(2κ) - ΔU⁺′) s_R^2/κ] and "
        "ΔU⁺ = 1/s_P - 1/s_R - 19.7 (s_P - s_R) - ΔU⁺′ s_R/κ. ΔU⁺ is the roughness function, "
        f"ΔU⁺′ is its slope over ln k⁺, k_sand is the sand roughness, and κ = {KARMAN}"
    ),
    is_fouling=True,
    compute=allowance,
    parameters=[
        Parameter(
            "sand_roughness_um",
            low=0,
            high=1e5,
            description=(
                "The equivalent sand roughness in micrometres; not hull_roughness_um. Usual "
                "values, from Table 16 of that report: coating as applied 30, light slime 100, "
                "heavy slime 300, small calcareous fouling 1000, medium 3000, heavy 10000"
            ),
        ),
        Parameter(
            "function",
            default="demirel",
            type=str,
            choices=tuple(ROUGHNESS_FUNCTIONS),
            description="demirel for fouling; colebrook for clean coatings, with 0.17 R_a",
            source=f"Demirel et al. (2017), as in the {_COMMITTEE}, section 12.1",
        ),
    ],
)
