"""The built-in methods as a report states them: each one's formula, and where it is published.

The formulas are in the notation of `notation.py`. The tests recalculate each one in a spreadsheet,
and compare it with the plugin that it describes.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from wakescale.plugin import (
    AirResistance,
    BlockageCorrection,
    CorrelationAllowance,
    FormFactor,
    FrictionLine,
    FrictionRatio,
    PropellerScaling,
    RoughnessAllowance,
    ShipResistance,
    TowForce,
    WakeMethod,
)
from wakescale.registry.guard import Installed

AXIAL = "factor_axial"
_GUIDELINE = "ITTC Guideline 7.5-02-03-01.8 (2024)"
_COMMITTEE = "30th ITTC (2024), Resistance and Propulsion Committee"


class Published(NamedTuple):
    """Braces in a formula stand for terms that depend on the case, and `steps.py` fills them."""

    formula: str = ""  # the right-hand side; empty if a spreadsheet cannot compute the method
    printed: str = ""  # in place of the formula, where that is implicit or in several parts
    start: str = ""  # a first value, from which the formula is repeated
    source: str = ""  # of the formula alone, where the plugin's own source says more
    is_reading: bool = False  # usual practice or wakescale's reading, which the appendix marks
    meaning: str = ""  # of a wake method, in words
    origins: Mapping[str, str] = {}  # of the parameters' default values


def _scaled(wake: str, t: str) -> str:
    return f"({t} + w_R) + ({wake} − {t} − w_R) r"


def _axial(origin: str) -> Published:
    return Published(
        f"{_scaled('w_O + f_ax (w_M − w_O)', 't')} + (1 − f_ax)(w_M − w_O)",
        source=f"{_GUIDELINE}, equations 3 to 5",
        meaning="The axial share of the device's wake is scaled, and the rest is not.",
        origins={AXIAL: origin},
    )


def _grigson(*terms: str) -> str:
    return "10^({} + {} log log {{Re}} + {} (log log {{Re}})^2 + {} (log log {{Re}})^3)".format(
        *terms
    )


WITHOUT_DEVICE = _scaled("w_M", "t")  # by every built-in wake method
BLADE_DRAG = "2 (1 + 2 t_max/c) [0.044 Re_c^(-1/6) − 5 Re_c^(-2/3) − (1.89 + 1.62 log(c/k_p))^-2.5]"
SCALED_POINTS = ("K_T + 0.3 ΔC_D (P/D) c Z/D", "K_Q − 0.25 ΔC_D c Z/D")
_BESIDE_FRICTION = " − ΔC_F − C_A{plus_appendages}"
_METHODS = {
    (FrictionLine, "ittc1957"): Published("0.075/(log {Re} − 2)^2"),
    (FrictionLine, "hughes"): Published("0.066/(log {Re} − 2.03)^2"),
    (FrictionLine, "katsui"): Published(
        "0.0066577/(log {Re} − 4.3762)^(0.042612 log {Re} + 0.56725)",
        "{C_F} = 0.0066577/(log Re − 4.3762)^(0.042612 log Re + 0.56725), at Re = {Re}",
    ),
    (FrictionLine, "schoenherr"): Published(
        "(0.242/log({Re} {C_F}))^2",
        "0.242/√{C_F} = log({Re} {C_F})",
        start="0.075/(log {Re} − 2)^2",
    ),
    (FrictionLine, "grigson"): Published(
        f"if({{Re}} < 10^7, {_grigson('2.98651', '-10.8843', '5.15283', '0')}, "
        f"{_grigson('-9.57459', '26.6084', '-30.8285', '10.8914')})",
        "log {C_F} = 2.98651 − 10.8843 x + 5.15283 x^2 below {Re} = 10^7, and otherwise "
        "−9.57459 + 26.6084 x − 30.8285 x^2 + 10.8914 x^3, where x = log log {Re}",
    ),
    (FormFactor, "2d"): Published("0"),
    (FormFactor, "watanabe"): Published(
        "−0.095 + 25.6 C_B/[(L_pp/B)^2 √(B/T)]",
        source="Watanabe's formula, as in IMO MEPC.1/Circ.850/Rev.3",
        is_reading=True,
    ),
    (BlockageCorrection, "schuster"): Published(source="Schuster's formula", is_reading=True),
    (BlockageCorrection, "tamura"): Published(source="Tamura's formula", is_reading=True),
    (RoughnessAllowance, "townsin"): Published("0.044 [(k_s/L)^(1/3) − 10 Re_S^(-1/3)] + 0.000125"),
    (RoughnessAllowance, "bowden-davison"): Published("[105 (k_s/L)^(1/3) − 0.64]/1000"),
    (RoughnessAllowance, "none"): Published("0"),
    (RoughnessAllowance, "granville"): Published(
        printed="ΔC_F = 2 s_R^2 − Schoenherr's C_F at Re_S, where s = √(C_F/2) of the rough plate "
        "(R) and of the smooth plate (P) at equal Re C_F follows from "
        "k⁺ = (k_sand/L) Re_S s_R [1 − s_R/κ + (3/(2κ) − ΔU⁺′) s_R^2/κ] and "
        "ΔU⁺ = 1/s_P − 1/s_R − 19.7 (s_P − s_R) − ΔU⁺′ s_R/κ. ΔU⁺ is the roughness function, "
        "ΔU⁺′ is its slope over ln k⁺, k_sand is the sand roughness, and κ = 0.41",
        source=f"Granville (1987), as in the {_COMMITTEE}, section 11.1.3; its Table 16 gives the "
        "sand roughness of coatings and fouling",
        origins={"function": f"Demirel et al. (2017), as in the {_COMMITTEE}, section 12.1"},
    ),
    (CorrelationAllowance, "ittc"): Published("(5.68 − 0.6 log Re_S)/1000"),
    (AirResistance, "ittc"): Published("C_DA ρ_A A_T/(ρ_S S)"),
    (ShipResistance, "ittc1978"): Published(
        "(1 + S_BK/S) [(1+{k_S}) C_FS + ΔC_F + C_A] + C_R + C_AA{less_appendages}",
        source="ITTC 1978 method",
        is_reading=True,
    ),
    (FrictionRatio, "form-factor"): Published("[(1+{k_S}) C_FS + ΔC_F]/[(1+k) C_FM]"),
    (FrictionRatio, "flat-plate"): Published("(C_FS + C_A)/C_FM"),
    (TowForce, "ittc1978"): Published(
        f"½ρ_M V_M^2 (S/λ^2) [(1+k) C_FM − (1+{{k_S}}) C_FS{_BESIDE_FRICTION}]",
        source="Usual practice with the ITTC 1978 method",
        is_reading=True,
    ),
    (TowForce, "flat-plate"): Published(
        f"½ρ_M V_M^2 (S/λ^2) [C_FM − C_FS{_BESIDE_FRICTION}]",
        source="The practice of some tanks, without the form factor",
        is_reading=True,
    ),
    (PropellerScaling, "ittc1978"): Published(
        printed="K_TS and K_QS are fitted to the points {} and {}, with ΔC_D = {}".format(
            *SCALED_POINTS, BLADE_DRAG
        )
    ),
    (WakeMethod, "ittc1978"): Published(
        WITHOUT_DEVICE, meaning="All of the device's wake is scaled, together with the hull's."
    ),
    (WakeMethod, "ittc1999-a"): Published(
        WITHOUT_DEVICE,
        source=f"{_GUIDELINE}, section 2.3",
        is_reading=True,
        meaning="The propeller and the device count as one propulsor behind the bare hull.",
    ),
    (WakeMethod, "ittc1999-b"): Published(
        f"{_scaled('w_O', '{t}')} + (w_M − w_O)",
        meaning="The bare hull's wake is scaled, and the device's wake is not.",
    ),
    (WakeMethod, "ittc2021"): _axial(
        f"{_GUIDELINE}, Table 1, from model-scale CFD of KCS and KVLCC2 (Kim et al. 2017)"
    ),
    (WakeMethod, "ittc2021-dtc"): _axial(
        f"the {_COMMITTEE}, section 3.1, fitted to full-scale RANSE of the DTC"
    ),
    (WakeMethod, "ittc2021-jbc"): _axial(
        f"the {_COMMITTEE}, section 3.1, fitted to full-scale RANSE of the JBC"
    ),
}


def published(plugin: Installed[Any]) -> Published:
    """What is known here of a plugin. Of an outside plugin, that is only its own source."""
    declaration = plugin.declaration
    known = (
        _METHODS.get((type(declaration), declaration.name)) if plugin.provider.built_in else None
    )
    known = known or Published()
    return known._replace(source=known.source or declaration.source)
