"""Power and propeller speed at whole and half knots."""

from collections.abc import Iterator, Sequence

from wakescale.commands.report import engine, wording
from wakescale.commands.report.cells import (
    SIDE_BY_SIDE,
    Figures,
    Part,
    PrintedColumn,
    in_parts,
    label_over_symbol,
    moved,
    numerals,
    quantity_cells,
    quantity_columns,
    symbol_over_unit,
    table,
    uncertainties,
    unit,
    with_uncertainty,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import (
    POWER,
    SAVING,
    TOTAL,
    is_whole_saving,
    name,
    subject,
)
from wakescale.commands.report.speed_tables import aligned, sharing_speeds, stacked
from wakescale.output import rounding
from wakescale.output.blocks import Table
from wakescale.output.comparison.speed_tables import SERVICE
from wakescale.output.side_by_side import by_configuration, named
from wakescale.output.study import Study
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

_EFFECTIVE = "effective_power_kw"
_WITH_POWER = (_EFFECTIVE, POWER, "rpm", "eta_d", *SERVICE)
_WITHOUT_POWER = ("froude", "form_factor", "cr", "ct_ship", "resistance_ship_kn", _EFFECTIVE)


def parts(contents: ReportContents) -> Iterator[Part]:
    found, built = by_configuration(contents.even), contents.built
    blocks: list[Part] = [*_by_loading(contents), Figures("as built")]
    for configuration in built:
        blocks += _tables(subject(contents, configuration), found[configuration], with_total=True)
    is_stacked = bool(built and contents.primary)
    blocks += moved(_other_configurations(contents)) if is_stacked else []
    for family in contents.families.values():
        for configuration in family:
            if configuration not in built and not is_stacked:
                tables = _tables(name(contents, configuration), found[configuration])
                blocks += moved(tables, bool(built))
            if not contents.by_design:
                is_step = bool(built) and configuration not in built
                blocks += moved([Figures("power", configuration)], is_step)
        if contents.by_design:
            blocks += moved([Figures("power", family[0])], bool(built))
    yield from wording.with_error_statement(blocks, contents.tested.results)
    yield from engine.parts(contents)
    yield from moved(_unfaired(contents))


def as_built_results(contents: ReportContents, study: Study) -> list[Result]:
    """The ship as built at each loading, by one method, where it has a power at several speeds."""
    results = [
        study.result(x, contents.main_method) for x in contents.built if contents.main_method
    ]
    return [result for result in results if result.size > 1 and POWER in result.columns]


def _by_loading(contents: ReportContents) -> Iterator[Table]:
    """For the sea trial: the loadings side by side."""
    results = as_built_results(contents, contents.even)
    for some in in_parts(results, 3) if results[1:] else ():
        speeds, points = aligned(some)
        columns = [speeds]
        for result, own in zip(some, points, strict=True):
            over = contents.loading(str(result.configuration))
            power = with_uncertainty(own, POWER)
            columns.append(PrintedColumn(symbol_over_unit(POWER), power["value"], over))
            columns += [PrintedColumn("±\n[kW]", power["±"], over)] if "±" in power else []
            columns.append(PrintedColumn(symbol_over_unit("rpm"), quantity_cells(own, "rpm"), over))
        what = typeset("delivered power P_D and propeller speed n in calm water")
        caption = f"The ship as built at each loading: {what}, by {contents.main_method}."
        yield table(f"{caption} A dash is a speed outside the tests.", columns, 0)


def _unfaired(contents: ReportContents) -> Iterator[Table]:
    """With one method: the faired and the unfaired results, at the speeds that were run."""
    results = [x for x in contents.tested.results if f"{POWER}_measured" in x.columns]
    yield from stacked(
        "The faired and the unfaired power and saving, at the tested speeds.",
        results if contents.primary else [],
        lambda points: [
            *quantity_columns(points, POWER, unfaired=True),
            *quantity_columns(points, SAVING, unfaired=True),
        ],
    )


def _other_configurations(contents: ReportContents) -> Iterator[Table]:
    """With one method: all that are not the ship as built."""
    keys = (_EFFECTIVE, POWER, "rpm", SAVING, TOTAL)
    yield from stacked(
        "The steps and the rival designs at each speed. A saving is against the step's baseline.",
        [result for result in contents.even.results if not result.as_built],
        lambda points: [column for key in keys for column in quantity_columns(points, key)],
    )


def _tables(title: str, results: Sequence[Result], with_total: bool = False) -> Iterator[Table]:
    computed = [x for x in results if x.size]
    if computed and len(methods := named(computed)) == 1:
        yield _by_one(title, *methods.popitem(), with_total)
        return
    for some in sharing_speeds(computed, SIDE_BY_SIDE):
        keys, what = [POWER, "rpm"], "delivered power P_D and propeller speed n"
        if POWER not in some[0].columns:
            keys, what = [_EFFECTIVE], "effective power P_E"
        by = wording.part_of([x.method for x in computed], [x.method for x in some])
        yield across(f"{title}: {typeset(what)}{by or ' by each method'}.", some, keys)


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


def _by_one(title: str, method: str, result: Result, with_total: bool) -> Table:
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
    if with_total and is_whole_saving(result):
        columns += quantity_columns(points, TOTAL)
    what = "power and propeller speed" if has_power else "resistance and effective power"
    return table(f"{title}: {what} at each speed, by {method}.", columns, 0)
