"""`predict`: one method, with every intermediate value."""

from collections.abc import Iterator

from wakescale.records.quantities import QUANTITIES, number
from wakescale.records.results import Study
from wakescale.writers import rounding
from wakescale.writers.answers import Answer, answers
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import (
    engine_table,
    listed,
    opening,
    setbacks,
    short_headings,
    title,
)
from wakescale.writers.summaries.catalogue import provided_by

_MAIN = (
    "speed_kn",
    "w_model",
    "t",
    "eta_r",
    "w_ship",
    "effective_power_kw",
    "rpm",
    "delivered_power_kw",
)
_SIDE_BY_SIDE = 3


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study)
    first = study.results[0]
    if wake := first.plugins.get("wake"):
        yield Text(f"Method {first.method}: {wake['name']} from {provided_by(wake)}")
        others = {k: v for k, v in first.settings.items() if k not in ("wake", "parameters")}
        yield Text(f"Settings: {listed(others)}")
    for result in study.results:
        yield Heading(title(result.configuration, result.device))
        if result.size:
            if result.device and result.settings["parameters"]:
                yield Text(f"Parameters: {listed(result.settings['parameters'])}")
            if extra := result.details.get("extra"):
                yield Text(f"Extras read: {listed(extra)}")
            keys = [*_MAIN, *["saving_percent"] * bool(result.baseline)]
            keys[1:1] = ["blockage_correction"] * ("blockage_correction" in result.columns)
            yield Table(short_headings(keys), rounding.cells(result.points, keys), 0)
        yield from engine_table([result])
        yield from setbacks([result])
    found = [answer for answer in answers(study, view.all_speeds) if answer.rows]
    for start in range(0, len(found), _SIDE_BY_SIDE):
        yield Heading("Intermediate values")
        yield _intermediates(found[start : start + _SIDE_BY_SIDE])
    if sum(result.size for result in study.results) > len(found):
        yield Text("These are at the middle tested speed. See --speed KN and --all-speeds.")
    if view.show_columns:
        for table in study.details["tables"]:
            yield Heading(f"{table['table']}: {table['file']}, {table['place']}")
            yield Table(["quantity", "taken from"], [list(x) for x in table["columns"].items()], 2)


def _intermediates(columns: list[Answer]) -> Table:
    points = [answer.rows[0][1] for answer in columns]
    rows = [
        [quantity.heading, *(quantity.show(point.get(key)) for point in points)]
        for key, quantity in QUANTITIES.items()
        if any(point.get(key) is not None for point in points)
    ]
    rows += [
        [name, *(number(point["values"].get(name), ".6g") for point in points)]
        for name in dict.fromkeys(name for point in points for name in point["values"])
    ]
    return Table(["", *(answer.configuration for answer in columns)], rows)
