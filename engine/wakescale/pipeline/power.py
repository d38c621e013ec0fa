"""The powering stage: the ship's operating point, with the trial correlation."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics import powering
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.wake import ScaledWake


class Powering(NamedTuple):
    """Rate and power are NaN where the ship has no operating point."""

    load: Array  # K_T/J²
    j: Array
    rpm: Array
    delivered_kw: Array


def find_operating_point(factors: PropulsionFactors, wake: ScaledWake) -> Powering:
    return _operating_point(factors, wake.ship)


@shared  # methods that agree on the wake, as all do on the bare hull, share one
def _operating_point(factors: PropulsionFactors, w_ship: Array) -> Powering:
    model, ship = factors.model, factors.model.ship
    load = powering.propeller_load(
        factors.resistance.ct_ship,
        factors.t,
        w_ship,
        ship.wetted_surface_m2,
        model.propulsor.propeller.diameter_m,
        ship.shafts,
    )
    return power_at(factors.open_water.ship.kt.solve(load, power=2), load, factors, w_ship)


def power_at(j: Array, load: Array, factors: PropulsionFactors, w_ship: Array) -> Powering:
    model, curves, settings = factors.model, factors.open_water.ship, factors.settings
    point = powering.operating_point(
        j,
        curves.kq,
        (1 - w_ship) * factors.resistance.speed_ship,
        factors.eta_r,
        model.propulsor.propeller.diameter_m,
        float(model.ship.water.density),
        model.ship.shafts,
    )
    rpm = point.rpm * settings.rate_correction
    power = point.power * (1e-3 * settings.power_correction)
    if not (power.min() > 0 and rpm.min() > 0 and load.min() > 0):
        driven = (power > 0) & (rpm > 0) & (load > 0)
        rpm, power = np.where(driven, rpm, np.nan), np.where(driven, power, np.nan)
    return Powering(load, j, rpm, power)
