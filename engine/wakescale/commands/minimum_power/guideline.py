"""What the guideline asks of a ship: its scope, its level 1, and the load in head seas."""

import re
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.physics import minimum_power as formulas
from wakescale.physics.resistance import viscous
from wakescale.physics.self_propulsion import thrust_needed
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.ship_resistance import Conditions, Resistance, resistance_at
from wakescale.records.particulars import Ship
from wakescale.registry.entries import Extrapolation

# The settings that the guideline fixes. The propeller's scale correction is left to the user.
SETTINGS = {
    "friction_line": "ittc1957",
    "form_factor_method": "watanabe",
    "roughness": "none",
    "correlation_allowance": 0.0,
    "identity": "thrust",
    "blockage": "none",
    "fairing": "none",
}


class AdverseLoad(NamedTuple):
    """The ship at 2 kn in the adverse conditions, with its thrust deduction. Forces are in N."""

    hull: Resistance
    weather: formulas.AdverseConditions
    calm: Array
    wind: Array
    waves: Array
    rudder: Array

    @property
    def added(self) -> Array:
        return self.wind + self.waves + self.rudder

    @property
    def total(self) -> Array:
        return self.calm + self.added


def adverse_load(model: ModelConfiguration, guideline: Extrapolation, t: Array) -> AdverseLoad:
    ship, water = model.ship, model.propulsion.water
    assert ship.length_pp_m  # `particulars.require` has seen to these
    assert ship.beam_m
    assert ship.draught_m
    conditions = Conditions(
        model.model_speed(as_array([formulas.SPEED_KN])),
        *(np.mean(np.atleast_1d(x), keepdims=True) for x in (water.density, water.viscosity)),
    )
    hull = resistance_at(analyse_resistance(model.hull, guideline), conditions)
    weather, speed = formulas.adverse_conditions(ship.length_pp_m), hull.speed_ship
    calm = hull.reference_ship * viscous(hull.form_factor_ship, hull.cf_ship)
    wind = formulas.wind_resistance(ship.transverse_area_m2, weather.wind_speed, speed)
    waves = formulas.wave_resistance(
        ship.length_pp_m, ship.beam_m, ship.draught_m, weather.wave_height, speed
    )
    rudder = formulas.rudder_resistance(thrust_needed(calm + wind + waves, 0.0, t))
    return AdverseLoad(hull, weather, calm, wind, waves, rudder)


def ship_type(ship: Ship) -> str:
    return re.sub(r"[\s_-]+", "-", (ship.type or "").strip().lower())


def in_scope(ship: Ship) -> bool | None:
    """Whether the guideline applies; None where the case does not say."""
    known = [
        ship_type(ship) in formulas.SHIP_TYPES if ship.type else None,
        ship.deadweight_t >= formulas.LEAST_DEADWEIGHT if ship.deadweight_t else None,
    ]
    return False if False in known else None if None in known else True


def level_1_kw(ship: Ship) -> float | None:
    if not (ship.deadweight_t and in_scope(ship)):
        return None
    return formulas.minimum_power_line(ship_type(ship), ship.deadweight_t)
