"""A case: one ship, its propeller, and the configurations that the tank tested."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from wakescale.base.errors import InputError, located, suggest
from wakescale.base.frozen import frozen_mapping, frozen_tree
from wakescale.base.validation import (
    NOT_NEGATIVE,
    POSITIVE,
    Range,
    check_choice,
    check_type,
    one_of,
    typed,
)
from wakescale.plugin.parameters import device_name
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    Water,
)
from wakescale.records.particulars import Engine, Tank, TitleBlock
from wakescale.records.settings import InputFile, valid_settings

BARE = "bare"
PROHASKA = "prohaska"
_PERCENT = Range(0, 20, hint="It is a standard uncertainty in percent.")


def _form_factor(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if value != PROHASKA:
        Range(0, 3, hint=f'It is k, not 1+k; "{PROHASKA}" fits it.').check(value, field.name)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Ship:
    """The ship at full scale. `length_m` is on the waterline."""

    scale: float = attrs.field(validator=Range(1, 1000, hint="A model at 1:40 has scale 40."))
    length_m: float = attrs.field(validator=POSITIVE)
    wetted_surface_m2: float = attrs.field(validator=POSITIVE)
    form_factor: float | str = attrs.field(validator=_form_factor)
    stern: str = attrs.field(
        default="single-screw", validator=one_of("single-screw", "twin-skeg", "twin-open-shaft")
    )
    transverse_area_m2: float = attrs.field(default=0.0, validator=NOT_NEGATIVE)
    bilge_keel_area_m2: float = attrs.field(default=0.0, validator=NOT_NEGATIVE)
    hull_roughness_um: float = attrs.field(
        default=150.0, validator=Range(1, 1e5, hint="It is in micrometres.")
    )
    shaft_efficiency: float | None = attrs.field(default=None, validator=Range(0.5, 1))
    sea_margin_percent: float | None = attrs.field(default=None, validator=Range(0, 200))
    beam_m: float | None = attrs.field(default=None, validator=POSITIVE)
    draught_m: float | None = attrs.field(default=None, validator=POSITIVE)
    draught_aft_m: float | None = attrs.field(default=None, validator=POSITIVE)
    block_coefficient: float | None = attrs.field(
        default=None, validator=Range(0, 1, open_low=True)
    )
    displacement_m3: float | None = attrs.field(default=None, validator=POSITIVE)
    length_pp_m: float | None = attrs.field(default=None, validator=POSITIVE)
    midship_area_m2: float | None = attrs.field(default=None, validator=POSITIVE)
    deadweight_t: float | None = attrs.field(default=None, validator=POSITIVE)
    type: str | None = attrs.field(default=None, validator=typed(str))
    water: Water = attrs.field(
        default=Water(temperature_c=15.0, water="sea"), validator=typed(Water)
    )

    def __attrs_post_init__(self) -> None:
        if self.water.density.ndim:
            raise InputError(
                "the ship has several temperatures", "Give one.", place="temperature_c"
            )

    @property
    def shafts(self) -> int:
        return 1 if self.stern == "single-screw" else 2

    @property
    def model_length_m(self) -> float:
        return self.length_m / self.scale

    @property
    def model_surface_m2(self) -> float:
        return self.wetted_surface_m2 / self.scale**2


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Propeller:
    """The propeller at full scale. Pitch, chord and thickness are at 0.75R."""

    diameter_m: float = attrs.field(validator=POSITIVE)
    blades: int = attrs.field(validator=Range(2, 20, whole=True))
    pitch_ratio: float | None = attrs.field(default=None, validator=Range(0, 3, open_low=True))
    chord_m: float | None = attrs.field(default=None, validator=POSITIVE)
    thickness_m: float | None = attrs.field(default=None, validator=POSITIVE)
    roughness_um: float = attrs.field(
        default=30.0, validator=Range(0.1, 1e4, hint="It is in micrometres.")
    )
    area_ratio: float | None = attrs.field(default=None, validator=Range(0, 2, open_low=True))
    shaft_height_m: float | None = attrs.field(default=None, validator=POSITIVE)
    tip_clearance_m: float | None = attrs.field(default=None, validator=POSITIVE)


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
            cause, "Give each its `reynolds`, on the chord at 0.75R.", place=field.name
        )
    if tests and record.open_water_low:
        cause = "the series and open_water_low both serve the self-propulsion analysis"
        raise InputError(cause, "Move open_water_low into the series.", place=field.name)


def _device(value: str | None) -> str | None:
    if isinstance(value, str):
        return device_name(value) if is_device(value) else None
    return value


def is_device(word: str | None) -> bool:
    """Whether a `device` key names one: "none" is what a user writes for the bare hull."""
    return word is not None and word.strip().lower() not in ("", "none")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Configuration:
    """The model as it was tested. What it leaves out comes from its baseline, then the case.

    A device's baseline is "bare" unless it names another. With `form_factor = "prohaska"`, a
    configuration takes the k fitted to its baseline, unless `own_form_factor` is set.
    """

    propulsion: PropulsionTest | ReducedPropulsion
    resistance: ResistanceTest | None = attrs.field(default=None, validator=typed(ResistanceTest))
    device: str | None = attrs.field(default=None, converter=_device, validator=typed(str))
    baseline: str | None = attrs.field(default=None, validator=typed(str))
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
    """Zero, where a zero that the user wrote means something else."""


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Uncertainty:
    """Standard uncertainties of normal errors, and ranges for the methods' parameters.

    Without `repeat_percent`, the errors of single runs are taken from the runs' own scatter.
    """

    resistance_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    thrust_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    torque_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    open_water_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    speed_percent: float = attrs.field(default=0.0, validator=_PERCENT)
    rate_percent: float = attrs.field(default=_NotGiven(), validator=_PERCENT)
    tow_force_percent: float = attrs.field(
        default=_NotGiven(), validator=_PERCENT
    )  # of the resistance
    form_factor: float = attrs.field(default=0.0, validator=Range(0, 0.3))
    correlation_allowance: float = attrs.field(
        default=0.0, validator=Range(0, 0.001, hint="It is the coefficient itself: 0.05e-3.")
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


def baseline_of(name: str, links: Mapping[str, tuple[str | None, str | None]]) -> str | None:
    """The configuration that `name` is compared with. `links` holds (device, baseline) by name."""
    device, baseline = links[name]
    if name == BARE and is_device(device):
        raise InputError(
            "the bare hull has a device",
            "Remove the key, or rename the configuration.",
            place=f"configurations.{name}.device",
        )
    if baseline is None:
        return BARE if is_device(device) and BARE in links else None
    with located(place=f"configurations.{name}.baseline"):
        check_choice(baseline, [other for other in links if other != name], "")
        if is_device(links[baseline][0]):
            hulls = [other for other in links if not is_device(links[other][0])]
            raise InputError(f'"{baseline}" has a device itself', suggest("", hulls))
        step: str | None = baseline
        for _ in links:
            step = links[step][1] if step in links and step is not None else None
        if step is not None:
            raise InputError("the baselines form a circle", "Remove one of them.")
    return baseline


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Case:
    """Everything that a tank knows about one ship. `analysis` overrides settings."""

    name: str = attrs.field(validator=typed(str))
    ship: Ship = attrs.field(validator=typed(Ship))
    propeller: Propeller = attrs.field(validator=typed(Propeller))
    open_water: OpenWater = attrs.field(validator=typed(OpenWater))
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
    files: tuple[InputFile, ...] = ()  # the case file first
    remarks: tuple[str, ...] = ()  # what the reader left out or had to work out

    def __attrs_post_init__(self) -> None:
        if not self.configurations:
            raise InputError("there is none", "Add [configurations.bare].", place="configurations")
        for name, configuration in self.configurations.items():
            if self.baseline(name) is None and configuration.resistance is None:
                raise InputError(
                    "the resistance test is missing",
                    "Add it: only a configuration with a baseline can do without.",
                    place=f"configurations.{name}.resistance",
                )

    def baseline(self, name: str) -> str | None:
        """The configuration that `name` is compared with, if any."""
        links = {key: (item.device, item.baseline) for key, item in self.configurations.items()}
        return baseline_of(name, links)

    @property
    def file(self) -> str:
        """The case file's name in messages; empty for a case built in Python."""
        return self.files[0].name if self.files else ""
