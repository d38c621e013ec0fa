"""The choices that make a prediction: settings, and the entries of a methods file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from wakescale.base.errors import located
from wakescale.base.frozen import frozen_mapping, frozen_tree
from wakescale.base.validation import Range, check_keys, check_type, one_of, typed

_COEFFICIENT = Range(-0.005, 0.005, hint="It is the coefficient itself, such as 0.0002.")
_CORRECTION = Range(0.5, 1.5, hint="It is a factor; 1 changes nothing.")


def _name_or_coefficient(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if not isinstance(value, str):
        _COEFFICIENT.check(value, field.name)


@attrs.frozen(kw_only=True, slots=False)
class Settings:
    """Everything but the wake method. The defaults are the built-in values."""

    friction_line: str = attrs.field(default="ittc1957", validator=typed(str))
    roughness: str = attrs.field(default="townsin", validator=typed(str))
    correlation_allowance: str | float = attrs.field(default="ittc", validator=_name_or_coefficient)
    propeller_scaling: str = attrs.field(default="ittc1978", validator=typed(str))
    friction_ratio: str = attrs.field(
        default="form-factor", validator=one_of("form-factor", "flat-plate")
    )
    identity: str = attrs.field(default="thrust", validator=one_of("thrust", "torque"))
    rudder_wake: float = attrs.field(default=0.04, validator=Range(0, 0.5))
    cap_wake: bool = attrs.field(default=True, validator=typed(bool))
    power_correction: float = attrs.field(default=1.0, validator=_CORRECTION)
    rate_correction: float = attrs.field(default=1.0, validator=_CORRECTION)
    friction_correction: float = attrs.field(default=0.0, validator=_COEFFICIENT)
    wake_correction: float = attrs.field(default=0.0, validator=Range(-0.5, 0.5))
    appendage_scaling: float = attrs.field(default=1.0, validator=Range(0.6, 1))
    air_drag_coefficient: float = attrs.field(default=0.8, validator=Range(0, 3))
    air_density_kg_m3: float = attrs.field(default=1.225, validator=Range(0, 2))


SETTING_KEYS = tuple(attrs.fields_dict(Settings))


def valid_settings(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    """An attrs validator for a table that overrides some settings."""
    check_type(value, Mapping, field.name)
    with located(place="" if field.name == "settings" else field.name):
        check_keys(value, SETTING_KEYS)
        Settings(**value)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Entry:
    """One column of a comparison: a wake method, its parameters and any settings of its own."""

    wake: str = attrs.field(validator=typed(str))
    parameters: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )
    settings: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )


@attrs.frozen(kw_only=True, eq=False, slots=False)
class InputFile:
    """A file that was read. `name` is how messages and results call it."""

    name: str
    path: Path
    sha256: str


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Methods:
    """House settings and named entries. Without entries, every installed wake method runs."""

    entries: Mapping[str, Entry] = attrs.field(factory=dict, converter=frozen_mapping)
    defaults: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )
    file: InputFile | None = None
    origin: str = "given in Python"  # says, in the output, where the methods came from
