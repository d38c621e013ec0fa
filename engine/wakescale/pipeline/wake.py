"""The wake stage: the chosen method, then the rules that follow any method."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.pipeline.self_propulsion import PropulsionFactors, at_speeds
from wakescale.pipeline.sharing import shared
from wakescale.plugin import WakeInput, WakeMethod
from wakescale.plugin.parameters import parameter_values
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import Installed

OPEN_SHAFTS = "twin-open-shaft"


class ScaledWake(NamedTuple):
    input: WakeInput
    parameters: Mapping[str, Any]
    by_method: Array
    ship: Array


@shared
def wake_input(factors: PropulsionFactors) -> WakeInput:
    """What a wake method receives. A hull without a device is its own bare hull."""
    model, settings = factors.model, factors.settings
    bare = None if model.device else factors
    if model.device and factors.baseline:
        bare = at_speeds(factors.baseline, model.baseline_speed(factors.conditions.speed))
    resistance, propeller = factors.resistance, model.propulsor.propeller
    baseline: dict[str, Any] = {"w_bare": bare.w, "t_bare": bare.t} if bare else {}
    return WakeInput(
        device=model.device,
        w_device=factors.w,
        t_device=factors.t,
        friction_ratio=resistance.friction_ratio,
        rudder_wake=settings.rudder_wake,
        cf_model=resistance.cf_model,
        cf_ship=resistance.cf_ship,
        form_factor=resistance.form_factor,
        roughness_allowance=resistance.roughness_allowance,
        correlation_allowance=resistance.correlation_allowance,
        reynolds_model=resistance.reynolds_model,
        reynolds_ship=resistance.allowance_input.reynolds_ship,
        froude=resistance.allowance_input.froude,
        scale=model.ship.scale,
        stern=model.ship.stern,
        diameter_m=propeller.diameter_m,
        blades=propeller.blades,
        **baseline,
        **model.hull.particulars,
    )


def method_wake(
    method: Installed[WakeMethod], x: WakeInput, parameters: Mapping[str, Any]
) -> Array:
    """The method's own answer. It may be NaN only where a speed or a sample has already failed."""
    shape = np.broadcast_shapes(x.w_device.shape, *map(np.shape, parameters.values()))
    if shape != x.w_device.shape:  # a sampled parameter
        x = x.replace(w_device=np.broadcast_to(x.w_device, shape))
    bare = x.get("w_bare")
    given = x.w_device + x.t_device if bare is None else x.w_device + x.t_device + bare + x.t_bare
    return method.numbers(method.call(x, parameters), shape, where=np.isfinite(given))


def scale_wake(method: PredictionMethod, x: WakeInput) -> ScaledWake:
    settings, declared = method.extrapolation.settings, method.wake.declaration.parameters
    parameters = parameter_values(declared, method.parameters, x.device)
    by_method = ship = method_wake(method.wake, x, parameters)
    if x.get("stern") == OPEN_SHAFTS:
        ship = x.w_device
    elif settings.cap_wake:
        ship = np.minimum(by_method, x.w_device)
    return ScaledWake(x, parameters, by_method, ship - settings.wake_correction)
