"""What a prediction used, whether it ends at the delivered power or at the effective power."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from wakescale.pipeline import Analysis as Analysis
from wakescale.pipeline import Prediction
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.uses import uses
from wakescale.plugin import WakeMethod
from wakescale.records.measurements import PropulsionTest
from wakescale.records.settings import PLUGIN_SETTINGS, Settings
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import Installed

# A stage whose result matters only if a later stage reads this input. The latest stage is first.
_ONLY_IF_READ = {
    "friction_ratio": "friction_ratio",
    "air_resistance": "caa",
    "roughness": "roughness_allowance",
    "correlation_allowance": "correlation_allowance",
}
# Settings that matter only if a stage reads the input of the same name.
READ_SETTINGS = ("rudder_wake", *(key for key in PLUGIN_SETTINGS if key != "appendage_scaling"))


class Usage(NamedTuple):
    """The plugins that have a part in a result, and the names of the inputs that they read."""

    plugins: Mapping[str, Installed[Any]]  # by stage
    read: Collection[str]
    inner: Mapping[str, list[Installed[Any]]]  # by stage: the methods that its plugin ran


def label(x: Analysis) -> str:
    return x.setup.label()


def settings(x: Analysis) -> Settings:
    return x.method.extrapolation.settings.at(x.setup.loading)


def has_runs(x: Analysis) -> bool:
    """Whether its propulsion factors come from runs, and were not given as factors."""
    return isinstance(x, Prediction) and isinstance(x.model.propulsion, PropulsionTest)


def usage(x: Analysis) -> Usage:
    found = uses(x)
    unused = set(_ONLY_IF_READ)
    if not has_runs(x):
        unused.add("tow_force")
    if x.hull.tests.ship.stern == OPEN_SHAFTS and not _scales_more_than_the_wake(x):
        unused.add("wake")
    read = {name for stage in found.keys() - unused for name in found[stage].call.read}
    for stage, name in _ONLY_IF_READ.items():
        if name in read and stage in found:
            unused.remove(stage)
            read.update(found[stage].call.read)
    used = {stage: use for stage, use in found.items() if stage not in unused}
    return Usage(
        {stage: use.plugin for stage, use in used.items()},
        read,
        {stage: [call.plugin for call in use.call.inner] for stage, use in used.items()},
    )


def _scales_more_than_the_wake(x: Analysis) -> bool:
    wake = x.wake if isinstance(x, Prediction) else None
    return wake is not None and any(y is not None for y in (wake.t, wake.eta_r, wake.delta_ct))


def is_confidential(x: Analysis) -> bool:
    """Whether the wake method is confidential, or passes on what a confidential method gave."""
    plugins = [x.method.wake, *usage(x).inner.get("wake", ())]
    return any(plugin.declaration.confidential for plugin in plugins)


def printed_ratio(x: Analysis, declaration: WakeMethod) -> str | None:
    """The friction ratio with which the source prints a wake formula, if another one is used."""
    used, printed = usage(x).plugins.get("friction_ratio"), declaration.source_friction_ratio
    return printed if used and used.declaration.name != printed else None


def secret_settings(method: PredictionMethod) -> set[str]:
    """The settings whose values come from a confidential wake method itself."""
    wake, used = method.wake.declaration, method.extrapolation.settings
    own = wake.settings if wake.confidential else {}
    return {
        key
        for key, value in own.items()
        if getattr(used, key) == value and not isinstance(value, str | bool)
    }


def parameters(x: Analysis, stage: str) -> Mapping[str, Any]:
    """The values that a report may show. Those of a confidential method are not among them."""
    plugin = x.method.plugins[stage]
    if plugin.declaration.confidential or stage in secret_settings(x.method):
        return {}
    if stage != "wake":
        return plugin.parameters
    if not isinstance(x, Prediction) or (plugin.provider.built_in and not x.model.device):
        return {}
    return x.wake.parameters
