"""The powering stage: the ship's operating point, with the trial correlation."""

from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_propeller import Powering as Powering
from wakescale.pipeline.ship_propeller import ShipFactors as ShipFactors
from wakescale.pipeline.ship_propeller import ShipPropeller
from wakescale.pipeline.wake import ScaledWake, ship_propeller
from wakescale.plugin import TrialInput, WakeInput
from wakescale.plugin.inputs import input_values
from wakescale.records.settings import Settings


def find_operating_point(factors: PropulsionFactors, wake: ScaledWake) -> Powering:
    ct = factors.resistance.ct_ship
    values = (
        ct if wake.delta_ct is None else ct + wake.delta_ct,
        wake.ship,
        factors.t if wake.t is None else wake.t,
        factors.eta_r if wake.eta_r is None else wake.eta_r,
    )
    if factors.hull.extrapolation.has_trial_correction:
        return _corrected(factors, wake.input, ShipFactors(factors.resistance.speed_ship, *values))
    return _shared_point(factors, *values)


@shared  # methods that agree, as all built-in ones do on the bare hull, share one
def _shared_point(
    factors: PropulsionFactors, ct: Array, w: Array, t: Array, eta: Array
) -> Powering:
    ship = ShipFactors(factors.resistance.speed_ship, ct, w, t, eta)
    return ship_propeller(factors).powering(ship, None, ship.corrections(factors.settings))


def _corrected(factors: PropulsionFactors, wake_input: WakeInput, ship: ShipFactors) -> Powering:
    """The operating point, times the C_P and C_N that the plugin finds for it."""
    point = ship_propeller(factors).powering(ship)
    values: dict[str, Any] = input_values(wake_input)
    x = TrialInput(
        **values,
        w_ship=ship.w,
        j_ship=point.j,
        rpm=point.rpm,
        delivered_power_kw=point.delivered_kw,
    )
    correction = factors.hull.extrapolation.trial_correction
    on_power, on_rate = correction.result(x)
    ship = ship._replace(power_factor=on_power, rate_factor=on_rate)
    c_p, c_n = ship.corrections(factors.settings)
    power, rpm = np.broadcast_arrays(point.delivered_kw * c_p, point.rpm * c_n)
    return Powering(ship, point.load, point.j, rpm, power, x)


def operating_point(
    model: ModelConfiguration,
    curves: OpenWaterCurves,
    settings: Settings,
    ship: ShipFactors,
    j: Array | None = None,
) -> Powering:
    """Where the propeller carries the ship's load; or at `j`, whatever load that stands for."""
    propeller = ShipPropeller(model.ship, model.propulsor.propeller.diameter_m, curves, settings)
    return propeller.powering(ship, j, ship.corrections(settings))
