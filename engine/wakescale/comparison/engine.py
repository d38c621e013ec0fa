"""The ship with its engine: trial speed, service speed and light-running margin."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array, span
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.base.validation import Range
from wakescale.base.wording import counted
from wakescale.checks.kinds import Check
from wakescale.comparison.at_power import speeds_at_power
from wakescale.comparison.log import StudyLog
from wakescale.physics.engine import light_running_percent
from wakescale.pipeline import Prediction, predict
from wakescale.pipeline.configurations import ModelConfiguration, resolve_with_power
from wakescale.pipeline.speeds import is_extended
from wakescale.records.case import Case
from wakescale.records.equipment import Engine
from wakescale.records.quantities import ENGINE, ENGINE_SPEEDS, number
from wakescale.records.results import Result, error_key
from wakescale.registry.entries import PredictionMethod

LEAST_MARGIN = 3.0  # percent; a light-running margin below it gives a warning
CREDIBLE_MARGIN = 20.0  # percent, either way; ours
_LESS_PITCH = "A propeller of less pitch would restore the margin."
_RATING = Range(5, 120, hint="It is in percent of MCR, such as 75.")


class _Match(NamedTuple):
    """A figure is NaN where the case lacks its inputs, or the tests do not reach it."""

    trial_speed_kn: float
    service_speed_kn: float
    light_running_percent: float
    unreached: str
    extended: bool = False  # a figure lies beyond the configuration's own tested speeds
    at_speeds: Prediction | None = None  # at those of the two speeds that the tests reach


def rating_kw(engine: Engine) -> float:
    """The brake power at which the margin is taken: NCR, or MCR where there is no NCR."""
    return engine.mcr_kw * (engine.ncr_percent or 100) / 100


def delivered_at_mcr(case: Case, percent: Array, log: StudyLog) -> Array:
    """P_D = η_S P_MCR percent/100, in kW."""
    for value in percent.tolist():
        _RATING.check(value, "mcr_percent")
    efficiencies = {model.ship.shaft_efficiency for model in resolve_with_power(case).values()}
    if case.engine is None:
        cause = "a percentage of MCR is asked for, but the case has no engine"
        raise InputError(cause, "Add [engine] with mcr_kw.", file=case.file, place="engine")
    if len(efficiencies) > 1:
        cause = "the configurations differ in shaft_efficiency, so no one delivered power fits all"
        remedy = "Give shaft_efficiency under [ship] only, or choose with --configuration."
        raise InputError(cause, remedy, file=case.file)
    (efficiency,) = efficiencies
    if efficiency is None:
        cause = "the percentage of MCR is taken as delivered power, so the speed is too high"
        log.findings.append(
            Finding(
                Check.ENGINE_INPUT,
                cause,
                "Give ship.shaft_efficiency.",
                size="by about 0.3 % for each 1 % of shaft loss",
                for_client=f"the shaft efficiency is not given; {cause}",
                about=tuple(case.configurations),
                of_case=True,
            )
        )
    return percent / 100 * case.engine.mcr_kw * (efficiency or 1)


def engine_figures(
    engine: Engine | None, model: ModelConfiguration, method: PredictionMethod
) -> tuple[dict[str, dict[str, float | None]], list[Finding], Prediction | None]:
    """A result's `engine` details, their findings, and the prediction at the engine's speeds."""
    if engine is None:
        return {}, [], None
    match = _match(engine, model, method)
    figures: dict[str, float | None] = {}
    for key in ENGINE:
        value = getattr(match, key)
        figures[key] = value if math.isfinite(value) else None
    figures |= dict.fromkeys(map(error_key, ENGINE_SPEEDS))
    figures |= {"extended": True} if match.extended else {}
    findings = [*_missing(engine, model), *_warnings(engine, model, method, match)]
    return {"engine": figures}, findings, match.at_speeds if engine.ncr_percent else None


def _match(engine: Engine, model: ModelConfiguration, method: PredictionMethod) -> _Match:
    trial = service = margin = math.nan
    if not (engine.ncr_percent or engine.mcr_rpm):
        return _Match(trial, service, margin, "")
    brake, sea_margin = rating_kw(engine), model.ship.sea_margin_percent
    # At one speed the sea margin raises the power, so in service the calm-water power is less.
    shares = [1.0]
    if engine.ncr_percent and sea_margin is not None:
        shares.append(1 / (1 + sea_margin / 100))
    delivered = as_array(shares) * brake * (model.ship.shaft_efficiency or 1)
    speed, unreached = speeds_at_power(model, method, delivered)
    if engine.ncr_percent:
        trial, service = [*map(float, model.ship_knots(speed)), math.nan][:2]
    reached = speed[np.isfinite(speed)]
    at_speeds = predict(model, method, reached) if reached.size else None
    if engine.mcr_rpm and at_speeds and math.isfinite(speed[0]):
        rate = at_speeds.power.rpm[0]
        margin = float(light_running_percent(rate, brake, engine.mcr_kw, engine.mcr_rpm))
    extended = is_extended(predict(model, method).tested, reached).any()
    return _Match(
        trial, service, margin, unreached.cause if unreached else "", bool(extended), at_speeds
    )


def _missing(engine: Engine, model: ModelConfiguration) -> Iterator[Finding]:
    def lacking(key: str, words: str, effect: str) -> Finding:
        found = note(Check.ENGINE_INPUT, f"without {key}, {effect}")
        return found._replace(for_client=f"{words} is not given, so {effect}")

    if not engine.ncr_percent:
        effect = "there is no trial or service speed"
        effect += ", and the light-running margin is taken at MCR" if engine.mcr_rpm else ""
        yield lacking("engine.ncr_percent", "the normal continuous rating", effect)
    elif model.ship.sea_margin_percent is None:
        yield lacking("ship.sea_margin_percent", "a sea margin", "there is no service speed")
    if not engine.mcr_rpm:
        yield lacking(
            "engine.mcr_rpm", "the propeller speed at MCR", "there is no light-running margin"
        )
    if model.ship.shaft_efficiency is None and (engine.ncr_percent or engine.mcr_rpm):
        effect = "delivered power stands in for brake power"
        yield lacking("ship.shaft_efficiency", "the shaft efficiency", effect)


def _warnings(
    engine: Engine, model: ModelConfiguration, method: PredictionMethod, match: _Match
) -> Iterator[Finding]:
    margin = match.light_running_percent
    if match.unreached:
        cause = "the tests do not reach the engine's power, so some of its figures are not given"
        remedy = "Nothing is extrapolated. Check mcr_kw, which is summed over the shafts."
        yield Finding(Check.ENGINE_GAP, cause, remedy, model.name, match.unreached)
    if abs(margin) > CREDIBLE_MARGIN:
        cause = "the propeller speed is far from the engine's"
        remedy = "Check mcr_rpm, which is the propeller speed after any gear."
        yield Finding(Check.ENGINE_RATE, cause, remedy, model.name, f"by {margin:+.0f} %")
    elif model.device and margin < LEAST_MARGIN:
        before = math.nan
        if model.baseline:
            with suppress(NotApplicableError, PluginError):  # the baseline's result says so
                before = _match(engine, model.baseline, method).light_running_percent
        if not before <= margin:
            start = f"from {before:.2f} % to " if math.isfinite(before) else ""
            cause = f'"{model.name}" takes the light-running margin {start}below {LEAST_MARGIN:g} %'
            size, about = f"{number(margin, '.2f')} %", (model.name,)
            yield Finding(Check.LIGHT_RUNNING, cause, _LESS_PITCH, method.name, size, about=about)


def with_merged_margins(findings: Sequence[Finding], results: Sequence[Result]) -> list[Finding]:
    """The findings, with one warning of a low light-running margin in place of three or more."""
    low = [finding for finding in findings if finding.kind == Check.LIGHT_RUNNING]
    if len({finding.cause for finding in low}) < 3:
        return list(findings)
    warned = {(*finding.about, finding.where) for finding in low}
    margins: dict[str, list[float]] = {}
    for result in results:
        if (result.configuration, result.method) in warned and "engine" in result.details:
            margin = result.details["engine"]["light_running_percent"]
            margins.setdefault(str(result.configuration), []).append(margin)
    cause = f"a device takes the light-running margin below {LEAST_MARGIN:g} %"
    sizes = {name: f"{span(as_array(own), '.2f')} %" for name, own in margins.items()}
    if len({result.method for result in results}) > 1:
        sizes = {
            name: f"{size} by {counted(len(margins[name]), 'method')}"
            for name, size in sizes.items()
        }
    return [finding for finding in findings if finding.kind != Check.LIGHT_RUNNING] + [
        Finding(Check.LIGHT_RUNNING, cause, _LESS_PITCH, name, size) for name, size in sizes.items()
    ]
