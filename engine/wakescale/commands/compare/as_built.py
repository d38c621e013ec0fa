"""The answer of a comparison: the ship as built at each loading, and the steps that lead to it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.commands.common.side_by_side import index_at, method_title
from wakescale.commands.common.tables import figures_table, marked, short_headings
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.rounding import Point
from wakescale.physics.interpolation import within_speeds
from wakescale.records.campaign import Campaign, Setup
from wakescale.records.quantities import ENGINE
from wakescale.records.results import Result

if TYPE_CHECKING:
    from wakescale.commands.compare.comparison import Comparison

_TOTAL = "total_saving_percent"
_POWER = "delivered_power_kw"


class AsBuilt(NamedTuple):
    """The ship as built at one loading. `results` has it, and every step on the way to it."""

    campaign: Campaign
    name: str
    key: str  # what the points share: the speed, or the power
    places: Sequence[float]
    results: Sequence[Result]

    @property
    def setup(self) -> Setup:
        return self.campaign[self.name]

    @property
    def steps(self) -> list[str]:
        return steps_to(self.campaign, self.name)

    def points(self, name: str, method: str) -> list[Point]:
        """One for each place. It is empty where the method has no result."""
        (result,) = (x for x in self.results if (x.configuration, x.method) == (name, method))
        indices = [index_at(result, self.key, at) for at in self.places]
        return [{} if index is None else result.points[index] for index in indices]


def steps_to(campaign: Campaign, name: str) -> list[str]:
    """The start of the chain, and then each step whose saving is a part of the total."""
    found = []
    for leg in campaign[name].total:
        step = leg.end
        while step != leg.start:
            found.append(step)
            step = str(campaign[step].baseline)
    start = campaign[name].total[-1].start if found else name
    return [start, *reversed(found)]


def ships_as_built(comparison: "Comparison") -> list[AsBuilt]:
    campaign, found = comparison.case._campaign, []
    for name in (name for name in comparison.case.configurations if campaign[name].as_built):
        names, run = [*steps_to(campaign, name), name], comparison
        key, places = _POWER, comparison.power_kw.tolist()
        if not places:
            key, places = "speed_kn", comparison.speed_kn.tolist()
        if not places and (places := _design_speed(comparison, names)):
            run = comparison.at_speed(names, places[0])
        results = [result for result in run.results if result.configuration in names]
        found.append(AsBuilt(campaign, name, key, places, results))
    return found


def _design_speed(comparison: "Comparison", names: Sequence[str]) -> list[float]:
    """The middle of the speeds that every step reaches: a whole or half knot, if they have one."""
    ranges: dict[str | None, Array] = {}
    for result in comparison.results:
        if result.configuration in names and result.size:
            ranges.setdefault(result.configuration, result["speed_kn"])
    if names[-1] not in ranges:
        return []
    own = ranges[names[-1]]
    for speeds in (np.unique(np.round(2 * own) / 2), own):
        reached = speeds[np.all([within_speeds(x, speeds) for x in ranges.values()], axis=0)]
        if reached.size:
            return [float(reached[reached.size // 2])]
    return [float(own[own.size // 2])]


def answer(ship: AsBuilt, results: Sequence[Result], primary: str | None) -> Iterator[Block]:
    """By the primary method, or else by each method. `results` are the ship's own."""
    shown = [x for x in results if x.size and primary in (None, x.method)]
    setup, start = ship.setup, ship.steps[0]
    yield Heading(f"The ship as built, at the loading {setup.loading}")
    # The start of the chain is the hull, unless the devices were on it from the first test.
    steps = [ship.campaign[name] for name in ship.steps]
    if fitted := steps if steps[0].fitting.devices else steps[1:]:
        yield Text(f"Fitted: {'; '.join(step.title for step in fitted)}.")
    if not shown:
        yield Text("There is no result. The reason is given below.")
        return
    names, points = [], []
    for result in shown:
        own = [point for point in ship.points(ship.name, result.method) if point]
        names += [marked(method_title(result), point) for point in own]
        points += own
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
    engines = {method_title(x): x.details["engine"] for x in shown if "engine" in x.details}
    if any(figures[key] is not None for figures in engines.values() for key in ENGINE):
        yield from figures_table("method", engines)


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
        own = [row[index] for row in points]
        own[0] = own[0] | {"saving_percent": None, _TOTAL: None}
        rows.append([f"At {at:.2f} kn:" if ship.key == "speed_kn" else f"At {at:,.0f} kW:"])
        for name, point, cells in zip(ship.steps, own, rounding.cells(own, keys), strict=True):
            rows.append([marked(ship.campaign[name].title, point), *cells])
    yield Heading(f"The steps at the loading {ship.setup.loading}, by {titles[method]}")
    yield Table(headings, rows)
