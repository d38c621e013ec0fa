"""Everything that a report shows, gathered from the other studies."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.base.findings import Finding
from wakescale.commands.common.log import StudyLog
from wakescale.commands.compare.comparison import Comparison, compare_case, tables_read
from wakescale.commands.compare.outcome import ComparisonOutcome
from wakescale.commands.load_variation.coefficients import vary_load
from wakescale.commands.report.kinds import ReportFinding
from wakescale.commands.uncertainty.intervals import with_intervals
from wakescale.output.study import Study
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.sharing import shared_work
from wakescale.plugin import WakeMethod
from wakescale.records.case import Case
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod

AXIAL = "factor_axial"
Predictions = Mapping[tuple[str, str], Prediction]  # by configuration and entry


class Sweep(NamedTuple):
    """A device over the whole range of the axial factor: factors by speeds."""

    formula: str
    speed_ship: Array
    factor: Array
    w_ship: Array
    saving_percent: Array
    places: Mapping[str, float]  # the entries that stand for some factor


class ReportContents(NamedTuple):
    case: Case
    chosen: Study  # at the speed or power asked for, else the same as `tested`
    tested: Study
    predictions: Predictions  # behind `chosen`
    analyses: Predictions  # behind `tested`
    findings: Sequence[Finding]
    sweeps: Mapping[str, Sweep]
    load_variation: Mapping[str, list[Result]]  # the complete results, by configuration

    def first_analyses(self) -> dict[str, Prediction]:
        """For each configuration, its first entry's: with the device as hull, if any has it so."""
        first: dict[str, Prediction] = {}
        for (name, _), x in self.analyses.items():
            if name not in first or (first[name].model.as_propulsor and not x.model.as_propulsor):
                first[name] = x
        return first


def by_curves(predictions: Iterable[Prediction]) -> list[list[Prediction]]:
    """In groups that have the same open-water tests, and the same curves for the ship."""
    groups: dict[tuple[object, ...], list[Prediction]] = {}
    for x in predictions:
        tests = x.model.propulsor
        terms = (term.tobytes() for curve in x.open_water.ship for term in curve.terms)
        groups.setdefault((tests.test, tests.low, tests.series, *terms), []).append(x)
    return list(groups.values())


def gather(
    case: Case,
    log: StudyLog,
    speed_kn: Sequence[float],
    power_kw: Sequence[float],
    samples: int | None,
    seed: int,
    progress: Callable[[int], None] | None = None,
) -> ReportContents:
    if len(speed_kn) + len(power_kw) > 1:
        raise InputError("a report answers at one speed or one power", "Give one.")
    tested = compare_case(case, log)
    chosen = compare_case(case, log, speed_kn, power_kw) if speed_kn or power_kw else tested
    varied: Sequence[Result] = ()
    if any(item.load_variation for item in case.configurations.values()):
        try:
            varied = vary_load(case, log).results
        except InputError as error:
            cause = f"no load variation is shown: {error}"[:-1]
            plain = "the load variation test could not be analysed, and is not shown"
            log.findings.append(Finding(ReportFinding.NO_LOAD_VARIATION, cause, for_client=plain))
    aside = [*(tested.results if chosen is not tested else ()), *varied]
    failures = [x for x in aside if x.status == "failed"]
    for result in failures:
        cause, name = f"a plot has a gap: {result.reason}", str(result.configuration)
        plain = "some points could not be computed, so a table or a plot has a gap"
        log.findings.append(Finding(ReportFinding.PLOT_GAP, cause, "", name, for_client=plain))
    study = chosen.study() if samples is None else with_intervals(chosen, samples, seed, progress)
    outcome = attrs.evolve(ComparisonOutcome.of(study), tables=tables_read(case))
    study = attrs.evolve(
        study,
        outcome=outcome,
        details=outcome.details(),
        incomplete=bool(failures) or not study.ok,
    )
    sweeps = {name: _sweep(chosen, name) for name, x in case.configurations.items() if x.device}
    complete: dict[str, list[Result]] = {}
    for result in varied:
        if result.status == "ok":
            complete.setdefault(str(result.configuration), []).append(result)
    return ReportContents(
        case,
        study,
        attrs.evolve(tested.study(), results=study.results) if chosen is tested else tested.study(),
        chosen.predictions,
        tested.predictions,
        tuple(log.findings),
        {name: sweep for name, sweep in sweeps.items() if sweep},
        complete,
    )


def _sweep(comparison: Comparison, name: str) -> Sweep | None:
    """Under the first entry that has an axial factor, else the first such installed method."""
    own = [x for (configuration, _), x in comparison.predictions.items() if configuration == name]
    if not own or own[0].model.baseline is None:
        return None
    installed = comparison.log.registry.all(WakeMethod)
    entries = [x.method for x in own]
    entries += [
        PredictionMethod(x.declaration.name, x, {}, entries[0].extrapolation) for x in installed
    ]
    method = next((x for x in entries if _has_axial_factor(x)), None)
    if method is None:
        return None
    factor = np.linspace(0, 1, 41)
    speed = np.unique(np.concatenate([x.factors.conditions.speed for x in own]))
    swept = method._replace(parameters={**method.parameters, AXIAL: factor[:, None]})
    try:
        with np.errstate(all="ignore"), shared_work(comparison.work):
            prediction = predict(comparison.models[name], swept, speed)
            baseline = predict_baseline(prediction, method)
    except (NotApplicableError, PluginError):
        return None
    assert baseline is not None
    claimed = {x.same_as: x.at[AXIAL] for x in method.wake.declaration.identities if AXIAL in x.at}
    places = {
        x.method.name: x.wake.parameters.get(AXIAL, claimed.get(x.method.wake.declaration.name))
        for x in own
    }
    saving = saving_percent(prediction.power.delivered_kw, baseline.power.delivered_kw)
    shape = (factor.size, speed.size)
    return Sweep(
        method.wake.declaration.name,
        prediction.factors.resistance.speed_ship,
        factor,
        np.broadcast_to(prediction.wake.ship, shape),
        np.broadcast_to(saving, shape),
        {entry: place for entry, place in places.items() if place is not None},
    )


def _has_axial_factor(method: PredictionMethod) -> bool:
    declared = method.wake.declaration.parameters
    return any(x.name == AXIAL and x.type is float and (x.low, x.high) == (0, 1) for x in declared)
