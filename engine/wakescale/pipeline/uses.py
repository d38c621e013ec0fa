"""Which plugin served each stage of a prediction, which inputs it read, and which others it ran."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.pipeline import Prediction
from wakescale.plugin.calls import InnerCall
from wakescale.plugin.inputs import Inputs, calls_on
from wakescale.registry.guard import Installed


class Use(NamedTuple):
    """A stage's plugin. `read` names the inputs whose values, as the engine gave them, it read."""

    plugin: Installed[Any]
    input: Inputs | dict[str, Any]
    read: Collection[str] = ()
    inner: Sequence[InnerCall] = ()


def uses(prediction: Prediction) -> dict[str, Use]:
    """By stage: "wake", or the setting that names the plugin. A stage that is off is left out."""
    resistance, blockage = prediction.factors.resistance, prediction.model.blockage
    allowances, method = resistance.allowance_input, prediction.method
    inputs: dict[str, Any] = {
        "wake": prediction.wake.input,
        "friction_line": {
            "reynolds": np.append(resistance.reynolds_model, allowances.reynolds_ship)
        },
        "roughness": allowances,
        "correlation_allowance": allowances,
        "propeller_scaling": prediction.open_water.scaling_input,
        "form_factor_method": resistance.form_factor_input,
        "blockage": blockage.input if blockage else None,
        "trial_correction": prediction.power.trial_input,
    }
    found = {}
    for stage, plugin in method.plugins.items():
        if (x := inputs.get(stage, resistance.input)) is not None:
            call = calls_on(x).get(plugin.declaration) if isinstance(x, Inputs) else None
            found[stage] = Use(plugin, x, call.read, call.inner) if call else Use(plugin, x)
    return found


def credits(prediction: Prediction) -> dict[str, dict[str, Any]]:
    """A result's `plugins`. A method that another one ran has the key "STAGE.NAME"."""
    found = prediction.method.credits()
    if all(x.provider.built_in for x in prediction.method.plugins.values()):  # these run no others
        return found
    return found | {
        f"{stage}.{x.plugin.declaration.name}": x.plugin.credit()
        for stage, use in uses(prediction).items()
        for x in use.inner
    }
