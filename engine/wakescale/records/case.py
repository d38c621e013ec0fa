"""A case: one ship, its propeller, and the configurations that the tank tested."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from wakescale.base.errors import InputError, MissingKeyError
from wakescale.base.findings import Finding
from wakescale.base.frozen import frozen_mapping, frozen_tree
from wakescale.base.validation import Range, typed
from wakescale.records.campaign import Campaign
from wakescale.records.campaign_rules import build_campaign
from wakescale.records.configuration import Configuration as Configuration
from wakescale.records.configuration import as_series, valid_series
from wakescale.records.equipment import Engine, Tank, TitleBlock
from wakescale.records.measurements import OpenWater
from wakescale.records.methods import InputFile
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.settings import valid_settings

NO_HASH = "none: the case was changed in Python after it was read"
_PERCENT = Range(0, 20, hint="The value is a standard uncertainty in percent.")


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
        temperature_c: The error of each test's water temperature, in °C.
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
    temperature_c: float = attrs.field(default=0.0, validator=Range(0, 5))

    def _gives(self, key: str) -> bool:
        return not isinstance(getattr(self, key), _NotGiven)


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
        files: The files that were read, with the case file first. A copy of the case that differs
            from them, as `attrs.evolve` makes it, has their names and not their hashes.
        remarks: Notes about how the files were read.
    """

    name: str = attrs.field(validator=typed(str))
    ship: Ship = attrs.field(validator=typed(Ship))
    propeller: Propeller | None = attrs.field(default=None, validator=typed(Propeller))
    open_water: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    configurations: Mapping[str, Configuration] = attrs.field(converter=frozen_mapping)
    open_water_low: OpenWater | None = attrs.field(default=None, validator=typed(OpenWater))
    open_water_series: tuple[OpenWater, ...] = attrs.field(
        default=(), converter=as_series, validator=valid_series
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
    _as_read: Mapping[str, Any] | None = attrs.field(default=None, repr=False)  # these fields
    _campaign: Campaign = attrs.field(init=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if not self.configurations:
            raise InputError(
                "the case has no configuration",
                "Add [configurations.bare].",
                place="configurations",
            )
        vars(self)["_campaign"] = build_campaign(self)
        if any(x.propulsion for x in self.configurations.values()):
            for key in (x for x in ("propeller", "open_water") if getattr(self, x) is None):
                remedy = "Add the table, because a self-propulsion test needs it."
                raise MissingKeyError("this key is missing", remedy, place=key)
        if self.files:
            self._check_against_files()

    def _check_against_files(self) -> None:
        """A hash vouches for the input, so it goes once the case differs from what was read."""
        now = {key: x for key, x in vars(self).items() if key[0] != "_" and key != "files"}
        if self._as_read is None:
            vars(self)["_as_read"] = now
        elif not all(_is_same(value, self._as_read[key]) for key, value in now.items()):
            vars(self)["files"] = tuple(attrs.evolve(x, sha256=NO_HASH) for x in self.files)

    def _only(self, names: Iterable[str]) -> "Case":
        """The case with these configurations, and with those that they rest on."""
        kept = self._campaign.needed_by(names)
        configurations = {}
        for name, own in self.configurations.items():
            if name in kept:  # a default must not change with the configurations that are left out
                setup = self._campaign[name]
                baseline = own.baseline if own.retest_of else setup.baseline
                configurations[name] = attrs.evolve(own, baseline=baseline)
        findings = tuple(x for x in self._findings if not x.about or kept.intersection(x.about))
        return attrs.evolve(self, configurations=configurations, findings=findings, as_read=None)

    def baseline(self, name: str) -> str | None:
        """The configuration against which the saving of the configuration `name` is given."""
        return self._campaign[name].baseline

    @property
    def file(self) -> str:
        """The case file's name in messages; empty for a case built in Python."""
        return self.files[0].name if self.files else ""


def _is_same(value: Any, other: Any) -> bool:
    """Records are frozen, so the same object has the same content."""
    if isinstance(value, Mapping) and isinstance(other, Mapping):
        return value.keys() == other.keys() and all(_is_same(value[x], other[x]) for x in value)
    if isinstance(value, tuple) and isinstance(other, tuple):
        return len(value) == len(other) and all(map(_is_same, value, other))
    return value is other or (isinstance(value, str | int | float) and value == other)
