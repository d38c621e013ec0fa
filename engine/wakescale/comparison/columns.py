"""A prediction's intermediate values under their names in the table of quantities."""

from typing import Any

import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.physics import powering, propeller
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import over_speed
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import thrust_needed
from wakescale.pipeline import Analysis, HullPrediction, Prediction
from wakescale.pipeline.configurations import BlockageGain
from wakescale.pipeline.power import operating_point
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.ship_resistance import Conditions, Resistance
from wakescale.pipeline.speeds import is_extended
from wakescale.pipeline.uses import uses
from wakescale.pipeline.wake import ScaledWake
from wakescale.plugin import BlockageInput, PropellerInput, PropulsionInput
from wakescale.records.quantities import OWN_VALUES, in_order


def columns(prediction: Analysis, **more: Real) -> dict[str, Array]:
    if isinstance(prediction, HullPrediction):
        return _hull_columns(prediction) | _own_values(prediction)[0]
    model, factors, wake, power = (
        prediction.model,
        prediction.factors,
        prediction.wake,
        prediction.power,
    )
    ship, resistance = model.ship, factors.resistance
    force = resistance.reference_ship * power.ship.ct
    kt, kq = (curve(power.j) for curve in prediction.open_water.ship)
    eta_0 = propeller.efficiency(power.j, kt, kq)
    eta_h = powering.hull_efficiency(power.ship.t, wake.ship)
    values: dict[str, Real | None] = {
        **factor_columns(factors),
        **_ship_columns(prediction.hull, resistance, power.ship.ct),
        "w_ship_uncapped": wake.by_method,
        "w_ship": wake.ship,
        "t_ship": power.ship.t,
        "eta_r_ship": power.ship.eta_r,
        "delta_ct": wake.delta_ct,
        "propeller_load": power.load,
        "j_ship": power.j,
        "kt_ship": kt,
        "kq_ship": kq,
        "thrust_ship_kn": thrust_needed(force, 0.0, power.ship.t) / ship.shafts / 1e3,
        "eta_0": eta_0,
        "eta_h": eta_h,
        "eta_d": eta_0 * eta_h * power.ship.eta_r,
        "rpm": power.rpm,
        "delivered_power_kw": power.delivered_kw,
        "saving_percent": np.nan,
        **_engine_columns(prediction),
        **more,
    }
    if power.trial_input is not None:
        values["power_correction"], values["rate_correction"] = power.ship.corrections(
            factors.settings
        )
    if model.device:
        values |= {"w_bare": wake.input.get("w_bare"), "t_bare": wake.input.get("t_bare")}
    found = {key: value for key in in_order(values) if (value := values[key]) is not None}
    found |= _own_values(prediction)[0]
    table = np.empty((len(found), *power.rpm.shape))
    for row, value in zip(table, found.values(), strict=True):
        row[...] = value
    table.flags.writeable = False
    extended: Any = is_extended(prediction.tested, factors.conditions.speed)
    return {**dict(zip(found, table, strict=True)), "extended": extended}


def own_columns(wake: ScaledWake) -> dict[str, Array]:
    """A method's own intermediates."""
    return {OWN_VALUES + name: value for name, value in wake.values.items()}


def _own_values(analysis: Analysis) -> tuple[dict[str, Array], dict[str, list[float]]]:
    """The intermediates of each step's `Output`: those at the result's speeds, and the others."""
    at_speeds, others = {}, {}
    for key, use in uses(analysis).items():
        if not use.call.values:
            continue
        shape = next(
            value.shape for value in vars(use.input).values() if isinstance(value, np.ndarray)
        )
        is_by_speed = not isinstance(use.input, BlockageInput | PropellerInput | PropulsionInput)
        for name, values in use.plugin.values(use.input, shape).items():
            name = name if key == "wake" else f"{key}.{name}"
            if is_by_speed or not np.ptp(values):
                values = values if is_by_speed else values[:1]
                at_speeds[OWN_VALUES + name] = np.broadcast_to(
                    values, analysis.conditions.speed.shape
                )
            else:
                others[name] = values.tolist()
    return at_speeds, others


def plugin_details(analysis: Analysis) -> dict[str, Any]:
    """For a result's details: the `[extra]` values that its plugins read, and their own values."""
    read: dict[str, Any] = {}
    for use in uses(analysis).values():
        read |= getattr(vars(use.input).get("extra"), "read", {})
    found = {"extra": read, "values": _own_values(analysis)[1]}
    return {key: value for key, value in found.items() if value}


def _hull_columns(prediction: HullPrediction) -> dict[str, Array]:
    """The values of a configuration with a resistance test only."""
    _, hull, blockage, conditions, resistance = prediction
    values = _resistance_columns(hull, conditions, resistance) | _ship_columns(
        hull, resistance, resistance.ct_ship
    )
    if blockage:
        values["blockage_correction"] = _gain_at(
            hull.tests.test.speed_m_s, blockage, conditions.speed
        )
    return {key: np.broadcast_to(values[key], conditions.speed.shape) for key in in_order(values)}


def _ship_columns(hull: ResistanceAnalysis, resistance: Resistance, ct: Array) -> dict[str, Real]:
    force, water = resistance.reference_ship * ct, hull.tests.ship.water
    values: dict[str, Real] = {
        "density_ship_kg_m3": water.density,
        "viscosity_ship_m2_s": water.viscosity,
        "ct_ship": ct,
        "resistance_ship_kn": force / 1e3,
        "effective_power_kw": force * resistance.speed_ship / 1e3,
    }
    if hull.prohaska:
        values["form_factor_standard_error"] = hull.prohaska.standard_error
    if hull.appendages:
        values["c_appendages"] = resistance.c_appendages
    return values


def _resistance_columns(
    hull: ResistanceAnalysis, conditions: Conditions, resistance: Resistance
) -> dict[str, Real]:
    values: dict[str, Real] = {
        "speed_kn": resistance.speed_ship / KNOT,
        "speed_ship_m_s": resistance.speed_ship,
        "speed_model_m_s": conditions.speed,
        "froude": resistance.allowance_input.froude,
        "density_model_kg_m3": conditions.density,
        "viscosity_model_m2_s": conditions.viscosity,
        "reynolds_model": resistance.reynolds_model,
        "reynolds_ship": resistance.allowance_input.reynolds_ship,
        "form_factor": resistance.form_factor,
        "cf_model": resistance.cf_model,
        "cf_ship": resistance.cf_ship,
        "cr": resistance.cr,
        "roughness_allowance": resistance.roughness_allowance,
        "correlation_allowance": resistance.correlation_allowance,
        "caa": resistance.caa,
        "ct_ship": resistance.ct_ship,
    }
    if hull.extrapolation.is_on("form_factor_method"):
        values["form_factor_ship"] = resistance.form_factor_ship
    if (series := hull.curve.series) and series.used is not series.measured:
        values["cr_measured"] = hull.at("measured_cr", conditions.speed)
    return values


def _gain_at(runs: Array, blockage: BlockageGain, speed: Array) -> Array:
    groups = Groups(runs)
    return over_speed(groups.speed, groups.mean(blockage.gain), speed)


def factor_columns(factors: PropulsionFactors) -> dict[str, Real]:
    """The values at model scale, which no wake method changes."""
    conditions, resistance, reduction = factors.conditions, factors.resistance, factors.reduction
    values = _resistance_columns(factors.hull, conditions, resistance) | {
        "corrected_resistance_n": resistance.corrected,
        "ideal_tow_force_n": resistance.ideal_tow_force,
        "w_model": factors.w,
        "t": factors.t,
        "eta_r": factors.eta_r,
        "friction_ratio": resistance.friction_ratio,
    }
    if factors.measured:
        keys = ("w_model_measured", "t_measured", "eta_r_measured")
        values |= dict(zip(keys, factors.measured, strict=True))
    if blockage := factors.model.blockage:
        values["blockage_correction"] = _gain_at(
            factors.model.propulsion.speed_m_s, blockage, conditions.speed
        )
    if reduction:
        values |= {
            "tow_force_n": reduction.readings.tow_force,
            "rate_model_rps": reduction.readings.rate,
            "thrust_model_n": reduction.readings.thrust,
            "torque_model_nm": reduction.readings.torque,
            "kt_model": reduction.point.kt,
            "kq_model": reduction.point.kq,
            "j_model": reduction.point.j,
        }
    return values


def _engine_columns(prediction: Prediction) -> dict[str, Real]:
    """Brake power and the service point, where the case gives what they need."""
    ship, trial, curves = prediction.model.ship, prediction.power, prediction.open_water.ship
    values: dict[str, Real] = {}
    powers = {"": trial}
    if ship.sea_margin_percent is not None:
        j = powering.service_advance_ratio(curves.kq, trial.j, ship.sea_margin_percent / 100)
        service = operating_point(
            prediction.model, curves, prediction.factors.settings, trial.ship, j
        )
        powers["service_"] = service
        values["service_rpm"] = service.rpm
        values["service_delivered_power_kw"] = service.delivered_kw
        values["service_added_resistance_percent"] = 100 * (service.load / trial.load - 1)
    if ship.shaft_efficiency is not None:
        for prefix, power in powers.items():
            values[f"{prefix}brake_power_kw"] = power.delivered_kw / ship.shaft_efficiency
    return values
