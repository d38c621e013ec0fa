"""The comparison of methods: the ship's wake, and the saving at every speed."""

from collections.abc import Iterator

from wakescale.commands.common.side_by_side import (
    SideBySide,
    by_configuration,
    same_speeds,
    side_by_side,
)
from wakescale.commands.common.tables import title
from wakescale.commands.compare.outcome import heading, labelled
from wakescale.commands.report.cells import (
    Figures,
    Part,
    PrintedColumn,
    in_parts,
    numerals,
    table,
    titled,
    unit,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.powering import across
from wakescale.output.blocks import Table, Text
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES

_KEYS = ("w_model", "w_ship", "eta_h", "eta_0", "eta_d", "baseline_power_kw")


def parts(contents: ReportContents) -> Iterator[Part]:
    found = [x for x in side_by_side(contents.chosen) if x.rows]
    if not found:
        yield Text("No method has a result.")
        return
    if not any(x.device for x in found) and all(len(labelled(x)) < len(x.rows) for x in found):
        yield Text("The methods differ in how they scale a device's wake. Without one, they agree.")
    yield _wakes(found)
    for name, results in by_configuration(contents.tested).items():
        saving = [x for x in results if x.baseline and x.size]
        if any(x.size > 1 for x in saving):
            place = f"{title(name, saving[0].device)} against {saving[0].baseline}"
            for some in (x for group in same_speeds(saving) for x in in_parts(group)):
                yield across(f"{place}: saving in delivered power.", some, ["saving_percent"])
        yield Figures("saving", name)


def _wakes(found: list[SideBySide]) -> Table:
    rows = [(compared, name, point) for compared in found for name, _, point in labelled(compared)]
    points = [point for *_, point in rows]
    keys = [key for key in _KEYS if any(point.get(key) is not None for point in points)]
    for own, model in (("eta_r_ship", "eta_r"), ("t_ship", "t")):
        if any(point[own] != point[model] for point in points):
            keys.insert(2, own)
    columns = [PrintedColumn("Method", [name for _, name, _ in rows])]
    for key in keys:
        quantity = QUANTITIES[key]
        label = typeset(f"{quantity.label}\n{quantity.symbol} ") + unit(quantity)
        columns.append(PrintedColumn(label, numerals([x.get(key) for x in points], quantity.form)))
    whole = table("Wakes and efficiencies at the design point.", columns)
    return titled(whole, [heading(compared).text for compared, *_ in rows])
