"""The answer of a comparison: the ship as built at each loading, and the steps that lead to it."""

from collections.abc import Iterator, Mapping, Sequence

from wakescale.comparison.as_built import AsBuilt, step_rows
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.side_by_side import method_title
from wakescale.output.tables import figures_table, marked, short_headings
from wakescale.records.campaign import RETEST_IN_TOTAL
from wakescale.records.quantities import ENGINE
from wakescale.records.results import Result, error_key

_TOTAL = "total_saving_percent"
_POWER = "delivered_power_kw"


def answer(ship: AsBuilt, results: Sequence[Result], primary: str | None) -> Iterator[Block]:
    """By the primary method, or else by each method. `results` are the ship's own."""
    shown = [x for x in results if x.size and primary in (None, x.method)]
    setup, start = ship.setup, ship.steps[0]
    yield Heading(f"The ship as built, at the loading {setup.loading}")
    yield Text(_fitted(ship))
    if not shown:
        yield Text("There is no result. The reason is given below.")
        return
    names, points = [], []
    for result in shown:
        own = [point for point in ship.points(ship.name, result.method) if point]
        names += [marked(method_title(result), point) for point in own]
        points += [point | {error_key(ship.key): None} for point in own]  # that value was given
    keys = (
        ["speed_kn", _POWER, "rpm", _TOTAL]
        if setup.has_power
        else ["speed_kn", "effective_power_kw"]
    )
    keys = [key for key in keys if any(point.get(key) is not None for point in points)]
    if points:
        rows = zip(names, rounding.cells(points, keys), strict=True)
        yield Table(["method", *short_headings(keys)], [[name, *row] for name, row in rows])
    if _TOTAL in keys:
        yield Text(f"The total saving is against {ship.campaign.label(start)}.")
        if setup.total_passes_retest:
            yield Text(RETEST_IN_TOTAL)
    engines = {method_title(x): x.details["engine"] for x in shown if "engine" in x.details}
    if any(figures[key] is not None for figures in engines.values() for key in ENGINE):
        yield from figures_table("method", engines)


def _fitted(ship: AsBuilt) -> str:
    text = f"Devices: {', '.join(ship.setup.fitting.devices) or 'none'}."
    if model := next(filter(None, (ship.campaign[x].fitted_as for x in ship.steps[::-1])), None):
        return f"{text} It is fitted as {ship.campaign.label(model)}{_steps_after(ship, model)}."
    steps = [ship.campaign[name] for name in ship.steps[1:]]
    titles = "; ".join(step.title for step in steps if not step.is_retest)
    return f"{text} Steps: {titles}." if titles else text


def _steps_after(ship: AsBuilt, model: str) -> str:
    """The steps at this loading that the other loading's model does not have."""
    steps = [ship.campaign[name] for name in ship.steps]
    last = max(i for i, step in enumerate(steps) if step.fitted_as == model)
    titles = "; ".join(step.title for step in steps[last + 1 :] if not step.is_retest)
    return f", and then has these steps: {titles}" if titles else ""


def step_tables(ship: AsBuilt, primary: str | None, titles: Mapping[str, str]) -> Iterator[Block]:
    """By the primary method, or else by the first method that has a total saving."""
    methods = [x.method for x in ship.results if x.configuration == ship.name]
    for method in sorted(methods, key=lambda method: method != primary):
        if any(point.get(_TOTAL) is not None for point in ship.points(ship.name, method)):
            break
    else:
        return
    points = [ship.points(name, method) for name in ship.steps]
    keys = [_POWER if ship.key == "speed_kn" else "speed_kn", "rpm", "saving_percent", _TOTAL]
    headings = ["step", *short_headings(keys)]
    headings[3] = "step's\nsaving %"
    rows: list[list[str]] = []
    for index, at in enumerate(ship.places):
        steps, own = step_rows(ship.campaign, ship.steps, [row[index] for row in points])
        rows.append([f"At {at:.2f} kn:" if ship.key == "speed_kn" else f"At {at:,.0f} kW:"])
        for title, point, cells in zip(steps, own, rounding.cells(own, keys), strict=True):
            rows.append([marked(title, point), *cells])
    yield Heading(f"The steps at the loading {ship.setup.loading}, by {titles[method]}")
    yield Table(headings, rows)
