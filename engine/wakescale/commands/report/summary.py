"""The report's first page: power, rate and saving at the design point."""

from collections.abc import Iterator, Sequence

from wakescale.commands.common.side_by_side import SideBySide, side_by_side
from wakescale.commands.common.tables import title
from wakescale.commands.compare.outcome import heading, labelled
from wakescale.commands.report import wording
from wakescale.commands.report.cells import Part, PrintedColumn, between, numerals, table, titled
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.uncertainty import outcome as uncertainty
from wakescale.output import rounding
from wakescale.output.blocks import Table, Text
from wakescale.output.rounding import Point
from wakescale.output.study import Study
from wakescale.records.quantities import ENGINE, QUANTITIES

POWER, SAVING = "delivered_power_kw", "saving_percent"


def parts(contents: ReportContents) -> Iterator[Part]:
    study = contents.chosen
    every = side_by_side(study)
    for compared in sorted(every, key=lambda x: x.baseline is None):
        name = title(compared.configuration, compared.device)
        if sum(x.configuration == compared.configuration for x in every) > 1:
            name += f" by {', '.join(x.method for x, _ in compared.rows)}"
        words = [*_in_words(compared), *_with_engine(compared)] if compared.rows else ["no result."]
        yield Text(f"{name}: {' '.join(words)}")
    if count := len(wording.warnings(contents)):
        some = f"the {count} warnings" if count > 1 else "the warning"
        yield Text(f"Read these results together with {some} in section 6.")
    if found := [x for x in every if x.rows]:
        yield _design_table(found)
        yield Text(" ".join(_basis(study)))
    yield from map(Text, wording.skips_and_failures(contents, study.results))


def _errors(points: Sequence[Point], key: str) -> list[float | None]:
    """The standard errors, or none where they are too small to print."""
    values, errors = ([x.get(name) for x in points] for name in (key, rounding.error_key(key)))
    return errors if rounding.telling(key, values, errors) else []


def _range(compared: SideBySide, key: str) -> str:
    errors = _errors([point for _, point in compared.rows], key)
    quantity = QUANTITIES[key]
    return f"{between(compared.extent(key) or [], quantity.form, errors)}\u00a0{quantity.unit}"


def _in_words(compared: SideBySide) -> Iterator[str]:
    points = [x for _, x in compared.rows]
    outcome = (
        f"takes {_range(compared, POWER)}"
        if compared.key == "speed_kn"
        else f"makes {_range(compared, 'speed_kn')}"
    )
    yield f"at {compared.place} the ship {outcome} at {_range(compared, 'rpm')}."
    savings = compared.extent(SAVING)
    key, unit = (SAVING, "points") if savings else (POWER, "kW")
    errors, form = _errors(points, key), QUANTITIES[key].form
    error = max(filter(None, errors), default=0.0)
    if savings:
        ranges = ", depending on the method" if " to " in _range(compared, SAVING) else ""
        saving = f"{_range(compared, SAVING)} against {compared.baseline}{ranges}"
        yield f"The saving in delivered power is {saving}."
    low, high = compared.extent(key) or (0.0, 0.0)
    facts = []
    if len(labelled(compared)) > 1 and (savings or compared.key == "speed_kn"):
        facts.append(f"the spread between methods is {between([high - low], form, errors)} {unit}")
    if error:
        facts.append(f"the standard error is {between([error], form, errors)} {unit}")
    if savings and (width := uncertainty.widest_saving(compared)):
        facts.append(f"the widest 95 % interval spans {width:.2f} points")
    if facts:
        yield f"T{'; '.join(facts)[1:]}."


def _with_engine(compared: SideBySide) -> Iterator[str]:
    figures = [x.details["engine"] for x, _ in compared.rows if "engine" in x.details]
    facts = []
    for key, quantity in ENGINE.items():
        if known := [x[key] for x in figures if x[key] is not None]:
            name = quantity.label[0].lower() + quantity.label[1:]
            some = " (not by every method)" if len(known) < len(figures) else ""
            facts.append(
                f"the {name} is {between(known, quantity.form)}\u00a0{quantity.unit}{some}"
            )
    if facts:
        yield f"T{'; '.join(facts)[1:]}."


def _design_table(found: Sequence[SideBySide]) -> Table:
    rows = [(compared, *row) for compared in found for row in labelled(compared)]
    points = [point for *_, point in rows]
    by_speed = found[0].key == "speed_kn"
    keys = [POWER if by_speed else "speed_kn", "rpm", SAVING, "speed_gain_kn"]
    columns = [PrintedColumn("Method", [name for _, name, _, _ in rows])]
    for key in (x for x in keys if any(point.get(x) is not None for point in points)):
        columns += _with_errors(points, key)
    if not any(x.span for x in columns if x.heading != "value"):
        columns = [PrintedColumn(x.span or x.heading, x.cells) for x in columns]
    whole = table("The prediction at the design point, by each method.", columns)
    return titled(whole, [heading(compared).text for compared, *_ in rows])


def _with_errors(points: Sequence[Point], key: str) -> Iterator[PrintedColumn]:
    quantity, errors = QUANTITIES[key], _errors(points, key)
    series = {"value": [x.get(key) for x in points]}
    if errors:
        series["std. error"] = errors
    intervals = [x.get(f"{key}_interval") for x in points]
    for end, name in enumerate(("95 % from", "to")) if any(intervals) else ():
        series[name] = [x[end] if x else None for x in intervals]
    for name, values in series.items():
        yield PrintedColumn(name, numerals(values, quantity.form, errors), quantity.heading)


def _basis(study: Study) -> Iterator[str]:
    found = [x for x in side_by_side(study) if x.rows]
    points = [point for compared in found for _, point in compared.rows]
    if not {"at_speed_kn", "at_power_kw"} & set(study.details):
        if any(x.speeds > 1 for x in found):
            yield "The design point is the middle one of the tested speeds."
        if len(found) > len({x.configuration for x in found}):
            yield "The correction for blockage gives some methods speeds of their own."
    if _errors(points, POWER) or _errors(points, SAVING):
        yield "A standard error stands for the scatter of the runs alone."
    elif any(x.get(rounding.error_key(POWER)) is not None for x in points):
        yield "The runs hardly scatter, so the standard errors are too small to print."
    else:
        yield "The runs give no standard error, which needs more speeds or repeats."
    if study.command == "uncertainty":
        yield uncertainty.basis(study)
