"""The calculation's steps: each value's formula and source."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from wakescale.output.symbols import typeset
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.plugin.stages import RoughnessAllowance
from wakescale.plugin.wake import WakeMethod
from wakescale.records.quantities import QUANTITIES, Quantity
from wakescale.registry.guard import Installed

LEGEND = typeset(
    "M is the model and S the ship. In a wake formula, O is the model without the device, and D or "
    "unit the model as tested; where there is no device they are the same. The ship's sizes are "
    "in section 2, and the model's are the ship's over λ. The formulas take metres, "
    "seconds, newtons and watts, but n in rpm. log is base 10; 1 kn = 1852/3600 m/s. "
    "Between tested speeds, C_R, ρ_R, w_M, t and η_R are interpolated by a shape-preserving cubic "
    "(PCHIP). Sources: [1] the ITTC 1978 performance prediction method; [2] ITTC 7.5-02-03-01.8; "
    "[3] the 30th ITTC's Resistance and Propulsion Committee; [4] formulas that reproduce ITTC "
    "7.5-02-01-03. † marks usual practice or our reading, not checked against the text of ITTC "
    "7.5-02-03-01.1 and 7.5-02-03-01.4."
)
# The glossary, and what only the sheet shows.
NAMES = QUANTITIES | {
    key: Quantity(*names, "")
    for key, names in {
        "resistance_model_n": ("Model resistance", "R_M", "N"),
        "towed_density": ("Water density, resistance test", "ρ_R", "kg/m3"),
        "ct_model": ("Total coefficient, model", "C_TM", ""),
        "cf": ("Friction line", "C_FM, C_FS", ""),
        "blade_reynolds": ("Blade Reynolds number", "Re_c", ""),
        "curves": ("Open-water curves, model", "K_T(J), K_Q(J)", ""),
        "ship_curves": ("Open-water curves, ship", "K_TS(J), K_QS(J)", ""),
        "scale": ("Scaling of a wake", "scale(w, t)", ""),
        "rudder_wake": ("Rudder wake", "w_R", ""),
        "air_drag_coefficient": ("Air drag coefficient", "C_DA", ""),
        "air_density_kg_m3": ("Air density", "ρ_A", "kg/m3"),
        "appendage_scaling": ("Scaling of the appendages", "β", ""),
        "power_correction": ("Power correction", "C_P", ""),
        "rate_correction": ("Rate correction", "C_N", ""),
        "friction_correction": ("Friction correction", "ΔC_FC", ""),
        "wake_correction": ("Wake correction", "Δw_C", ""),
        "cr_measured": ("Residuary coefficient, unfaired", "C_R", ""),
        "w_model_measured": ("Model wake, unfaired", "w_M", ""),
        "t_measured": ("Thrust deduction, unfaired", "t", ""),
        "eta_r_measured": ("Relative rotative efficiency, unfaired", "η_R", ""),
        "light_running": ("Light-running margin", "", "%"),
    }.items()
}
# The settings that a formula shows only where they differ from these values.
NEUTRAL = {
    "appendage_scaling": 1,
    "power_correction": 1,
    "rate_correction": 1,
    "friction_correction": 0,
    "wake_correction": 0,
}


class Step(NamedTuple):
    key: str
    formula: str
    source: str = ""


def terms_in_use(predictions: Sequence[Prediction]) -> set[str]:
    """The optional terms that any prediction has. The formulas then show them for all."""
    found = set()
    for x in predictions:
        resistance, settings = x.tested.resistance, x.factors.settings
        has = {key: getattr(settings, key) != value for key, value in NEUTRAL.items()} | {
            "form_factor_ship": (resistance.form_factor != resistance.form_factor_ship).any(),
            "t_ship": x.wake.t is not None,
            "eta_r_ship": x.wake.eta_r is not None,
            "delta_ct": x.wake.delta_ct is not None,
        }
        found |= {key for key, is_used in has.items() if is_used}
    return found


def _step(key: str, formula: str, source: str = "") -> Step:
    return Step(key, typeset(formula), source)


_AXIAL = "w_S' = scale(w_O + F (w_D - w_O), t_D) + (1 - F)(w_D - w_O), with the axial factor F"
# The built-in methods whose description is more than a formula, by kind and name.
_PRINTED = {
    (WakeMethod.kind, "ittc1978"): "w_S' = scale(w_D, t_D)",
    (WakeMethod.kind, "ittc1999-a"): "w_S' = scale(w_unit, t_unit)",
    (WakeMethod.kind, "ittc1999-b"): "w_S' = scale(w_O, t_O) + (w_D - w_O)",
    **{(WakeMethod.kind, f"ittc2021{x}"): _AXIAL for x in ("", "-dtc", "-jbc")},
    (
        RoughnessAllowance.kind,
        "granville",
    ): "The friction that a coating or fouling adds to a plate as long as the ship",
}


def _plugin(key: str, plugin: Installed[Any]) -> Step:
    """As the plugin describes itself. An outside plugin's words are not ours to typeset."""
    declaration = plugin.declaration
    text = declaration.description or declaration.name
    if plugin.provider.built_in:
        text = typeset(_PRINTED.get((declaration.kind, declaration.name), text))
    if plugin.parameters:
        text += "; " + ", ".join(f"{name} = {x}" for name, x in plugin.parameters.items())
    return Step(key, text, declaration.source)


def resistance_steps(x: Prediction, used: set[str]) -> Iterator[Step]:
    extrapolation, ship = x.method.extrapolation, _viscous_ship(used)
    if x.model.blockage:
        yield _plugin("blockage_correction", extrapolation.blockage)
        yield _step("speed_model_m_s", "V_M = (1 + ΔV/V) × the carriage's speed", "†")
    yield _step("speed_ship_m_s", "V_S = V_M √λ", "[1]")
    yield _step("reynolds_model", "Re_M = V_M (L/λ)/ν_M", "[1]; ρ and ν by [4], or as given")
    yield _step("reynolds_ship", "Re_S = V_S L/ν_S", "[1]")
    yield _plugin("cf", extrapolation.friction_line)
    if extrapolation.form_factor_method.declaration.name != "case":
        yield _plugin("form_factor", extrapolation.form_factor_method)
    elif x.hull.prohaska:
        yield _step("form_factor", "1+k = the intercept of C_TM/C_FM against Fr^4/C_FM", "Prohaska")
    yield _step("ct_model", "C_TM = R_M/(½ρ_R V_M^2 S/λ^2)", "[1]")
    yield _step("cr", "C_R = C_TM − (1+k) C_FM", "[1]")
    if x.hull.appendages:
        yield _step("c_appendages", "C_APP = C_R with appendages − C_R without", "†")
    yield _plugin("roughness_allowance", extrapolation.roughness)
    if extrapolation.correlation_allowance:
        yield _plugin("correlation_allowance", extrapolation.correlation_allowance)
    yield _step("caa", "C_AA = C_DA ρ_A A_T/(ρ_S S)", "[1]")
    more = {
        "appendage_scaling": " − (1−β) C_APP",
        "friction_correction": " + ΔC_FC",
        "delta_ct": " + ΔC_T",
    }
    total = f"C_TS = (1 + S_BK/S) [{ship} + ΔC_F + C_A] + C_R + C_AA"
    yield _step("ct_ship", total + "".join(y for key, y in more.items() if key in used), "[1] †")
    yield _step("effective_power_kw", "P_E = ½ρ_S V_S^3 S C_TS", "[1]")


def _viscous_ship(used: set[str]) -> str:
    return "(1+k_S) C_FS" if "form_factor_ship" in used else "(1+k) C_FS"


def propulsion_steps(x: Prediction, used: set[str]) -> Iterator[Step]:
    if x.tested.reduction is None:
        return
    yield _step("corrected_resistance_n", "R_C = ½ρ_R V_M^2 (S/λ^2) [(1+k) C_FM + C_R]", "†")
    ideal = f"F_D = ½ρ_M V_M^2 (S/λ^2) [(1+k) C_FM − {_viscous_ship(used)} − ΔC_F − C_A]"
    yield _step("ideal_tow_force_n", ideal, "†")
    yield _step("kt_model", "K_TM = T_M/(ρ_M n_M^2 (D/λ)^4)", "[1]")
    yield _step("kq_model", "K_QM = Q_M/(ρ_M n_M^2 (D/λ)^5)", "[1]")
    if x.open_water.series:
        reynolds = "Re_c = (c/λ) n_M (D/λ) √(J_M^2 + (0.75π)^2)/ν_M"
        yield _step("blade_reynolds", reynolds, "[3]")
        yield _step("curves", "linear in log Re_c between the series' curves", "[3]")
    if x.factors.settings.identity == "torque":
        yield _step("j_model", "K_Q(J_M) = K_QM", "[3]")
        yield _step("eta_r", "η_R = K_TM/K_T(J_M)", "[3]")
    else:
        yield _step("j_model", "K_T(J_M) = K_TM", "[1]")
        yield _step("eta_r", "η_R = K_Q(J_M)/K_QM", "[1]")
    yield _step("w_model", "w_M = 1 − J_M n_M (D/λ)/V_M", "[1]")
    yield _step("t", "t = (N T_M + F − R_C)/(N T_M)", "[1]")


def wake_steps(x: Prediction, used: set[str]) -> Iterator[Step]:
    settings = x.factors.settings
    if settings.friction_ratio == "flat-plate":
        yield _step("friction_ratio", "r = (C_FS + C_A)/C_FM", "[2]")
    else:
        yield _step("friction_ratio", f"r = [{_viscous_ship(used)} + ΔC_F]/[(1+k) C_FM]", "[2]")
    yield _step("scale", "scale(w, t) = (t + w_R) + (w − t − w_R) r", "[2]")
    own = _plugin("w_ship_uncapped", x.method.wake)
    if x.method.wake.provider.built_in:
        formula = own.formula
        if x.wake.parameters.get("thrust_deduction") == "device":
            formula = formula.replace(typeset("t_O"), typeset("t_D"))
        own = Step(own.key, formula, "section 6")
    yield own
    wake = "min(w_S', w_M)" if settings.cap_wake else "w_S'"
    wake = "w_M" if x.model.ship.stern == OPEN_SHAFTS else wake
    yield _step("w_ship", f"w_S = {wake}" + (" − Δw_C" if "wake_correction" in used else ""), "†")


def powering_steps(x: Prediction, used: set[str]) -> Iterator[Step]:
    t, eta_r = "t_S" if "t_ship" in used else "t", "η_RS" if "eta_r_ship" in used else "η_R"
    c_n, c_p = (
        ("C_N " if "rate_correction" in used else ""),
        ("C_P " if "power_correction" in used else ""),
    )
    on_thrust, on_torque, source = ("", f"/{eta_r}", "[1]")
    if x.factors.settings.identity == "torque":
        on_thrust, on_torque, source = (f" {eta_r}", "", "[3]")
    yield _plugin("ship_curves", x.method.extrapolation.propeller_scaling)
    load = f"K_T/J² = S C_TS/[2N D^2 (1−{t})(1−w_S)^2{on_thrust}]"
    yield _step("propeller_load", load, source)
    yield _step("j_ship", "K_TS(J_S)/J_S^2 = K_T/J²", "[1]")
    yield _step("kt_ship", "K_TS(J_S)", "[1]")
    yield _step("kq_ship", "K_QS(J_S)", "[1]")
    yield _step("rpm", f"n = 60 {c_n}(1−w_S) V_S/(J_S D)", "[1]")
    rate = "(n/(60 C_N))" if c_n else "(n/60)"
    yield _step("delivered_power_kw", f"P_D = {c_p}N 2πρ_S D^5 {rate}^3 K_QS{on_torque}", source)
    yield _step("eta_0", "η_0 = J_S K_TS/(2π K_QS)", "[1]")
    yield _step("eta_h", f"η_H = (1−{t})/(1−w_S)", "[1]")
    yield _step("eta_d", f"η_D = η_0 η_H {eta_r}", "[1]")
    if x.model.ship.shaft_efficiency is not None:
        yield _step("brake_power_kw", "P_B = P_D/η_S")
    if x.model.ship.sea_margin_percent is not None:
        yield _step("service_delivered_power_kw", "P_D (1 + SM/100)")
    if x.model.baseline:
        yield _step("saving_percent", "100 (1 − P_D/P_D,O), at equal speed")


LIGHT_RUNNING = _step("light_running", "100 [n/(n_MCR (P_B/P_MCR)^(1/3)) − 1]")
