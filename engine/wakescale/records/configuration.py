"""A configuration as the user gives it: the model as it was tested, and its tests."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.devices import device_key, device_name, is_device
from wakescale.base.errors import InputError
from wakescale.base.frozen import frozen_tree
from wakescale.base.validation import check_type, typed
from wakescale.records.links import Keys
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.particulars import Propeller, Ship, ship_keys, with_keys


def as_series(tests: Iterable[OpenWater]) -> tuple[OpenWater, ...]:
    """Not `tuple` itself: attrs reads a converter's signature, which is slow for a built-in."""
    return tuple(tests)


def valid_series(record: Any, field: "attrs.Attribute[Any]", tests: tuple[OpenWater, ...]) -> None:
    for test in tests:
        check_type(test, OpenWater, field.name)
    numbers = {test.reynolds for test in tests}
    if tests and (None in numbers or len(numbers) < max(len(tests), 2)):
        cause = "a series needs two tables or more, each at a Reynolds number of its own"
        raise InputError(
            cause, "Give each table its `reynolds`, on the chord at 0.75R.", place=field.name
        )
    if tests and record.open_water_low:
        cause = "the series and open_water_low both serve the self-propulsion analysis"
        raise InputError(cause, "Move open_water_low into the series.", place=field.name)


def _day(value: Any) -> Any:
    """TOML reads a bare date or number as such. Two times of one day are the same day."""
    if isinstance(value, datetime.datetime):
        value = value.date()
    if isinstance(value, str):
        return value.strip() or None
    return str(value) if isinstance(value, datetime.date) or type(value) is int else value


def _label(value: Any) -> Any:
    """A label of spaces alone is none. A loading may be named by a number, such as its draught."""
    if type(value) in (int, float):
        return str(value)
    return " ".join(value.split()) or None if isinstance(value, str) else value


class WrittenShip(NamedTuple):
    """The ship's keys that a case file gives for a configuration, and the ship that they gave."""

    keys: tuple[str, ...]
    ship: Ship


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Configuration:
    """The model as it was tested. What it leaves out comes from its baseline, then from the case.

    Args:
        propulsion: The self-propulsion test, as measured or already reduced. Without it, a
            configuration that has its own `open_water` takes its baseline's w, t and η_R, and any
            other ends at the effective power.
        resistance: The resistance test. The default is the baseline's.
        device: What is added to the baseline: "PSS", "PSD", "WED" or another word. Without it,
            the baseline's devices are still fitted. "none" says that they were taken off.
        baseline: The configuration against which the saving is given. For a device the default is
            the hull without a device at the same loading, which is usually "bare".
        loading: A label for the draught and trim. The default is the baseline's, or else "design".
        fitted_as: A configuration at another loading, whose devices, propeller and open-water
            tests this one has.
        as_built: Whether this is the ship that will be built. One for each loading may be.
        title: The name that tables, plots and sentences show. The default is the key.
        retest_of: The configuration that this one repeats, usually on another day.
        test_day: A date or any label. Configurations with the same one share that day's errors.
        ship: The particulars, where they differ from the baseline's, as at another draught. If
            they come from a case file, only the keys that the file gives replace the baseline's.
        own_form_factor: With `form_factor = "prohaska"`, fit k to this configuration's own
            resistance test, and not to the baseline's.
        propeller: The propeller, where it differs from the baseline's.
        open_water: The open-water test of that propeller.
        open_water_low: An open-water test at the Reynolds number of the self-propulsion test.
        unit_open_water: The open-water test of propeller and device together, for ITTC 1999 A.
        resistance_unappended: The resistance test without appendages.
        load_variation: Self-propulsion runs at one speed with different tow forces.
        full_scale: Sea trial results, or the ship's wake fraction from CFD.
        overload: Self-propulsion runs at low speed and high load, for the minimum power.
        open_water_series: Open-water tests at several Reynolds numbers.
        extra: Values for plugins, which the engine does not read.
    """

    propulsion: PropulsionTest | ReducedPropulsion | None = None
    resistance: ResistanceTest | None = attrs.field(default=None, validator=typed(ResistanceTest))
    device: str | None = attrs.field(default=None, validator=typed(str))
    baseline: str | None = attrs.field(default=None, validator=typed(str))
    loading: str | None = attrs.field(default=None, converter=_label, validator=typed(str))
    fitted_as: str | None = attrs.field(default=None, validator=typed(str))
    as_built: bool = attrs.field(default=False, validator=typed(bool))
    title: str | None = attrs.field(default=None, converter=_label, validator=typed(str))
    retest_of: str | None = attrs.field(default=None, validator=typed(str))
    test_day: str | None = attrs.field(default=None, converter=_day, validator=typed(str))
    ship: Ship | None = attrs.field(default=None, validator=typed(Ship))
    own_form_factor: bool = False
    propeller: Propeller | None = attrs.field(default=None, validator=typed(Propeller))
    open_water: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    open_water_low: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    unit_open_water: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    resistance_unappended: ResistanceTest | None = attrs.field(
        default=None, validator=typed(ResistanceTest)
    )
    load_variation: PropulsionTest | None = attrs.field(
        default=None, validator=typed(PropulsionTest)
    )
    full_scale: FullScale | None = attrs.field(default=None, validator=typed(FullScale))
    overload: PropulsionTest | None = attrs.field(default=None, validator=typed(PropulsionTest))
    open_water_series: tuple[OpenWater, ...] = attrs.field(
        default=(), converter=as_series, validator=valid_series
    )
    extra: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )
    _takes_devices_off: bool = attrs.field(default=False, repr=False)
    _written_ship: WrittenShip | None = attrs.field(default=None, repr=False)

    def __attrs_post_init__(self) -> None:
        """`device` holds a device's word or None, so "none" is kept in a field of its own."""
        if self.device is not None:
            word = device_name(self.device) if is_device(self.device) else None
            vars(self).update(device=word, _takes_devices_off=device_key(self.device) == "NONE")

    @property
    def _keys(self) -> Keys:
        return Keys(
            device="none" if self._takes_devices_off else self.device,
            baseline=self.baseline,
            retest_of=self.retest_of,
            fitted_as=self.fitted_as,
            loading=self.loading,
            has_propulsion=self.propulsion is not None,
            changes_propeller_only=bool(self.open_water and not (self.propulsion or self.ship)),
            ship_keys=len(self._written_ship.keys if self._written_ship else ship_keys(self.ship))
            if self.ship
            else 0,
        )

    def _ship_over(self, inherited: Ship) -> Ship:
        """The inherited ship, with the particulars that this configuration gives itself."""
        if self.ship is None or self._written_ship is None:
            return self.ship or inherited
        values, as_read = ship_keys(self.ship), ship_keys(self._written_ship.ship)
        changed = [key for key in values if values[key] != as_read[key]]  # in Python, since then
        ship = with_keys(inherited, {x: values[x] for x in (*self._written_ship.keys, *changed)})
        return self.ship if ship_keys(ship) == values else ship
