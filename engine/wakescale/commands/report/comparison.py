"""How the results depend on the method: as a sensitivity, or as a comparison of equals."""

from collections.abc import Iterator, Sequence

import attrs

from wakescale.checks.kinds import Check
from wakescale.commands.report import design_point, method, wording
from wakescale.commands.report.cells import (
    Part,
    PrintedColumn,
    in_parts,
    label_over_symbol,
    moved,
    numerals,
    quantity_cells,
    symbol_over_unit,
    table,
)
from wakescale.commands.report.client_view import NOT_USED
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import POWER, SAVING, TOTAL, by_row, place
from wakescale.output.blocks import Table, Text
from wakescale.output.side_by_side import side_by_side
from wakescale.output.tables import joined_settings
from wakescale.records.by_loading import BY_LOADING
from wakescale.records.quantities import ENGINE, ENGINE_SPEEDS
from wakescale.records.results import Point, Result

_KEYS = ("w_model", "w_ship", "eta_h", "eta_0", "eta_d")


def efficiencies(contents: ReportContents) -> Iterator[Part]:
    rows = [x for x in design_point.rows(contents) if "w_ship" in x.point]
    points, keys = [x.point for x in rows], list(_KEYS)
    for own, model in (("eta_r_ship", "eta_r"), ("t_ship", "t")):
        if any(point[own] != point[model] for point in points):
            keys.insert(2, own)
    if not contents.primary and rows and all(x.method != x.result.method for x in rows):
        yield Text("The methods differ in how they scale a device's wake. Without one, they agree.")
    if rows:
        columns = [
            PrintedColumn(label_over_symbol(key), quantity_cells(points, key, key == keys[0]))
            for key in keys
        ]
        whole = by_row(contents, f"Wakes and efficiencies {place(contents)}.", rows, columns)
        yield from moved([whole], bool(contents.built))
    if design_point.is_long(contents):
        yield from _by_method(contents, contents.chosen.results)


def sensitivity(contents: ReportContents) -> Iterator[Part]:
    others = contents.others
    if not others.results:
        return
    yield Text(
        f"The answer of this report is by {contents.primary}. The other methods were applied to "
        "the same tests, and only show how much the answer depends on the choice of method."
    )
    yield from _by_method(contents, (*contents.chosen.results, *others.results))
    if analyses := list(others.predictions.values()):
        whole = method.methods_table(analyses)
        differences = _differences(contents.chosen.results, others.results)
        yield whole._replace(
            caption="The other methods.",
            headings=[*whole.headings, f"Settings that differ from {contents.primary}"],
            rows=[[*row, differences[row[0]]] for row in whole.rows],
            words=whole.words + 1,
        )
    yield from map(Text, wording.skips_and_failures(contents, others.results))
    # The table says which methods are unfaired. That warning would add further savings.
    findings = (x for x in others.findings if x.kind is not Check.SCATTER_MATTERS)
    for text in wording.warnings(contents, findings):
        yield Text(f"Warning for the other methods only: {text}")


def _by_method(contents: ReportContents, results: Sequence[Result]) -> Iterator[Part]:
    """The ship as built by each method. The other configurations then go to the appendix."""
    points: dict[str, dict[str, Point]] = {}  # by configuration and method
    for compared in side_by_side(attrs.evolve(contents.chosen, results=tuple(results))):
        own = points.setdefault(compared.configuration, {})
        own |= {x.method: {**x.details.get("engine", {}), **point} for x, point in compared.rows}
    built = contents.built
    groups = [built, *([x for x in y if x not in built] for y in contents.families.values())]
    for group in groups:
        for some in in_parts([x for x in group if points[x]], 2 if built else 4):
            whole = _side_by_side(contents, {x: points[x] for x in some})
            yield from moved([whole], bool(built) and group is not built)


def _side_by_side(contents: ReportContents, points: dict[str, dict[str, Point]]) -> Table:
    methods = [x for x in contents.titles.values() if any(x in y for y in points.values())]
    names = [f"{x} (primary)" if x == contents.primary else x for x in methods]
    columns = [PrintedColumn("Method", names)]
    for configuration, by_method in points.items():
        own = [by_method.get(x, {}) for x in methods]
        keys = [POWER if contents.design[0].key == "speed_kn" else "speed_kn", "rpm", SAVING]
        setup, over = contents.campaign[configuration], contents.campaign.label(configuration)
        if setup.as_built:
            is_whole = design_point.is_whole_saving(
                contents.chosen.result(configuration, contents.main_method)
            )
            keys[2:], over = (
                [TOTAL] if is_whole else [],
                design_point.subject(contents, configuration),
            )
        elif setup.has_earlier_steps:
            keys.append(TOTAL)
        if not any(POWER in x for x in own):
            keys = ["effective_power_kw"]
        if keys[0] != "speed_kn" and "at_speed_kn" not in contents.chosen.details:
            keys.insert(0, "speed_kn")
        for key in (x for x in keys if any(y.get(x) is not None for y in own)):
            cells = quantity_cells(own, key, marked=key == keys[0])
            columns.append(PrintedColumn(symbol_over_unit(key), cells, over))
        for key in ENGINE_SPEEDS if setup.as_built else ():
            if any(speeds := [point.get(key) for point in own]):
                columns.append(PrintedColumn(ENGINE[key].heading, numerals(speeds, ".2f"), over))
    subjects = ", ".join(contents.labels(points))
    subjects = "The ship as built" if points.keys() <= set(contents.built) else subjects
    return table(f"{subjects}: the prediction {place(contents)} by each method.", columns)


def _differences(primary: Sequence[Result], others: Sequence[Result]) -> dict[str, str]:
    """By method: its settings that differ, where both it and the primary method use them."""
    base = {x.configuration: x.settings for x in primary}
    found = {}
    for name in dict.fromkeys(x.method for x in others):
        results = [x for x in others if x.method == name and x.size]
        differing = {}
        for result in results:
            for key, value in result.settings.items():
                differs = value not in (base[result.configuration].get(key), NOT_USED)
                if differs and key not in ("wake", "parameters"):
                    differing[key] = joined_settings(results)[key] if key in BY_LOADING else value
        words = [
            f"{wording.setting_name(key)}: {wording.setting_value(value)}"
            for key, value in differing.items()
        ]
        found[name] = "; ".join(words) or "None"
    return found
