"""Turning a methods file's names into plugins, and its layers of settings into one."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.errors import InputError, PluginError, located
from wakescale.plugin import (
    CorrelationAllowance,
    FrictionLine,
    PropellerScaling,
    RoughnessAllowance,
    WakeMethod,
)
from wakescale.plugin.parameters import check_parameters
from wakescale.records.settings import Entry, Methods, Settings
from wakescale.registry.discovery import Registry
from wakescale.registry.guard import Installed, Kind


class Extrapolation(NamedTuple):
    """The settings, and the plugins that they name. Entries with equal stages share their work."""

    settings: Settings
    friction_line: Installed[FrictionLine]
    roughness: Installed[RoughnessAllowance]
    correlation_allowance: Installed[CorrelationAllowance] | None  # None: the setting is a number
    propeller_scaling: Installed[PropellerScaling]


class PredictionMethod(NamedTuple):
    """An entry that is ready to run."""

    name: str
    wake: Installed[WakeMethod]
    parameters: Mapping[str, Any]
    extrapolation: Extrapolation

    def credits(self) -> dict[str, dict[str, str]]:
        plugins = {"wake": self.wake, **self.extrapolation._asdict()}
        return {key: item.credit() for key, item in plugins.items() if isinstance(item, Installed)}


class BrokenEntry(NamedTuple):
    """An entry that names a broken plugin."""

    name: str
    error: PluginError


class _Layer(NamedTuple):
    values: Mapping[str, Any]
    file: str
    place: str


def choose_entries(
    methods: Methods, registry: Registry, only: Iterable[str] = ()
) -> dict[str, Entry]:
    """The entries to run. `only` may also name installed methods that have no entry."""
    installed = {item.declaration.name: item for item in registry.all(WakeMethod)}
    entries = dict(methods.entries)
    for name, item in installed.items():
        if not methods.entries or (item.provider.trial and not uses(methods, name)):
            entries.setdefault(name, Entry(wake=name))
    for name in only:
        if name not in entries and name not in installed:
            absence = registry.absence(name, "method", dict.fromkeys([*entries, *installed]))
            if isinstance(absence, InputError):
                raise absence
    return {name: entries.get(name) or Entry(wake=name) for name in only} or entries


def uses(methods: Methods, wake: str) -> bool:
    return any(entry.wake == wake for entry in methods.entries.values())


def prepare(
    name: str,
    entry: Entry,
    methods: Methods,
    registry: Registry,
    analysis: Mapping[str, Any] | None = None,
    case_file: str = "",
) -> PredictionMethod | BrokenEntry:
    """Later wins: built-in, the file's defaults, the case's analysis, the entry."""
    file = methods.file.name if methods.file else ""
    layers = [
        _Layer(methods.defaults, file, "defaults"),
        _Layer(analysis or {}, case_file, "analysis"),
        _Layer(entry.settings, file, f"methods.{name}"),
    ]
    settings = Settings(**{key: value for x in layers for key, value in x.values.items()})

    def stage(kind: type[Kind], key: str) -> Installed[Kind]:
        layer = next((x for x in reversed(layers) if key in x.values), layers[0])
        with located(layer.file, f"{layer.place}.{key}"):
            return registry.get(kind, getattr(settings, key))

    try:
        with located(file, f"methods.{name}.wake"):
            wake = registry.get(WakeMethod, entry.wake)
        with located(file, f"methods.{name}.parameters"):
            check_parameters(wake.declaration.parameters, entry.parameters)
        named = isinstance(settings.correlation_allowance, str)
        extrapolation = Extrapolation(
            settings,
            stage(FrictionLine, "friction_line"),
            stage(RoughnessAllowance, "roughness"),
            stage(CorrelationAllowance, "correlation_allowance") if named else None,
            stage(PropellerScaling, "propeller_scaling"),
        )
    except PluginError as error:
        return BrokenEntry(name, error)
    return PredictionMethod(name, wake, entry.parameters, extrapolation)


def settings_used(method: PredictionMethod, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Everything that the user chose, as a result records it."""
    chosen = {"wake": method.wake.declaration.name, "parameters": dict(parameters)}
    return chosen | attrs.asdict(method.extrapolation.settings)
