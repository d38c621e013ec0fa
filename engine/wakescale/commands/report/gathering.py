"""Running the studies that a report needs.

A primary method runs alone through all of them. The other methods run at the design point only.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding
from wakescale.checks.given_form_factor import once_for_each_hull
from wakescale.commands.load_variation.coefficients import vary_load
from wakescale.commands.report.kinds import ReportFinding
from wakescale.commands.uncertainty.intervals import with_intervals
from wakescale.comparison.as_built import design_speed, steps_to
from wakescale.comparison.designs import rank_designs
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import Comparison, compare_case, tables_read
from wakescale.output.comparison.outcome import ComparisonOutcome, study_of
from wakescale.output.study import Study, with_findings
from wakescale.physics.interpolation import half_knots, within_speeds
from wakescale.records.case import Case
from wakescale.records.results import Result


class DesignPoint(NamedTuple):
    """At most one of the lists has a value."""

    speed_kn: Sequence[float] = ()
    power_kw: Sequence[float] = ()
    mcr_percent: Sequence[float] = ()


class Studies(NamedTuple):
    tested: Comparison
    chosen: Comparison  # `tested` itself, where the design point is a middle speed
    every: Comparison  # all methods at the design point; `chosen` itself without a primary method
    varied: Sequence[Result]  # of the load variation
    is_asked: bool  # the user gave the design point
    other_findings: Sequence[Finding]  # those that only the methods beside the primary one give
    study: Study  # for the analyst: all methods at the design point


def run_studies(
    case: Case,
    log: StudyLog,
    asked: DesignPoint,
    samples: int | None,
    seed: int,
    progress: Callable[[int], None] | None = None,
) -> Studies:
    if sum(map(len, asked)) > 1:
        cause = "a report has one design point, but several speeds or powers are given"
        raise InputError(cause, "Give one speed, one power or one percentage of MCR.")
    own, several = log, len(log.chosen()) > 1
    if log.primary and several:
        own = attrs.evolve(log, only=(log.primary,), findings=[*log.findings], files=[], unfit={})
    elif several:
        log.note(
            ReportFinding.NO_PRIMARY,
            "no primary method is named, so the report compares the methods and gives no single "
            'answer; name one with --primary NAME, or with primary = "NAME" in the methods file',
        )
    tested = compare_case(case, own)
    has_built = any(setup.as_built for setup in case._campaign)
    point = asked if any(asked) or not (log.primary or has_built) else _common_speed(tested)
    every = chosen = compare_case(case, own, *point) if any(point) else tested
    if own is not log:
        # The engine's figures take long. Of the other methods, only a ship as built shows them.
        engine = case.engine if has_built else None
        targets = chosen.speed_kn.tolist(), chosen.power_kw.tolist()
        every = compare_case(attrs.evolve(case, engine=engine), log, *targets)
    varied = _load_variation(case, own)
    gaps = _gaps([*(tested.results if chosen is not tested else ()), *varied])
    own.findings += gaps
    study = study_of(chosen) if samples is None else with_intervals(chosen, samples, seed, progress)
    tables, designs = tables_read(case), rank_designs(every)
    outcome = attrs.evolve(ComparisonOutcome.of(study), tables=tables, designs=designs)
    study = attrs.evolve(study, outcome=outcome, details=outcome.details())
    known = {(x.kind, x.cause, x.where) for x in own.findings}
    every_finding = once_for_each_hull([*own.findings, *log.findings])
    further = [x for x in every_finding if (x.kind, x.cause, x.where) not in known]
    if every is not chosen:
        study = with_findings(_with_other_methods(study, every), *log.titled(further))
    study = attrs.evolve(study, incomplete=bool(gaps) or not study.ok)
    return Studies(tested, chosen, every, varied, any(asked), further, study)


def _common_speed(tested: Comparison) -> DesignPoint:
    """For one answer: the middle of the speeds that every configuration reaches.

    For a ship as built it is a whole or half knot, if they share one. Else it is a tested speed.
    """
    speeds_run = (
        x["speed_kn"][x.columns.get("extended", np.zeros(x.size)) == 0]
        for x in tested.results
        if x.size
    )
    ranges = [x for x in speeds_run if x.size]
    if not ranges:
        return DesignPoint()
    shortest = min(ranges, key=len)
    choices, campaign = [shortest], tested.case._campaign
    if built := [name for name in tested.case.configurations if campaign[name].as_built]:
        as_in_compare = np.array(design_speed(tested, steps_to(campaign, built[0])))
        choices[:0] = [as_in_compare, half_knots(shortest)]
    for speeds in choices:
        shared = speeds[np.all([within_speeds(x, speeds) for x in ranges], axis=0)]
        if shared.size:
            return DesignPoint([float(shared[shared.size // 2])])
    return DesignPoint()


def _load_variation(case: Case, log: StudyLog) -> Sequence[Result]:
    if any(item.load_variation for item in case.configurations.values()):
        try:
            return vary_load(case, log).results
        except InputError as error:
            cause = f"no load variation is shown: {error}"[:-1]
            plain = "the load variation test could not be analysed, and is not shown"
            log.findings.append(Finding(ReportFinding.NO_LOAD_VARIATION, cause, for_client=plain))
    return ()


def _gaps(results: Sequence[Result]) -> list[Finding]:
    """For the failures that the study at the design point does not show."""
    plain = "some results could not be computed, so a table or a plot has a gap"
    return [
        Finding(
            ReportFinding.PLOT_GAP,
            f"a plot has a gap: {x.reason}",
            where=str(x.configuration),
            for_client=plain,
        )
        for x in results
        if x.status == "failed"
    ]


def _with_other_methods(study: Study, every: Comparison) -> Study:
    own, others = {(x.configuration, x.method): x for x in study.results}, study_of(every)
    results = tuple(own.get((x.configuration, x.method), x) for x in others.results)
    return attrs.evolve(study, results=results, errors=others._errors)
