"""Checks on values that a configuration inherits, perhaps without the user intending it."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed, plain, value
from wakescale.pipeline.configurations import HullTests, ModelConfiguration
from wakescale.records.campaign import Setup
from wakescale.records.case import Case
from wakescale.records.links import BARE, DESIGN
from wakescale.records.measurements import PropulsionTest
from wakescale.records.particulars import LOADING, PROHASKA, SHIP_PARTICULARS, Ship, other_loading

_IN_FORMULAS = ("form_factor", "transverse_area_m2")
_WITH_DRAUGHT = dict.fromkeys(
    [*LOADING, *_IN_FORMULAS, *(key for key, x in SHIP_PARTICULARS.items() if x.with_draught)]
)


def _unchanged_keys(ship: Ship, other: Ship) -> list[str]:
    if ship is other or not other_loading(ship, other):
        return []
    return [key for key in _WITH_DRAUGHT if (x := getattr(ship, key)) and x == getattr(other, key)]


def of_other_loading(case: Case, ship: Ship) -> list[str]:
    """The particulars that a ship at another draught has inherited from the case's draught."""
    return [key for key in _unchanged_keys(ship, case.ship) if key != "length_m"]


def findings(case: Case, hull: HullTests, model: ModelConfiguration | None) -> Iterator[Finding]:
    """`model` is None for a configuration whose results end at the effective power."""
    own, base, name = case.configurations[hull.name], hull.baseline, hull.name
    setup = case._campaign[name]
    source = setup.parent
    if model and model.borrows_factors:
        yield from _borrowed_factors(model)
    elif source and own.resistance is None:
        text = f'"{name}" has no resistance test, and uses that of "{source}"'
        yield note(Check.INHERITED_RESISTANCE, text)
    if base and base.appendages and not own.resistance_unappended:
        yield note(
            Check.INHERITED_APPENDAGES, f'"{name}" takes the appendages\' drag from "{source}"'
        )
    if own.propeller and not own.open_water and model:
        cause = "a configuration has its own propeller, but inherits the open-water test"
        yield Finding(
            Check.BORROWED_OPEN_WATER,
            cause,
            "Give the configuration its own open_water table.",
            name,
        )
    if model is None:
        text = f'"{name}" has no self-propulsion test, so its results end at the effective power'
        yield note(Check.RESISTANCE_ONLY, text)
    if model and model.baseline:
        yield from _copied_runs(model, model.baseline)
    yield from _other_draught(hull, base.ship if base else case.ship)
    yield from _same_draught(case, setup)


def _same_draught(case: Case, setup: Setup) -> Iterator[Finding]:
    """A loading's first configuration must give that loading's particulars."""
    if setup.ship_from or case.configurations[setup.name].ship:
        return
    starts = [x for x in case._campaign if not (x.ship_from or case.configurations[x.name].ship)]
    usual = min(starts, key=lambda x: (x.name != BARE, x.loading != DESIGN, x.loading))
    if setup.loading != usual.loading:
        yield Finding(
            Check.SAME_SURFACE,
            f"a configuration is at the loading {setup.loading}, but has the particulars of the "
            f"loading {usual.loading}",
            "Give it the wetted_surface_m2, length_m and form_factor of its own loading.",
            setup.name,
            f"a wetted surface of {value(setup.ship.wetted_surface_m2)} m2",
        )


def _borrowed_factors(model: ModelConfiguration) -> Iterator[Finding]:
    base = model.baseline
    assert base is not None  # the factors come from the baseline
    text = (
        f'"{model.name}" has no self-propulsion test. It takes w, t and eta_R from '
        f'"{base.name}", and its own open-water curve'
    )
    yield note(Check.BORROWED_FACTORS, text)
    ours, theirs = (x.propulsor.propeller.diameter_m for x in (model, base))
    if abs(ours / theirs - 1) > 1e-6:
        yield Finding(
            Check.OTHER_DIAMETER,
            "a propeller takes the w, t and eta_R that were measured with another diameter",
            "These factors change with the diameter. Check diameter_m, or add a self-propulsion "
            "test.",
            model.name,
            f"{ours:g} m against {theirs:g} m",
        )


def _copied_runs(model: ModelConfiguration, base: ModelConfiguration) -> Iterator[Finding]:
    """The thrust identity reads the gain of another curve as a change in w and η_R."""
    ours, theirs, curves = model.configuration.propulsion, base.propulsion, model.propulsor.test
    if not (isinstance(ours, PropulsionTest) and isinstance(theirs, PropulsionTest)):
        return
    if all(
        np.array_equal(getattr(curves, x), getattr(base.propulsor.test, x))
        for x in ("j", "kt", "kq")
    ):
        return
    if all(
        np.isin(getattr(ours, x), getattr(theirs, x)).all()
        for x in ("rate_rps", "thrust_n", "torque_nm")
    ):
        yield Finding(
            Check.COPIED_RUNS,
            f'"{model.name}" repeats the self-propulsion runs of "{base.name}" with another '
            "open-water curve, so the analysis cancels the gain of that curve and the saving is "
            "near zero",
            "If this propeller had no self-propulsion test, remove the `propulsion` table. The "
            "configuration then takes w, t and eta_R from its baseline.",
        )


def _other_draught(hull: HullTests, above: Ship) -> Iterator[Finding]:
    ship, name = hull.ship, hull.name
    same = _unchanged_keys(ship, above)
    if "wetted_surface_m2" in same:
        yield Finding(
            Check.SAME_SURFACE,
            "a configuration has another draught_m, but the same wetted_surface_m2",
            "Give the configuration the wetted_surface_m2 at its own draught.",
            name,
            f"{value(ship.draught_m)} m against {value(above.draught_m)} m",
            for_client="the wetted surface of another draught is used",
        )
    is_fitted = ship.form_factor == PROHASKA and hull.prohaska[0] is ship
    same = [x for x in same if x != "wetted_surface_m2" and not (x == "form_factor" and is_fitted)]
    if set(_IN_FORMULAS) & set(same):
        values = listed([f"{key} = {value(getattr(ship, key))}" for key in same])
        yield note(
            Check.INHERITED_PARTICULARS,
            f'"{name}" is at another draught, and inherits {values}',
            f'"{name}" is at another draught, but keeps the {listed([plain(x) for x in same])}',
        )
