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
from wakescale.pipeline.states import same_speeds
from wakescale.pipeline.wake import ScaledWake, ship_propeller
from wakescale.pipeline.wake_steps import ship_wake
from wakescale.plugin import TrialInput
from wakescale.plugin.inputs import input_values
from wakescale.records.settings import Settings
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.plausible import refuse_impossible


def find_operating_point(
    method: PredictionMethod, factors: PropulsionFactors, wake: ScaledWake
) -> Powering:
    if factors.hull.extrapolation.is_on("trial_correction"):
        return _corrected(method, factors, wake)
    return _shared_point(factors, *_for_ship(factors, wake))


def _for_ship(factors: PropulsionFactors, wake: ScaledWake) -> tuple[Array, Array, Array, Array]:
    """C_TS, w, t and η_R, with what the wake method has changed."""
    ct = factors.resistance.ct_ship
    return (
        ct if wake.delta_ct is None else ct + wake.delta_ct,
        wake.ship,
        factors.t if wake.t is None else wake.t,
        factors.eta_r if wake.eta_r is None else wake.eta_r,
    )


@shared  # methods that agree, as all built-in ones do on the bare hull, share one
def _shared_point(
    factors: PropulsionFactors, ct: Array, w: Array, t: Array, eta: Array
) -> Powering:
    ship = ShipFactors(factors.resistance.speed_ship, ct, w, t, eta)
    return ship_propeller(factors).powering(ship, None, ship.corrections(factors.settings))


def _uncorrected(
    method: PredictionMethod, factors: PropulsionFactors, wake: ScaledWake
) -> tuple[Powering, TrialInput]:
    def of_bare_hull() -> TrialInput | None:
        bare = factors.model.bare and same_speeds(factors.model.bare.name, factors)
        if not isinstance(bare, PropulsionFactors):
            return None
        return _uncorrected(method, bare, ship_wake(method, bare))[1]

    ship = ShipFactors(factors.resistance.speed_ship, *_for_ship(factors, wake))
    point = ship_propeller(factors).powering(ship)
    values: dict[str, Any] = input_values(wake.input) | {"_bare": of_bare_hull}
    values |= {"j_ship": point.j, "rpm": point.rpm, "delivered_power_kw": point.delivered_kw}
    return point, TrialInput(**values, w_ship=ship.w)


def _corrected(method: PredictionMethod, factors: PropulsionFactors, wake: ScaledWake) -> Powering:
    """The operating point, times the C_P and C_N that the plugin finds for it."""
    point, x = _uncorrected(method, factors, wake)
    correction = factors.hull.extrapolation["trial_correction"]
    on_power, on_rate = correction.result(x)
    refuse_impossible(correction, x)
    ship = point.ship._replace(power_factor=on_power, rate_factor=on_rate)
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
