"""Ranking the designs that were tested on one hull at one draught."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.commands.common.arguments import with_configurations
from wakescale.commands.common.side_by_side import index_at
from wakescale.commands.compare.comparison import Comparison, compare_case
from wakescale.commands.compare.design_tables import Design, DesignRanking
from wakescale.output.rounding import VANISHING, Point, error_key
from wakescale.physics.interpolation import within_speeds
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import predict, predict_baseline
from wakescale.pipeline.sharing import shared_work
from wakescale.records.particulars import LOADING, SAME_LOADING

_ERROR = error_key("saving_percent")


def rank_designs(comparison: Comparison) -> list[DesignRanking]:
    """A ranking for each hull with two designs or more, at each speed or power asked for.

    If none is asked for, the ranking is at the middle one of the speeds that most designs reach.
    """
    rankings = []
    for hull, names in _designs_by_hull(comparison).items():
        if len(names) < 2:
            continue
        if comparison.power_kw.size:
            places = [(comparison, "delivered_power_kw", x) for x in comparison.power_kw.tolist()]
        elif comparison.speed_kn.size:
            places = [(comparison, "speed_kn", x) for x in comparison.speed_kn.tolist()]
        else:
            speeds = _common_speed(comparison, names)
            places = [(_at_speed(comparison, names, x), "speed_kn", x) for x in speeds]
        rankings += [_ranking(run, hull, names, key, at) for run, key, at in places]
    return rankings


def _original(comparison: Comparison, name: str) -> str:
    """The configuration that a retest repeats; for any other configuration, its own name."""
    repeated = comparison.case.configurations[name].retest_of
    return name if repeated is None else _original(comparison, repeated)


def _is_design(comparison: Comparison, name: str) -> bool:
    """Whether it changes its baseline by a device or a propeller, and not by the loading."""
    model = comparison.models.get(_original(comparison, name))
    if model is None or model.baseline is None:
        return False
    pairs = [(getattr(model.ship, key), getattr(model.baseline.ship, key)) for key in LOADING]
    return bool(model.device) or all(abs(a / b - 1) <= SAME_LOADING for a, b in pairs if a and b)


def _designs_by_hull(comparison: Comparison) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in comparison.models:
        if _original(comparison, name) == name and _is_design(comparison, name):
            hull = name
            while _is_design(comparison, hull):
                hull = _original(comparison, str(comparison.case.baseline(hull)))
            groups.setdefault(hull, []).append(name)
    return groups


def _common_speed(comparison: Comparison, names: Sequence[str]) -> list[float]:
    """The list is empty if no design has a saving. A speed at which more were tested wins."""
    speeds: dict[str, Array] = {}
    for x in comparison.results:
        if x.configuration in names and "saving_percent" in x.columns:
            known = x["speed_kn"][np.isfinite(x["saving_percent"])]
            if known.size:
                speeds.setdefault(str(x.configuration), known)
    if not speeds:
        return []
    every = np.array(sorted({speed for x in speeds.values() for speed in x.tolist()}))
    reached = np.sum([within_speeds(x, every) for x in speeds.values()], axis=0)
    tested = np.sum([np.isin(every, x) for x in speeds.values()], axis=0)
    score = reached * (len(speeds) + 1) + tested
    best = every[score == score.max()]
    return [float(best[best.size // 2])]


def _at_speed(comparison: Comparison, names: Sequence[str], speed: float) -> Comparison:
    """The comparison itself if it has the designs at this speed, and else a new one."""
    own = [x for x in comparison.results if x.configuration in names and x.size]
    if all(index_at(x, "speed_kn", speed) is not None for x in own):
        return comparison
    log = attrs.evolve(comparison.log, findings=[], files=[], errors=[], unfit={})
    with suppress(InputError):
        return compare_case(with_configurations(comparison.case, names), log, [speed])
    return comparison


def _ranking(run: Comparison, hull: str, names: list[str], key: str, at: float) -> DesignRanking:
    points: dict[str, dict[str, Point]] = {x.name: {} for x in run.entries}  # by method and design
    for x in run.results:
        name = str(x.configuration)
        if name in names and (i := index_at(x, key, at)) is not None:
            point = _against_hull(run, name, x.method, x.points[i])
            if point.get("saving_percent") is not None:
                points[x.method][name] = point
    savings = {m: {n: x["saving_percent"] for n, x in own.items()} for m, own in points.items()}
    orders = {m: sorted(x, key=lambda n: -x[n]) for m, x in savings.items() if len(x) > 1}
    method = max(savings, key=lambda m: (m == run.log.primary and m in orders, len(savings[m])))
    order = orders.get(method, [])
    others = list(_contradicting({method: savings[method]} | savings))

    def design(name: str) -> Design:
        own, model = {m: x[name] for m, x in points.items() if name in x}, run.models[name]
        tested = model.ship_knots(model.propulsion.speed_m_s)
        errors = {m: x.get(_ERROR) for m, x in own.items()}
        return Design(
            configuration=name,
            device=model.device,
            baseline=str(run.case.baseline(name)),
            rank=order.index(name) + 1 if name in order else None,
            extended=any(x.get("extended") for x in own.values()),
            tested_speed_kn=[float(tested.min()), float(tested.max())],
            saving_percent={m: x["saving_percent"] for m, x in own.items()},
            saving_percent_uncertainty={m: x for m, x in errors.items() if x is not None},
        )

    return DesignRanking(
        baseline=hull,
        speed_kn=at if key == "speed_kn" else None,
        delivered_power_kw=None if key == "speed_kn" else at,
        method=method,
        designs=[design(x) for x in dict.fromkeys([*order, *names])],
        lead=savings[method][order[0]] - savings[method][order[1]] if order else None,
        lead_uncertainty=_lead_uncertainty(run, method, order, points[method]) if order else None,
        methods_agree=not others if len(orders) > 1 else None,
        orders=orders,
        other_orders=others,
    )


def _reference(run: Comparison, name: str) -> str:
    """The hull, or its retest, against which the ranking takes a design's saving."""
    while _is_design(run, name):
        name = str(run.case.baseline(name))
    return name


def _difference_uncertainty(
    run: Comparison, pair: Sequence[str], method: str, point: Point
) -> float | None:
    """The uncertainty of two configurations' difference in saving, at a point of the first."""
    speeds = run.predictions[pair[0], method].factors.resistance.speed_ship
    if (pair[1], method) not in run.predictions:
        return None
    with np.errstate(all="ignore"):
        errors = run.saving_difference_uncertainty(pair[0], pair[1], method)
    error = errors[np.abs(speeds - point["speed_ship_m_s"]).argmin()]
    return float(error * (1 - point["saving_percent"] / 100)) if error >= VANISHING else None


def _against_hull(run: Comparison, name: str, method: str, point: Point) -> Point:
    """A design that was added to another design is ranked by the saving of both together."""
    if not _is_design(run, str(run.case.baseline(name))) or point.get("saving_percent") is None:
        return point
    own = run.predictions[name, method]
    try:
        with np.errstate(all="ignore"), shared_work(run.work):
            step = predict(own.model, own.method, np.array([point["speed_model_m_s"]]))
            power = step.power.delivered_kw
            while _is_design(run, step.model.name) and (below := predict_baseline(step)):
                step = below
    except (NotApplicableError, PluginError):  # that baseline's own result gives the reason
        return {}
    saving = float(saving_percent(power, step.power.delivered_kw)[0])
    if not math.isfinite(saving):
        return {}
    point = point | {"saving_percent": saving}
    return point | {_ERROR: _difference_uncertainty(run, (name, step.model.name), method, point)}


def _lead_uncertainty(
    run: Comparison, method: str, order: Sequence[str], points: Mapping[str, Point]
) -> float | None:
    """Savings that are taken against different tests of the hull share no errors."""
    if _reference(run, order[0]) == _reference(run, order[1]):
        return _difference_uncertainty(run, order, method, points[order[0]])
    errors = [points[name].get(_ERROR) or 0.0 for name in order[:2]]
    return math.hypot(*errors) if min(errors) >= VANISHING else None


def _contradicting(savings: Mapping[str, Mapping[str, float]]) -> Iterator[str]:
    """The methods that put two designs in the other order than the first method that has both."""
    ahead: dict[tuple[str, str], bool] = {}
    for method, own in savings.items():
        pairs = {
            (a, b): own[a] > own[b]
            for a, b in combinations(sorted(own), 2)
            if abs(own[a] - own[b]) >= VANISHING
        }
        if [pair for pair, x in pairs.items() if ahead.setdefault(pair, x) != x]:
            yield method
