"""The settings of a prediction, with their built-in values."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import attrs

from wakescale.base.errors import InputError, located
from wakescale.base.validation import Range, check_keys, check_type, one_of, typed

_COEFFICIENT = Range(-0.005, 0.005, hint="It is the coefficient itself, such as 0.0002.")
CORRECTION = Range(0.5, 1.5, hint="It is a factor; 1 changes nothing.")


Choice: TypeAlias = str | Mapping[str, Any]  # a plugin's name, or a table of `name` and parameters


def _choice(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if not isinstance(value, Mapping):
        check_type(value, str, field.name)
    elif not isinstance(value.get("name"), str):
        remedy = f'Write {field.name} = {{ name = "...", PARAMETER = ... }}.'
        raise InputError("the table names no method", remedy, place=field.name)


def name_of(choice: Choice) -> str:
    return choice if isinstance(choice, str) else str(choice["name"])


def _name_or_coefficient(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if isinstance(value, str | Mapping):
        _choice(record, field, value)
    else:
        _COEFFICIENT.check(value, field.name)


@attrs.frozen(kw_only=True, slots=False)
class Settings:
    """Everything but the wake method. The defaults are the built-in values."""

    friction_line: Choice = attrs.field(default="ittc1957", validator=_choice)
    roughness: Choice = attrs.field(default="townsin", validator=_choice)
    correlation_allowance: Choice | float = attrs.field(
        default="ittc", validator=_name_or_coefficient
    )
    propeller_scaling: Choice = attrs.field(default="ittc1978", validator=_choice)
    friction_ratio: Choice = attrs.field(default="form-factor", validator=_choice)
    identity: str = attrs.field(default="thrust", validator=one_of("thrust", "torque"))
    rudder_wake: float = attrs.field(default=0.04, validator=Range(0, 0.5))
    cap_wake: bool = attrs.field(default=True, validator=typed(bool))
    power_correction: float = attrs.field(default=1.0, validator=CORRECTION)
    rate_correction: float = attrs.field(default=1.0, validator=CORRECTION)
    friction_correction: float = attrs.field(default=0.0, validator=_COEFFICIENT)
    wake_correction: float = attrs.field(default=0.0, validator=Range(-0.5, 0.5))
    appendage_scaling: float = attrs.field(default=1.0, validator=Range(0.3, 1))
    air_drag_coefficient: float = attrs.field(default=0.8, validator=Range(0, 3))
    air_density_kg_m3: float = attrs.field(default=1.225, validator=Range(0, 2))
    form_factor_method: Choice = attrs.field(default="case", validator=_choice)
    blockage: Choice = attrs.field(default="none", validator=_choice)
    air_resistance: Choice = attrs.field(default="ittc", validator=_choice)
    ship_resistance: Choice = attrs.field(default="ittc1978", validator=_choice)
    tow_force: Choice = attrs.field(default="ittc1978", validator=_choice)
    trial_correction: Choice = attrs.field(default="none", validator=_choice)
    fairing: str = attrs.field(default="none", validator=one_of("none", "smooth"))
    device_speeds: str = attrs.field(default="tested", validator=one_of("tested", "baseline"))
    reproducibility_percent: float = attrs.field(
        default=0.0,
        validator=Range(0, 10, hint="It is a standard deviation in percent, such as 0.3."),
    )


SETTING_KEYS = tuple(attrs.fields_dict(Settings))


def valid_settings(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    """An attrs validator for a table that overrides some settings."""
    check_type(value, Mapping, field.name)
    with located(place="" if field.name == "settings" else field.name):
        check_keys(value, SETTING_KEYS)
        Settings(**value)
