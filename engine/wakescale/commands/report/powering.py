"""Power and propeller speed at every tested speed."""

from collections.abc import Iterator, Sequence

from wakescale.commands.report import engine, wording
from wakescale.commands.report.cells import (
    SIDE_BY_SIDE,
    Figures,
    Part,
    PrintedColumn,
    label_over_symbol,
    numerals,
    quantity_cells,
    quantity_columns,
    symbol_over_unit,
    table,
    uncertainties,
    unit,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import POWER, name
from wakescale.commands.report.speed_tables import aligned, sharing_speeds
from wakescale.output import rounding
from wakescale.output.blocks import Table
from wakescale.output.comparison.speed_tables import SERVICE
from wakescale.output.side_by_side import by_configuration, named
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

_EFFECTIVE = "effective_power_kw"
_WITH_POWER = (_EFFECTIVE, POWER, "rpm", "eta_d", *SERVICE)
_WITHOUT_POWER = ("froude", "form_factor", "cr", "ct_ship", "resistance_ship_kn", _EFFECTIVE)


def parts(contents: ReportContents) -> Iterator[Part]:
    found, blocks = by_configuration(contents.tested), list[Part]()
    for family in contents.families.values():
        for configuration in family:
            blocks += _tables(name(contents, configuration), found[configuration])
            blocks += [] if contents.by_design else [Figures("power", configuration)]
        blocks += [Figures("power", family[0])] if contents.by_design else []
    yield from wording.with_error_statement(blocks, contents.tested.results)
    yield from engine.parts(contents)


def _tables(subject: str, results: Sequence[Result]) -> Iterator[Table]:
    computed = [x for x in results if x.size]
    if computed and len(methods := named(computed)) == 1:
        yield _by_one(subject, *methods.popitem())
        return
    for some in sharing_speeds(computed, SIDE_BY_SIDE):
        keys, what = [POWER, "rpm"], "delivered power P_D and propeller speed n"
        if POWER not in some[0].columns:
            keys, what = [_EFFECTIVE], "effective power P_E"
        by = wording.part_of([x.method for x in computed], [x.method for x in some])
        yield across(f"{subject}: {typeset(what)}{by or ' by each method'}.", some, keys)


def across(caption: str, results: Sequence[Result], keys: Sequence[str]) -> Table:
    """Speeds down and methods across, and then the ± of the first quantity."""
    speeds, points = aligned(results)
    columns, first = [speeds], QUANTITIES[keys[0]]
    for result, own in zip(results, points, strict=True):
        for key in keys:
            cells = quantity_cells(own, key, marked=key == keys[0])
            if keys[1:]:
                columns.append(PrintedColumn(symbol_over_unit(key), cells, result.method))
            else:
                columns.append(PrintedColumn(f"{result.method}\n{unit(first)}", cells))
    if errors := [x for own in points if (x := uncertainties(own, keys[0]))]:
        caption += " The ± is the largest of these methods'."
        columns.append(
            PrintedColumn(f"±\n{unit(first)}", numerals(rounding.largest(errors), first.form))
        )
    return table(caption, columns, 0)


def _by_one(subject: str, method: str, result: Result) -> Table:
    speeds, (points,) = aligned([result])
    columns, has_power = (
        [speeds._replace(heading=label_over_symbol("speed_kn"))],
        POWER in result.columns,
    )
    for key in (x for x in (_WITH_POWER if has_power else _WITHOUT_POWER) if x in result.columns):
        if key == POWER and len(own := quantity_columns(points, key)) > 1:
            columns += own
        else:
            cells = quantity_cells(points, key, marked=key in (POWER, _EFFECTIVE))
            columns.append(PrintedColumn(label_over_symbol(key), cells))
    what = "power and propeller speed" if has_power else "resistance and effective power"
    return table(f"{subject}: {what} at each speed, by {method}.", columns, 0)
