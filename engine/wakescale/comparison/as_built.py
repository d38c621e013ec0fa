"""The ship as built at each loading, and the steps that lead to it, at one common speed."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.comparison.run import Comparison
from wakescale.physics.interpolation import within_speeds
from wakescale.records.campaign import Campaign, Setup
from wakescale.records.results import Point, Result, point_at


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
        (result,) = (
            other for other in self.results if (other.configuration, other.method) == (name, method)
        )
        return [point_at(result, self.key, at) for at in self.places]


def steps_to(campaign: Campaign, name: str) -> list[str]:
    """The start of the chain, and then each step and each retest on the way to `name`."""
    found = [name]
    for leg in campaign[name].total:
        found += [leg.end] if leg.end != found[-1] else []
        while found[-1] != leg.start:
            found.append(str(campaign[found[-1]].baseline))
    return found[::-1]


def step_rows(
    campaign: Campaign, names: Sequence[str], points: Sequence[Point]
) -> tuple[list[str], list[Point]]:
    """For a table of these steps: their titles, and their points with only the steps' savings."""
    shown = list(points)
    shown[0] = shown[0] | {"saving_percent": None, "total_saving_percent": None}
    for place, (before, name) in enumerate(pairwise(names), 1):
        if campaign[name].baseline != before:  # a retest of the row above
            shown[place] = shown[place] | {"saving_percent": None}
    titles = [campaign[name].title + " (retest)" * campaign[name].is_retest for name in names]
    return titles, shown


def ships_as_built(comparison: Comparison) -> list[AsBuilt]:
    campaign, found = comparison.case._campaign, []
    for name in (name for name in comparison.case.configurations if campaign[name].as_built):
        names, run = steps_to(campaign, name), comparison
        key, places = "delivered_power_kw", comparison.power_kw.tolist()
        if not places:
            key, places = "speed_kn", comparison.speed_kn.tolist()
        if not places and (places := design_speed(comparison, names)):
            run = comparison.at_speed(names, places[0])
        results = [result for result in run.results if result.configuration in names]
        found.append(AsBuilt(campaign, name, key, places, results))
    return found


def design_speed(comparison: Comparison, names: Sequence[str]) -> list[float]:
    """The middle of the speeds that every step reaches: a whole or half knot, if they have one."""
    ranges: dict[str | None, Array] = {}
    for result in comparison.results:
        if result.configuration in names and result.size:
            ranges.setdefault(result.configuration, result["speed_kn"])
    if names[-1] not in ranges:
        return []
    own = ranges[names[-1]]
    for speeds in (np.unique(np.round(2 * own) / 2), own):
        reached = speeds[
            np.all([within_speeds(tested, speeds) for tested in ranges.values()], axis=0)
        ]
        if reached.size:
            return [float(reached[reached.size // 2])]
    return [float(own[own.size // 2])]
