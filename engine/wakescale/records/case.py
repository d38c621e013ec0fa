"""A case: one ship, its propeller, and the configurations that the tank tested."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from wakescale.base.devices import device_name, is_device
from wakescale.base.errors import InputError, MissingKeyError, located
from wakescale.base.findings import Finding
from wakescale.base.frozen import frozen_mapping, frozen_tree
from wakescale.base.validation import (
    Range,
    check_type,
    typed,
)
from wakescale.records.equipment import Engine, Tank, TitleBlock
from wakescale.records.links import Links, baseline_of, check_links, parent_of
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.methods import InputFile
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.settings import valid_settings

_PERCENT = Range(0, 20, hint="The value is a standard uncertainty in percent.")


def _as_series(tests: Iterable[OpenWater]) -> tuple[OpenWater, ...]:
    """Not `tuple` itself: attrs reads a converter's signature, which is slow for a built-in."""
    return tuple(tests)


def _series(record: Any, field: "attrs.Attribute[Any]", tests: tuple[OpenWater, ...]) -> None:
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


def _device(value: str | None) -> str | None:
    if isinstance(value, str):
        return device_name(value) if is_device(value) else None
    return value


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Configuration:
    """The model as it was tested. What it leaves out comes from its baseline, then from the case.

    Args:
        propulsion: The self-propulsion test, as measured or already reduced. Without it, a
            configuration that has its own `open_water` takes its baseline's w, t and η_R, and any
            other ends at the effective power.
        resistance: The resistance test. The default is the baseline's.
        device: "PSS", "PSD", "WED" or another word; None for a hull without a device.
        baseline: The configuration against which the saving is given. For a device the default is
            "bare".
        retest_of: The configuration that this one repeats, usually on another day.
        test_day: A date or any label. Configurations with the same one share that day's errors.
        ship: The particulars, where they differ from the baseline's, as at another draught.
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
    device: str | None = attrs.field(default=None, converter=_device, validator=typed(str))
    baseline: str | None = attrs.field(default=None, validator=typed(str))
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
        default=(), converter=_as_series, validator=_series
    )
    extra: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )


class _NotGiven(float):
    """The default of 0, which is distinct from a 0 that the user wrote."""


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Uncertainty:
    """Standard uncertainties of normal errors, and ranges for the methods' parameters.

    Args:
        resistance_percent: The gain error of the resistance dynamometer, in percent.
        thrust_percent: The gain error of the thrust, in percent.
        torque_percent: The gain error of the torque, in percent.
        open_water_percent: The gain error of K_T and of K_Q in an open-water test, in percent.
        speed_percent: The error of one run's speed, in percent.
        rate_percent: The error of one run's rate of revolution, in percent.
        tow_force_percent: The error of one run's tow force, in percent of the resistance.
        form_factor: The error of the form factor k.
        correlation_allowance: The error of C_A, as a coefficient such as 0.05e-3.
        repeat_percent: The scatter of one run's forces and torque, in percent. The default is the
            scatter that the runs show.
        wake: The scatter of one wake fraction in a reduced test.
        thrust_deduction: The scatter of one thrust deduction fraction in a reduced test.
        eta_r: The scatter of one η_R in a reduced test.
        parameters: A range [low, high] for each parameter that is to be sampled.
    """

    resistance_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    thrust_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    torque_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    open_water_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    speed_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    rate_percent: float = attrs.field(default=_NotGiven(), validator=_PERCENT)
    tow_force_percent: float = attrs.field(default=_NotGiven(), validator=_PERCENT)
    form_factor: float = attrs.field(default=0.0, validator=Range(0, 0.3))
    correlation_allowance: float = attrs.field(
        default=0.0, validator=Range(0, 0.001, hint="The value is the coefficient itself: 0.05e-3.")
    )
    repeat_percent: float = attrs.field(default=_NotGiven(), validator=_PERCENT)
    wake: float = attrs.field(default=_NotGiven(), validator=Range(0, 0.2))
    thrust_deduction: float = attrs.field(default=_NotGiven(), validator=Range(0, 0.2))
    eta_r: float = attrs.field(default=_NotGiven(), validator=Range(0, 0.2))
    parameters: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )

    def _gives(self, key: str) -> bool:
        return not isinstance(getattr(self, key), _NotGiven)


def _check_tests(own: Configuration, parent: Configuration | None) -> None:
    if parent is None and own.resistance is None:
        remedy = "Add the test. Only a configuration with a baseline may leave it out."
        raise InputError("the resistance test is missing", remedy, place="resistance")
    if not (own.propulsion or own.resistance or own.open_water):
        remedy = "Add this test, or a resistance test, or the configuration's own open_water."
        raise MissingKeyError("the self-propulsion test is missing", remedy, place="propulsion")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Case:
    """Everything that a tank knows about one ship.

    Args:
        name: The title of tables and reports.
        ship: The ship's particulars.
        propeller: The propeller's particulars.
        open_water: The open-water test. Resistance tests alone need neither it nor the propeller.
        configurations: The tested configurations, by name.
        open_water_low: An open-water test at the Reynolds number of the self-propulsion test.
        open_water_series: Open-water tests at several Reynolds numbers.
        tank: The size of the towing tank, for a blockage correction.
        engine: The main engines.
        report: The title block of the report.
        notes: Text about the data, which the report prints.
        analysis: Settings that override the defaults of a methods file.
        uncertainty: The uncertainties of the measurements.
        extra: Values for plugins, which the engine does not read.
        files: The files that were read, with the case file first.
        remarks: Notes about how the files were read.
    """

    name: str = attrs.field(validator=typed(str))
    ship: Ship = attrs.field(validator=typed(Ship))
    propeller: Propeller | None = attrs.field(default=None, validator=typed(Propeller))
    open_water: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    configurations: Mapping[str, Configuration] = attrs.field(converter=frozen_mapping)
    open_water_low: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    open_water_series: tuple[OpenWater, ...] = attrs.field(
        default=(), converter=_as_series, validator=_series
    )
    tank: Tank = attrs.field(default=Tank(), validator=typed(Tank))
    engine: Engine | None = attrs.field(default=None, validator=typed(Engine))
    report: TitleBlock = attrs.field(default=TitleBlock(), validator=typed(TitleBlock))
    notes: str = attrs.field(default="", validator=typed(str))
    analysis: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )
    uncertainty: Uncertainty | None = attrs.field(default=None, validator=typed(Uncertainty))
    extra: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )
    files: tuple[InputFile, ...] = ()
    remarks: tuple[str, ...] = ()
    _findings: tuple[Finding, ...] = attrs.field(default=(), repr=False)  # the reader's

    def __attrs_post_init__(self) -> None:
        if not self.configurations:
            raise InputError(
                "the case has no configuration",
                "Add [configurations.bare].",
                place="configurations",
            )
        links = self._links
        check_links(links)
        for name, own in self.configurations.items():
            with located(place=f"configurations.{name}"):
                _check_tests(own, self.configurations.get(parent_of(name, links) or ""))
            baseline = baseline_of(name, links)
            if own.propulsion and baseline and not self._has_power(baseline):
                cause = f'the self-propulsion test is missing, and "{name}" needs it for its saving'
                raise MissingKeyError(
                    cause, "Add the test.", place=f"configurations.{baseline}.propulsion"
                )
        if any(x.propulsion for x in self.configurations.values()):
            for key in (x for x in ("propeller", "open_water") if getattr(self, x) is None):
                remedy = "Add the table, because a self-propulsion test needs it."
                raise MissingKeyError("this key is missing", remedy, place=key)

    @property
    def _links(self) -> dict[str, Links]:
        return {
            name: Links(
                x.device,
                x.baseline,
                x.retest_of,
                bool(x.open_water and not (x.propulsion or x.ship)),
            )
            for name, x in self.configurations.items()
        }

    def _has_power(self, name: str) -> bool:
        """Whether the tests lead to a delivered power, and not only to the effective power."""
        own = self.configurations[name]
        if own.propulsion or not own.open_water:
            return own.propulsion is not None
        baseline = self.baseline(name)
        return baseline is not None and self._has_power(baseline)

    def baseline(self, name: str) -> str | None:
        """The configuration against which the saving of the configuration `name` is given."""
        return baseline_of(name, self._links)

    @property
    def file(self) -> str:
        """The case file's name in messages; empty for a case built in Python."""
        return self.files[0].name if self.files else ""
