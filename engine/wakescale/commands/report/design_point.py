"""Tables with a row for each result at the design point."""

from collections.abc import Sequence
from typing import NamedTuple

from wakescale.commands.report.cells import PrintedColumn, quantity_cells, table, titled
from wakescale.commands.report.contents import EEDI_RATING, ReportContents
from wakescale.output.blocks import Table
from wakescale.output.comparison.method_tables import heading, labelled
from wakescale.output.side_by_side import SideBySide
from wakescale.records.results import Point, Result

POWER, SAVING, TOTAL = "delivered_power_kw", "saving_percent", "total_saving_percent"


class Row(NamedTuple):
    compared: SideBySide
    method: str  # or "all 6 methods", where they agree
    result: Result
    point: Point


def rows(contents: ReportContents) -> list[Row]:
    return [Row(x, *row) for x in contents.design if x.rows for row in labelled(x)]


def name(contents: ReportContents, configuration: str | None) -> str:
    """A configuration with its device, or with the configuration that it repeats."""
    setup = contents.campaign[configuration]
    if setup.is_retest:
        return setup.label(f"retest of {contents.campaign[setup.parent].title}")
    return setup.label(setup.device)


def subject(contents: ReportContents, configuration: str) -> str:
    """As `name`, but the ship as built is not called after its last step."""
    if contents.campaign[configuration].as_built:
        return f"{contents.loading(configuration)}, as built"
    return name(contents, configuration)


def is_whole_saving(result: Result) -> bool:
    """At a loading where the hull was never tested alone, the total has only the last steps."""
    campaign = result._campaign
    if campaign is None or not campaign[result.configuration].total:
        return True
    start = campaign[campaign.start_of(result.configuration)]
    return not (start.fitted_as and start.fitting.devices)


def place(contents: ReportContents) -> str:
    """Such as "at 15.00 kn"; or "at the design point", if the configurations differ in it."""
    places = {x.place for x in contents.design if x.rows}
    if len(places) != 1:
        return "at the design point"
    for percent in contents.chosen.details.get("at_mcr_percent", ()):
        return f"at {percent:g} % of MCR (a delivered power of {places.pop()})"
    return f"at {places.pop()}"


def is_at_eedi_rating(contents: ReportContents) -> bool:
    return EEDI_RATING in contents.chosen.details.get("at_mcr_percent", ())


def is_long(contents: ReportContents) -> bool:
    """Whether a table by row has every step of a project under every method."""
    return bool(contents.built) and not contents.primary


def by_row(
    contents: ReportContents,
    caption: str,
    some: Sequence[Row],
    columns: Sequence[PrintedColumn],
    words: Sequence[PrintedColumn] = (),
) -> Table:
    """With a primary method a row is a configuration. Otherwise each has a row for each method."""
    if not contents.primary:
        whole = table(caption, [PrintedColumn("Method", [x.method for x in some]), *columns])
        return titled(whole, [heading(x.compared).text for x in some])
    first = [PrintedColumn("Configuration", [name(contents, x.result.configuration) for x in some])]
    if len({x.place for x in contents.design if x.rows}) > 1:
        speeds = quantity_cells([x.point for x in some], "speed_kn", marked=False)
        columns = [PrintedColumn("Speed [kn]", speeds), *columns]
    return table(caption, [*first, *words, *columns], 1 + len(words))
