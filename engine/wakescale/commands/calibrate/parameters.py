"""The parameters to fit, and the method with other values for them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from wakescale.base.devices import KNOWN_DEVICES, device_key, for_device
from wakescale.base.errors import InputError, NotApplicableError, suggest
from wakescale.plugin import Parameter
from wakescale.records.methods import Entry
from wakescale.records.settings import SETTING_KEYS
from wakescale.registry.entries import PredictionMethod

WAKE = "wake"


class Fitted(NamedTuple):
    """A wake method's parameter has a value for each device. Another stage's has one for all."""

    stage: str
    declared: Parameter

    @property
    def name(self) -> str:
        return self.declared.name if self.stage == WAKE else f"{self.stage}.{self.declared.name}"

    def published(self, device: str | None) -> Any:
        default = self.declared.default
        return for_device(default, device or "") if isinstance(default, Mapping) else default

    def start(self, method: PredictionMethod, device: str | None) -> Any:
        """The entry's value. If the entry has none, any value that the method allows."""
        declared = self.declared
        if self.stage != WAKE:
            return method.plugins[self.stage].parameters_for(None)[declared.name]
        for candidate in (device, None):
            try:
                return declared.value_for(method.parameters.get(declared.name), candidate)
            except NotApplicableError:
                continue
        middle = (declared.low + declared.high) / 2
        value = middle if math.isfinite(middle) else min(max(1.0, declared.low), declared.high)
        return round(value) if declared.type is int else value


def chosen_parameters(method: PredictionMethod, names: Sequence[str]) -> tuple[Fitted, ...]:
    """Without a name, the wake method's only numeric parameter."""
    numeric = [
        Fitted(stage, x)
        for stage, plugin in method.plugins.items()
        for x in plugin.declaration.parameters
        if x.is_numeric
    ]
    known = {x.name: x for x in numeric}
    if not names:
        if len(own := [x for x in numeric if x.stage == WAKE]) == 1:
            return tuple(own)
        cause = f"{method.wake} has {len(own) or 'no'} numeric parameters"
        raise InputError(cause, f"Name those to fit with --parameter. {suggest('', known)}")
    plain = [name.removeprefix(f"{WAKE}.") for name in names]
    for name in plain:
        if name not in known:
            raise InputError(
                f'{method.name} has no numeric parameter "{name}"', _advice(name, known)
            )
        if plain.count(name) > 1:
            raise InputError(f'the parameter "{name}" is named twice', "Name it once.")
    return tuple(known[name] for name in plain)


def _advice(name: str, known: Mapping[str, Fitted]) -> str:
    if same := [key for key, x in known.items() if x.declared.name == name]:
        return f"It belongs to another stage, so write {' or '.join(same)}."
    if name in SETTING_KEYS:
        return (
            "That is a setting, and calibrate fits only the parameters that a plugin declares. "
            f"`wakescale correlate` fits the trial correlation. {suggest('', known)}"
        )
    return suggest(name, known)


def with_values(
    method: PredictionMethod, device: str | None, values: Mapping[Fitted, float]
) -> PredictionMethod:
    """The method as it would be saved: a wake method's values are this device's alone."""
    parameters = dict(method.parameters)
    stages: dict[str, Any] = {}
    for (stage, declared), value in values.items():
        if stage != WAKE:
            plugin = stages.get(stage) or method.plugins[stage]
            stages[stage] = plugin.using({declared.name: value})
        elif device:
            # The entry's values still hold for the devices of earlier steps.
            given = method.parameters.get(declared.name, {})
            others = given if isinstance(given, Mapping) else dict.fromkeys(KNOWN_DEVICES, given)
            kept = {key: x for key, x in others.items() if device_key(key) != device_key(device)}
            parameters[declared.name] = {device: value, **kept}
    if stages:
        method = method._replace(extrapolation=method.extrapolation.using(stages))
    return method._replace(parameters=parameters)


def with_stages_named(entry: Entry, method: PredictionMethod, fitted: Sequence[Fitted]) -> Entry:
    """The entry, which itself names each stage that is fitted, so that no case overrides it."""
    plugins = {x.stage: method.plugins[x.stage] for x in fitted if x.stage != WAKE}
    named = {stage: {"name": x.declaration.name, **x.parameters} for stage, x in plugins.items()}
    return attrs.evolve(entry, settings={**entry.settings, **named})
