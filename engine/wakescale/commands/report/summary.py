"""The summary of a case that names no ship as built: each result at the design point."""

import re
from collections.abc import Iterator, Sequence

from wakescale.base.findings import Finding
from wakescale.commands.report import design_point, engine, savings, wording
from wakescale.commands.report.cells import (
    Part,
    PrintedColumn,
    between,
    in_parts,
    in_words,
    numeral,
    numerals,
    quantity_cells,
    quantity_columns,
    table,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import POWER, SAVING, TOTAL, Row, by_row, name, place
from wakescale.commands.report.kinds import ReportFinding
from wakescale.commands.uncertainty import outcome as uncertainty
from wakescale.comparison.designs import DesignRanking
from wakescale.output.blocks import Answer, Table, Text
from wakescale.output.comparison.design_tables import conclusions
from wakescale.output.comparison.method_tables import labelled
from wakescale.output.error_statement import error_statement
from wakescale.output.side_by_side import SideBySide
from wakescale.records.campaign import RETEST_IN_TOTAL
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Point, baseline_label, has_earlier_steps, label_of

_EFFECTIVE = "effective_power_kw"


def parts(contents: ReportContents) -> Iterator[Part]:
    rows = design_point.rows(contents)
    yield from _one_answer(contents, rows) if contents.primary else _comparison(contents)
    yield from map(Text, savings.retest_sentences(contents))
    if rows:
        yield results_table(contents, rows)
        yield from intervals(contents, rows)
        if basis := " ".join(filter(None, basis_of_results(contents))):
            yield Text(basis)
    yield from closing(contents)


def closing(contents: ReportContents) -> Iterator[Part]:
    """What has no result, and whether there are warnings."""
    yield from map(Text, wording.skips_and_failures(contents, contents.chosen.results))
    if count := len(wording.warnings(contents, contents.findings)):
        some = f"the {count} warnings" if count > 1 else "the warning"
        if contents.tested.details.get("suspect_runs"):
            yield Text("The tests contain a suspect run, which may make these results wrong.")
        yield Text(f"Read these results together with {some} under “Method and assumptions”.")


def unanswered(contents: ReportContents) -> Iterator[Finding]:
    """The ships as built for which the primary method has no result at the design point."""
    answered = {row.result.configuration for row in design_point.rows(contents)}
    for own in contents.case.configurations if contents.primary else ():
        if contents.campaign[own].as_built and own not in answered:
            cause = f"the ship as built, {contents.campaign[own].title}, has no result"
            remedy = "The reason is given at the end of the summary."
            yield Finding(ReportFinding.NO_ANSWER, f"{cause} by {contents.primary}", remedy)


def _one_answer(contents: ReportContents, rows: Sequence[Row]) -> Iterator[Part]:
    yield Text(f"The prediction is by the method {contents.primary}.")
    found = {row.compared.configuration: row for row in rows}
    campaign = contents.campaign
    covered = {row.result.baseline for row in rows if row.point.get(SAVING) is not None}
    for ranking in rankings(contents):
        covered |= {x.configuration for x in ranking.designs}
        best = found[ranking.designs[0].configuration]
        count = sum(x.rank is not None for x in ranking.designs)
        lead = (
            f"Of the {count} designs on {campaign.label(ranking.baseline)}, {label_of(best.result)}"
        )
        has = "is the best" if _uses_retests(contents, ranking) else "has the largest saving"
        yield Answer(f"{lead} {has}. {_answer(contents, best)}")
        yield Text(verdict(contents, ranking))
    for configuration, row in found.items():
        if campaign[configuration].is_retest:
            continue
        if configuration not in covered or _is_unranked(contents, row):
            yield Answer(_answer(contents, row))


def _uses_retests(contents: ReportContents, ranking: DesignRanking) -> bool:
    return any(contents.campaign[x].is_retest for pair in ranking.same_day_tests for x in pair)


def verdict(contents: ReportContents, ranking: DesignRanking) -> str:
    sentences = conclusions(ranking, contents.titles, contents.campaign)
    return " ".join(map(_with_minus_signs, sentences))


def _with_minus_signs(text: str) -> str:
    return re.sub(r"(?<= )-(?=\d)", "−", text)


def rankings(contents: ReportContents) -> list[DesignRanking]:
    """Those that the primary method makes. Its skip never lets another method give the answer."""
    return [
        x
        for x in contents.rankings
        if x.lead is not None and contents.primary in (None, contents.titles[x.method])
    ]


def _is_unranked(contents: ReportContents, row: Row) -> bool:
    ranked = {x.configuration for ranking in rankings(contents) for x in ranking.designs}
    return row.point.get(SAVING) is not None and row.compared.configuration not in ranked


def _answer(contents: ReportContents, row: Row) -> str:
    point, subject = row.point, name(contents, row.result.configuration)
    at = f"At {row.compared.place}"
    if POWER not in point:
        return f"{at}, {subject} has an effective power of {in_words(point, _EFFECTIVE)}."
    by_speed = row.compared.key == "speed_kn"
    outcome = (
        f"takes {in_words(point, POWER)}" if by_speed else f"makes {in_words(point, 'speed_kn')}"
    )
    text = f"{at} with {subject}, the ship {outcome} at {in_words(point, 'rpm')}."
    campaign, same_speed = contents.campaign, "" if by_speed else " at the same speed"
    if has_earlier_steps(row.result) and point.get(TOTAL) is not None:
        start = campaign.label(campaign.start_of(row.result.configuration))
        text += (
            f" The total saving in delivered power is {in_words(point, TOTAL)} against "
            f"{start}{same_speed}."
        )
        if campaign[row.result.configuration].total_passes_retest:
            text += f" {RETEST_IN_TOTAL}"
    if point.get(SAVING) is not None:
        baseline = campaign[row.result.baseline]
        what = "of the last step" if has_earlier_steps(row.result) else "in delivered power"
        against = f"against {baseline.label()}{same_speed}"
        text += f" The saving {what} is {in_words(point, SAVING)} {against}"
        if baseline.is_retest:
            power, original = in_words(point, "baseline_power_kw"), campaign.label(baseline.parent)
            text += f", which repeats the tests of {original} and takes {power}"
        text += "."
    if point.get("extended"):
        text += " This result lies beyond the configuration's own tested speeds."
    return text


def _comparison(contents: ReportContents) -> Iterator[Part]:
    yield Text("This report compares several methods. None of them is chosen to give the answer.")
    every = contents.design
    for compared in sorted(every, key=lambda x: x.baseline is None):
        subject = name(contents, compared.configuration)
        if sum(x.configuration == compared.configuration for x in every) > 1:
            subject += f" by {', '.join(x.method for x, _ in compared.rows)}"
        yield Text(
            f"{subject}: {' '.join(_ranges(contents, compared)) if compared.rows else 'no result.'}"
        )
    for ranking in contents.rankings:
        yield from design_tables(contents, ranking)
        yield Text(verdict(contents, ranking))


def _ranges(contents: ReportContents, compared: SideBySide) -> Iterator[str]:
    def extent(key: str) -> str:
        return f"{between(compared.extent(key) or [], QUANTITIES[key].form)} {QUANTITIES[key].unit}"

    if not compared.extent(POWER):
        yield f"at {compared.place} the effective power is {extent(_EFFECTIVE)}."
        return
    by_speed = compared.key == "speed_kn"
    outcome = f"takes {extent(POWER)}" if by_speed else f"makes {extent('speed_kn')}"
    yield f"at {compared.place} the ship {outcome} at {extent('rpm')}."
    if ends := compared.extent(SAVING):
        baseline = baseline_label(compared.first)
        yield f"The saving in delivered power is {extent(SAVING)} against {baseline}."
        if len(labelled(compared)) > 1:
            yield f"The spread between methods is {ends[1] - ends[0]:.2f} percentage points."
    if has_earlier_steps(compared.first) and compared.extent(TOTAL):
        start = contents.campaign.label(contents.campaign.start_of(compared.configuration))
        yield f"The total saving is {extent(TOTAL)} against {start}."
    if any(point.get("extended") for _, point in compared.rows):
        yield "This result lies beyond the configuration's own tested speeds."


def design_tables(contents: ReportContents, ranking: DesignRanking) -> Iterator[Table]:
    """Designs down, with the best first, and methods across."""
    designs = ranking.designs
    at = (
        f"{ranking.speed_kn:.2f} kn"
        if ranking.speed_kn
        else f"{ranking.delivered_power_kw:,.0f} kW"
    )
    methods = [x for x in contents.titles if any(x in y.saving_percent for y in designs)]
    for some in in_parts(methods):
        columns = [PrintedColumn("Design", [name(contents, x.configuration) for x in designs])]
        for method in some:
            cells = [numeral(x.saving_percent.get(method), ".2f", "", x.extended) for x in designs]
            columns.append(PrintedColumn(contents.titles[method], cells))
        baseline = contents.campaign.label(ranking.baseline)
        caption = f"The designs' savings in percent against {baseline} at {at}"
        yield table(f"{caption}{wording.part_of(methods, some, contents.titles)}.", columns)


def results_table(contents: ReportContents, rows: Sequence[Row]) -> Table:
    ranks = {x.configuration: x.rank for y in rankings(contents) for x in y.designs if x.rank}
    if contents.primary:
        family = {x: i for i, names in enumerate(contents.families.values()) for x in names}
        rows = sorted(
            rows,
            key=lambda x: (
                family[x.compared.configuration],
                len(contents.campaign[x.compared.configuration].chain),
                ranks.get(x.compared.configuration, 0),
            ),
        )
    points = [x.point for x in rows]
    columns = []
    if any(POWER not in x for x in points):
        more = (
            ()
            if any(POWER in x for x in points)
            else ("form_factor", "ct_ship", "resistance_ship_kn")
        )
        for key in (*more, _EFFECTIVE):
            columns += quantity_columns(points, key, True)
    columns += quantity_columns(
        points, POWER if rows[0].compared.key == "speed_kn" else "speed_kn", True
    )
    if any(x.get("rpm") for x in points):
        columns.append(PrintedColumn(QUANTITIES["rpm"].heading, quantity_cells(points, "rpm")))
    columns += quantity_columns(points, SAVING, True)
    if any(has_earlier_steps(x.result) for x in rows):
        columns += quantity_columns(points, TOTAL)
    columns += quantity_columns(points, "speed_gain_kn")
    against = []
    if contents.primary:
        if ranks:
            places = [ranks.get(x.compared.configuration) for x in rows]
            columns.append(PrintedColumn("Rank", numerals(places, ".0f")))
        columns += engine.speed_at_eedi_rating(contents, rows)
        if any(x.get(SAVING) is not None for x in points):
            baselines = [x.result.baseline for x in rows]
            titles = [contents.campaign[x].title if x else "–" for x in baselines]
            against.append(PrintedColumn("Saving against", titles))
    by = f"by {contents.primary}" if contents.primary else "by each method"
    return by_row(contents, f"The prediction {place(contents)}, {by}.", rows, columns, against)


def intervals(contents: ReportContents, rows: Sequence[Row]) -> Iterator[Table]:
    points: list[Point] = [x.point for x in rows]
    columns = []
    for key in (POWER, "rpm", SAVING):
        ends = [x.get(f"{key}_interval") or [None, None] for x in points]
        for i, word in enumerate(("from", "to")) if any(x[0] is not None for x in ends) else ():
            form = QUANTITIES[key].form
            cells = [
                numeral(x[i], form, "", bool(y.get("extended")))
                for x, y in zip(ends, points, strict=True)
            ]
            columns.append(PrintedColumn(word, cells, QUANTITIES[key].heading))
    if columns:
        caption = f"The 95 % intervals {place(contents)}. {uncertainty.basis(contents.chosen)}"
        yield by_row(contents, caption, rows, columns)


def basis_of_results(contents: ReportContents) -> Iterator[str]:
    found = [x for x in contents.design if x.rows]
    yield contents.design_basis
    if len(found) > len({x.configuration for x in found}):
        yield "The correction for blockage gives some methods speeds of their own."
    yield error_statement(contents.chosen.results)
    if contents.others.results:
        yield "The effect of the choice of method is shown under “Sensitivity to the method”."
