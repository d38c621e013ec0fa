"""The steps of the calculation. The appendix prints them, and the sheet `Check` computes them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from wakescale.commands.report import analyses
from wakescale.commands.report.analyses import Analysis, secret_settings, usage
from wakescale.commands.report.formulas import ZERO, FormulaWriter
from wakescale.commands.report.model_states import model_states
from wakescale.commands.report.names import NAMES, Step, equation, input_symbols
from wakescale.commands.report.notation import symbols
from wakescale.output.symbols import own_symbol, typeset
from wakescale.physics.constants import GRAVITY
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.uses import uses
from wakescale.plugin import WakeMethod
from wakescale.registry.guard import Installed

_CONFIDENTIAL = "The formula is confidential"


def _step(key: str, formula: str, source: str = "") -> Step:
    return Step(key, equation(key, formula), source, formula)


def _stated(key: str, text: str, source: str = "") -> Step:
    """A step that is printed, but that no spreadsheet formula computes."""
    return Step(key, typeset(text), source)


def formula_writer(
    x: Analysis, stage: str, own_symbols: Mapping[str, str] = {}, owner: str = ""
) -> FormulaWriter | None:
    """For the formula of a stage's plugin, if it declares one that a client may see."""
    plugin, given = _as_stated(x, stage), uses(x)[stage].input
    if owner == "cf_model":  # the friction line's last call is for the ship
        given = x.resistance.model_line_input
    if not plugin.declaration.parsed or x.method.plugins[stage].declaration.confidential:
        return None
    known, resistance = {**input_symbols(), **own_symbols}, x.resistance
    if (resistance.form_factor == resistance.form_factor_ship).all():
        known["form_factor_ship"] = "k"
    if not x.hull.appendages:
        known["c_appendages"] = ZERO
    if not x.setup.fitting.stages:
        known |= {"w_bare": "w_M", "t_bare": "t"}
    if stage in secret_settings(x.method) and plugin.parameters:
        return None
    if stage == "form_factor_method":
        del known["form_factor"]  # its input is the case's k, and k is its result
    if stage == "wake" and isinstance(x, Prediction):
        parameters = x.wake.parameters
    else:
        parameters = plugin.parameters_for(vars(given).get("device"))
    taken = {quantity.symbol for quantity in NAMES.values()}
    taken -= {"J_M"} if stage == "propulsion_analysis" else set()  # there it is the advance ratio
    return FormulaWriter(plugin.declaration.parsed, given, parameters, known, owner or stage, taken)


def _as_stated(x: Analysis, stage: str) -> Installed[Any]:
    """For a bare hull, a wake method is stated as the simpler one that it claims to be."""
    plugin = x.method.plugins[stage]
    if stage == "wake" and not x.setup.fitting.stages and plugin.provider.built_in:
        for claim in (y for y in plugin.declaration.identities if y.without_device):
            return plugin.registry.get(WakeMethod, claim.same_as)
    return plugin


def _source(x: Analysis, stage: str) -> str:
    declaration = _as_stated(x, stage).declaration
    source = f"{declaration.source} †" if declaration.is_unchecked else str(declaration.source)
    if stage == "wake" and analyses.printed_ratio(x, declaration):
        source += ", but with another friction ratio"
    return source


def _in_words(key: str, x: Analysis, stage: str) -> Step:
    """An outside plugin's own words are printed as they are, and not typeset."""
    plugin = x.method.plugins[stage]
    words = _CONFIDENTIAL if plugin.declaration.confidential else plugin.declaration.description
    if plugin.provider.built_in:
        return _stated(key, words, _source(x, stage))
    return Step(key, f"By the method {plugin.declaration.name}. {words}".strip(), _source(x, stage))


def _by_plugin(
    keys: str | Mapping[int, str],
    x: Analysis,
    stage: str,
    own_symbols: Mapping[str, str] = {},
    around: str = "{}",
) -> Iterator[Step]:
    """The named lines of a plugin's formula, and its results. `keys` has each result's quantity."""
    owner = keys if own_symbols and isinstance(keys, str) else ""  # the plugin runs twice
    writer, source = formula_writer(x, stage, own_symbols, owner), _source(x, stage)
    done: set[str] = set()
    for index, key in ({0: keys} if isinstance(keys, str) else keys).items():
        if writer is None:
            yield _in_words(key, x, stage)
            continue
        text, start = writer.result(index, NAMES[key].symbol)
        values = writer.values
        is_live = writer.is_live and all(map(_is_number, values.values()))
        for symbol, line in writer.lines.items():
            if symbol not in done:
                step = Step(symbol, equation(symbol, line), source, line * is_live)
                yield step._replace(values=values if is_live else {})
        done |= writer.lines.keys()
        text = around.format(text)
        step = Step(key, equation(key, text), source)
        if is_live:
            step = step._replace(live=text, start=start, repeats=writer.repeats * bool(start))
        yield step._replace(values=values if is_live else {})


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) or (
        isinstance(value, np.ndarray) and value.ndim < 2
    )


def _curves_step(x: Analysis) -> Step:
    if not (writer := formula_writer(x, "propeller_scaling", AT_OPEN_WATER_POINTS)):
        return _in_words("ship_curves", x, "propeller_scaling")
    points = " and ".join(writer.result(index, "")[0] for index in (0, 1))
    lines = ", ".join(f"{symbol} = {line}" for symbol, line in writer.lines.items())
    text = f"K_TS and K_QS are fitted to the points {points}" + (lines and f", with {lines}")
    return _stated("ship_curves", text, _source(x, "propeller_scaling"))


def resistance_test_steps(x: Analysis) -> Iterator[Step]:
    if "blockage" in usage(x).plugins:
        yield from _by_plugin("blockage_correction", x, "blockage", {"speed_m_s": "V_C"})
        yield _stated(
            "speed_model_m_s", "V_M = (1 + ΔV/V) V_C, where V_C is the carriage's speed", "†"
        )
    yield _step("ct_model", "R_M/(½ρ_R V_M^2 S/λ^2)", "[1]")
    if x.hull.prohaska and not x.method.extrapolation.is_on("form_factor_method"):
        line = "1+k is the intercept of the line through C_TM/C_FM against Fr^4/C_FM"
        yield _stated("form_factor", line, "Prohaska (1966)")
    yield _step("cr", "C_TM − (1+k) C_FM", "[1]")
    if x.hull.appendages:
        yield _stated("c_appendages", "C_APP = C_R with appendages − C_R without appendages", "†")


def propulsion_test_steps(x: Analysis) -> Iterator[Step]:
    if not (isinstance(x, Prediction) and analyses.has_runs(x)):
        return
    yield _step("corrected_resistance_n", "½ρ_R V_M^2 (S/λ^2) [(1+k) C_FM + C_R]", "†")
    *lines, tow_force = _by_plugin(
        "ideal_tow_force_n", x, "tow_force", around="½ρ_M V_M^2 (S/λ^2) [{}]"
    )
    yield from lines
    if x.method.extrapolation.clean_roughness:
        clean = typeset(", with the ΔC_F of the clean hull")
        tow_force = tow_force._replace(printed=tow_force.printed + clean)
    yield tow_force
    yield _step("kt_model", "T_M/(ρ_M n_M^2 (D/λ)^4)", "[1]")
    yield _step("kq_model", "Q_M/(ρ_M n_M^2 (D/λ)^5)", "[1]")
    if x.open_water.series:
        yield _step(
            "blade_reynolds", "(c/λ) n_M (D/λ) √(J_M^2 + (0.75π)^2)/ν_M", "The radius is ours †"
        )
        yield _stated(
            "curves",
            "Linear in log Re_c between the curves of the series",
            "The idea is from [2]; the interpolation is ours †",
        )
    results = dict(enumerate(("w_model", "t", "eta_r")))
    for step in _by_plugin(results, x, "propulsion_analysis"):
        is_advance_ratio = step.key == own_symbol("propulsion_analysis", "J_M")
        yield step._replace(key="j_model") if is_advance_ratio else step


def resistance_steps(x: Analysis) -> Iterator[Step]:
    plugins = usage(x).plugins
    yield _step("speed_ship_m_s", "1852 V_kn/3600")
    yield _step("speed_model_m_s", "V_S/√λ", "[1]")
    yield _step("reynolds_model", "V_M (L/λ)/ν_M", "[1]; ρ and ν by [3], or as given")
    yield _step("reynolds_ship", "V_S L/ν_S", "[1]")
    if "froude" in usage(x).read:
        yield _step("froude", f"V_S/√({GRAVITY} L)")
    yield from _by_plugin("cf_model", x, "friction_line", {"reynolds": "Re_M"})
    yield from _by_plugin("cf_ship", x, "friction_line", {"reynolds": "Re_S"})
    if x.method.extrapolation.is_on("form_factor_method"):
        resistance = x.resistance
        differs = (resistance.form_factor != resistance.form_factor_ship).any()
        results = {0: "form_factor"} | ({1: "form_factor_ship"} if differs else {})
        yield from _by_plugin(results, x, "form_factor_method")
    for key, stage in (
        ("roughness_allowance", "roughness"),
        ("correlation_allowance", "correlation_allowance"),
        ("caa", "air_resistance"),
    ):
        if stage in plugins:
            yield from _by_plugin(key, x, stage)
    more = " + ΔC_FC" if analyses.settings(x).friction_correction else ""
    if isinstance(x, Prediction) and x.wake.delta_ct is not None:
        yield _in_words("delta_ct", x, "wake")
        more += " + ΔC_T"
    yield from _by_plugin("ct_by_method" if more else "ct_ship", x, "ship_resistance")
    if more:
        yield _step("ct_ship", f"C_TS'{more}", "†")
    yield _step("effective_power_kw", "½ρ_S V_S^3 S C_TS/1000", "[1]")


def wake_steps(x: Analysis) -> Iterator[Step]:
    if not isinstance(x, Prediction):
        return
    plugins, settings = usage(x).plugins, x.factors.settings
    if "friction_ratio" in plugins:
        yield from _by_plugin("friction_ratio", x, "friction_ratio")
    wake = "w_M"
    if x.model.ship.stern != OPEN_SHAFTS:
        wake = "min(w_S', w_M)" if settings.cap_wake else "w_S'"
        around = "{} + Δw_P" if x.wake.earlier else "{}"
        *lines, step = _by_plugin("w_ship_uncapped", x, "wake", around=around)
        if step.live:
            yield from model_states(x, formula_writer(x, "wake"), [*lines, step])
        yield from lines
        if step.live and x.wake.earlier:
            step = step._replace(source=f"{step.source}; the sum of the steps is ours †")
        yield step
    wake += " − Δw_C" if settings.wake_correction else ""
    yield _step("w_ship", wake, "" if wake == "w_S'" else "†")
    for key, own in (("t_ship", x.wake.t), ("eta_r_ship", x.wake.eta_r)):
        if own is not None:
            yield _in_words(key, x, "wake")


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
        on_thrust, on_torque, source = (f" {eta_r}", "", "The full-scale form is ours †")
    yield _curves_step(x)
    yield _step("propeller_load", f"S C_TS/[2N D^2 (1−{t})(1−w_S)^2{on_thrust}]", source)
    yield _advance_ratio(count)
    yield _stated("kt_ship", "K_TS(J_S)", "[1]")._replace(live=_polynomial("a", count))
    yield _stated("kq_ship", "K_QS(J_S)", "[1]")._replace(live=_polynomial("b", count))
    c_n = "C_N " if settings.rate_correction != 1 else ""
    c_p = "C_P " if settings.power_correction != 1 else ""
    if x.method.extrapolation.is_on("trial_correction"):
        yield from _by_plugin(dict(enumerate(TRIAL_FACTORS)), x, "trial_correction")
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


AT_OPEN_WATER_POINTS = {"j": "J", "kt": "K_T", "kq": "K_Q", "reynolds": "Re_c"}
TRIAL_FACTORS = ("power_factor", "rate_factor")
SAVING = _step("saving_percent", "100 (1 − P_D/P_D,base)")
LIGHT_RUNNING = _step("light_running", "100 [n/(n_MCR (P_B/P_MCR)^(1/3)) − 1]")
