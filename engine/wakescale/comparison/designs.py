"""Ranking rivals: the designs that have the same baseline."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.comparison.leads import Rivals
from wakescale.comparison.run import Comparison
from wakescale.physics.interpolation import within_speeds
from wakescale.records.results import VANISHING, Point, error_key, point_at

_ERROR = error_key("saving_percent")


@attrs.frozen(kw_only=True)
class Design:
    """One row of a ranking. The mappings are by method, and hold only the values that exist."""

    configuration: str
    device: str | None
    baseline: str  # the ranking's baseline, or a retest of it
    rank: int | None  # from 1; None if the ranking's method gives no saving
    extended: bool  # beyond the design's own tested speeds
    tested_speed_kn: Sequence[float]  # the lowest and the highest
    saving_percent: Mapping[str, float]
    saving_percent_uncertainty: Mapping[str, float]


@attrs.frozen(kw_only=True)
class DesignRanking:
    """The designs that have one baseline, at one speed or one power, with the best first."""

    baseline: str
    speed_kn: float | None
    delivered_power_kw: float | None
    method: str  # gives the order and the lead: the primary method, if it ranks two designs
    designs: Sequence[Design]
    lead: float | None  # of the best design over the next, in percentage points
    lead_uncertainty: float | None
    same_day_tests: Sequence[tuple[str, str]]  # of those two, from which the lead is taken
    methods_agree: bool | None  # on the order; None unless two methods rank two designs
    orders: Mapping[str, Sequence[str]]  # by each method that ranks two designs, the best first
    other_orders: Sequence[str]  # the methods whose order contradicts an earlier method's


def rank_designs(comparison: Comparison) -> list[DesignRanking]:
    """A ranking for each group of rivals, at each speed or power asked for.

    If none is asked for, the ranking is at the middle one of the speeds that most rivals reach.
    """
    campaign, rankings = comparison.case._campaign, []
    groups = dict.fromkeys(campaign[name].rivals for name in comparison.case.configurations)
    for rivals in filter(None, groups):
        if comparison.power_kw.size:
            places = [
                (comparison, "delivered_power_kw", power) for power in comparison.power_kw.tolist()
            ]
        elif comparison.speed_kn.size:
            places = [(comparison, "speed_kn", speed) for speed in comparison.speed_kn.tolist()]
        else:
            tests = [test.name for name in rivals for test in campaign.tests_of(name)]
            speeds = _common_speed(comparison, rivals)
            places = [(comparison.at_speed(tests, speed), "speed_kn", speed) for speed in speeds]
        rankings += [_ranking(run, rivals, key, at) for run, key, at in places]
    return rankings


def _common_speed(comparison: Comparison, names: Sequence[str]) -> list[float]:
    """The list is empty if no design has a saving. A speed at which more were tested wins."""
    speeds: dict[str, Array] = {}
    for result in comparison.results:
        if result.configuration in names and "saving_percent" in result.columns:
            known = result["speed_kn"][np.isfinite(result["saving_percent"])]
            if known.size:
                speeds.setdefault(str(result.configuration), known)
    if not speeds:
        return []
    every = np.array(sorted({speed for own in speeds.values() for speed in own.tolist()}))
    reached = np.sum([within_speeds(own, every) for own in speeds.values()], axis=0)
    tested = np.sum([np.isin(every, own) for own in speeds.values()], axis=0)
    # The number of designs that reach a speed counts first, and then those that were run at it.
    score = reached * (len(speeds) + 1) + tested
    best = every[score == score.max()]
    return [float(best[best.size // 2])]


def _ranking(run: Comparison, names: Sequence[str], key: str, at: float) -> DesignRanking:
    campaign = run.case._campaign
    points: dict[str, dict[str, Point]] = {
        entry.name: {} for entry in run.entries
    }  # by method and test
    for result in run.results:
        point = (
            point_at(result, key, at) if campaign[result.configuration].original in names else {}
        )
        if point.get("saving_percent") is not None:
            points[result.method][str(result.configuration)] = point
    rivals = {method: Rivals(run, method, names, own) for method, own in points.items()}
    orders = {method: own.order for method, own in rivals.items() if len(own.order) > 1}

    def preference(method: str) -> tuple[bool, int]:
        return method == run.log.primary and method in orders, len(rivals[method].order)

    method = max(rivals, key=preference)
    order = orders.get(method, [])
    lead = rivals[method].lead(*order[:2]) if order else None
    others = list(_contradicting({method: rivals[method]} | rivals))

    def design(name: str) -> Design:
        own = {entry: by_test[name] for entry, by_test in points.items() if name in by_test}
        errors = {entry: point.get(_ERROR) for entry, point in own.items()}
        model = run.models[name]
        tested = model.ship_knots(model.propulsion.speed_m_s)
        return Design(
            configuration=name,
            device=model.device,
            baseline=str(model.setup.baseline),
            rank=order.index(name) + 1 if name in order else None,
            extended=any(point.get("extended") for point in own.values()),
            tested_speed_kn=[float(tested.min()), float(tested.max())],
            saving_percent={entry: point["saving_percent"] for entry, point in own.items()},
            saving_percent_uncertainty={
                entry: error for entry, error in errors.items() if error is not None
            },
        )

    return DesignRanking(
        baseline=campaign[campaign[names[0]].baseline].original,
        speed_kn=at if key == "speed_kn" else None,
        delivered_power_kw=None if key == "speed_kn" else at,
        method=method,
        designs=[design(name) for name in dict.fromkeys([*order, *names])],
        lead=lead,
        lead_uncertainty=rivals[method].lead_uncertainty(*order[:2]) if order else None,
        same_day_tests=rivals[method].same_day_tests(*order[:2]) if order else [],
        methods_agree=not others if len(orders) > 1 else None,
        orders=orders,
        other_orders=others,
    )


def _contradicting(by_method: Mapping[str, Rivals]) -> Iterator[str]:
    """The methods that put two designs in the other order than the first method that has both."""
    is_ahead: dict[tuple[str, str], bool] = {}
    for method, rivals in by_method.items():
        contradicts = False
        for pair in combinations(sorted(rivals.order), 2):
            lead = rivals.lead(*pair)
            if abs(lead) >= VANISHING and is_ahead.setdefault(pair, lead > 0) != (lead > 0):
                contradicts = True
        if contradicts:
            yield method
