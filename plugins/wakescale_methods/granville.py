"""Granville's similarity law: the friction of a rough plate as long as the ship.

30th ITTC, Resistance and Propulsion Committee, 11.1.3, equations 5 and 6. Its equation 5 prints
ΔU⁺ where the slope ΔU⁺′ = dΔU⁺/d ln k⁺ belongs.
"""

import numpy as np

from wakescale.plugin import AllowanceInput, Array, Parameter, RoughnessAllowance
from wakescale_methods.friction import schoenherr

KARMAN = 0.41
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
    start = np.sqrt(schoenherr.friction(reynolds) / 2)
    s, slope = start, np.zeros_like(start)  # s = √(C_F/2) of the rough plate
    for _ in range(_STEPS):
        k_plus = height * s * (1 - s / KARMAN + (1.5 / KARMAN - slope) * s**2 / KARMAN)
        shift, slope = ROUGHNESS_FUNCTIONS[function](k_plus)
        smooth = np.sqrt(schoenherr.at_product(2 * reynolds * s**2) / 2)
        before, s = s, 1 / (1 / smooth - shift - 19.7 * (smooth - s) - slope * s / KARMAN)
        if not np.any(np.abs(s - before) > _CONVERGED):
            break
    excess: Array = np.where(shift == 0, 0.0, 2 * (s**2 - start**2))
    return excess


GRANVILLE = RoughnessAllowance(
    name="granville",
    source=(
        "Granville (1987), as in the 30th ITTC's Resistance and Propulsion report, 11.1.3; "
        "Demirel's roughness function from 12.1 of that report"
    ),
    description=(
        "The friction that a coating or fouling adds to a plate as long as the ship. Usual values "
        "of sand_roughness_um, from Table 16 of that report: coating as applied 30, "
        "light slime 100, heavy slime 300, small calcareous fouling 1000, medium 3000, heavy 10000"
    ),
    compute=allowance,
    parameters=[
        Parameter(
            "sand_roughness_um",
            low=0,
            high=1e5,
            description="The equivalent sand roughness in micrometres; not hull_roughness_um",
        ),
        Parameter(
            "function",
            default="demirel",
            type=str,
            choices=tuple(ROUGHNESS_FUNCTIONS),
            description="demirel for fouling; colebrook for clean coatings, with 0.17 R_a",
        ),
    ],
)
