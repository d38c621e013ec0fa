"""Turning a methods file's names into plugins, and its layers of settings into one."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import attrs

from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, PluginError, located
from wakescale.base.frozen import frozen_tree
from wakescale.physics.speed_series import Fairer, fair
from wakescale.plugin import (
    RoughnessAllowance,
    WakeMethod,
)
from wakescale.plugin.declaration import DECLARATIONS
from wakescale.plugin.parameters import check_parameters, parameter_values
from wakescale.records.by_loading import is_by_loading
from wakescale.records.methods import Entry, Methods
from wakescale.records.settings import Choice, Settings, name_of
from wakescale.records.steps import SETTING_STEPS, Step
from wakescale.registry.discovery import Registry
from wakescale.registry.guard import Installed


@attrs.frozen(eq=False, slots=False)
class Extrapolation:
    """The settings, and the plugins that they name. Entries that have the same one share work."""

    settings: Settings
    plugins: Mapping[str, Installed[Any]]  # by setting; one that is a number has no plugin
    clean_roughness: Installed[RoughnessAllowance] | None = None  # where `roughness` is fouling
    fair: Fairer = fair

    def __getitem__(self, setting: str) -> Installed[Any]:
        return self.plugins[setting]

    def is_on(self, setting: str) -> bool:
        """Whether the step changes anything."""
        return not self[setting].declaration.is_neutral

    def using(self, plugins: Mapping[str, Installed[Any]]) -> "Extrapolation":
        return attrs.evolve(self, plugins={**self.plugins, **plugins}) if plugins else self


class PredictionMethod(NamedTuple):
    """An entry that is ready to run."""

    name: str
    wake: Installed[WakeMethod]
    parameters: Mapping[str, Any]
    extrapolation: Extrapolation
    overridden: tuple[str, ...] = ()  # the wake method's own settings that the case replaces
    samples: Mapping[str, Mapping[str, Any]] = {}  # of parameters, by device; "" is for no device

    def parameters_for(self, device: str | None) -> dict[str, Any]:
        """The values that the wake method receives. A missing value skips the method."""
        given = {**self.parameters, **self.samples.get(device_key(device or ""), {})}
        return parameter_values(self.wake.declaration.parameters, given, device)

    @property
    def plugins(self) -> dict[str, Installed[Any]]:
        """By stage: "wake", or the setting that names the plugin."""
        return {"wake": self.wake, **self.extrapolation.plugins}

    @property
    def is_built_in(self) -> bool:
        return all(x.provider.built_in for x in self.plugins.values())

    def credits(self) -> dict[str, Mapping[str, Any]]:
        return {key: item.credit() for key, item in self.plugins.items()}


class BrokenEntry(NamedTuple):
    """An entry that names a broken plugin."""

    name: str
    error: PluginError


class _Layer(NamedTuple):
    values: Mapping[str, Any]
    file: str
    place: str
    owner: Installed[WakeMethod] | None = None  # where the settings are a method's own


def choose_entries(
    methods: Methods, registry: Registry, only: Iterable[str] = ()
) -> dict[str, Entry]:
    """The entries to run. `only` may also name installed methods that have no entry."""
    installed = {item.declaration.name: item for item in registry.all(WakeMethod)}
    entries = dict(methods.entries)
    for name, item in installed.items():
        if not methods.entries or (item.provider.for_this_run and not uses(methods, name)):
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
    """Later wins: built-in, the file's defaults, the method's own, the case's, the entry's."""
    file = methods.file.name if methods.file else ""
    try:
        with located(file, f"methods.{name}.wake"):
            wake = registry.get(WakeMethod, entry.wake)
        with located(file, f"methods.{name}.parameters"):
            check_parameters(wake.declaration.parameters, entry.parameters)
        own = _Layer(wake.declaration.settings, "", "settings", wake)
        with _blamed(own):
            Entry(wake=entry.wake, settings=own.values)
        layers = [
            _Layer(methods.defaults, file, "defaults"),
            own,
            _Layer(analysis or {}, case_file, "analysis"),
            _Layer(entry.settings, file, f"methods.{name}"),
        ]
        given = {key: value for layer in layers for key, value in layer.values.items()}
        settings = Settings(**frozen_tree(given))
        plugins: dict[str, Installed[Any]] = {}
        for step in SETTING_STEPS:
            key = step.setting
            with _blamed(next((x for x in reversed(layers) if key in x.values), layers[0]), key):
                choice = settings.choice(key)
                if isinstance(choice, str | Mapping) and not is_by_loading(choice):
                    plugins[key] = _chosen(registry, step, choice)
        is_fouled = plugins["roughness"].declaration.is_fouling
        clean = _clean_roughness(registry, layers) if is_fouled else None
    except PluginError as error:
        return BrokenEntry(name, error)
    overridden = tuple(
        key
        for key, value in own.values.items()
        if key not in entry.settings and getattr(settings, key) != value
    )
    extrapolation = Extrapolation(settings, plugins, clean)
    return PredictionMethod(name, wake, entry.parameters, extrapolation, overridden)


@contextmanager
def _blamed(layer: _Layer, key: str = "") -> Iterator[None]:
    """A mistake in a method's own settings is the plugin's, and costs its entries alone."""
    try:
        with located(layer.file, f"{layer.place}.{key}".rstrip(".")):
            yield
    except InputError as error:
        if layer.owner is None:
            raise
        cause = f"{layer.owner} ({layer.owner.provider}) has wrong settings: {error}"
        raise PluginError(cause.rstrip(".")) from error


def _clean_roughness(registry: Registry, layers: list[_Layer]) -> Installed[RoughnessAllowance]:
    """Models are tested for a clean hull. That is the last roughness which is not fouling."""
    step = RoughnessAllowance.step
    for layer in (layer for layer in reversed(layers) if step.setting in layer.values):
        choice = layer.values[step.setting]
        with _blamed(layer, step.setting):
            if not registry.get(RoughnessAllowance, name_of(choice)).declaration.is_fouling:
                return _chosen(registry, step, choice)
    return _chosen(registry, step, step.default)


def _chosen(registry: Registry, step: Step, choice: Choice) -> Installed[Any]:
    """The plugin that a setting names, with the values of its parameters."""
    plugin = registry.get(DECLARATIONS[step], name_of(choice))
    declared = plugin.declaration.parameters
    given = {} if isinstance(choice, str) else {k: v for k, v in choice.items() if k != "name"}
    check_parameters(declared, given)
    if missing := [x.name for x in declared if x.name not in given and x.default is None]:
        example = ", ".join([f'name = "{name_of(choice)}"', *(f"{x} = ..." for x in missing)])
        raise InputError(f"{plugin} needs {', '.join(missing)}", f"Write {{ {example} }}.")
    values = parameter_values(declared, given, None)
    for parameter in declared:
        if isinstance(table := given.get(parameter.name, parameter.default), Mapping):
            if "device" not in plugin.declaration.inputs:
                cause = f"a {step.kind} is the same for every device, and so are its parameters"
                raise InputError(cause, "Give one value.", place=parameter.name)
            values[parameter.name] = table  # each call takes its own device's value
    return plugin.using(values) if declared else plugin


def sharing_extrapolations(
    entries: Iterable[PredictionMethod | BrokenEntry],
) -> list[PredictionMethod | BrokenEntry]:
    """The same entries, with one `Extrapolation` for all that have equal settings."""
    found: list[PredictionMethod | BrokenEntry] = []
    for entry in entries:
        if isinstance(entry, PredictionMethod):
            known = (x.extrapolation for x in found if isinstance(x, PredictionMethod))
            own = entry.extrapolation
            same = next((x for x in known if x.settings == own.settings), own)
            entry = entry._replace(extrapolation=same)
        found.append(entry)
    return found


def settings_used(
    method: PredictionMethod, parameters: Mapping[str, Any], loading: str | None = None
) -> dict[str, Any]:
    """Everything that the user chose, and the defaults beside it, as a result records it."""
    chosen = {"wake": method.wake.declaration.name, "parameters": dict(parameters)}
    plugins = {
        key: {"name": x.declaration.name, **x.parameters} if x.parameters else x.declaration.name
        for key, x in method.extrapolation.plugins.items()
    }
    settings = method.extrapolation.settings
    return chosen | vars(settings.at(loading) if loading else settings) | plugins
