"""Single numbers of a case, against their usual ranges and against each other."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from wakescale.base.findings import Finding
from wakescale.checks import ranges
from wakescale.checks.inheritance import of_other_loading
from wakescale.checks.kinds import Check
from wakescale.checks.ranges import Usual
from wakescale.checks.words import listed, plain, value
from wakescale.pipeline.configurations import HullTests
from wakescale.pipeline.sharing import shared
from wakescale.records.case import Case
from wakescale.records.particulars import Propeller, Ship

_KINDS = {
    "scale": Check.SCALE_RANGE,
    "length_m": Check.MAIN_DIMENSION,
    "wetted_surface_m2": Check.MAIN_DIMENSION,
    "diameter_m": Check.MAIN_DIMENSION,
    "breadth_m": Check.TANK_RANGE,
    "depth_m": Check.TANK_RANGE,
    "midship_area_m2": Check.SECTION_RANGE,
}


def numbers(record: Any) -> dict[str, float]:
    given = vars(record).items() if record else ()
    return {key: x for key, x in given if type(x) in (int, float) or _is_number(x)}


def _is_number(x: Any) -> bool:
    return x is not None and not isinstance(x, str) and isinstance(x, Real)


def blamed(table: Sequence[Usual], values: Mapping[str, float]) -> Iterator[tuple[str, Usual, str]]:
    """The fewest keys that explain all unusual values, each with its range and a message."""
    broken = {usual: x for usual in table if (x := usual.unusual(values)) is not None}
    while broken:
        key = Counter(key for usual in broken for key in usual.powers).most_common(1)[0][0]
        usual = next(x for x in broken if key in x.powers)
        if others := [f"{x} = {value(values[x])}" for x in usual.powers if x != key]:
            text = f"does not fit {listed(others)}: {usual.of} is {broken[usual]:.3g}, not {usual}"
        else:
            text = f"is outside the usual {usual}"
        yield key, usual, f"{key} = {value(values[key])} {text}"
        broken = {usual: x for usual, x in broken.items() if key not in usual.powers}


def unusual_values(
    kind: Check, table: Sequence[Usual], values: Mapping[str, float], prefix: str = "", of: str = ""
) -> Iterator[Finding]:
    for key, usual, text in blamed(table, values):
        client = f"the value of {value(values[key])} for the {of}{plain(key)} is unusual"
        yield Finding(kind, prefix + text, usual.reason, for_client=client)


def findings(case: Case, hull: HullTests) -> Iterator[Finding]:
    stale = tuple(of_other_loading(case, hull.ship))
    for found, is_own in _checked(case, hull.ship, hull.propeller, stale):
        yield found._replace(where=hull.name) if is_own else found


def uncertainties(case: Case) -> Iterator[Finding]:
    given = numbers(case.uncertainty)
    return unusual_values(
        Check.UNUSUAL_UNCERTAINTY, ranges.UNCERTAINTIES, given, "uncertainty.", "uncertainty in "
    )


def _tables(case: Case, ship: Ship, propeller: Propeller | None) -> dict[str, dict[str, float]]:
    engine = numbers(case.engine)
    if case.engine and (limit := case.engine.limit):
        engine["limit.brake_power"] = float(limit.brake_power_kw.max())
        engine["limit.rate"] = float(limit.rpm.max())
    return {
        "ship": numbers(ship) | numbers(ship.water) | {"shafts": ship.shafts},
        "propeller": numbers(propeller),
        "tank": numbers(case.tank),
        "engine": engine,
    }


@shared
def _checked(
    case: Case, ship: Ship, propeller: Propeller | None, stale: tuple[str, ...]
) -> list[tuple[Finding, bool]]:
    """Each finding, and whether its key is a configuration's own. `stale` keys are left out."""
    if wrong_size := list(_model_size(ship, propeller)):
        return [(x, False) for x in wrong_size]
    tables = _tables(case, ship, propeller)
    values = {key: x for table in tables.values() for key, x in table.items() if key not in stale}
    found = []
    for key, usual, text in blamed(ranges.PARTICULARS, values):
        (name,) = (name for name, table in tables.items() if key in table)
        is_own = _tables(case, case.ship, case.propeller)[name].get(key) != values[key]
        others = [plain(x) for x in usual.powers if x != key]
        client = f"the {name}'s {plain(key)} of {value(values[key])} is unusual"
        client += f" for the {listed(others)}" if others else ""
        cause = text if is_own else f"{name}.{text}"
        kind = _KINDS.get(key, Check.UNUSUAL_VALUE)
        found.append((Finding(kind, cause, usual.reason, for_client=client), is_own))
    return found


def _model_size(ship: Ship, propeller: Propeller | None) -> Iterator[Finding]:
    """Values that are too small for a ship, and right for its model."""
    diameter, chord = (propeller.diameter_m, propeller.chord_m or 0) if propeller else (math.nan, 0)
    scale = ship.scale
    found = {
        ("length_m", f"gives a model {ship.model_length_m:.3g} m long"): (
            ship.model_length_m < 1 and ship.length_m < 16
        ),
        ("diameter_m", f"gives a model propeller of {diameter / scale * 1e3:.3g} mm"): (
            diameter / scale < 0.04 and diameter < 0.5
        ),
        ("wetted_surface_m2", f"gives a model of {ship.model_surface_m2:.3g} m2"): (
            ship.model_surface_m2 < 0.1 and ship.wetted_surface_m2 < 60
        ),
        ("chord_m", f"is {chord / diameter:.2g} of the diameter"): (
            chord / diameter < 0.05 and 0.1 < chord * scale / diameter < 0.6
        ),
    }
    if wrong := [key for key, holds in found.items() if holds]:
        yield Finding(
            Check.MODEL_SIZE,
            "the model's size seems to be given for the ship's: "
            + listed([" ".join(x) for x in wrong]),
            "Give the values in [ship] and [propeller] at full scale, in metres.",
            for_client=f"the model's {listed([plain(key) for key, _ in wrong])} may have been "
            "taken for the ship's",
        )
