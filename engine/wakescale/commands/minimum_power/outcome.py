"""`minimum-power`: the two levels, with the load and the operating point behind level 2."""

from collections.abc import Iterator
from enum import auto

import attrs

from wakescale.base.findings import FindingKind
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.side_by_side import all_agree, by_configuration
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import skips_and_failures
from wakescale.records.quantities import number, show
from wakescale.records.results import Result, label_of

_LOAD = {
    "w_ship": "ship\nwake",
    "t_ship": "t",
    "calm_resistance_kn": "calm\nkN",
    "wind_resistance_kn": "wind\nkN",
    "wave_resistance_kn": "waves\nkN",
    "rudder_resistance_kn": "rudder\nkN",
    "thrust_kn": "thrust\nkN",
}
_POWER = {
    "rpm": "rpm",
    "torque_knm": "torque\nkN m",
    "delivered_power_kw": "power\nkW",
    "brake_power_kw": "brake\nkW",
    "limit_power_kw": "limit\nkW",
}
_MET = {True: "met", False: "not met", None: "no verdict"}


class MinimumPowerFinding(FindingKind):
    CLEAN_HULL = auto()
    IMO_CAVEAT = auto()
    IMO_DRAUGHT = auto()
    IMO_ENGINE = auto()
    IMO_PARTICULARS = auto()
    IMO_PROPORTIONS = auto()
    IMO_SCOPE = auto()
    NO_OVERLOAD = auto()
    OUTSIDE_LIMIT = auto()
    OVERLOAD_FACTOR = auto()
    OVERLOAD_RANGE = auto()
    OVERLOAD_SCATTER = auto()
    OVERLOAD_SPEED = auto()
    OVERLOAD_STRAY = auto()
    W_AND_T_ALONE = auto()


@attrs.frozen(kw_only=True)
class MinimumPowerOutcome(Outcome):
    command = "minimum-power"

    in_scope: bool | None
    level_1_kw: float | None
    mcr_kw: float | None

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield Heading(study.case or "")
        yield Text(
            "The IMO's minimum propulsion power: an aid to design, not a statutory approval."
        )
        groups = by_configuration(study)
        if len(study.results) > len(groups):
            yield Text(f"Methods: {study.provenance['methods']}")
        for results in groups.values():
            yield Heading(label_of(results[0], with_device=True))
            yield _level_1(results[0], self.mcr_kw)
            if rows := _labelled([x for x in results if x.size]):
                yield from _level_2(rows)
            yield from skips_and_failures(results)
            yield _conclusion(results[0], rows)


def _level_1(default: Result, mcr: float | None) -> Text:
    line = default.details["level_1_kw"]
    if default.details["in_scope"] is False:
        return Text("Level 1: none, as the ship is outside the guideline's scope.")
    if line is None:
        return Text("Level 1: not known without the ship's type and deadweight.")
    against = "" if mcr is None else f", against {mcr:,.0f} kW installed"
    return Text(f"Level 1: {line:,.0f} kW of MCR{against}: {_MET[default.details['level_1_met']]}.")


def _labelled(results: list[Result]) -> list[tuple[str, Result]]:
    """Entries that agree on a hull without a device have one row."""
    tested = [x for x in results if "w_model" in x.columns]
    if tested and all_agree(tested[0], [x.points[0] for x in tested]):
        others = [(x.method, x) for x in results if x not in tested]
        return [*others, (f"all {len(tested)} methods", tested[0])]
    return [(x.method, x) for x in results]


def _level_2(rows: list[tuple[str, Result]]) -> Iterator[Block]:
    points = [(name, result, result.points[0]) for name, result in rows]
    first = points[0][2]
    yield Text(
        f"Level 2, at {first['speed_kn']:g} kn into waves of {first['wave_height_m']:.2f} m "
        f"and a wind of {first['wind_speed_m_s']:.1f} m/s:"
    )
    cells = [[name, *(show(key, point[key]) for key in _LOAD)] for name, _, point in points]
    yield Table(["method", *_LOAD.values()], cells)
    keys = [key for key in _POWER if any(point[key] is not None for *_, point in points)]
    cells = [
        [name, *(show(key, point[key]) for key in keys), _MET[result.details["level_2_met"]]]
        for name, result, point in points
    ]
    yield Table(["method", *(_POWER[key] for key in keys), "level 2"], cells)
    if tested := next((point for *_, point in points if "w_model" in point), None):
        w, t = (
            _with_error(tested[key], tested[f"{key}_standard_error"]) for key in ("w_model", "t")
        )
        method = next(name for name, _, point in points if point is tested)
        yield Text(f"Overload test, under {method}: model wake {w}, t {t}.")


def _with_error(value: float, error: float | None) -> str:
    return number(value, ".3f") + (f" ± {error:.3f}" if error and error >= 5e-4 else "")


def _conclusion(default: Result, rows: list[tuple[str, Result]]) -> Text:
    if default.details["in_scope"] is False:
        return Text("No verdict: the guideline does not apply.")
    groups: dict[bool | None, list[str]] = {}
    for name, result in rows or [(default.method, default)]:
        groups.setdefault(result.details["sufficient"], []).append(name)
    words = {True: "enough power", False: "too little power", None: "none"}
    found = "; ".join(
        words[verdict] + (f" under {', '.join(names)}" if len(groups) > 1 else "")
        for verdict, names in groups.items()
    )
    if None in groups:
        return Text(f"Verdict: {found}. A verdict needs one level met, or both not met.")
    return Text(f"Verdict: {found}. Either level is enough.")
