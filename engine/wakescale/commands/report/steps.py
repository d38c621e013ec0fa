"""The steps of the calculation. The appendix prints them, and the sheet `Check` computes them."""

from collections.abc import Iterator
from typing import NamedTuple

from wakescale.commands.report import analyses
from wakescale.commands.report.analyses import Analysis, secret_settings, usage
from wakescale.commands.report.notation import symbols
from wakescale.commands.report.published import WITHOUT_DEVICE, Published, published
from wakescale.output.symbols import typeset
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.records.particulars import PROPELLER_PARTICULARS, SHIP_PARTICULARS
from wakescale.records.quantities import QUANTITIES, Quantity

EARLIER = "wake_of_earlier_steps"
PARTICULARS = {
    key: Quantity(x.label, x.symbol, x.unit, "")
    for key, x in (SHIP_PARTICULARS | PROPELLER_PARTICULARS).items()
    if x.symbol and x.in_report
} | {"shafts": Quantity("Number of propellers", "N", "", "")}
# The glossary, and the quantities that only the calculation shows.
NAMES = (QUANTITIES | PARTICULARS) | {
    key: Quantity(*names, "")
    for key, names in {
        "speed_kn": ("Ship speed", "V_kn", "kn"),
        "resistance_model_n": ("Model resistance", "R_M", "N"),
        "towed_density": ("Water density, resistance test", "ρ_R", "kg/m3"),
        "ct_model": ("Total coefficient, model", "C_TM", ""),
        "ct_by_method": ("Total coefficient by the method", "C_TS'", ""),
        "blade_reynolds": ("Blade Reynolds number", "Re_c", ""),
        "curves": ("Open-water curves, model", "K_T(J), K_Q(J)", ""),
        "ship_curves": ("Open-water curves, ship", "K_TS(J), K_QS(J)", ""),
        "lowest_j": ("Lowest J of the open-water test", "J_min", ""),
        "highest_j": ("Highest J of the open-water test", "J_max", ""),
        EARLIER: ("Wake of the earlier devices, less its value as this device", "Δw_P", ""),
        "factor_axial": ("Axial factor", "f_ax", ""),
        "rudder_wake": ("Rudder wake", "w_R", ""),
        "air_drag_coefficient": ("Air drag coefficient", "C_DA", ""),
        "air_density_kg_m3": ("Air density", "ρ_A", "kg/m3"),
        "appendage_scaling": ("Scaling of the appendages", "β", ""),
        "power_correction": ("Power correction", "C_P", ""),
        "rate_correction": ("Correction of the propeller speed", "C_N", ""),
        "power_factor": ("Trial correction of the power", "c_P", ""),
        "rate_factor": ("Trial correction of the propeller speed", "c_N", ""),
        "friction_correction": ("Friction correction", "ΔC_FC", ""),
        "wake_correction": ("Wake correction", "Δw_C", ""),
        "cr_measured": ("Residuary coefficient, unfaired", "C_R", ""),
        "w_model_measured": ("Model wake, unfaired", "w_M", ""),
        "t_measured": ("Thrust deduction, unfaired", "t", ""),
        "eta_r_measured": ("Relative rotative efficiency, unfaired", "η_R", ""),
        "light_running": ("Light-running margin", "", "%"),
    }.items()
}
_CONFIDENTIAL = "The formula is confidential"


class Step(NamedTuple):
    key: str  # of the quantity in `NAMES`
    printed: str
    source: str = ""
    live: str = ""  # the right-hand side for a spreadsheet; empty where a value stands for it
    start: str = ""  # a first value, from which `live` is repeated
    repeats: int = 0
    last: str = ""  # applied to the result of the repeats


def equation(key: str, formula: str) -> str:
    """A right-hand side with its left-hand side, typeset."""
    symbol = NAMES[key].symbol
    return typeset(f"{symbol} = {formula}" if symbol else formula)


def _step(key: str, formula: str, source: str = "") -> Step:
    return Step(key, equation(key, formula), source, formula)


def _stated(key: str, text: str, source: str = "") -> Step:
    """A step that is printed, but that no spreadsheet formula computes."""
    return Step(key, typeset(text), source)


def _by_plugin(
    key: str, x: Analysis, stage: str, known: Published | None = None, **terms: str
) -> Step:
    """A plugin's step. An outside plugin's own words are printed as they are, and not typeset."""
    plugin = x.method.plugins[stage]
    declaration, known = plugin.declaration, known or published(plugin)
    terms |= _optional_terms(x)
    source = known.source + (" †" if known.is_reading else "")
    live, start = (text.format(**terms) for text in (known.formula, known.start))
    if known.printed or live:
        printed = typeset(known.printed.format(**terms)) or equation(key, live)
    elif plugin.provider.built_in:
        printed = typeset(declaration.description)
    else:
        words = _CONFIDENTIAL if declaration.confidential else declaration.description
        printed = f"By the method {declaration.name}. {words}".strip()
    return Step(key, printed, source, live, start, 14 if start else 0)


def _optional_terms(x: Analysis) -> dict[str, str]:
    resistance = analyses.resistance(x)
    scaled = x.hull.appendages and analyses.settings(x).appendage_scaling != 1
    return {
        "k_S": "k_S" if (resistance.form_factor != resistance.form_factor_ship).any() else "k",
        "less_appendages": " − (1−β) C_APP" if scaled else "",
        "plus_appendages": " + (1−β) C_APP" if scaled else "",
    }


def resistance_test_steps(x: Analysis) -> Iterator[Step]:
    if "blockage" in usage(x).plugins:
        yield _by_plugin("blockage_correction", x, "blockage")
        yield _stated("speed_model_m_s", "V_M = (1 + ΔV/V) × the carriage's speed", "†")
    yield _step("ct_model", "R_M/(½ρ_R V_M^2 S/λ^2)", "[1]")
    if x.hull.prohaska and x.method.extrapolation.form_factor_method.declaration.name == "case":
        line = "1+k is the intercept of the line through C_TM/C_FM against Fr^4/C_FM"
        yield _stated("form_factor", line, "Prohaska (1966)")
    yield _step("cr", "C_TM − (1+k) C_FM", "[1]")
    if x.hull.appendages:
        yield _stated("c_appendages", "C_APP = C_R with appendages − C_R without appendages", "†")


def propulsion_test_steps(x: Analysis) -> Iterator[Step]:
    if not (isinstance(x, Prediction) and analyses.has_runs(x)):
        return
    yield _step("corrected_resistance_n", "½ρ_R V_M^2 (S/λ^2) [(1+k) C_FM + C_R]", "†")
    tow_force = _by_plugin("ideal_tow_force_n", x, "tow_force")
    if x.method.extrapolation.clean_roughness:
        clean = typeset(", with the ΔC_F of the clean hull")
        tow_force = tow_force._replace(printed=tow_force.printed + clean)
    yield tow_force
    yield _step("kt_model", "T_M/(ρ_M n_M^2 (D/λ)^4)", "[1]")
    yield _step("kq_model", "Q_M/(ρ_M n_M^2 (D/λ)^5)", "[1]")
    if x.open_water.series:
        yield _step("blade_reynolds", "(c/λ) n_M (D/λ) √(J_M^2 + (0.75π)^2)/ν_M", "[3]")
        yield _stated("curves", "Linear in log Re_c between the curves of the series", "[3]")
    if analyses.settings(x).identity == "torque":
        yield _stated("j_model", "K_Q(J_M) = K_QM", "[3]")
        yield _stated("eta_r", "η_R = K_TM/K_T(J_M)", "[3]")
    else:
        yield _stated("j_model", "K_T(J_M) = K_TM", "[1]")
        yield _stated("eta_r", "η_R = K_Q(J_M)/K_QM", "[1]")
    yield _step("w_model", "1 − J_M n_M (D/λ)/V_M", "[1]")
    yield _step("t", "(N T_M + F − R_C)/(N T_M)", "[1]")


def resistance_steps(x: Analysis) -> Iterator[Step]:
    plugins = usage(x).plugins
    yield _step("speed_ship_m_s", "1852 V_kn/3600")
    yield _step("speed_model_m_s", "V_S/√λ", "[1]")
    yield _step("reynolds_model", "V_M (L/λ)/ν_M", "[1]; ρ and ν by [4], or as given")
    yield _step("reynolds_ship", "V_S L/ν_S", "[1]")
    yield _by_plugin("cf_model", x, "friction_line", Re="Re_M", C_F="C_FM")
    yield _by_plugin("cf_ship", x, "friction_line", Re="Re_S", C_F="C_FS")
    if plugins["form_factor_method"].declaration.name != "case":
        yield _by_plugin("form_factor", x, "form_factor_method")
    if _optional_terms(x)["k_S"] != "k":
        yield _by_plugin("form_factor_ship", x, "form_factor_method")
    for key, stage in (
        ("roughness_allowance", "roughness"),
        ("correlation_allowance", "correlation_allowance"),
        ("caa", "air_resistance"),
    ):
        if stage in plugins:
            yield _by_plugin(key, x, stage)
    more = " + ΔC_FC" if analyses.settings(x).friction_correction else ""
    if isinstance(x, Prediction) and x.wake.delta_ct is not None:
        yield _by_plugin("delta_ct", x, "wake")
        more += " + ΔC_T"
    yield _by_plugin("ct_by_method" if more else "ct_ship", x, "ship_resistance")
    if more:
        yield _step("ct_ship", f"C_TS'{more}", "†")
    yield _step("effective_power_kw", "½ρ_S V_S^3 S C_TS/1000", "[1]")


def wake_steps(x: Analysis) -> Iterator[Step]:
    if not isinstance(x, Prediction):
        return
    plugins, settings = usage(x).plugins, x.factors.settings
    if "friction_ratio" in plugins:
        yield _by_plugin("friction_ratio", x, "friction_ratio")
    wake = "w_M"
    if x.model.ship.stern != OPEN_SHAFTS:
        wake, known = "min(w_S', w_M)" if settings.cap_wake else "w_S'", published(x.method.wake)
        if known.formula and not x.model.device:
            known = Published(WITHOUT_DEVICE, source="[2]")
        if known.formula and x.wake.earlier:
            source = f"{known.source}; the sum of the steps is ours"
            known = known._replace(
                formula=f"{known.formula} + Δw_P", source=source, is_reading=True
            )
        t = "t" if x.wake.parameters.get("thrust_deduction") == "device" else "t_O"
        yield _by_plugin("w_ship_uncapped", x, "wake", known, t=t)
    wake += " − Δw_C" if settings.wake_correction else ""
    yield _step("w_ship", wake, "" if wake == "w_S'" else "†")
    for key, own in (("t_ship", x.wake.t), ("eta_r_ship", x.wake.eta_r)):
        if own is not None:
            yield _by_plugin(key, x, "wake")


def _polynomial(letter: str, count: int, slope: bool = False) -> str:
    """In J_S, with the coefficients a_0, a_1 and so on; or its derivative."""
    terms = []
    for order in range(slope, count):
        power, factor = order - slope, f"{order} " if slope and order > 1 else ""
        variable = {0: "", 1: " J_S"}.get(power, f" J_S^{power}")
        terms.append(f"{factor}{letter}_{order}{variable}")
    return " + ".join(terms)


def _advance_ratio(count: int) -> Step:
    """By Newton's method, which needs about five steps to reach rounding error."""
    value, slope = (_polynomial("a", count, x) for x in (False, True))
    return _stated("j_ship", "K_TS(J_S)/J_S^2 = K_T/J²", "[1]")._replace(
        live=f"J_S − [{value} − (K_T/J²) J_S^2]/[{slope} − 2 (K_T/J²) J_S]",
        start="(J_min + J_max)/2",
        repeats=8,
        last="within(J_S, J_min, J_max)",
    )


def powering_steps(x: Analysis) -> Iterator[Step]:
    if not isinstance(x, Prediction):
        return
    settings, ship, count = x.factors.settings, x.model.ship, len(x.open_water.ship.kt.terms)
    t, eta_r = "t" if x.wake.t is None else "t_S", "η_R" if x.wake.eta_r is None else "η_RS"
    on_thrust, on_torque, source = ("", f"/{eta_r}", "[1]")
    if settings.identity == "torque":
        on_thrust, on_torque, source = (f" {eta_r}", "", "[3]")
    yield _by_plugin("ship_curves", x, "propeller_scaling")
    yield _step("propeller_load", f"S C_TS/[2N D^2 (1−{t})(1−w_S)^2{on_thrust}]", source)
    yield _advance_ratio(count)
    yield _stated("kt_ship", "K_TS(J_S)", "[1]")._replace(live=_polynomial("a", count))
    yield _stated("kq_ship", "K_QS(J_S)", "[1]")._replace(live=_polynomial("b", count))
    c_n = "C_N " if settings.rate_correction != 1 else ""
    c_p = "C_P " if settings.power_correction != 1 else ""
    if x.method.extrapolation.has_trial_correction:
        yield from (_by_plugin(key, x, "trial_correction") for key in TRIAL_FACTORS)
        c_n, c_p = f"{c_n}c_N ", f"{c_p}c_P "
    yield _step("rpm", f"60 {c_n}(1−w_S) V_S/(J_S D)", "[1]")
    revolutions = f"(n/(60 {c_n.strip()}))" if c_n else "(n/60)"
    power = f"{c_p}N 2πρ_S D^5 {revolutions}^3 K_QS{on_torque}/1000"
    yield _step("delivered_power_kw", power, source)
    yield _step("eta_0", "J_S K_TS/(2π K_QS)", "[1]")
    yield _step("eta_h", f"(1−{t})/(1−w_S)", "[1]")
    yield _step("eta_d", f"η_0 η_H {eta_r}", "[1]")
    if ship.shaft_efficiency is not None:
        yield _step("brake_power_kw", "P_D/η_S")
    if ship.sea_margin_percent is not None:
        yield _step("service_delivered_power_kw", "P_D (1 + SM/100)")


def ship_steps(x: Analysis, with_saving: bool) -> list[Step]:
    """From the model's C_R, w, t and η_R to the ship."""
    saving = [SAVING] if with_saving else []
    steps = [*resistance_steps(x), *wake_steps(x), *powering_steps(x), *saving]
    secret = {NAMES[key].symbol for key in secret_inputs(x)}
    return [y._replace(live="") if secret.intersection(symbols(y.live)) else y for y in steps]


def secret_inputs(x: Analysis) -> set[str]:
    """The confidential settings that are numbers. A step that needs one has no live formula."""
    return secret_settings(x.method) - x.method.plugins.keys() & NAMES.keys()


TRIAL_FACTORS = ("power_factor", "rate_factor")
SAVING = _step("saving_percent", "100 (1 − P_D/P_D,base)")
LIGHT_RUNNING = _step("light_running", "100 [n/(n_MCR (P_B/P_MCR)^(1/3)) − 1]")
