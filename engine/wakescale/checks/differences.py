"""Differences between a configuration and its baseline, other than the device.

Such a difference enters the saving. The records are compared key by key, so a new key is covered.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.findings import Finding
from wakescale.base.frozen import replaced
from wakescale.checks import water
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed, plain, value
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import Water
from wakescale.records.particulars import LOADING, PROHASKA, other_loading

TEMPERATURES = 5.0  # °C between a test and the baseline's
_Edits = Mapping[str, Mapping[str, Any]]  # new values of fields, by configuration


@attrs.frozen(eq=False)
class Difference:
    finding: Finding
    undo: _Edits | None  # None where the tests mean nothing with the baseline's value
    is_in_tests: bool = False  # the difference may change the saving although no formula uses it


class _Pair(NamedTuple):
    own: ModelConfiguration
    base: ModelConfiguration

    def differ(
        self, kind: Check, what: str, words: str, remedy: str | None, undo: _Edits | None
    ) -> Difference:
        """A difference without a remedy is a normal part of a design, and gives a note."""
        lead = f'"{self.own.name}" differs from its baseline "{self.base.name}" in '
        found = Finding(kind, lead + what, remedy or "", is_note=remedy is None)
        return Difference(found._replace(for_client=lead + words, about=(self.own.name,)), undo)

    def in_keys(
        self,
        kind: Check,
        values: Mapping[str, tuple[Any, Any]],
        remedy: str | None,
        undo: Mapping[str, Any] | None,
        of: str = "",
    ) -> Difference:
        pairs = {key: f"{value(a)} against {value(b)}" for key, (a, b) in values.items()}
        what = "; ".join(f"{of}{key}, {x}" for key, x in pairs.items())
        words = "; ".join(f"{of}{plain(key)}, {x}" for key, x in pairs.items())
        return self.differ(kind, what, words, remedy, undo and {self.own.name: undo})


def _unequal(own: Any, base: Any) -> dict[str, tuple[Any, Any]]:
    keys = () if own is base else attrs.fields_dict(type(own))
    pairs = {key: (getattr(own, key), getattr(base, key)) for key in keys}
    return {key: (a, b) for key, (a, b) in pairs.items() if a != b}


def _ship(pair: _Pair) -> Iterator[Difference]:
    ship, other = pair.own.ship, pair.base.ship
    unequal = _unequal(ship, other)
    shown = (
        "The saving includes this difference. Remove the key from the configuration, unless the "
        "device itself changes this value."
    )

    def undone(*keys: str) -> dict[str, Any]:
        edits: dict[str, Any] = {"ship": replaced(ship, **{x: getattr(other, x) for x in keys})}
        edits["_written_ship"] = None
        return edits | {"own_form_factor": False} if "form_factor" in keys else edits

    loading, other_label = pair.own.setup.loading, pair.base.setup.loading
    if other_loading(ship, other) or (loading != other_label and pair.own.setup.device):
        sizes = {key: unequal.pop(key) for key in LOADING if key in unequal}
        remedy = (
            "This suggests another loading condition, and so the wrong `baseline`. Give a test at "
            'another draught its own loading, as in loading = "ballast", and no `baseline` at the '
            "first draught. If only the ship with its devices was tested there, name the same "
            "model at the first draught in fitted_as, in place of `device`."
        )
        shown_values = sizes or {"loading": (_Words(loading), _Words(other_label))}
        yield pair.in_keys(
            Check.WRONG_BASELINE, shown_values, remedy, undone(*sizes) if sizes else None
        )
    elif loading != other_label:  # such as a trim that is compared with the even keel
        labels = {"loading": (_Words(loading), _Words(other_label))}
        yield pair.in_keys(Check.OTHER_SHIP, labels, None, None)
    if ship.form_factor == other.form_factor == PROHASKA and (
        pair.own.hull.prohaska[1] is not pair.base.hull.prohaska[1]
    ):
        unequal["form_factor"] = (_Words("a fit of its own"), _Words("the baseline's fit"))
    for key, (a, b) in unequal.items():
        if not attrs.has(type(a)):
            remedy_or_none = None if key == "wetted_surface_m2" else shown
            found = pair.in_keys(Check.OTHER_SHIP, {key: (a, b)}, remedy_or_none, undone(key))
            yield attrs.evolve(found, is_in_tests=key == "draught_m" and None not in (a, b))
        elif inner := _unequal(a, b):
            remedy = "This key sets the ship's water. Give the tank's water in each test's table."
            remedy = remedy if isinstance(a, Water) else shown
            yield pair.in_keys(Check.OTHER_SHIP, inner, remedy, undone(key), "the ship's ")


class _Words(NamedTuple):
    """Stands where a value would, without quotation marks."""

    text: str

    def __str__(self) -> str:
        return self.text


def _propeller(pair: _Pair) -> Iterator[Difference]:
    own, other = pair.own.propulsor.propeller, pair.base.propulsor.propeller
    unequal = _unequal(own, other)
    if roughness := unequal.pop("roughness_um", None):
        remedy = "The saving includes this difference. Give both propellers the same roughness."
        undo = {"propeller": replaced(own, roughness_um=other.roughness_um)}
        yield pair.in_keys(
            Check.OTHER_SHIP, {"roughness_um": roughness}, remedy, undo, "its propeller's "
        )
    if unequal:
        same = {"propeller": replaced(other, roughness_um=own.roughness_um)}
        undo_or_none = None if "diameter_m" in unequal else same
        yield pair.in_keys(Check.OWN_PROPELLER, unequal, None, undo_or_none, "its propeller's ")


def _extra(pair: _Pair) -> Iterator[Difference]:
    """A key that the baseline lacks describes the device. Any other key may be a difference."""
    own, other = pair.own.configuration.extra, pair.base.propulsor.extras.extra
    for key in (key for key in own if key in other and not np.array_equal(own[key], other[key])):
        undo = {"extra": {**own, key: other[key]}}
        yield pair.in_keys(Check.OTHER_EXTRA, {f"extra.{key}": (own[key], other[key])}, None, undo)


def _waters(pair: _Pair) -> Iterator[Difference]:
    own, other = (water.tests_in_water(x.configuration) for x in pair)
    apart: dict[str, tuple[float, float]] = {}
    for key in (key for key in own if key in other and own[key].water is not other[key].water):
        a, b = own[key].water, other[key].water
        if water.is_salt(a) != water.is_salt(b):
            yield _salt(pair, key, own[key], other[key])
        elif key in ("resistance", "propulsion") and not _alike(a, b):
            apart[key] = water.temperature(a), water.temperature(b)
    if apart:
        tests = listed(
            [f"its {key} test, {a:.3g} against {b:.3g}" for key, (a, b) in apart.items()]
        )
        same = {key: replaced(own[key], water=_as_one(other[key].water)) for key in apart}
        yield pair.differ(
            Check.OTHER_TEMPERATURE,
            f"the temperature_c of {tests}",
            f"the temperature of {tests} deg C",
            f"Check both temperatures. If the tests are over {TEMPERATURES:g} deg C apart, the "
            "saving depends on the temperature correction, and on how well the tank repeats its "
            "results in another season.",
            {pair.own.name: same},
        )


def _salt(pair: _Pair, key: str, own: Any, other: Any) -> Difference:
    is_own = water.is_salt(own.water)
    name, salt, fresh = (pair.own.name, own, other) if is_own else (pair.base.name, other, own)
    given = salt.water.temperature_c
    corrected = _as_one(fresh.water) if given is None else Water(temperature_c=given)
    kinds = '"sea" against "fresh"' if is_own else '"fresh" against "sea"'
    return pair.differ(
        Check.OTHER_WATER,
        f"the `water` of its {key} test, {kinds}",
        f"the water of its {plain(key)} test, {kinds}",
        f"Tanks hold fresh water. Check the water in [configurations.{name}.{key}].",
        {name: {key: replaced(salt, water=corrected)}}
        if hasattr(pair.own.configuration, key)
        else None,
    )


def _alike(a: Water, b: Water) -> bool:
    if a.temperature_c is b.temperature_c is None and a.viscosity_m2_s == b.viscosity_m2_s:
        return True
    return abs(water.temperature(a) - water.temperature(b)) <= TEMPERATURES + 1e-9


def _as_one(given: Water) -> Water:
    """The water with a single temperature, so that it fits a test with any number of runs."""
    one = None if given.temperature_c is None else water.temperature(given)
    return attrs.evolve(given, temperature_c=one)


def _curves(pair: _Pair) -> Iterator[Difference]:
    sides = [x for x in pair if x.propulsor.low or x.propulsor.series]
    if len(sides) != 1 or pair.own.borrows_factors:
        return
    (side,), tests = sides, sides[0].propulsor
    key = "open_water_low" if tests.low else "open_water_series"
    remedy = (
        f"Give {key} to both configurations, or to neither. A configuration with its own "
        f"open_water does not inherit {key}."
    )
    if pair.own.as_propulsor:
        remedy = (
            "A method that counts the device as part of the propulsor reads only unit_open_water. "
            f"Remove {key} to analyse both configurations in the same way."
        )
    lead = f'its open-water curves: only "{side.name}" has two'
    one = {"open_water": tests.test, "open_water_low": None, "open_water_series": ()}
    yield pair.differ(Check.ONE_SIDED_CURVES, f"{lead}, by {key}", lead, remedy, {side.name: one})


@shared
def differences(model: ModelConfiguration) -> list[Difference]:
    """The findings have no size yet, because the size depends on the method."""
    if model.baseline is None:
        return []
    pair = _Pair(model, model.baseline)
    return [x for find in (_ship, _propeller, _extra, _waters, _curves) for x in find(pair)]
