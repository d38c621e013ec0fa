"""The settings of a prediction, with their built-in values."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from wakescale.base.errors import InputError, located
from wakescale.base.frozen import replaced
from wakescale.base.validation import Range, Validator, check_keys, check_type, one_of, typed
from wakescale.records.by_loading import (
    BY_LOADING,
    for_loading,
    is_by_loading,
    missing_loading,
    number_or_table,
)
from wakescale.records.quantities import Quantity
from wakescale.records.steps import SETTING_STEPS

_COEFFICIENT = Range(-0.005, 0.005, hint="It is the coefficient itself, such as 0.0002.")
CORRECTION = Range(0.5, 1.5, hint="It is a factor; 1 changes nothing.")


class Assumed(float):
    """A default that is our assumption. It is distinct from the same value that a user wrote."""


ASSUMED_REPRODUCIBILITY = Assumed(0.3)  # percent; it is not a published figure

Choice: TypeAlias = str | Mapping[str, Any]  # a plugin's name, or a table of `name` and parameters


def _choice(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if field.name == "roughness" and type(value) in (int, float):
        raise InputError(
            f"{value:g} is a number, and `roughness` names a method",
            'An allowance on C_TS belongs in correlation_allowance, beside roughness = "none". '
            "A height of the roughness belongs in hull_roughness_um under [ship].",
            place=field.name,
        )
    if not isinstance(value, Mapping):
        check_type(value, str, field.name)
    elif not isinstance(value.get("name"), str):
        remedy = f'Write {field.name} = {{ name = "...", PARAMETER = ... }}.'
        raise InputError("the table names no method", remedy, place=field.name)


def name_of(choice: Choice) -> str:
    return choice if isinstance(choice, str) else str(choice["name"])


def _name_or_coefficient(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if isinstance(value, str) or (isinstance(value, Mapping) and "name" in value):
        _choice(record, field, value)
    else:
        number_or_table(_COEFFICIENT)(record, field, value)


def _about(validator: Validator, label: str, symbol: str, unit: str = "") -> dict[str, Any]:
    """A number's valid range, and how reports print it."""
    return {"validator": validator, "metadata": {Quantity: Quantity(label, symbol, unit, "")}}


if TYPE_CHECKING:

    class _StepSettings: ...

else:  # a setting for each row of the table of steps
    _StepSettings = attrs.make_class(
        "_StepSettings",
        {
            step.setting: attrs.field(
                default=step.default,
                validator=_name_or_coefficient if step.takes_number else _choice,
            )
            for step in SETTING_STEPS
        },
        frozen=True,
        kw_only=True,
    )


@attrs.frozen(kw_only=True, slots=False)
class Settings(_StepSettings):
    """Everything but the wake method. The defaults are the built-in values.

    Those in `BY_LOADING` may be tables. A calculation reads them through `at`.
    """

    identity: str = attrs.field(default="thrust", validator=one_of("thrust", "torque"))
    rudder_wake: float = attrs.field(default=0.04, **_about(Range(0, 0.5), "Rudder wake", "w_R"))
    cap_wake: bool = attrs.field(default=True, validator=typed(bool))
    power_correction: float = attrs.field(
        default=1.0, **_about(number_or_table(CORRECTION), "Power correction", "C_P")
    )
    rate_correction: float = attrs.field(
        default=1.0,
        **_about(number_or_table(CORRECTION), "Correction of the propeller speed", "C_N"),
    )
    friction_correction: float = attrs.field(
        default=0.0, **_about(number_or_table(_COEFFICIENT), "Friction correction", "ΔC_FC")
    )
    wake_correction: float = attrs.field(
        default=0.0, **_about(number_or_table(Range(-0.5, 0.5)), "Wake correction", "Δw_C")
    )
    appendage_scaling: float = attrs.field(
        default=1.0, **_about(Range(0.3, 1), "Scaling of the appendages", "β")
    )
    air_drag_coefficient: float = attrs.field(
        default=0.8, **_about(Range(0, 3), "Air drag coefficient", "C_DA")
    )
    air_density_kg_m3: float = attrs.field(
        default=1.225, **_about(Range(0, 2), "Air density", "ρ_A", "kg/m3")
    )
    fairing: str = attrs.field(default="none", validator=one_of("none", "smooth"))
    device_speeds: str = attrs.field(default="tested", validator=one_of("tested", "baseline"))
    reproducibility_percent: float = attrs.field(
        default=ASSUMED_REPRODUCIBILITY,
        validator=Range(0, 10, hint="It is a standard deviation in percent, such as 0.3."),
    )

    def choice(self, setting: str) -> Any:
        """The value of a step's setting: a name, a table with a name, or a number."""
        return getattr(self, setting)

    def at(self, loading: str, needed: Collection[str] = ()) -> "Settings":
        """The settings with one number in place of each table by loading.

        If a table lacks the loading it stays a table, and if it is `needed` the method is skipped.
        """
        numbers = {}
        for key in BY_LOADING:
            if is_by_loading(table := getattr(self, key)):
                if (number := for_loading(table, loading)) is not None:
                    numbers[key] = number
                elif key in needed:
                    raise missing_loading(key, table, loading)
        return replaced(self, **numbers) if numbers else self


class PluginSettings:
    """The settings that every plugin input has."""

    appendage_scaling: float
    air_drag_coefficient: float
    air_density_kg_m3: float


SETTING_KEYS = tuple(attrs.fields_dict(Settings))
PLUGIN_SETTINGS = tuple(PluginSettings.__annotations__)
SETTING_QUANTITIES: dict[str, Quantity] = {
    field.name: field.metadata[Quantity] for field in attrs.fields(Settings) if field.metadata
}


def plugin_settings(settings: Settings) -> dict[str, Any]:
    return {key: getattr(settings, key) for key in PLUGIN_SETTINGS}


def valid_settings(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    """An attrs validator for a table that overrides some settings."""
    check_type(value, Mapping, field.name)
    with located(place="" if field.name == "settings" else field.name):
        check_keys(value, SETTING_KEYS)
        Settings(**value)
