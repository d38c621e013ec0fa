"""The particulars of ship, model, propeller, engine and tests."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import span
from wakescale.pipeline.configurations import ModelConfiguration, resolve
from wakescale.records.case import Case
from wakescale.records.measurements import OpenWater, ReducedPropulsion, Water
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.blocks import Table, Text
from wakescale.writers.report.cells import Column, Part, between, in_parts, numeral, table
from wakescale.writers.summaries import title
from wakescale.writers.symbols import typeset


class _Row(NamedTuple):
    label: str
    symbol: str = ""
    unit: str = ""
    dimension: int | None = None  # the power of the scale by which the model's is less


_SHIP = {
    "type": _Row("Type"),
    "stern": _Row("Stern"),
    "scale": _Row("Scale", "λ"),
    "length_m": _Row("Length on the waterline", "L", "m", 1),
    "length_pp_m": _Row("Length between perpendiculars", "L_pp", "m", 1),
    "beam_m": _Row("Beam", "B", "m", 1),
    "draught_m": _Row("Draught", "T", "m", 1),
    "draught_aft_m": _Row("Draught aft", "T_A", "m", 1),
    "displacement_m3": _Row("Displacement", "∇", "m3", 3),
    "deadweight_t": _Row("Deadweight", "", "t"),
    "block_coefficient": _Row("Block coefficient", "C_B", "", 0),
    "wetted_surface_m2": _Row("Wetted surface", "S", "m2", 2),
    "midship_area_m2": _Row("Midship area", "A_X", "m2", 2),
    "bilge_keel_area_m2": _Row("Surface of the bilge keels", "S_BK", "m2"),
    "transverse_area_m2": _Row("Transverse area above water", "A_T", "m2"),
    "hull_roughness_um": _Row("Hull roughness", "k_s", "µm"),
    "water": _Row("Water"),
    "shaft_efficiency": _Row("Shaft efficiency", "η_S"),
    "sea_margin_percent": _Row("Sea margin", "SM", "%"),
}
_PROPELLER = {
    "shafts": _Row("Number of propellers", "N", "", 0),
    "diameter_m": _Row("Diameter", "D", "m", 1),
    "blades": _Row("Number of blades", "Z", "", 0),
    "pitch_ratio": _Row("Pitch ratio at 0.75R", "P/D", "", 0),
    "area_ratio": _Row("Blade area ratio", "A_E/A_0", "", 0),
    "chord_m": _Row("Chord at 0.75R", "c", "m", 1),
    "thickness_m": _Row("Thickness at 0.75R", "t", "m", 1),
    "roughness_um": _Row("Blade roughness", "k_p", "µm"),
}
_ENGINE = {
    "mcr_kw": _Row("Maximum continuous rating, MCR", "P_MCR", "kW"),
    "mcr_rpm": _Row("Propeller speed at MCR", "n_MCR", "rpm"),
    "ncr_percent": _Row("Normal continuous rating, NCR", "", "% of MCR"),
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


def parts(contents: ReportContents) -> Iterator[Part]:
    case = contents.case
    models = list(resolve(case).values())
    ships = {x.name: vars(x.ship) | {"water": _water(x.ship.water)} for x in models}
    for values in ships.values():
        values["stern"] = values["stern"].replace("-", " ")
    yield from _sizes("Ship and model.", _SHIP, ships, models)
    propellers = {x.name: vars(x.propulsor.propeller) | {"shafts": x.ship.shafts} for x in models}
    yield from _sizes("Propeller.", _PROPELLER, propellers, models)
    if case.engine:
        given = {key: x for key in _ENGINE if (x := getattr(case.engine, key))}
        column = Column("Value", [_given(x) for x in given.values()])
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


def _on_model(value: Any, row: _Row, scale: float) -> str:
    if row.dimension is None or not value:
        return ""
    if not row.dimension:
        return _given(value)
    size = value / scale**row.dimension
    return numeral(size, f".{int(np.clip(3 - np.floor(np.log10(size)), 0, 9))}f")


def _names(rows: Mapping[str, _Row], keys: Sequence[str]) -> list[Column]:
    return [
        Column(heading, [typeset(rows[key][:3][i]) for key in keys])
        for i, heading in enumerate(("Quantity", "Symbol", "Unit"))
    ]


def _sizes(
    caption: str,
    rows: Mapping[str, _Row],
    values: Mapping[str, Mapping[str, Any]],
    models: Sequence[ModelConfiguration],
) -> Iterator[Table]:
    """Configurations that differ, as at another draught, have columns of their own."""
    keys = [key for key in rows if any(x[key] for x in values.values())]
    alike: dict[tuple[Any, ...], list[str]] = {}
    for x in models:
        alike.setdefault((x.ship.scale, *(values[x.name][key] for key in keys)), []).append(x.name)
    for some in in_parts(list(alike.items()), 3):
        columns = _names(rows, keys)
        for (scale, *sizes), names in some:
            over = ", ".join(names) * (len(alike) > 1)
            model = [_on_model(x, rows[key], scale) for key, x in zip(keys, sizes, strict=True)]
            columns += [Column("Ship", [*map(_given, sizes)], over), Column("Model", model, over)]
        yield table(caption, columns, 3)


def _water(water: Water | None) -> str:
    if water is None:
        return ""
    if water.temperature_c is None:
        return typeset(f"{water.density_kg_m3:g} kg/m3")
    return f"{water.water}, {span(np.asarray(water.temperature_c), '.1f')} °C"


def _tests(case: Case) -> Table:
    owners: dict[str, Any] = {title(name, x.device): x for name, x in case.configurations.items()}
    rows = []
    for owner, record in [("propeller", case), *owners.items()]:
        for key, name in _TESTS.items():
            found = getattr(record, key, None) or ()
            for test in found if isinstance(found, tuple) else [found]:
                reduced = ", given as factors" * isinstance(test, ReducedPropulsion)
                rows.append([owner, name + reduced, *_extent(test)])
    headings = ["Model", "Test", "Range", "Water", "Runs", "Left out"]
    count = len(headings) - (not any(row[-1] for row in rows))
    return Table(headings[:count], [row[:count] for row in rows], 4, "The tests.")


def _extent(test: Any) -> list[str]:
    if isinstance(test, OpenWater):
        runs, text = test.j, f"J = {between(test.j.tolist(), '.2f')}"
        if test.reynolds:
            text += typeset(f", Re_c = {test.reynolds / 1e5:.3g} × 10^5")
    else:
        runs, text = test.speed_m_s, f"{between(test.speed_m_s.tolist(), '.3f')} m/s"
    skipped = len(test.source.skip_rows) if test.source else 0
    return [text, _water(test.water), _given(runs.size), _given(skipped) if skipped else ""]
