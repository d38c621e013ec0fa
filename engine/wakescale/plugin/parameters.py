"""A method's declared parameters, and the values that a user gives them."""

import builtins
import json
import math
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any

import attrs
import numpy as np

from wakescale.base.devices import ALL_OTHERS, for_device
from wakescale.base.errors import NotApplicableError, located
from wakescale.base.frozen import frozen_tree
from wakescale.base.validation import Range, check_choice, check_keys, check_type
from wakescale.base.wording import toml_key


@attrs.frozen(eq=False, slots=False)
class Parameter:
    """A value that users may set in their methods file.

    Args:
        name: The keyword under which `compute` receives the value. If the value has a unit, end
            the name with the unit, as in `sand_roughness_um`.
        default: One value, a mapping from device to value, or None if the user must give one.
        type: `float`, `int`, `bool`, `str`, or `tuple` for a list of numbers.
        low: The lowest number allowed, in the parameter's own unit.
        high: The highest number allowed, in the parameter's own unit.
        choices: The words allowed, where the type is `str`.
        description: What the parameter means.
        source: Where the default comes from. Reports print it.
        suggested: For a device without a default, a value and a sentence about its origin. The
            method is skipped for that device, and the reason offers this value to the user.
    """

    name: str
    default: Any = attrs.field(default=None, converter=frozen_tree, kw_only=True)
    type: Any = attrs.field(default=float, kw_only=True)
    low: float = attrs.field(default=-math.inf, kw_only=True)
    high: float = attrs.field(default=math.inf, kw_only=True)
    choices: Sequence[str] = attrs.field(default=(), kw_only=True)
    description: str = attrs.field(default="", kw_only=True)
    source: str = attrs.field(default="", kw_only=True)
    suggested: Mapping[str, tuple[Any, str]] = attrs.field(
        factory=dict, converter=frozen_tree, kw_only=True
    )

    def __attrs_post_init__(self) -> None:
        if not self.name.isidentifier():
            raise ValueError(f"the parameter name {self.name!r} is not a Python identifier")
        if not isinstance(self.type, builtins.type) or not self.low <= self.high:
            raise ValueError(f"the parameter {self.name} needs a class as `type`, and low <= high")
        if self.choices and self.type is not str:
            raise ValueError(f"the parameter {self.name} has choices, so it needs type=str")
        if self.default is not None:
            with located(place="the default of parameters"):
                self.check(self.default)
        with located(place="the suggestion of parameters"):
            self.check({device: value for device, (value, _) in self.suggested.items()})

    @property
    def is_numeric(self) -> bool:
        return self.type in (float, int)

    @property
    def range(self) -> Range:
        return Range(self.low, self.high, whole=self.type is int)

    def check(self, value: Any) -> None:
        """Refuse a value, or a per-device table of values, that the declaration rules out."""
        by_device = value if isinstance(value, Mapping) else {"": value}
        for device, item in by_device.items():
            self.check_one(item, f"{self.name}.{device}".rstrip("."))

    def check_one(self, value: Any, place: str) -> None:
        if self.is_numeric:
            self.range.check(value, place)
        elif self.type in (tuple, list):
            self._check_items(value, place)
        elif self.choices:
            check_choice(value, self.choices, place)
        else:
            check_type(value, self.type, place)

    def _check_items(self, value: Any, place: str) -> None:
        """A list holds numbers, or rows of them. Only a default with other items allows those."""
        check_type(list(value) if isinstance(value, tuple) else value, list, place)
        defaults = self.default.values() if isinstance(self.default, Mapping) else [self.default]
        if all(isinstance(x, Real) for items in defaults for x in _leaves(items or ())):
            for item in _leaves(value):
                self.range.check(item, place)

    def value_for(self, given: Any, device: str | None) -> Any:
        """The user's value for a device, else the default.

        A hull without a device takes a value that holds for all devices, else the first one.
        """
        layers = [layer for layer in (given, self.default) if layer is not None]
        if device is None:
            values = [x.get(ALL_OTHERS) if isinstance(x, Mapping) else x for x in layers]
            values += [
                v for layer in layers[::-1] if isinstance(layer, Mapping) for v in layer.values()
            ]
        else:
            values = [for_device(x, device) if isinstance(x, Mapping) else x for x in layers]
        for value in values:
            if value is not None:
                return list(value) if self.type is list else value
        offer, origin = (for_device(self.suggested, device) if device else None) or (None, "")
        example = "..." if offer is None else json.dumps(offer)
        if device:
            example = f"{{ {toml_key(device)} = {example} }}"
        cause = f"it has no {self.name}{f' for a {device}' if device else ''}"
        raise NotApplicableError(
            f"{cause}; an entry can give one with parameters = {{ {self.name} = {example} }}",
            origin,
            for_client=cause,
        )


def _leaves(items: Any) -> list[Any]:
    return (
        [x for item in items for x in _leaves(item)] if isinstance(items, list | tuple) else [items]
    )


def check_parameters(
    declared: Collection[Parameter], given: Mapping[str, Any], arrays: bool = False
) -> None:
    """With `arrays`, a number may differ by speed or sample, and be NaN where that has failed."""
    check_keys(given, [parameter.name for parameter in declared])
    for parameter in (x for x in declared if x.name in given):
        value = given[parameter.name]
        if arrays and parameter.is_numeric and isinstance(value, np.ndarray):
            parameter.range.check_column(value[~np.isnan(value)], parameter.name)
        else:
            parameter.check(value)


def parameter_values(
    declared: Collection[Parameter], given: Mapping[str, Any], device: str | None
) -> dict[str, Any]:
    return {item.name: item.value_for(given.get(item.name), device) for item in declared}
