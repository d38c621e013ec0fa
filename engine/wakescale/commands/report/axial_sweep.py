"""A device's wake and saving over the whole range of the axial factor."""

import numpy as np

from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.commands.report.analyses import is_confidential
from wakescale.commands.report.contents import Sweep
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.plugin import WakeMethod
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import Installed

AXIAL = "factor_axial"  # the parameter


def sweep(
    model: ModelConfiguration, own: list[Prediction], installed: list[Installed[WakeMethod]]
) -> Sweep | None:
    """By the first of these predictions' methods that has an axial factor, or else of `installed`.

    A confidential method is never used, because its place on the curve would show its factor.
    """
    own = [x for x in own if not is_confidential(x)]
    is_one_device = len(model.setup.fitting.stages) == 1
    if not own or not is_one_device or model.baseline is None or model.baseline.device:
        return None
    entries = [x.method for x in own]
    entries += [
        PredictionMethod(x.declaration.name, x, {}, entries[0].extrapolation)
        for x in installed
        if not x.declaration.confidential
    ]
    method = next((x for x in entries if _has_axial_factor(x)), None)
    if method is None:
        return None
    factor = np.linspace(0, 1, 41)
    speed = np.unique(np.concatenate([x.factors.conditions.speed for x in own]))
    swept = method._replace(parameters={**method.parameters, AXIAL: factor[:, None]})
    try:
        prediction = predict(model, swept, speed)
        baseline = predict_baseline(prediction, method)
    except (NotApplicableError, PluginError):
        return None
    assert baseline is not None
    claimed = {x.same_as: x.at[AXIAL] for x in method.wake.declaration.identities if AXIAL in x.at}
    places = {
        x.method.name: x.wake.parameters.get(AXIAL, claimed.get(x.method.wake.declaration.name))
        for x in own
    }
    saving = saving_percent(prediction.power.delivered_kw, baseline.power.delivered_kw)
    shape = (factor.size, speed.size)
    return Sweep(
        method.wake.declaration.name,
        prediction.factors.resistance.speed_ship,
        factor,
        np.broadcast_to(prediction.wake.ship, shape),
        np.broadcast_to(saving, shape),
        {entry: place for entry, place in places.items() if place is not None},
    )


def _has_axial_factor(method: PredictionMethod) -> bool:
    declared = method.wake.declaration.parameters
    return any(x.name == AXIAL and x.type is float and (x.low, x.high) == (0, 1) for x in declared)
