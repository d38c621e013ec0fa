"""Resistance, open water, propulsion factors and load variation."""

from collections.abc import Iterator

from wakescale.commands.common.tables import title
from wakescale.commands.report.cells import (
    Figures,
    Part,
    PrintedColumn,
    in_parts,
    numerals,
    symbol_over_unit,
    table,
    titled,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.powering import speed_column
from wakescale.output.blocks import Table
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

_RESISTANCE = ("resistance_ship_kn", "effective_power_kw")
_FACTORS = ("w_model", "t", "eta_r")


def parts(contents: ReportContents) -> Iterator[Part]:
    yield Figures("resistance")
    yield from _factors(contents)
    yield from _blockage(contents)
    yield Figures("self-propulsion")
    yield Figures("open-water")
    if contents.load_variation:
        yield Figures("load-variation")
        yield _load_variation(contents)


def under(contents: ReportContents) -> str:
    """Names the entries whose analysis of the tests is shown, where others have their own."""
    first = contents.first_analyses()
    if all(x.tested is first[name].tested for (name, _), x in contents.analyses.items()):
        return ""
    return f" As analysed for {', '.join(dict.fromkeys(x.method.name for x in first.values()))}."


def _factors(contents: ReportContents) -> Iterator[Table]:
    groups: dict[tuple[float, ...], list[Result]] = {}
    for name, prediction in contents.first_analyses().items():
        if (result := contents.tested.result(name, prediction.method.name)).size:
            groups.setdefault(tuple(result["speed_kn"].tolist()), []).append(result)
    caption = typeset(
        "The ship's resistance R_TS and effective power P_E, and the model's wake w_M, "
        "thrust deduction t and relative rotative efficiency η_R."
    )
    for results in (some for group in groups.values() for some in in_parts(group, 3)):
        columns = [speed_column(results)]
        for x in results:
            for key in (*_RESISTANCE, *_FACTORS):
                form = ",.1f" if key == _RESISTANCE[0] else QUANTITIES[key].form
                cells = numerals(x[key].tolist(), form)
                columns.append(
                    PrintedColumn(symbol_over_unit(key), cells, title(x.configuration, x.device))
                )
        yield table(caption + under(contents), columns, 0)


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
            over = ", ".join(dict.fromkeys(str(x.configuration) for x in own))
            over += f" under {', '.join(dict.fromkeys(x.method for x in own))}"
            for key in ("speed_kn", "blockage_correction"):
                cells = numerals(own[0][key].tolist(), QUANTITIES[key].form)
                columns.append(
                    PrintedColumn(symbol_over_unit(key), cells + [""] * (count - len(cells)), over)
                )
        yield table("The correction for the tank's blockage, which the speeds include.", columns, 0)


def _load_variation(contents: ReportContents) -> Table:
    rows: list[tuple[str, Result]] = []
    for results in contents.load_variation.values():
        first = results[0]
        agree = results[1:] and all(x.details == first.details for x in results)
        rows += (
            [(f"all {len(results)} methods", first)] if agree else [(x.method, x) for x in results]
        )
    columns = [PrintedColumn("Method", [name for name, _ in rows])]
    for key, symbol in (("xi_p", "ξ_P"), ("xi_n", "ξ_n")):
        columns.append(
            PrintedColumn(typeset(symbol), numerals([x.details[key] for _, x in rows], ".3f"))
        )
    misfits = [(y := x.details["misfit_above_30_percent"]) and 100 * y for _, x in rows]
    label = typeset("Misfit of the line above +30 % [% of η_D]")
    columns.append(PrintedColumn(label, numerals(misfits, ".2f")))
    places = [f"{title(x.configuration, x.device)} at {x['speed_kn'][0]:.2f} kn" for _, x in rows]
    return titled(table("Load variation coefficients.", columns), places)
