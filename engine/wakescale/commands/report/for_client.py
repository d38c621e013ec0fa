"""From the studies that were run to the contents of the client's report."""

from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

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
from wakescale.comparison.run import Comparison
from wakescale.output.comparison.outcome import ComparisonOutcome, study_of
from wakescale.output.side_by_side import side_by_side
from wakescale.physics.interpolation import half_knots
from wakescale.pipeline.sharing import shared_work
from wakescale.plugin import WakeMethod
from wakescale.records.case import Case
from wakescale.records.methods import title_of
from wakescale.records.quantities import show
from wakescale.records.results import Point, Result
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
        sweeps = _sweeps(chosen, predictions)
    even = tuple(map(_agreeing, _at_half_knots(tested, record.results, view), design.results))
    return ReportContents(
        case=case,
        primary=primary,
        by_design=log.primary is not None,
        chosen=design,
        design=side_by_side(design),
        design_basis=_design_basis(studies),
        tested=attrs.evolve(record, results=agreeing),
        even=attrs.evolve(record, results=even),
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
        at_eedi_rating=_at_eedi_rating(tested, titles),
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
    return "The design point is in the middle of the tested speeds that all configurations share."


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


def _at_half_knots(
    tested: Comparison, results: Sequence[Result], view: ClientView
) -> tuple[Result, ...]:
    """Each of these results at the whole and half knots inside its own tested range."""
    ranges = [half_knots(result["speed_kn"]) for result in results if result.size > 1]
    speeds = sorted({speed for own in ranges for speed in own.tolist()})
    again = tested.again(tested.case.configurations, speed_kn=speeds) if speeds else None
    even = {
        (x.configuration, x.method): x for x in map(view.result, again.results if again else ())
    }
    found = []
    for result in results:
        own = even.get((result.configuration, result.method))
        found.append(own if own and own.size > 1 and result.size > 1 else result)
    return tuple(found)


def _at_eedi_rating(tested: Comparison, titles: Mapping[str, str]) -> dict[tuple[str, str], Point]:
    engine, found = tested.case.engine, {}
    by_power: dict[float, list[str]] = {}
    for name, model in tested.models.items() if engine else ():
        assert engine is not None
        delivered = engine.mcr_kw * EEDI_RATING / 100 * (model.ship.shaft_efficiency or 1)
        by_power.setdefault(delivered, []).append(name)
    for delivered, names in by_power.items():
        again = tested.again(names, power_kw=[delivered])
        for result in again.results if again else ():
            if result.size and result.configuration in names:
                found[str(result.configuration), titles[result.method]] = result.points[0]
    return found
