"""Ranges for the plugins' parameters, and the methods that take samples of them."""

from collections.abc import Collection, Iterator, Mapping

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, located, suggest
from wakescale.base.findings import Finding
from wakescale.base.validation import show
from wakescale.commands.uncertainty.outcome import UncertaintyFinding
from wakescale.pipeline import Prediction
from wakescale.plugin import WakeMethod
from wakescale.plugin.declaration import DECLARATIONS, Declaration
from wakescale.records.case import Uncertainty
from wakescale.records.steps import SETTING_STEPS
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import Extrapolation, PredictionMethod

Key = tuple[str, str]  # parameter and device; "" is any device
Ranges = dict[Key, tuple[float, float]]
_SAMPLED = {step.setting: DECLARATIONS[step] for step in SETTING_STEPS if step.takes_samples}


def parameter_ranges(spec: Uncertainty, registry: Registry) -> Ranges:
    ranges: Ranges = {}
    for name, given in spec.parameters.items():
        for device, ends in given.items() if isinstance(given, Mapping) else [("", given)]:
            with located(place=f"uncertainty.{source(name, device)}"):
                kinds: list[type[Declaration]] = [WakeMethod]
                kinds += [] if device else _SAMPLED.values()
                _check(name, ends, [x.declaration for kind in kinds for x in registry.all(kind)])
            ranges[name, device_key(device)] = ends
    return ranges


def _check(name: str, ends: object, plugins: Collection[Declaration]) -> None:
    declared = [x for plugin in plugins for x in plugin.parameters if x.type is float]
    if not any(x.name == name for x in declared):
        cause = "no installed method has this numeric parameter, or none that can be sampled"
        raise InputError(cause, suggest(name, [x.name for x in declared]))
    if not isinstance(ends, tuple) or len(ends) != 2:
        raise InputError(f"{show(ends)} is not a range", "Give [low, high].")
    for parameter, end in ((x, end) for x in declared if x.name == name for end in ends):
        parameter.range.check(end, "")
    if ends[0] > ends[1]:
        raise InputError("the range runs backwards", "Give [low, high].")


def source(parameter: str, device: str) -> str:
    return f"parameters.{parameter}.{device}".rstrip(".")


def _keys(plugin: Declaration, device: str | None, known: Collection[Key]) -> dict[str, Key]:
    """By parameter, the range that holds. A device's own comes before one for any device."""
    return {
        x.name: (x.name, key)
        for x in plugin.parameters
        for key in ("", device_key(device or ""))
        if x.type is float and (x.name, key) in known
    }


def sampled_stages(extrapolation: Extrapolation, samples: Mapping[Key, Array]) -> Extrapolation:
    changed = {
        stage: plugin.using({name: samples[key] for name, key in keys.items()})
        for stage, plugin in extrapolation.plugins.items()
        if stage in _SAMPLED and (keys := _keys(plugin.declaration, None, samples))
    }
    return extrapolation.using(changed)


def sampled_wake(
    method: PredictionMethod, devices: Collection[str | None], samples: Mapping[Key, Array]
) -> PredictionMethod:
    by_device = {}
    for device in devices:
        keys = _keys(method.wake.declaration, device, samples)
        by_device[device_key(device or "")] = {name: samples[key] for name, key in keys.items()}
    return method._replace(samples=by_device)


def overridden(ranges: Ranges, predictions: Collection[Prediction]) -> Iterator[Finding]:
    """A range replaces each method's own value, which may be the only difference between them."""
    own: dict[Key, dict[str, float]] = {}
    for x in predictions:
        users = [
            (plugin, None, plugin.parameters_for(x.hull.tests.setup.fitting.scaled_as))
            for key, plugin in x.method.extrapolation.plugins.items()
            if key in _SAMPLED
        ]
        for plugin, device, values in (*users, (x.method.wake, x.model.device, x.wake.parameters)):
            if device or plugin is not x.method.wake:  # a bare hull has no use for a device's
                for name, key in _keys(plugin.declaration, device, ranges).items():
                    own.setdefault(key, {}).setdefault(x.method.name, values[name])
    for key, values in own.items():
        low, high = ranges[key]
        listed = ", ".join(f"{name} has {value:g}" for name, value in values.items())
        lead = f"the range {low:g} to {high:g} replaces each method's own {key[0]}"
        if len(set(values.values())) > 1:
            cause = f"{lead}, so their intervals are alike and do not tell these methods apart"
            remedy = "Remove the range to compare these methods. It changes only their intervals."
        elif not low <= next(iter(values.values())) <= high:
            cause = f"{lead}, which lies outside it, so an interval may not contain its result"
            remedy = "Widen the range, or change the method's parameter."
        else:
            continue
        yield Finding(
            UncertaintyFinding.RANGE_OVERRIDES, cause, remedy, f"uncertainty.{source(*key)}", listed
        )
