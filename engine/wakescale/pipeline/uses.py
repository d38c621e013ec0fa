"""Which plugin served each stage of a prediction, which inputs it read, and which others it ran."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.pipeline import HullPrediction, Prediction
from wakescale.plugin.calls import InnerCall
from wakescale.plugin.inputs import Inputs, calls_on
from wakescale.registry.guard import Installed


class Use(NamedTuple):
    """A stage's plugin. `read` names the inputs whose values, as the engine gave them, it read."""

    plugin: Installed[Any]
    input: Inputs | dict[str, Any]
    read: Collection[str] = ()
    inner: Sequence[InnerCall] = ()


def uses(prediction: Prediction | HullPrediction) -> dict[str, Use]:
    """By stage: "wake", or the setting that names the plugin. A stage that is off is left out."""
    inputs: dict[str, Any] = dict.fromkeys(("wake", "propeller_scaling", "trial_correction"))
    if isinstance(prediction, HullPrediction):
        resistance, blockage = prediction.resistance, prediction.blockage
    else:
        resistance, blockage = prediction.factors.resistance, prediction.model.blockage
        inputs["wake"] = prediction.wake.input
        inputs["propeller_scaling"] = prediction.open_water.scaling_input
        inputs["trial_correction"] = prediction.power.trial_input
    allowances = resistance.allowance_input
    reynolds = np.append(resistance.reynolds_model, allowances.reynolds_ship)
    inputs |= {
        "friction_line": {"reynolds": reynolds},
        "roughness": allowances,
        "correlation_allowance": allowances,
        "form_factor_method": resistance.form_factor_input,
        "blockage": blockage.input if blockage else None,
    }
    return {
        stage: use_of(plugin, x)
        for stage, plugin in prediction.method.plugins.items()
        if (x := inputs.get(stage, resistance.input)) is not None
    }


def use_of(plugin: Installed[Any], x: Inputs | dict[str, Any]) -> Use:
    call = calls_on(x).get(plugin.declaration) if isinstance(x, Inputs) else None
    return Use(plugin, x, call.read, call.inner) if call else Use(plugin, x)


def credits(prediction: Prediction | HullPrediction) -> dict[str, dict[str, Any]]:
    """A result's `plugins`, with the methods that other methods ran."""
    found = prediction.method.credits()
    if not prediction.method.is_built_in:
        for stage, use in uses(prediction).items():
            found |= inner_credits(stage, use)
    return found


def inner_credits(stage: str, use: Use) -> dict[str, dict[str, Any]]:
    """The methods that a stage's plugin ran, each under the key "STAGE.NAME"."""
    return {f"{stage}.{x.plugin.declaration.name}": x.plugin.credit() for x in use.inner}
