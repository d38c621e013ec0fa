"""The report's first page, where the case names the ship as built: the answers for the client."""

from collections.abc import Iterator, Sequence

from wakescale.checks.words import listed
from wakescale.commands.report import design_point, engine, savings, summary
from wakescale.commands.report.cells import (
    Part,
    PrintedColumn,
    between,
    in_words,
    moved,
    numeral,
    quantity_cells,
    quantity_columns,
    table,
    uncertainties,
)
from wakescale.commands.report.contents import EEDI_RATING, ReportContents
from wakescale.commands.report.design_point import POWER, SAVING, TOTAL, Row
from wakescale.comparison.as_built import step_rows, steps_to
from wakescale.comparison.designs import DesignRanking
from wakescale.output.blocks import Answer, Table, Text
from wakescale.output.comparison.design_tables import lead_size
from wakescale.records.campaign import RETEST_IN_TOTAL
from wakescale.records.quantities import ENGINE, QUANTITIES, Quantity
from wakescale.records.results import Point, error_key

_EFFECTIVE = "effective_power_kw"
_AT_EEDI, _RATED_RPM = "eedi_speed_kn", "rated_rpm"
_PART = "saving of the last steps"  # in words, at a loading that has no total saving


def parts(contents: ReportContents) -> Iterator[Part]:
    rows = design_point.rows(contents)
    figures = {name: _figures(contents, name, rows) for name in contents.built}
    figures = {name: by_method for name, by_method in figures.items() if by_method}
    yield Text(_introduction(contents))
    for finding in summary.unanswered(contents):
        yield Answer(f"{finding.cause[0].upper()}{finding.cause[1:]}. {finding.remedy}")
    for name, by_method in figures.items():
        yield Answer(_answer(contents, name, by_method))
    if figures:
        yield _answers_table(contents, figures)
        yield from _steps(contents, next(iter(figures)))
    yield from (Text(_choice(contents, ranking)) for ranking in summary.rankings(contents))
    yield from map(Text, savings.retest_sentences(contents))
    if rows:
        built = [row for row in rows if row.result.as_built]
        yield from summary.intervals(contents, built)
        yield Text(" ".join(filter(None, summary.basis_of_results(contents))))
        yield from moved([summary.results_table(contents, rows)])
        yield from moved(summary.intervals(contents, rows))
    yield from summary.closing(contents)


def rivals(contents: ReportContents) -> Iterator[Part]:
    """The choices between rivals in full. Without a ship as built, the summary has them."""
    for ranking in summary.rankings(contents) if contents.built else ():
        yield from summary.design_tables(contents, ranking)
        yield Text(summary.verdict(contents, ranking))


def _introduction(contents: ReportContents) -> str:
    campaign, (first, *_) = contents.campaign, contents.built
    steps = [campaign[name] for name in steps_to(campaign, first)]
    titles = [step.title for step in steps[1:] if not step.is_retest]
    text = f"The ship as built is {steps[0].title}."
    if titles:
        text = f"Beyond {steps[0].title}, the ship as built has {listed(titles)}."
    if contents.primary:
        return f"{text} The prediction is by {contents.primary}."
    return f"{text} No method is chosen to give the answer, so each range is that of all methods."


def _figures(contents: ReportContents, name: str, rows: Sequence[Row]) -> list[Point]:
    """By each method: the ship's results at the design point, and its figures with the engine."""
    found = []
    for row in (row for row in rows if row.result.configuration == name):
        figures = {**row.result.details.get("engine", {}), **row.point}
        if not design_point.is_whole_saving(row.result):
            figures[_PART] = figures.get(TOTAL) is not None and in_words(figures, TOTAL)
            figures[TOTAL] = None
        figures["extended"] = row.point.get("extended")
        if contents.case.engine and "engine" in row.result.details:
            margin = figures["light_running_percent"]
            figures[_RATED_RPM] = engine.propeller_speed_at_rating(contents.case.engine, margin)
        rated = contents.at_eedi_rating.get((name, row.result.method))
        if rated and not design_point.is_at_eedi_rating(contents):
            figures[_AT_EEDI] = rated["speed_kn"]
            figures[error_key(_AT_EEDI)] = rated.get(error_key("speed_kn"))
        figures["beyond"] = {
            **dict.fromkeys(
                (*ENGINE, _RATED_RPM), row.result.details.get("engine", {}).get("extended")
            ),
            _AT_EEDI: rated and rated.get("extended"),
        }
        figures[error_key(row.compared.key)] = None  # that value was given
        found.append(figures)
    return found


def _quantities(contents: ReportContents) -> dict[str, Quantity]:
    """The rows of the table of answers."""
    given = contents.case.engine
    rating = "NCR" if given and given.ncr_percent else "MCR"
    labels = {
        "trial_speed_kn": "Speed at NCR on trial, in calm water",
        "service_speed_kn": "Speed at NCR in service, with the sea margin",
        _AT_EEDI: f"Speed at {EEDI_RATING}\u00a0% of MCR, in calm water",
        _RATED_RPM: f"Propeller speed at {rating} on trial",
        "light_running_percent": "Light-running margin",
        "speed_kn": "Design point: ship speed",
        POWER: "Design point: delivered power",
        _EFFECTIVE: "Design point: effective power",
        "rpm": "Design point: propeller speed",
        TOTAL: "Design point: total saving in delivered power",
    }
    known = QUANTITIES | ENGINE | {_AT_EEDI: QUANTITIES["speed_kn"], _RATED_RPM: QUANTITIES["rpm"]}
    return {key: known[key]._replace(label=label) for key, label in labels.items()}


def _values(by_method: Sequence[Point], key: str) -> list[float]:
    is_replaced = key == _EFFECTIVE and any(POWER in figures for figures in by_method)
    return [] if is_replaced else [x[key] for x in by_method if x.get(key) is not None]


def _is_beyond(by_method: Sequence[Point], key: str) -> bool:
    return any(figures["beyond"].get(key, figures["extended"]) for figures in by_method)


def _answer(contents: ReportContents, name: str, by_method: Sequence[Point]) -> str:
    quantities, campaign = _quantities(contents), contents.campaign

    def words(key: str) -> str:
        """Such as "14.44 ± 0.02 kn", or the range of the methods. It is empty without a value."""
        if not (values := _values(by_method, key)):
            return ""
        form = quantities[key].form_for(values)
        errors = [] if by_method[1:] else uncertainties(by_method, key)
        sizes = [between(values, form), *(numeral(error, form) for error in errors)]
        return f"{' ± '.join(sizes)} {quantities[key].unit}"

    sentences = []
    if trial := words("trial_speed_kn"):
        margin, service = campaign[name].ship.sea_margin_percent, words("service_speed_kn")
        in_service = service and f", and {service} with {margin:g} % sea margin"
        sentences.append(f"At NCR the ship makes {trial} on trial{in_service}.")
    elif service := words("service_speed_kn"):
        sentences.append(f"At NCR the ship makes {service} with the sea margin.")
    if not sentences or name == contents.built[0]:
        power = f"takes {words(POWER)} at {words('rpm')}"
        power = power if words(POWER) else f"has an effective power of {words(_EFFECTIVE)}"
        sentences.append(f"At {words('speed_kn')} the ship {power}.")
    if saving := words(TOTAL):
        start = campaign.label(campaign.start_of(name))
        sentences.append(f"The total saving is {saving} against {start}.")
        sentences += [RETEST_IN_TOTAL] if campaign[name].total_passes_retest else []
    if any(_is_beyond(by_method, key) for key in quantities):
        sentences.append("The results marked * in the table lie beyond its own tested speeds.")
    return f"{contents.loading(name)}: {' '.join(sentences)}"


def _answers_table(contents: ReportContents, figures: dict[str, list[Point]]) -> Table:
    quantities = _quantities(contents)
    keys = [key for key in quantities if any(_values(own, key) for own in figures.values())]
    columns = [PrintedColumn("The ship as built", [quantities[key].heading for key in keys])]
    caption = f"The ship as built.{engine.ratings_in_words(contents.case.engine)}"
    for name, by_method in figures.items():
        cells: dict[str, list[str]] = {}
        for key in keys:
            values = _values(by_method, key)
            form, is_beyond = quantities[key].form_for(values), _is_beyond(by_method, key)
            ends = {"value": min} if contents.primary else {"lowest": min, "highest": max}
            for heading, end in ends.items():
                value = end(values) if values else None
                cells.setdefault(heading, []).append(numeral(value, form, "", is_beyond))
            errors = [x for x in uncertainties(by_method, key) if x and values]
            cells.setdefault("±", []).append(numeral(max(errors), form) if errors else "")
        over = contents.loading(name)
        columns += [PrintedColumn(heading, own, over) for heading, own in cells.items() if any(own)]
        if (
            TOTAL in keys
            and contents.campaign[name].fitting.devices
            and not _values(by_method, TOTAL)
        ):
            caption += f" {over} has no total saving, for lack of a result without the devices."
            if contents.primary and (part := by_method[0].get(_PART)):
                start = contents.campaign[contents.campaign.start_of(name)].title
                caption += f" Against {start} it saves {part}."
    return table(caption, columns)


def _steps(contents: ReportContents, name: str) -> Iterator[Table]:
    """The steps that lead to the ship as built, at one loading."""
    campaign, method = contents.campaign, contents.main_method
    names = steps_to(campaign, name)
    found = {
        compared.configuration: point
        for compared in contents.design
        for result, point in compared.rows
        if result.method == method
    }
    points = [found.get(step, {}) for step in names]
    if not any(point.get(SAVING) is not None for point in points[1:]):
        return
    titles, points = step_rows(campaign, names, points)
    columns = [PrintedColumn("Step", titles)]
    if len({f"{point['speed_kn']:.2f}" for point in points if point}) > 1:
        columns += quantity_columns(points, "speed_kn")
    columns += [
        PrintedColumn(QUANTITIES[x].heading, quantity_cells(points, x)) for x in (POWER, "rpm")
    ]
    for column in quantity_columns(points, SAVING):
        renamed = {"span" if column.span else "heading": "Saving of the step [%]"}
        columns.append(column._replace(**renamed))
    columns += quantity_columns(points, TOTAL) if names[2:] else []
    at = design_point.place(contents)
    yield table(f"{contents.loading(name)}: the steps {at}, by {method}.", columns)


def _choice(contents: ReportContents, ranking: DesignRanking) -> str:
    """One sentence on a choice between rivals."""
    campaign = contents.campaign
    best, second = (campaign.label(design.configuration) for design in ranking.designs[:2])
    text = f"Of the designs on {campaign.label(ranking.baseline)}, {best} is ahead of {second}"
    text = text if contents.primary else f"By {contents.titles[ranking.method]}, o{text[1:]}"
    lead, error = ranking.lead or 0.0, ranking.lead_uncertainty
    if error is None:
        text += f" by {lead:.2f} percentage points, with no known uncertainty"
    else:
        text += f" by {lead:.2f} ± {error:.2f} percentage points, which is {lead_size(lead, error)}"
    fitted = {campaign[x].original for name in contents.built for x in campaign[name].chain}
    chosen = [x.configuration for x in ranking.designs if x.configuration in fitted]
    if chosen and ranking.designs[0].configuration not in chosen:
        text += f"; the ship as built has {campaign.label(chosen[0])}"
    return f"{text}."
