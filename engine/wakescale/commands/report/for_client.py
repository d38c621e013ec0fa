"""From the studies that were run to the contents of the client's report."""

from collections.abc import Iterable

import attrs
import numpy as np

from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.commands.report.axial_sweep import sweep
from wakescale.commands.report.client_view import ClientView
from wakescale.commands.report.contents import (
    EEDI_RATING,
    Analyses,
    OtherMethods,
    ReportContents,
    Sweep,
    with_power,
)
from wakescale.commands.report.gathering import Studies
from wakescale.comparison.at_power import speeds_at_power
from wakescale.comparison.run import Comparison
from wakescale.output.comparison.outcome import ComparisonOutcome, study_of
from wakescale.output.side_by_side import side_by_side
from wakescale.pipeline.sharing import shared_work
from wakescale.plugin import WakeMethod
from wakescale.records.case import Case
from wakescale.records.methods import title_of
from wakescale.records.quantities import show
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod


def report_contents(studies: Studies) -> ReportContents:
    tested, chosen, every = studies[:3]
    case, log = tested.case, tested.log
    titles = {x.name: title_of(log.methods, x.name) for x in every.entries}
    methods = {x.name: x for x in every.entries if isinstance(x, PredictionMethod)}
    view = ClientView(methods, {**_analyses(every), **_analyses(tested)}, titles)
    primary = titles[tested.entries[0].name] if len(tested.entries) == 1 else None

    def shown(results: Iterable[Result], wanted: bool = True) -> tuple[Result, ...]:
        return tuple(x for x in results if (primary in (None, x.method)) == wanted)

    whole = view.study(studies.study)
    design = attrs.evolve(whole, results=shown(whole.results))
    record = design if chosen is tested else view.study(study_of(tested))
    agreeing = tuple(map(_agreeing, record.results, design.results))
    predictions = view.titled(_analyses(chosen))
    varied: dict[str, list[Result]] = {}
    for result in (view.result(x) for x in studies.varied if x.status == "ok"):
        varied.setdefault(str(result.configuration), []).append(result)
    others = {key: x for key, x in view.titled(_analyses(every)).items() if key not in predictions}
    with np.errstate(all="ignore"), shared_work(chosen.work):
        sweeps, eedi_speeds = _sweeps(chosen, predictions), _eedi_speeds(case, predictions)
    return ReportContents(
        case=case,
        primary=primary,
        by_design=log.primary is not None,
        chosen=design,
        design=side_by_side(design),
        design_basis=_design_basis(studies),
        tested=attrs.evolve(record, results=agreeing),
        record=record,
        predictions=predictions,
        analyses=view.titled(_analyses(tested)),
        findings=log.titled(view.findings(log.findings)),
        others=OtherMethods(
            shown(whole.results, False), others, log.titled(view.findings(studies.other_findings))
        ),
        rankings=ComparisonOutcome.of(whole).designs or (),
        titles=titles,
        families=_families(case),
        sweeps=sweeps,
        eedi_speeds=eedi_speeds,
        load_variation=varied,
        secret_parameters=view.secret_parameters,
        public_plugins=view.public_plugins,
    )


def _analyses(comparison: Comparison) -> Analyses:
    found: Analyses = {**comparison.predictions, **comparison.hull_predictions}
    keys = ((str(x.configuration), x.method) for x in comparison.results)
    return {key: found[key] for key in keys if key in found}


def _design_basis(studies: Studies) -> str:
    if studies.is_asked or all(x.size < 2 for x in studies.tested.results):
        return ""
    if studies.chosen is studies.tested:
        return "The design point of each configuration is the middle one of its tested speeds."
    return "The design point is the middle one of the tested speeds that all configurations share."


def _agreeing(tested: Result, design: Result) -> Result:
    """A tested speed that prints as the design speed takes the design point's values.

    Otherwise 14.998 and 15.000 kn would give two powers, both at "15.00 kn".
    """
    if design.size != 1 or not tested.size:
        return tested
    printed = show("speed_kn", design["speed_kn"][0])
    same = np.array([show("speed_kn", x) == printed for x in tested["speed_kn"].tolist()])
    columns = {
        key: np.where(same, design[key], x) if key in design.columns and x.ndim == 1 else x
        for key, x in tested.columns.items()
    }
    return attrs.evolve(tested, columns=columns)


def _families(case: Case) -> dict[str, list[str]]:
    families: dict[str, list[str]] = {}
    for name in case.configurations:
        first = case._campaign[name].family
        members = families.setdefault(first, [first])
        members += [name] if name != first else []
    return families


def _sweeps(comparison: Comparison, predictions: Analyses) -> dict[str, Sweep]:
    """With a primary method, only by that method."""
    log, found = comparison.log, {}
    installed = [] if log.primary else list(log.registry.all(WakeMethod))
    for name, model in comparison.models.items():
        own = with_power(x for key, x in predictions.items() if key[0] == name)
        if comparison.case.baseline(name) and (swept := sweep(model, own, installed)):
            found[name] = swept
    return found


def _eedi_speeds(case: Case, predictions: Analyses) -> dict[tuple[str, str], float]:
    found = {}
    for x in with_power(predictions.values()) if case.engine else ():
        assert case.engine is not None
        delivered = case.engine.mcr_kw * EEDI_RATING / 100 * (x.model.ship.shaft_efficiency or 1)
        try:
            speed = speeds_at_power(x.model, x.method, np.array([delivered]))[0]
        except (NotApplicableError, PluginError):
            continue
        if np.isfinite(speed[0]):
            found[x.model.name, x.method.name] = float(x.model.ship_knots(speed)[0])
    return found
