"""The particulars of ship, model, propeller, engine and tests."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.wording import some as some_of
from wakescale.commands.report.cells import Part, PrintedColumn, between, in_parts, numeral, table
from wakescale.commands.report.contents import ReportContents, loading_title
from wakescale.output.blocks import Table, Text
from wakescale.output.symbols import typeset
from wakescale.pipeline.configurations import HullTests, resolve_hulls
from wakescale.records.case import Case
from wakescale.records.measurements import (
    SKIPPED,
    UNSELECTED,
    LeftOut,
    OpenWater,
    ReducedPropulsion,
    Water,
)
from wakescale.records.particulars import PROPELLER_PARTICULARS, SHIP_PARTICULARS, Particular

_SHIP = {key: x for key, x in SHIP_PARTICULARS.items() if x.in_report}
_PROPELLER = {"shafts": Particular("Number of propellers", "N", "", 0)} | {
    key: x for key, x in PROPELLER_PARTICULARS.items() if x.in_report
}
_ENGINE = {
    "mcr_kw": Particular("Maximum continuous rating, MCR", "P_MCR", "kW"),
    "mcr_rpm": Particular("Propeller speed at MCR", "n_MCR", "rpm"),
    "ncr_percent": Particular("Normal continuous rating, NCR", "", "% of MCR"),
}
_TESTS = {
    "open_water": "Open water",
    "open_water_low": "Open water, low Reynolds number",
    "open_water_series": "Open water, one of a series",
    "unit_open_water": "Open water with the device",
    "resistance": "Resistance",
    "resistance_unappended": "Resistance without appendages",
    "propulsion": "Self-propulsion",
    "load_variation": "Load variation",
}


class Test(NamedTuple):
    owner: str  # the configuration, or the propeller
    name: str
    record: Any


def parts(contents: ReportContents) -> Iterator[Part]:
    case = contents.case
    hulls = list(resolve_hulls(case).values())
    ships = {x.name: vars(x.ship) | {"water": water_in_words(x.ship.water)} for x in hulls}
    for values in ships.values():
        values["stern"] = values["stern"].replace("-", " ")
    yield from _sizes("Ship and model", _SHIP, ships, hulls)
    driven = [x for x in hulls if x.propeller]
    propellers = {x.name: vars(x.propeller) | {"shafts": x.ship.shafts} for x in driven}
    yield from _sizes("Propeller", _PROPELLER, propellers, driven)
    if case.engine:
        given = {key: x for key in _ENGINE if (x := getattr(case.engine, key))}
        column = PrintedColumn("Value", [_given(x) for x in given.values()])
        yield table("Engine, summed over the shafts.", [*_names(_ENGINE, list(given)), column], 3)
    yield _tests(case)
    sizes = {"wide": case.tank.breadth_m, "deep": case.tank.depth_m}
    if known := [f"{size:g} m {word}" for word, size in sizes.items() if size]:
        yield Text(f"The tank is {' and '.join(known)}.")


def _given(value: Any) -> str:
    if isinstance(value, str):
        return value
    decimals = len(np.format_float_positional(float(f"{value or 0:.10g}")).partition(".")[2])
    return numeral(value or None, f",.{decimals}f")


def _on_model(value: Any, row: Particular, scale: float) -> str:
    if row.dimension is None or not value:
        return ""
    if not row.dimension:
        return _given(value)
    size = value / scale**row.dimension
    return numeral(size, f".{int(np.clip(3 - np.floor(np.log10(size)), 0, 9))}f")


def _names(rows: Mapping[str, Particular], keys: Sequence[str]) -> list[PrintedColumn]:
    return [
        PrintedColumn(heading, [typeset(rows[key][:3][i]) for key in keys])
        for i, heading in enumerate(("Quantity", "Symbol", "Unit"))
    ]


def _sizes(
    caption: str,
    rows: Mapping[str, Particular],
    values: Mapping[str, Mapping[str, Any]],
    hulls: Sequence[HullTests],
) -> Iterator[Table]:
    """Configurations that differ, as at another draught, have columns of their own."""
    keys = [key for key in rows if any(x[key] for x in values.values())]
    alike: dict[tuple[Any, ...], list[str]] = {}
    for x in hulls:
        alike.setdefault((x.ship.scale, *(values[x.name][key] for key in keys)), []).append(
            x.setup.label()
        )
    for some in in_parts(list(alike.items()), 3):
        columns = _names(rows, keys)
        for (scale, *sizes), names in some:
            over = _whose(names, hulls) if len(alike) > 1 else ""
            model = [_on_model(x, rows[key], scale) for key, x in zip(keys, sizes, strict=True)]
            columns += [
                PrintedColumn("Ship", [*map(_given, sizes)], over),
                PrintedColumn("Model", model, over),
            ]
        whose = ", ".join(name for _, names in some for name in names)
        yield table(f"{caption}{f' of {whose}' if len(some) < len(alike) else ''}.", columns, 3)


def _whose(labels: Sequence[str], hulls: Sequence[HullTests]) -> str:
    """Names these configurations: by their loading, if they are all that it has."""
    loadings = {x.setup.loading for x in hulls if x.setup.label() in labels}
    is_all = all(x.setup.label() in labels for x in hulls if x.setup.loading in loadings)
    if is_all and len(loadings) == 1 and labels[1:]:
        return loading_title(loadings.pop())
    return some_of(labels, 3)


def water_in_words(water: Water | None) -> str:
    if water is None:
        return ""
    if water.temperature_c is None:
        return typeset(f"{water.density_kg_m3:g} kg/m3")
    return f"{water.water}, {span(np.asarray(water.temperature_c), '.1f')} °C"


def _owner(case: Case, name: str) -> str:
    setup = case._campaign[name]
    return setup.label(setup.device)


def tests(case: Case) -> Iterator[Test]:
    """Every test that the report rests on."""
    owners: dict[str, Any] = {_owner(case, name): x for name, x in case.configurations.items()}
    for owner, record in [("Propeller", case), *owners.items()]:
        for key, name in _TESTS.items():
            found = getattr(record, key, None) or ()
            for test in found if isinstance(found, tuple) else [found]:
                reduced = ", given as factors" if isinstance(test, ReducedPropulsion) else ""
                yield Test(owner, name + reduced, test)


def left_out(test: Any) -> Sequence[LeftOut]:
    """What the tank or the analyst left out. The rows of other tests do not count."""
    return [
        own._replace(reason="left out by the analyst") if own.reason == SKIPPED else own
        for own in (test.source.left_out if test.source else ())
        if own.reason != UNSELECTED
    ]


def _tests(case: Case) -> Table:
    days = {_owner(case, name): x.test_day for name, x in case.configurations.items()}
    rows = [
        [x.owner, x.name, str(days.get(x.owner) or ""), *_extent(x.record)] for x in tests(case)
    ]
    headings = ["Model", "Test", "Test day", "Range", "Water", "Runs", "Left out"]
    kept = [i for i in range(len(headings)) if any(row[i] for row in rows)]
    words = sum(i < headings.index("Runs") for i in kept)
    return Table(
        [headings[i] for i in kept], [[x[i] for i in kept] for x in rows], words, "The tests."
    )


def _extent(test: Any) -> list[str]:
    if isinstance(test, OpenWater):
        runs, text = test.j, f"J = {between(test.j.tolist(), '.2f')}"
        if test.reynolds:
            text += typeset(f", Re_c = {test.reynolds / 1e5:.3g} × 10^5")
    else:
        runs, text = test.speed_m_s, f"{between(test.speed_m_s.tolist(), '.3f')} m/s"
    skipped = sum(len(own.rows) for own in left_out(test))
    return [text, water_in_words(test.water), _given(runs.size), _given(skipped) if skipped else ""]
