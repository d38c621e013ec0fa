"""The ship in service, and with its engine."""

from collections.abc import Iterator, Sequence

from wakescale.commands.report import design_point
from wakescale.commands.report.cells import (
    Figures,
    Part,
    PrintedColumn,
    moved,
    numeral,
    numerals,
    quantity_cells,
    quantity_columns,
    table,
    titled,
    uncertainties,
)
from wakescale.commands.report.contents import EEDI_RATING, ReportContents
from wakescale.commands.report.design_point import Row, by_row, name, place
from wakescale.comparison.engine import rating_kw
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.comparison.speed_tables import SERVICE
from wakescale.physics.engine import nominal_rate
from wakescale.records.equipment import Engine
from wakescale.records.quantities import ENGINE

_MEANINGS = {
    "trial_speed_kn": "The trial speed is the speed in calm water.",
    "service_speed_kn": "The service speed is the speed with the sea margin.",
    "light_running_percent": "The light-running margin is the excess of the propeller speed on "
    "trial over the cubic curve through MCR, at equal brake power.",
}


def parts(contents: ReportContents) -> Iterator[Part]:
    rows = [x for x in design_point.rows(contents) if "rpm" in x.point]
    blocks = [*_in_service(contents, rows), *_engine(contents, rows)]
    if contents.built:  # the first page has the figures of the ship as built
        yield Figures("engine", "as built")
        yield from moved([*blocks, Figures("engine")])
    elif blocks:
        yield Heading("The ship with its engine" if contents.case.engine else "In service")
        yield from blocks
        yield Figures("engine")


def ratings_in_words(engine: Engine | None) -> str:
    """For a caption: what MCR and NCR mean, after a space."""
    if engine is None:
        return ""
    text = f" MCR is the maximum continuous rating, a brake power of {engine.mcr_kw:,.0f} kW."
    if engine.ncr_percent:
        text += f" NCR is the normal continuous rating, {rating_kw(engine):,.0f} kW."
    return f"{text} {_MEANINGS['light_running_percent']}" if engine.mcr_rpm else text


def _in_service(contents: ReportContents, rows: Sequence[Row]) -> Iterator[Table]:
    points = [x.point for x in rows]
    if columns := [x for key in SERVICE for x in quantity_columns(points, key)]:
        has_margin = any("service_rpm" in x for x in points)
        caption = f"Brake power {place(contents)}."
        if has_margin:
            caption = (
                f"The ship in service {place(contents)}, with the sea margin added to the power."
            )
        yield by_row(contents, caption, rows, columns)


def propeller_speed_at_rating(engine: Engine, margin: float | None) -> float | None:
    """The propeller speed on trial in rpm, at the power at which the margin is taken."""
    if margin is None or engine.mcr_rpm is None:
        return None
    nominal = nominal_rate(rating_kw(engine), engine.mcr_kw, engine.mcr_rpm)
    return float(nominal * (1 + margin / 100))


def speed_at_eedi_rating(contents: ReportContents, rows: Sequence[Row]) -> list[PrintedColumn]:
    """The speed on trial at 75 % of MCR, unless that is the design point itself."""
    engine = contents.case.engine
    if engine is None or design_point.is_at_eedi_rating(contents):
        return []
    points = [
        contents.at_eedi_rating.get((x.compared.configuration, x.result.method), {}) for x in rows
    ]
    if not any(points):
        return []
    heading = f"Speed at {EEDI_RATING}\u00a0% MCR [kn]"
    columns = [PrintedColumn(heading, quantity_cells(points, "speed_kn"))]
    if errors := uncertainties(points, "speed_kn"):
        columns.append(PrintedColumn("± [kn]", numerals(errors, ".2f")))
    return columns


def _engine(contents: ReportContents, rows: Sequence[Row]) -> Iterator[Part]:
    engine = contents.case.engine
    rows = [x for x in rows if "engine" in x.result.details]
    if engine is None or not rows:
        return
    columns = speed_at_eedi_rating(contents, rows)
    remarks = list(_remarks_on_eedi_rating(contents, engine, columns, rows))
    figures = [x.result.details["engine"] for x in rows]
    rating = "NCR" if engine.ncr_percent else "MCR"
    for key in (key for key in ENGINE if any(x[key] is not None for x in figures)):
        remarks.append(_MEANINGS[key])
        values = [x[key] for x in figures]
        if key == "light_running_percent":
            rpm = numerals([propeller_speed_at_rating(engine, x) for x in values], ".2f")
            columns.append(PrintedColumn(f"Propeller speed at {rating} [rpm]", rpm))
        cells = [numeral(x[key], ENGINE[key].form, "", bool(x.get("extended"))) for x in figures]
        columns.append(PrintedColumn(ENGINE[key].heading, cells))
        if errors := uncertainties(figures, key):
            columns.append(PrintedColumn("± [kn]", numerals(errors, ENGINE[key].form)))
    if columns:
        names = [name(contents, x.result.configuration) for x in rows]
        caption = (
            f"The ship with its engine. {rating} is a brake power of {rating_kw(engine):,.0f} kW."
        )
        if contents.primary:
            yield table(caption, [PrintedColumn("Configuration", names), *columns])
        else:
            methods = PrintedColumn("Method", [x.method for x in rows])
            yield titled(table(caption, [methods, *columns]), names)
    if remarks:
        yield Text(" ".join(remarks))


def _remarks_on_eedi_rating(
    contents: ReportContents, engine: Engine, columns: Sequence[PrintedColumn], rows: Sequence[Row]
) -> Iterator[str]:
    if design_point.is_at_eedi_rating(contents):
        return
    power = f"{EEDI_RATING} % of MCR, a brake power of {engine.mcr_kw * EEDI_RATING / 100:,.0f} kW"
    if not columns:
        yield f"The tested speeds do not reach {power}, so no speed is given for it."
        return
    yield f"The speed at {power}, is in calm water and without a sea margin."
    if any("brake_power_kw" not in x.point for x in rows):
        yield "The shaft efficiency is not given, so this speed is for no loss in the shaft."
    if "–" in columns[0].cells:
        yield "A dash means that the tested speeds do not reach the power."
