"""The explanations of a case: of the difference between two methods, or of each saving."""

from collections.abc import Iterator, Mapping, Sequence
from enum import auto
from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, FindingKind, note
from wakescale.commands.explain.mixtures import Mixtures, Values
from wakescale.commands.explain.outcome import QUANTITIES, Explanation, Part
from wakescale.commands.explain.saving_parts import split_saving
from wakescale.commands.explain.shapley import MOST_PARTS, Group, Split, split_change
from wakescale.comparison.run import Comparison
from wakescale.pipeline import Prediction
from wakescale.pipeline.configurations import resolve_with_power
from wakescale.pipeline.sharing import shared_work
from wakescale.records.case import Case
from wakescale.records.results import Result, index_at


class ExplainFinding(FindingKind):
    GROUPED_SETTINGS = auto()
    NOT_EXPLAINED = auto()


def explanations(comparison: Comparison) -> list[Explanation]:
    """For each configuration, at the speeds asked for or at the middle tested speed."""
    results: dict[str, list[Result]] = {}
    for result in comparison.results:
        results.setdefault(str(result.configuration), []).append(result)
    with np.errstate(all="ignore"), shared_work(comparison.work):
        if len(comparison.entries) == 1:
            return list(_savings(comparison, results))
        return list(_differences(comparison, results))


def check_explainable(case: Case, count: int) -> None:
    """Say what is missing, if the case has nothing that `count` methods could explain."""
    models = resolve_with_power(case)
    if count == 1 and not any(case.baseline(name) for name in models):
        raise InputError(
            "no configuration has a baseline, so there is no saving to explain",
            "To explain why two methods differ, give --method twice.",
            file=case.file,
        )


def _has_saving(comparison: Comparison, name: str) -> bool:
    return comparison.case.baseline(name) is not None


def _places(comparison: Comparison, known: Array) -> list[int]:
    """Of the speeds that have a value: all, if speeds or powers were asked for, else the middle."""
    found = np.flatnonzero(known).tolist()
    asked = comparison.speed_kn.size or comparison.power_kw.size
    return found if asked else found[len(found) // 2 :][:1]


def _speeds(comparison: Comparison, prediction: Prediction) -> Array:
    if comparison.speed_kn.size:
        return comparison.speed_kn
    return prediction.model.ship_knots(prediction.factors.conditions.speed)


def _not_explained(comparison: Comparison, name: str, results: Sequence[Result]) -> None:
    """A result that is skipped or has failed gives its own reason."""
    if all(x.status == "ok" for x in results):
        cause = "a configuration is not explained"
        if "delivered_power_kw" not in results[0].columns:
            cause, remedy = (
                f"{cause}, because it has a resistance test only",
                "Add its self-propulsion test.",
            )
        elif results[1:]:
            cause += ", because the second method has no result at the first method's speeds"
            remedy = "Choose a speed that both methods reach."
        else:
            cause += ", because its baseline has no result at this speed"
            remedy = "Choose a speed at which both were tested."
        comparison.log.findings.append(Finding(ExplainFinding.NOT_EXPLAINED, cause, remedy, name))


def _savings(comparison: Comparison, results: Mapping[str, list[Result]]) -> Iterator[Explanation]:
    for name, (result,) in results.items():
        if not _has_saving(comparison, name):
            continue
        if not np.isfinite(result.columns.get("saving_percent", np.nan)).any():
            _not_explained(comparison, name, [result])
            continue
        prediction = comparison.predictions[name, result.method]
        parts, speeds = split_saving(prediction), _speeds(comparison, prediction)
        for i in _places(comparison, np.isfinite(sum(x.saving_percent for x in parts))):
            listed = [
                _part(
                    (x.cause,),
                    {x.cause: (float(x.baseline[i]), float(x.device[i]))},
                    [x.delivered_power_kw[i], np.nan, x.saving_percent[i]],
                )
                for x in parts
            ]
            point = result.points[index_at(result, "speed_kn", speeds[i]) or 0]
            start = [point["baseline_power_kw"], np.nan, 0.0]
            end = [point["delivered_power_kw"], np.nan, point["saving_percent"]]
            yield _explanation(result, float(speeds[i]), start, end, listed)


def _differences(
    comparison: Comparison, results: Mapping[str, list[Result]]
) -> Iterator[Explanation]:
    mixtures = None
    for name, pair in results.items():
        found = []
        if all("delivered_power_kw" in x.columns for x in pair):
            first, second = (comparison.predictions[name, x.method] for x in pair)
            mixtures = mixtures or Mixtures(comparison, first.method, second.method)
            found = list(_difference(comparison, mixtures, pair[0], first))
        if not found:
            _not_explained(comparison, name, pair)
        yield from found


def _difference(
    comparison: Comparison, mixtures: Mixtures, result: Result, first: Prediction
) -> Iterator[Explanation]:
    name = str(result.configuration)
    model, speed = comparison.models[name], first.factors.conditions.speed
    differences = mixtures.differences(model)
    has_saving = _has_saving(comparison, name)

    def values(taken: frozenset[str]) -> Array:
        found = mixtures.values(model, speed, taken)
        return np.stack(found if has_saving else Values(*found[:2], found.rpm * np.nan))

    start, end = values(frozenset()), values(frozenset(differences))
    power, _, saving = np.isfinite(start + end)
    asked = comparison.speed_kn.size or comparison.power_kw.size
    for i in _places(comparison, saving if saving.any() and not asked else power):
        split = split_change(list(differences), lambda taken, i=i: values(taken)[:, i])  # type: ignore[misc]
        comparison.log.findings += _grouping_notes(split, len(differences))
        parts = [_part(group, differences, x) for group, x in split.parts.items()]
        knots = float(_speeds(comparison, first)[i])
        yield _explanation(result, knots, start[:, i], end[:, i], parts)


def _grouping_notes(split: Split, count: int) -> Iterator[Finding]:
    if split.smallest:
        text = (
            f"{count} settings differ, and an exact split takes at most {MOST_PARTS}, so those "
            "with the smallest effects are grouped as one part"
        )
        yield note(ExplainFinding.GROUPED_SETTINGS, text)
    for group in split.inseparable:
        text = (
            f"{' and '.join(group)} are grouped as one part, because a mixture that takes only "
            "some of them from the second method gives no result"
        )
        yield note(ExplainFinding.GROUPED_SETTINGS, text)


def _named(values: Any) -> dict[str, float | None]:
    return {
        key: float(x) if np.isfinite(x) else None for key, x in zip(QUANTITIES, values, strict=True)
    }


def _part(group: Group, ends: Mapping[str, tuple[Any, Any]], values: Any) -> Part:
    before, after = (
        {x: ends[x][i] for x in group} if group[1:] else ends[group[0]][i] for i in (0, 1)
    )
    return {"cause": " + ".join(group), "from": before, "to": after, **_named(values)}


def _explanation(
    result: Result, speed_kn: float, start: Any, end: Any, parts: list[Part]
) -> Explanation:
    i = index_at(result, "speed_kn", speed_kn)
    return {
        "configuration": result.configuration,
        "device": result.device,
        "baseline": result.baseline,
        "speed_kn": speed_kn,
        "extended": i is not None and bool(result.points[i].get("extended")),
        "from": _named(start),
        "to": _named(end),
        "parts": parts,
    }
