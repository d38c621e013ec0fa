"""What the guideline asks of a ship: its particulars, its scope, and the load in head seas."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import InputError, nearest
from wakescale.checks.findings import Finding
from wakescale.physics import minimum_power as formulas
from wakescale.physics.resistance import viscous
from wakescale.physics.self_propulsion import thrust_needed
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.resistance import Conditions, Resistance, analyse_resistance, resistance_at
from wakescale.records.case import Ship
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
_FOR_THE_LOAD = ("length_pp_m", "beam_m", "draught_m", "block_coefficient", "transverse_area_m2")
_FOR_THE_VERDICT = {
    "type": "level 1",
    "deadweight_t": "level 1",
    "shaft_efficiency": "the brake power",
}


class Load(NamedTuple):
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


def adverse_load(model: ModelConfiguration, guideline: Extrapolation, t: Array) -> Load:
    ship, water = model.ship, model.propulsion.water
    assert ship.length_pp_m  # `require_particulars` has seen to these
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
    return Load(hull, weather, calm, wind, waves, rudder)


def require_particulars(models: Mapping[str, ModelConfiguration]) -> None:
    """Refuse a case that lacks what the load needs, and list all else that it lacks too."""

    def lacking(keys: tuple[str, ...]) -> list[str]:
        return [key for key in keys if not all(getattr(x.ship, key) for x in models.values())]

    if lacking(_FOR_THE_LOAD):
        raise InputError(
            f"the minimum power needs {', '.join(lacking((*_FOR_THE_LOAD, *_FOR_THE_VERDICT)))}",
            "Add them under [ship], at full scale and for the deepest draught.",
            place="ship",
        )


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


def scope_findings(ship: Ship) -> Iterator[Finding]:
    if missing := [key for key in _FOR_THE_VERDICT if not getattr(ship, key)]:
        parts = " and ".join(dict.fromkeys(_FOR_THE_VERDICT[key] for key in missing))
        cause = f"{parts} cannot be given without {', '.join(missing)}"
        yield Finding("imo-particulars", cause, "Add what is missing under [ship].")
    if in_scope(ship) is not False:
        return
    remedy = "It has no level 1 and gets no verdict; level 2's numbers are for information."
    if ship.type and ship_type(ship) not in formulas.SHIP_TYPES:
        size = f'type = "{ship.type}"'
        if guess := nearest(ship_type(ship), formulas.SHIP_TYPES):
            remedy += f' Did you mean "{guess}"?'
    else:
        size = f"deadweight_t = {ship.deadweight_t:,g}, in tonnes"
    yield Finding(
        "imo-scope",
        "the ship is outside the guideline's scope: bulk carriers, tankers and combination "
        f"carriers from {formulas.LEAST_DEADWEIGHT:,.0f} t deadweight",
        remedy,
        size=size,
    )
