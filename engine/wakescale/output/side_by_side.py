"""Results regrouped for display: one configuration, at one speed, by every method."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.output.study import Study
from wakescale.records.campaign import Campaign
from wakescale.records.results import Point, Result, index_at, is_scaled


class SideBySide(NamedTuple):
    first: Result  # of the configuration, with or without points
    key: str  # what the points share: the speed, or the power
    at: float | None
    speeds: int  # the number of the configuration's speeds
    rows: list[tuple[Result, Point]]

    @property
    def configuration(self) -> str:
        return str(self.first.configuration)

    @property
    def baseline(self) -> str | None:
        return self.first.baseline

    def extent(self, key: str) -> list[float] | None:
        """The lowest and highest value among the methods."""
        values = [point[key] for _, point in self.rows if point.get(key) is not None]
        return [min(values), max(values)] if values else None

    @property
    def place(self) -> str:
        return f"{self.at:.2f} kn" if self.key == "speed_kn" else f"{self.at:,.0f} kW"


def method_title(result: Result) -> str:
    """The name that tables and plots show for a result's method."""
    return str(result.details.get("title", result.method))


def titles(study: Study) -> dict[str, str]:
    """The title of each method, by its name."""
    return {result.method: method_title(result) for result in study.results}


def campaign_of(study: Study) -> Campaign:
    campaign = study.results[0]._campaign
    assert campaign is not None  # the study is that of one case
    return campaign


def side_by_side(study: Study, all_speeds: bool = False) -> list[SideBySide]:
    """At every speed or power that was asked for; else at the middle tested speed, or at all.

    Methods whose tested speeds differ, as they do with blockage, are shown separately.
    """
    key = "delivered_power_kw" if "at_power_kw" in study.details else "speed_kn"
    asked = study.details.get("at_power_kw") or study.details.get("at_speed_kn")
    found = []
    for results in by_configuration(study).values():
        for group in [results] if asked else same_speeds(results) or [results]:
            computed = [(result, result.points) for result in group if result.size]
            places = asked or sorted({point[key] for _, points in computed for point in points})
            for at in (places if asked or all_speeds else _middle(computed)) or [None]:
                rows = [(x, y[i]) for x, y in computed if (i := index_at(x, key, at)) is not None]
                found.append(SideBySide(results[0], key, at, len(places), rows))
    return found


def _middle(computed: Sequence[tuple[Result, Sequence[Point]]]) -> list[float]:
    """The middle one of the speeds at which the most methods have a result and a saving."""
    counts: Counter[float] = Counter()
    for point in (point for _, points in computed for point in points):
        counts[point["speed_kn"]] += 1 + (point.get("saving_percent") is not None)
    most = max(counts.values(), default=0)
    fullest = sorted(speed for speed, count in counts.items() if count == most)
    return fullest[len(fullest) // 2 :][:1]


def same_speeds(results: Sequence[Result]) -> list[list[Result]]:
    """The results that have points, in groups that share their speeds, gaps apart."""
    groups: list[list[Result]] = []
    for result in (x for x in results if x.size):
        speeds = set(result["speed_kn"].tolist())
        for group in groups:
            if not speeds.isdisjoint(group[0]["speed_kn"].tolist()):
                group.append(result)
                break
        else:
            groups.append([result])
    return groups


def over_speeds(results: Sequence[Result], key: str) -> list[list[Any]]:
    """For each result of such a group, its values at all the group's speeds; None at a gap."""
    speeds = group_speeds(results)
    found = []
    for result in results:
        values = result.columns.get(key, np.full(result.size, np.nan))
        known = dict(zip(result["speed_kn"].tolist(), values.tolist(), strict=True))
        found.append([x if (x := known.get(speed)) == x else None for speed in speeds])
    return found


def group_speeds(results: Sequence[Result]) -> list[float]:
    return sorted({speed for result in results for speed in result["speed_kn"].tolist()})


def named(results: Sequence[Result]) -> dict[str, Result]:
    """The results by their methods' titles, or one result if all agree at every speed."""
    first = results[0]
    if len(results) > 1 and all(x.size == first.size for x in results):
        by_speed = zip(*(result.points for result in results), strict=True)
        if all(all_agree(first, points) for points in by_speed):
            return {f"all {len(results)} methods": first}
    return {method_title(result): result for result in results}


def all_agree(result: Result, points: Sequence[Point]) -> bool:
    """Whether several methods give the same values, where no device's wake is scaled."""
    shown = [{**point, "values": None} for point in points]
    has_device = is_scaled(result) and any("w_ship" in x for x in shown)
    return not has_device and len(shown) > 1 and all(x == shown[0] for x in shown)


def by_configuration(study: Study) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in study.results:
        groups.setdefault(str(result.configuration), []).append(result)
    return groups
