"""The wake stage: the chosen method, then the rules that follow any method."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Mask, read_only
from wakescale.physics.constants import KNOT
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS as OPEN_SHAFTS
from wakescale.pipeline.ship_propeller import ShipPropeller, limited_wake
from wakescale.pipeline.states import bare_values, model_values, same_speeds
from wakescale.plugin import WakeInput, WakeMethod, WakeOutput
from wakescale.plugin.inputs import calls_on
from wakescale.records.by_loading import BY_LOADING
from wakescale.records.settings import Settings
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import Installed


class EarlierSteps(NamedTuple):
    """What the devices of earlier steps add to the method's result for the last step."""

    scaled: "tuple[ScaledWake, ScaledWake]"  # the state before: as it is, and as this device
    wake: Array
    t: Array | None
    eta_r: Array | None
    delta_ct: Array | None


class ScaledWake(NamedTuple):
    """A wake method's result. What it does not scale is None, and stays as on the model."""

    input: WakeInput
    parameters: Mapping[str, Any]
    by_method: Array
    ship: Array  # after the cap and the trial correlation
    t: Array | None
    eta_r: Array | None
    delta_ct: Array | None
    values: Mapping[str, Array]
    earlier: EarlierSteps | None = None  # included in the values above


def ship_propeller(factors: PropulsionFactors) -> ShipPropeller:
    model, curves = factors.model, factors.open_water.ship
    settings = factors.settings.at(model.setup.loading, needed=BY_LOADING)
    return ShipPropeller(model.ship, model.propulsor.propeller.diameter_m, curves, settings)


@shared
def wake_input(factors: PropulsionFactors) -> WakeInput:
    """What a wake method receives. A hull without a device is its own bare hull."""
    model, resistance = factors.model, factors.resistance
    propeller = ship_propeller(factors)
    shape = np.broadcast_shapes(resistance.speed_ship.shape, propeller.shape)
    values: dict[str, Any] = {
        f"{name}_device": value for name, value in model_values(factors).items()
    }
    values |= {f"{name}_bare": value for name, value in bare_values(factors).items()}
    state = model.setup.fitting.bare
    if state and not state.fitted:  # otherwise `x.bare` is made from the values of the bare hull
        values["_bare"] = partial(_bare_input, state.tested, factors)
    return WakeInput(
        speed_kn=read_only(resistance.speed_ship / KNOT, shape),
        friction_ratio=resistance.friction_ratio,
        rudder_wake=factors.settings.rudder_wake,
        cf_model=resistance.cf_model,
        cf_ship=resistance.cf_ship,
        ct_ship=resistance.ct_ship,
        form_factor=resistance.form_factor,
        form_factor_ship=resistance.form_factor_ship,
        roughness_allowance=resistance.roughness_allowance,
        correlation_allowance=resistance.correlation_allowance,
        reynolds_model=resistance.reynolds_model,
        reynolds_ship=resistance.allowance_input.reynolds_ship,
        froude=resistance.allowance_input.froude,
        _propeller=propeller,
        **values,
        **model.inputs(factors.settings),
    )


def _bare_input(name: str, factors: PropulsionFactors) -> WakeInput | None:
    bare = same_speeds(name, factors)
    return wake_input(bare) if bare else None


def method_output(
    method: Installed[WakeMethod], x: WakeInput, parameters: Mapping[str, Any]
) -> ScaledWake:
    """The method's own result. It may be NaN only where a speed or a sample has already failed."""
    samples = [value.shape for value in parameters.values() if isinstance(value, np.ndarray)]
    shape = np.broadcast_shapes(x.w_device.shape, *samples) if samples else x.w_device.shape
    x = x.unread()
    if shape != x.w_device.shape:
        x = x.replace(w_device=np.broadcast_to(x.w_device, shape))

    def known() -> Mask:
        return method.is_due(x)

    def checked(value: Any) -> Array | None:
        return None if value is None else method.numbers(value, shape, known, scalar=True)

    output = method.call(x, parameters)
    if not isinstance(output, WakeOutput):
        output = WakeOutput(output)
    wake = method.numbers(output.wake, shape, known)
    t, eta_r, delta_ct = map(checked, (output.thrust_deduction, output.eta_r, output.delta_ct))
    call = calls_on(x)[method.declaration]
    call.value = wake
    call.values |= output.values
    call.warnings += output.warnings
    return ScaledWake(x, parameters, wake, wake, t, eta_r, delta_ct, method.values(x, shape))


def scale_wake(method: PredictionMethod, x: WakeInput, settings: Settings) -> ScaledWake:
    """The ship's wake for one step from the hull without a device."""
    scaled = method_output(method.wake, x, method.parameters_for(x.device))
    return scaled._replace(ship=limited_wake(scaled.by_method, x, settings))
