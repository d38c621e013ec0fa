"""Settings that may differ by loading, such as `{ design = 0.98, ballast = 1.04 }`."""

from collections.abc import Mapping
from typing import Any

from wakescale.base.devices import ALL_OTHERS
from wakescale.base.errors import InputError, NotApplicableError
from wakescale.base.validation import Range, Validator
from wakescale.base.wording import some, toml_key
from wakescale.records.links import label_key

IN_RESISTANCE = ("correlation_allowance", "friction_correction")  # these two enter C_TS
BY_LOADING = (*IN_RESISTANCE, "wake_correction", "power_correction", "rate_correction")


def is_by_loading(value: Any) -> bool:
    """A table with a `name` is not by loading. It chooses a plugin."""
    return isinstance(value, dict) and "name" not in value


def number_or_table(allowed: Range) -> Validator:
    """An attrs validator for one number, or for a number at each loading."""

    def validate(record: Any, field: Any, value: Any) -> None:
        if not isinstance(value, Mapping):
            allowed.check(value, field.name)
            return
        if not value or "name" in value:
            remedy = f"Write one number, or {field.name} = {{ design = ..., ballast = ... }}."
            raise InputError("this is not a table by loading", remedy, place=field.name)
        spellings: dict[str, str] = {}
        for loading, number in value.items():
            allowed.check(number, f"{field.name}.{loading}")
            if (other := spellings.setdefault(label_key(str(loading)), loading)) != loading:
                cause = f'"{other}" and "{loading}" are the same loading'
                raise InputError(cause, "Keep one of them.", place=field.name)

    return validate


def for_loading(table: Mapping[str, Any], loading: str) -> Any:
    """A table's value at a loading, or None."""
    named = (number for label, number in table.items() if label_key(str(label)) == loading)
    return next(named, table.get(ALL_OTHERS))


def missing_loading(key: str, table: Mapping[str, Any], loading: str) -> NotApplicableError:
    return NotApplicableError(
        f'its {key} has no value for the loading "{loading}", '
        f"but only for {some(map(str, table))}; add {toml_key(loading)} = ... to that table",
        for_client=f'it has no {key.replace("_", " ")} for the loading "{loading}"',
    )
