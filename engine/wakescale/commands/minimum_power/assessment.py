"""The IMO's minimum propulsion power: by the guideline's defaults, and by each entry's tests."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array, span
from wakescale.base.errors import InputError, NotApplicableError, located
from wakescale.base.findings import Finding, Reason, note
from wakescale.checks import methods, plausibility
from wakescale.checks.kinds import Check
from wakescale.checks.settings import overridden_settings
from wakescale.commands.common.sea_trials import NO_CORRELATION
from wakescale.commands.minimum_power import guideline, overload_checks, particulars
from wakescale.commands.minimum_power.guideline import AdverseLoad
from wakescale.commands.minimum_power.levels import levels_met, limit_power
from wakescale.commands.minimum_power.outcome import MinimumPowerFinding, MinimumPowerOutcome
from wakescale.commands.minimum_power.overload import Overload, analyse_overload, overload_test
from wakescale.comparison.columns import factor_columns, own_columns, plugin_details
from wakescale.comparison.log import StudyLog, blank_result
from wakescale.output.finishing import finish_study
from wakescale.output.study import Study
from wakescale.physics import minimum_power as formulas
from wakescale.physics import powering, propeller
from wakescale.physics.self_propulsion import thrust_needed
from wakescale.pipeline import Prediction
from wakescale.pipeline.configurations import ModelConfiguration, resolve_with_power, resting_on
from wakescale.pipeline.open_water import OpenWaterCurves, fit_open_water
from wakescale.pipeline.power import operating_point
from wakescale.pipeline.sharing import shared_work
from wakescale.pipeline.ship_propeller import Powering, ShipFactors
from wakescale.pipeline.uses import credits
from wakescale.pipeline.wake import ScaledWake, ship_propeller
from wakescale.pipeline.wake_steps import ship_wake
from wakescale.plugin import TrialCorrection, WakeInput
from wakescale.plugin.wake import BASELINE_INPUTS
from wakescale.records.case import Case
from wakescale.records.methods import Entry
from wakescale.records.particulars import Ship
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result, unfinished
from wakescale.records.settings import Settings
from wakescale.registry.entries import (
    BrokenEntry,
    PredictionMethod,
    prepare,
    settings_used,
    sharing_extrapolations,
)
from wakescale.registry.guard import MissingInputsError

DEFAULT = "imo-default"
CAVEAT = (
    "this is an aid to design, and not a statutory approval. Level 1's lines and the formulas of "
    "the resistance (X_s with Watanabe's k, X_w, X_d and X_r) were read second-hand, not in "
    "MEPC.1/Circ.850/Rev.3 itself"
)
_OF_THE_MODEL = (
    "speed_model_m_s",
    "blockage_correction",
    "reynolds_model",
    "ideal_tow_force_n",
    "tow_force_n",
    "rate_model_rps",
    "thrust_model_n",
    "j_model",
    "w_model",
    "t",
    "eta_r",
    "friction_ratio",
)


def assess(case: Case, log: StudyLog) -> Study:
    models = resolve_with_power(case)
    with located(case.file), shared_work():
        ships = [model.ship for model in models.values()]
        particulars.require(ships, case.engine)
        assessment = _prepared(case, log)
        log.findings += [
            note(MinimumPowerFinding.IMO_CAVEAT, CAVEAT),
            *plausibility.screen(case, models),
        ]
        results = [
            result for model in models.values() for result in assessment.results(model, ships)
        ]
    ship = case.ship if case.ship.type and case.ship.deadweight_t else ships[0]
    outcome = MinimumPowerOutcome(
        in_scope=guideline.in_scope(ship),
        level_1_kw=guideline.level_1_kw(ship),
        mcr_kw=case.engine.mcr_kw if case.engine else None,
    )
    return finish_study(log, outcome, results, case)


def _prepared(case: Case, log: StudyLog) -> "_Assessment":
    if DEFAULT in log.methods.entries:
        cause = "this name stands for the guideline's own factors"
        file = log.methods.file.name if log.methods.file else ""
        raise InputError(cause, "Rename the entry.", file=file, place=f"methods.{DEFAULT}")
    only_default = log.only == (DEFAULT,)
    log.only = tuple(name for name in log.only if name != DEFAULT)
    entries = log.entries(case)
    entry = Entry(wake="ittc1978", settings=guideline.SETTINGS)
    default = prepare(DEFAULT, entry, log.methods, log.registry, case.analysis, case.file)
    if isinstance(default, BrokenEntry):
        raise default.error
    default = _at_low_speed(default, log)
    tested = any(x.overload for x in case.configurations.values()) and not only_default
    if log.only and not tested:
        text = f"there is no overload test for {', '.join(log.only)} to scale"
        log.findings.append(note(MinimumPowerFinding.NO_OVERLOAD, text))
    entries = sharing_extrapolations(
        x if isinstance(x, BrokenEntry) else _at_low_speed(x, log) for x in entries if tested
    )
    return _Assessment(case, log, default, entries)


def _at_low_speed(method: PredictionMethod, log: StudyLog) -> PredictionMethod:
    """The method without its trial correlation, and for a clean hull."""
    extrapolation, step = method.extrapolation, TrialCorrection.step
    changes: dict[str, Any] = {**NO_CORRELATION, step.setting: step.off}
    if attrs.evolve(extrapolation.settings, **changes) != extrapolation.settings:
        text = "the trial correlation belongs to trial speeds, and is not applied at 2 kn"
        log.findings.append(note(Check.NO_CORRELATION, text))
    extrapolation = extrapolation.using({step.setting: log.registry.get(TrialCorrection, step.off)})
    if clean := extrapolation.clean_roughness:
        text = "the guideline assumes a clean hull, so fouling is not applied"
        log.findings.append(note(MinimumPowerFinding.CLEAN_HULL, text))
        changes["roughness"] = clean.declaration.name
        extrapolation = extrapolation.using({"roughness": clean})
    settings = attrs.evolve(extrapolation.settings, **changes)
    extrapolation = attrs.evolve(extrapolation, settings=settings, clean_roughness=None)
    return method._replace(extrapolation=extrapolation)


@attrs.frozen
class _Assessment:
    case: Case
    log: StudyLog
    default: PredictionMethod
    entries: list[PredictionMethod | BrokenEntry]

    def results(self, model: ModelConfiguration, ships: Sequence[Ship]) -> list[Result]:
        log, test = self.log, model.configuration.overload
        of_ship = particulars.findings(model.name, model.ship, ships, self.case.engine)
        log.findings += [x._replace(about=(model.name,), of_case=True) for x in of_ship]
        of_test = list(overload_checks.screen_overload(model, test)) if test else []

        def blank(name: str) -> Result:
            details = levels_met(model.ship, self.case.engine)
            return attrs.evolve(blank_result(self.case, model.name, name), details=details)

        return [
            log.guarded(blank(DEFAULT), partial(self._by_default, model, blank(DEFAULT))),
            *(
                log.attempt(method, blank(method.name), partial(self._by_test, model, of_test))
                for method in self.entries
                if overload_test(model)
            ),
        ]

    def _by_default(self, model: ModelConfiguration, blank: Result) -> Result:
        extrapolation = self.default.extrapolation
        w, t = as_array([formulas.WAKE]), as_array([formulas.THRUST_DEDUCTION])
        load = guideline.adverse_load(model, extrapolation, t)
        curves = fit_open_water(model.propulsor, extrapolation).ship
        used = ("friction_line", "form_factor_method", "propeller_scaling")
        settings, plugins = settings_used(self.default, {}), self.default.credits()
        blank = attrs.evolve(
            blank,
            settings={key: settings[key] for key in used},
            plugins={key: plugins[key] for key in used},
        )
        power = _power(model, curves, extrapolation.settings, load, w, t)
        return self._with_point(blank, model, curves, load, power, {"t": t})

    def _by_test(
        self,
        configuration: ModelConfiguration,
        screened: list[Finding],
        method: PredictionMethod,
        blank: Result,
    ) -> Result:
        found = analyse_overload(configuration, method, self.default.extrapolation)
        factors, curves = found.factors, found.factors.open_water.ship
        self._note(
            configuration,
            [*screened, *overload_checks.overload_findings(found)]
            if configuration.configuration.overload
            else [],
        )
        if reason := _not_reduced(found):
            return unfinished(blank, "failed", Finding(Reason.NO_OPERATING_POINT, reason))
        wake = _ship_wake(found, method)
        t = factors.t if wake.t is None else wake.t
        load = guideline.adverse_load(configuration, self.default.extrapolation, t)
        power = _power(configuration, curves, factors.settings, load, wake.ship, t)
        stages = (factors.model, method, factors.hull, factors.open_water, factors, factors)
        prediction = Prediction(*stages, wake, power)
        self._note(configuration, [*methods.findings(prediction), *overridden_settings(method)])
        self._note(configuration, plausibility.wake_findings(wake, method.name, factors.settings))
        if wake.eta_r is not None or wake.delta_ct is not None:
            text = f"the minimum power uses only w and t from {method.wake}, not its eta_R or C_TS"
            self.log.findings.append(note(MinimumPowerFinding.W_AND_T_ALONE, text))
        blank = attrs.evolve(
            blank,
            settings=settings_used(method, wake.parameters, configuration.setup.loading),
            plugins=credits(prediction),
            details={**blank.details, **plugin_details(prediction)},
        )
        more = {
            **{key: x for key, x in factor_columns(factors).items() if key in _OF_THE_MODEL},
            "w_ship_uncapped": wake.by_method,
            "w_model_standard_error": found.w_standard_error,
            "t_standard_error": found.force_line.slope_error,
            **own_columns(wake),
        }
        return self._with_point(blank, configuration, curves, load, power, more)

    def _note(self, model: ModelConfiguration, findings: Iterable[Finding]) -> None:
        self.log.findings += [x._replace(where=x.where or model.name) for x in findings]

    def _with_point(
        self,
        blank: Result,
        model: ModelConfiguration,
        curves: OpenWaterCurves,
        load: AdverseLoad,
        power: Powering,
        more: dict[str, Real],
    ) -> Result:
        if not np.isfinite(power.delivered_kw).all():
            return unfinished(
                blank, "failed", Finding(Reason.NO_OPERATING_POINT, _no_point(curves, power))
            )
        engine = self.case.engine
        brake = power.delivered_kw / (model.ship.shaft_efficiency or np.nan)
        limit = limit_power(engine, power.rpm)
        if engine and engine.limit and np.isnan(limit).any():
            cause = (
                "the propeller speed needed is outside the engine's limit curve, "
                "so level 2 has no verdict"
            )
            size = f"{span(power.rpm, '.1f')} rpm, against {span(engine.limit.rpm, '.4g')}"
            remedy = "Extend [engine.limit]; its rpm are those of the propeller."
            self._note(
                model, [Finding(MinimumPowerFinding.OUTSIDE_LIMIT, cause, remedy, size=size)]
            )
        values = {**_columns(curves, load, power, brake), "limit_power_kw": limit, **more}
        keys = dict.fromkeys([*(key for key in QUANTITIES if key in values), *values])
        return attrs.evolve(
            blank,
            columns={key: np.atleast_1d(values[key]) for key in keys},
            details={**blank.details, **levels_met(model.ship, engine, float((limit - brake)[0]))},
        )


def _ship_wake(found: Overload, method: PredictionMethod) -> ScaledWake:
    base = found.factors.model.bare
    fixed = {"speed": found.load.hull.speed_ship, "eta_r": as_array([formulas.ETA_R])}

    def at_two_knots(x: WakeInput) -> WakeInput:
        return x.replace(_propeller=attrs.evolve(ship_propeller(found.factors), fixed=fixed))

    try:
        return ship_wake(method, found.factors, at_two_knots)
    except MissingInputsError as error:
        if (
            base
            and base.name not in resting_on(found.factors)
            and set(error.names) <= set(BASELINE_INPUTS)
        ):
            raise NotApplicableError(f'it needs an overload test of "{base.name}" too') from None
        raise


def _power(
    model: ModelConfiguration,
    curves: OpenWaterCurves,
    settings: Settings,
    load: AdverseLoad,
    w: Array,
    t: Array,
) -> Powering:
    ct = load.total / load.hull.reference_ship
    ship = ShipFactors(load.hull.speed_ship, ct, w, t, as_array([formulas.ETA_R]))
    return operating_point(model, curves, settings, ship)


def _columns(
    curves: OpenWaterCurves, load: AdverseLoad, power: Powering, brake: Array
) -> dict[str, Real]:
    ship, turning = power.ship, 2 * np.pi * power.rpm / 60
    kt, kq = (curve(power.j) for curve in curves)
    eta_0, eta_h = propeller.efficiency(power.j, kt, kq), powering.hull_efficiency(ship.t, ship.w)
    return {
        "speed_kn": formulas.SPEED_KN,
        "wave_height_m": load.weather.wave_height,
        "wind_speed_m_s": load.weather.wind_speed,
        "form_factor_ship": load.hull.form_factor_ship,
        "cf_ship": load.hull.cf_ship,
        "calm_resistance_kn": load.calm / 1e3,
        "wind_resistance_kn": load.wind / 1e3,
        "wave_resistance_kn": load.waves / 1e3,
        "rudder_resistance_kn": load.rudder / 1e3,
        "resistance_ship_kn": load.total / 1e3,
        "effective_power_kw": load.total * ship.speed / 1e3,
        "thrust_kn": thrust_needed(load.total, 0.0, ship.t) / 1e3,
        "w_ship": ship.w,
        "t_ship": ship.t,
        "eta_r_ship": ship.eta_r,
        "j_ship": power.j,
        "kt_ship": kt,
        "kq_ship": kq,
        "eta_0": eta_0,
        "eta_h": eta_h,
        "eta_d": eta_0 * eta_h * ship.eta_r,
        "rpm": power.rpm,
        "torque_knm": power.delivered_kw / turning,
        "brake_torque_knm": brake / turning,
        "delivered_power_kw": power.delivered_kw,
        "brake_power_kw": brake,
    }


def _not_reduced(found: Overload) -> str | None:
    if np.isfinite(found.factors.w).all():
        return None
    curve = found.factors.open_water.behind.kt
    return (
        f"fewer than two overload runs lie inside the open-water table (J from {curve.low:g} to "
        f"{curve.high:g}). Check the units, the scale and diameter_m, or extend the table to J = 0"
    )


def _no_point(curves: OpenWaterCurves, power: Powering) -> str:
    ship = power.ship
    if not (np.all(ship.w < 1) and np.all(ship.t < 1)):
        return (
            f"w_S = {ship.w[0]:.3f} and t = {ship.t[0]:.3f} describe no real ship. "
            "Check the overload tests, the baseline's too"
        )
    return (
        f"the ship's load K_T/J^2 = {power.load[0]:.4g} is outside the open-water table (J from "
        f"{curves.kt.low:g} to {curves.kt.high:g}). Nothing is extrapolated, "
        "so extend the table to J = 0"
    )
