"""The calculation sheet's steps in words: each value's formula and source."""

from typing import NamedTuple

from wakescale.pipeline import Prediction
from wakescale.records.settings import Settings
from wakescale.registry.entries import PredictionMethod

LEGEND = (
    "M is the model, S the ship, O the hull without the device and D with it. The model's sizes "
    "are the ship's over λ; log is base 10; 1 kn = 1852/3600 m/s. Sources: [1] the ITTC 1978 "
    "performance prediction method; [2] ITTC 7.5-02-03-01.8; [3] the 30th ITTC's Resistance and "
    "Propulsion Committee; [4] formulas that reproduce ITTC 7.5-02-01-03. † marks usual practice "
    "or our reading, not checked against the text of ITTC 7.5-02-03-01.1 and -01.4."
)


class Step(NamedTuple):
    key: str
    formula: str = ""
    source: str = ""


def _plugin_step(key: str, method: PredictionMethod, stage: str) -> Step:
    credit = method.credits().get(stage)
    if credit is None:
        return Step(key, source="setting")
    formula = credit["description"] or credit["name"]
    symbol, _, right = formula.partition(" = ")
    return Step(
        key,
        right if symbol in ("C_F", "dC_F", "C_A") else f"root of {formula}" if right else formula,
        credit["source"],
    )


def resistance_steps(method: PredictionMethod) -> list[Step]:
    settings = method.extrapolation.settings
    residuary = "C_R" + f" − (1 − {settings.appendage_scaling:g}) C_APP" * (
        settings.appendage_scaling != 1
    )
    trial = f" + ({settings.friction_correction:g})" * bool(settings.friction_correction)
    return [
        Step("speed_model_m_s", source="propulsion test"),
        Step("speed_ship_m_s", "V_M √λ", "[1]"),
        Step("density_model_kg_m3", source="[4], or the case"),
        Step("viscosity_model_m2_s", source="[4], or the case"),
        Step("density_ship_kg_m3", source="[4], or the case"),
        Step("viscosity_ship_m2_s", source="[4], or the case"),
        Step("reynolds_model", "V_M (L/λ)/ν_M", "[1]"),
        Step("reynolds_ship", "V_S L/ν_S", "[1]"),
        _plugin_step("cf_model", method, "friction_line"),
        _plugin_step("cf_ship", method, "friction_line"),
        Step("form_factor", source="the case, or Prohaska"),
        Step("cr", "as above, by PCHIP between speeds", "[1]"),
        Step("c_appendages", "C_R with appendages − C_R without", "†"),
        _plugin_step("roughness_allowance", method, "roughness"),
        _plugin_step("correlation_allowance", method, "correlation_allowance"),
        Step(
            "caa",
            f"{settings.air_drag_coefficient:g} × {settings.air_density_kg_m3:g} A_T/(ρ_S S)",
            "[1]",
        ),
        Step(
            "ct_ship",
            f"(1 + S_BK/S) [(1+k) C_FS + ΔC_F + C_A] + {residuary} + C_AA{trial}",
            "[1] †",
        ),
        Step("effective_power_kw", "½ρ_S V_S³ S C_TS", "[1]"),
        Step(
            "friction_ratio",
            "(C_FS + C_A)/C_FM"
            if settings.friction_ratio == "flat-plate"
            else "[(1+k) C_FS + ΔC_F]/[(1+k) C_FM]",
            "[2]",
        ),
    ]


def reduction_steps(prediction: Prediction) -> list[Step]:
    if prediction.tested.reduction is None:
        return [Step(key, source="given in the case") for key in ("w_model", "t", "eta_r")]
    loading, torque = (
        prediction.tested.loading,
        prediction.method.extrapolation.settings.identity == "torque",
    )
    origin = "runs, read at F_D" if loading and loading.varied.any() else "measured"
    return [
        Step("speed_model_m_s", source="measured"),
        *(
            Step(key, source=origin)
            for key in ("rate_model_rps", "thrust_model_n", "torque_model_nm", "tow_force_n")
        ),
        Step("ideal_tow_force_n", "½ρ_M V_M² (S/λ²) [(1+k)(C_FM − C_FS) − ΔC_F − C_A]", "†"),
        Step("corrected_resistance_n", "½ρ_R V_M² (S/λ²) [(1+k) C_FM + C_R]", "†"),
        Step("kt_model", "T_M/(ρ_M n_M² (D/λ)⁴)", "[1]"),
        Step("kq_model", "Q_M/(ρ_M n_M² (D/λ)⁵)", "[1]"),
        Step("j_model", "root of K_Q(J) = K_QM" if torque else "root of K_T(J) = K_TM", "[1]"),
        Step("w_model", "1 − J_M n_M (D/λ)/V_M", "[1]"),
        Step("t", "(N T_M + F − R_C)/(N T_M)", "[1]"),
        Step("eta_r", "K_TM/K_T(J_M)", "[3]") if torque else Step("eta_r", "K_Q(J_M)/K_QM", "[1]"),
    ]


def powering_steps(settings: Settings, open_shafts: bool) -> list[Step]:
    wake = "w_M" if open_shafts else "min(w_S', w_M)" if settings.cap_wake else "w_S'"
    wake += f" − ({settings.wake_correction:g})" * bool(settings.wake_correction)
    c_n, c_p = (
        f"{x:g} × " * (x != 1) for x in (settings.rate_correction, settings.power_correction)
    )
    rate = f"(n/{60 * settings.rate_correction:g})³"
    scale = f"t + {settings.rudder_wake:g}"
    return [
        Step("w_bare", "the baseline's w_M"),
        Step("t_bare", "the baseline's t"),
        Step("w_ship_uncapped", f"as above; scale(w, t) = ({scale}) + (w − ({scale})) r"),
        Step("w_ship", wake, "†"),
        Step("propeller_load", "S C_TS/[2N D² (1−t)(1−w_S)²]", "[1]"),
        Step("j_ship", "root of K_TS(J) = load × J²", "[1]"),
        Step("kt_ship", "K_TS(J_S)", "[1]"),
        Step("kq_ship", "K_QS(J_S)", "[1]"),
        Step("rpm", f"{c_n}60 (1−w_S) V_S/(J_S D)", "[1]"),
        Step("delivered_power_kw", f"{c_p}N 2πρ_S D⁵ {rate} K_QS/η_R", "[1]"),
        Step("eta_0", "J_S K_TS/(2π K_QS)", "[1]"),
        Step("eta_h", "(1−t)/(1−w_S)", "[1]"),
        Step("eta_d", "η_0 η_H η_R", "[1]"),
        Step("brake_power_kw", "P_D/shaft_efficiency"),
        Step("service_delivered_power_kw", "P_D (1 + sea_margin_percent/100)"),
        Step("baseline_power_kw", "the baseline's P_D at this speed"),
        Step("saving_percent", "100 (1 − P_D/P_D,O)"),
    ]
