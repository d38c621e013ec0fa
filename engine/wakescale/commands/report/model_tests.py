"""Resistance, open water, propulsion factors and load variation."""

from collections.abc import Iterable, Iterator

from wakescale.commands.report.cells import (
    Figures,
    InAppendix,
    Part,
    PrintedColumn,
    in_parts,
    moved,
    numerals,
    quantity_cells,
    symbol_over_unit,
    table,
    titled,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import name
from wakescale.commands.report.speed_tables import aligned, sharing_speeds, stacked
from wakescale.output.blocks import Table
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Point, Result, label_of

_KEYS = ("resistance_ship_kn", "w_model", "t", "eta_r")
_MEANINGS = typeset(
    "residuary coefficient C_R, the ship's resistance R_TS, and the model's wake w_M, "
    "thrust deduction t and relative rotative efficiency η_R."
)


def parts(contents: ReportContents) -> Iterator[Part]:
    for first, family in contents.families.items():
        yield Figures("resistance", first)
        yield from () if contents.built else _factors(contents, family)
        yield Figures("self-propulsion", first)
    if contents.built:
        results = _with_factors(contents, contents.case.configurations)
        yield from moved(stacked(f"The {_MEANINGS}{under(contents)}", results, _factor_columns))
    yield from _blockage(contents)
    yield Figures("open-water")
    yield InAppendix(Figures("open-water", "steps"))
    if contents.load_variation:
        yield Figures("load-variation")
        yield _load_variation(contents)


def under(contents: ReportContents) -> str:
    """Names the methods whose analysis of the tests is shown, where others have their own."""
    first = contents.first_analyses()
    same = (
        x.hull is first[key].hull
        and getattr(x, "tested", None) is getattr(first[key], "tested", None)
        for (key, _), x in contents.analyses.items()
    )
    if all(same):
        return ""
    return f" As analysed for {', '.join(dict.fromkeys(x.method.name for x in first.values()))}."


def _with_factors(contents: ReportContents, names: Iterable[str]) -> list[Result]:
    first = contents.first_analyses()
    results = [contents.tested.result(x, first[x].method.name) for x in names if x in first]
    return [result for result in results if "w_model" in result.columns]


def _factor_columns(points: list[Point]) -> list[PrintedColumn]:
    residuary = [point.get("cr") and 1e3 * point["cr"] for point in points]
    columns = [PrintedColumn(typeset("1000 C_R\n[–]"), numerals(residuary, ".4f"))]
    for key in _KEYS:
        cells = quantity_cells(points, key, marked=key == _KEYS[0])
        columns.append(PrintedColumn(symbol_over_unit(key), cells))
    return columns


def _factors(contents: ReportContents, family: list[str]) -> Iterator[Table]:
    for some in sharing_speeds(_with_factors(contents, family), 2):
        speeds, points = aligned(some)
        columns = [speeds]
        for result, own in zip(some, points, strict=True):
            over = name(contents, result.configuration)
            columns += [column._replace(span=over) for column in _factor_columns(own)]
        subjects = ", ".join(map(label_of, some))
        yield table(f"{subjects}: {_MEANINGS}{under(contents)}", columns, 0)


def _blockage(contents: ReportContents) -> Iterator[Table]:
    """Once for all the results that have the same speeds and corrections."""
    users: dict[tuple[tuple[float, float], ...], list[Result]] = {}
    for x in contents.tested.results:
        if x.size and "blockage_correction" in x.columns:
            rows = zip(x["speed_kn"].tolist(), x["blockage_correction"].tolist(), strict=True)
            users.setdefault(tuple((round(a, 4), round(b, 6)) for a, b in rows), []).append(x)
    for some in in_parts(list(users.values()), 3):
        columns, count = [], max(own[0].size for own in some)
        for own in some:
            over = ", ".join(dict.fromkeys(map(label_of, own)))
            over += f" under {', '.join(dict.fromkeys(x.method for x in own))}"
            for key in ("speed_kn", "blockage_correction"):
                cells = numerals(own[0][key].tolist(), QUANTITIES[key].form)
                columns.append(
                    PrintedColumn(symbol_over_unit(key), cells + [""] * (count - len(cells)), over)
                )
        names = ", ".join(dict.fromkeys(label_of(x) for own in some for x in own))
        caption = f"{names}: the correction for the tank's blockage, which the speeds include."
        yield table(caption, columns, 0)


def _load_variation(contents: ReportContents) -> Table:
    rows: list[tuple[str, Result]] = []
    for results in contents.load_variation.values():
        first = results[0]
        agree = results[1:] and all(x.details == first.details for x in results)
        rows += (
            [(f"all {len(results)} methods", first)] if agree else [(x.method, x) for x in results]
        )
    columns = [PrintedColumn("Method", [method for method, _ in rows])]
    for key, symbol in (("xi_p", "ξ_P"), ("xi_n", "ξ_n")):
        columns.append(
            PrintedColumn(typeset(symbol), numerals([x.details[key] for _, x in rows], ".3f"))
        )
    misfits = [(y := x.details["misfit_above_30_percent"]) and 100 * y for _, x in rows]
    label = typeset("Misfit of the line above +30 % [% of η_D]")
    columns.append(PrintedColumn(label, numerals(misfits, ".2f")))
    places = [f"{label_of(x, with_device=True)} at {x['speed_kn'][0]:.2f} kn" for _, x in rows]
    return titled(table("Load variation coefficients.", columns), places)
