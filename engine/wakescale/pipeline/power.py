"""The powering stage: the ship's operating point, with the trial correlation."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics import powering
from wakescale.physics.self_propulsion import rotative_parts
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.wake import ScaledWake
from wakescale.records.settings import Settings


class ShipFactors(NamedTuple):
    """The ship's speed in m/s, and its C_TS, w, t and η_R there."""

    speed: Array
    ct: Array
    w: Array
    t: Array
    eta_r: Array


class Powering(NamedTuple):
    """Rate and power are NaN where the ship has no operating point."""

    ship: ShipFactors
    load: Array  # K_T/J² on the open-water curve
    j: Array
    rpm: Array
    delivered_kw: Array


def find_operating_point(factors: PropulsionFactors, wake: ScaledWake) -> Powering:
    ct = factors.resistance.ct_ship
    return _shared_point(
        factors,
        ct if wake.delta_ct is None else ct + wake.delta_ct,
        wake.ship,
        factors.t if wake.t is None else wake.t,
        factors.eta_r if wake.eta_r is None else wake.eta_r,
    )


@shared  # methods that agree, as all built-in ones do on the bare hull, share one
def _shared_point(factors: PropulsionFactors, *values: Array) -> Powering:
    ship = ShipFactors(factors.resistance.speed_ship, *values)
    return operating_point(factors.model, factors.open_water.ship, factors.settings, ship)


def operating_point(
    model: ModelConfiguration,
    curves: OpenWaterCurves,
    settings: Settings,
    ship: ShipFactors,
    j: Array | None = None,
) -> Powering:
    """Where the propeller carries the ship's load; or at `j`, whatever load that stands for."""
    diameter, shafts = model.propulsor.propeller.diameter_m, model.ship.shafts
    on_thrust, on_torque = rotative_parts(ship.eta_r, settings.identity)
    if j is None:
        surface = model.ship.wetted_surface_m2
        load = powering.propeller_load(
            ship.ct / on_thrust, ship.t, ship.w, surface, diameter, shafts
        )
        j = curves.kt.solve(load, power=2)
    else:
        load = curves.kt(j) / j**2
    advance, density = (1 - ship.w) * ship.speed, float(model.ship.water.density)
    point = powering.operating_point(j, curves.kq, advance, on_torque, diameter, density, shafts)
    rpm = point.rpm * settings.rate_correction
    power = point.power * (1e-3 * settings.power_correction)
    if not (power.min() > 0 and rpm.min() > 0 and load.min() > 0):
        driven = (power > 0) & (rpm > 0) & (load > 0)
        rpm, power = np.where(driven, rpm, np.nan), np.where(driven, power, np.nan)
    return Powering(ship, load, j, rpm, power)
