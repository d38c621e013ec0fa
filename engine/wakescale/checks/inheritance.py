"""Checks on values that a configuration inherits, perhaps without the user intending it."""

from collections.abc import Iterator, Mapping

from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed, plain, value
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.records.case import BARE, Case
from wakescale.records.particulars import PROHASKA, SHIP_PARTICULARS, Ship

SAME_LOADING = 0.02  # surfaces or draughts closer than this belong to one loading
LOADING = ("wetted_surface_m2", "draught_m")
_IN_FORMULAS = ("form_factor", "transverse_area_m2")
_WITH_DRAUGHT = dict.fromkeys(
    [*LOADING, *_IN_FORMULAS, *(key for key, x in SHIP_PARTICULARS.items() if x.with_draught)]
)


def other_loading(ship: Ship, other: Ship) -> list[str]:
    """The keys by which two ships float differently."""
    pairs = {key: (getattr(ship, key), getattr(other, key)) for key in LOADING}
    return [
        key for key, (a, b) in pairs.items() if a and b and abs(a / b - 1) > SAME_LOADING + 1e-9
    ]


def _kept(ship: Ship, other: Ship) -> list[str]:
    if ship is other or not other_loading(ship, other):
        return []
    return [key for key in _WITH_DRAUGHT if (x := getattr(ship, key)) and x == getattr(other, key)]


def left_behind(case: Case, model: ModelConfiguration) -> list[str]:
    """Particulars that still have the values of the case's loading, and so fit no longer."""
    return [key for key in _kept(model.ship, case.ship) if key != "length_m"]


def findings(
    case: Case, model: ModelConfiguration, models: Mapping[str, ModelConfiguration]
) -> Iterator[Finding]:
    own, base, name = model.configuration, model.baseline, model.name
    if base and own.resistance is None:
        text = f'"{name}" has no resistance test, and uses that of "{base.name}"'
        yield note(Check.INHERITED_RESISTANCE, text)
    if base and base.hull.appendages and not own.resistance_unappended:
        yield note(
            Check.INHERITED_APPENDAGES, f'"{name}" takes the appendages\' drag from "{base.name}"'
        )
    if own.propeller and not own.open_water:
        cause = "a configuration has its own propeller, but another's open-water test"
        yield Finding(Check.BORROWED_OPEN_WATER, cause, "Give it an open_water table.", name)
    if model.device and not base:
        yield note(Check.NO_BASELINE, f'"{name}" has no baseline, and so no saving')
    if not (model.device or base or own.ship or name == BARE or len(models) == 1) and not any(
        x.baseline is model for x in models.values()
    ):
        cause = "a configuration names no device and no baseline, so it counts as a bare hull"
        remedy = 'For a saving, add device = "PSS" (or another), or a `baseline`.'
        yield Finding(Check.NO_DEVICE, cause, remedy, name)
    yield from _other_draught(model, base.ship if base else case.ship)


def _other_draught(model: ModelConfiguration, above: Ship) -> Iterator[Finding]:
    ship, name = model.ship, model.name
    kept = _kept(ship, above)
    if "wetted_surface_m2" in kept:
        yield Finding(
            Check.SAME_SURFACE,
            "a configuration has another draught_m, but the same wetted_surface_m2",
            "Give it the surface at its own draught.",
            name,
            f"{value(ship.draught_m)} m against {value(above.draught_m)} m",
            for_client="the wetted surface of another draught is used",
        )
    is_fitted = ship.form_factor == PROHASKA and model.hull.prohaska[0] is ship
    kept = [x for x in kept if x != "wetted_surface_m2" and not (x == "form_factor" and is_fitted)]
    if set(_IN_FORMULAS) & set(kept):
        values = listed([f"{key} = {value(getattr(ship, key))}" for key in kept])
        yield note(
            Check.INHERITED_PARTICULARS,
            f'"{name}" is at another draught, and inherits {values}',
            f'"{name}" is at another draught, but keeps the {listed([plain(x) for x in kept])}',
        )
