"""The self-propulsion stage: from the tank's runs to w, t and η_R."""

from functools import partial
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, middle
from wakescale.physics import self_propulsion as formulas
from wakescale.physics.interpolation import over_speed
from wakescale.physics.propeller import advance_ratio, thrust_unit, torque_unit
from wakescale.physics.runs import Groups
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterAnalysis, OpenWaterCurves
from wakescale.pipeline.resistance import Conditions, Resistance, ResistanceAnalysis, resistance_at
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, table_error
from wakescale.records.settings import Settings


class Readings(NamedTuple):
    """Per shaft, in SI units."""

    rate: Array
    thrust: Array
    torque: Array
    tow_force: Array


class Reduction(NamedTuple):
    readings: Readings
    kt: Array
    kq: Array
    j: Array


class Loading(NamedTuple):
    """At each speed, the range of tow forces, and whether the runs were fitted against it."""

    lowest: Array
    highest: Array
    varied: Mask


@attrs.frozen(eq=False, slots=False)
class PropulsionFactors:
    """w, t and η_R at some speeds, with the analyses that they rest on."""

    model: ModelConfiguration
    hull: ResistanceAnalysis
    open_water: OpenWaterAnalysis
    baseline: "PropulsionFactors | None"  # at its own tested speeds
    conditions: Conditions
    resistance: Resistance
    w: Array
    t: Array
    eta_r: Array
    reduction: Reduction | None = None  # None where the factors are given or interpolated
    loading: Loading | None = None

    @property
    def settings(self) -> Settings:
        return self.hull.extrapolation.settings


def run_conditions(test: PropulsionTest | ReducedPropulsion) -> Conditions:
    speed, water = test.speed_m_s, test.water
    return Conditions(*np.broadcast_arrays(speed, water.density, water.viscosity))


def run_readings(model: ModelConfiguration, test: PropulsionTest) -> Readings:
    thrust = test.thrust_n
    if model.as_propulsor and test.device_thrust_n is not None:
        thrust = thrust + test.device_thrust_n
    return Readings(test.rate_rps, thrust, test.torque_nm, test.tow_force_n)


@shared
def analyse_self_propulsion(
    model: ModelConfiguration,
    hull: ResistanceAnalysis,
    open_water: OpenWaterAnalysis,
    baseline: PropulsionFactors | None,
) -> PropulsionFactors:
    """The factors at each tested speed."""
    test = model.propulsion
    groups = Groups(test.speed_m_s)
    conditions = Conditions(*map(groups.mean, run_conditions(test)))
    resistance = resistance_at(hull, conditions)
    factors = partial(PropulsionFactors, model, hull, open_water, baseline, conditions, resistance)
    if isinstance(test, ReducedPropulsion):
        w, t, eta_r = map(groups.mean, (test.wake, test.thrust_deduction, test.eta_r))
        return factors(w, t, eta_r)

    runs, force, target = run_readings(model, test), test.tow_force_n, resistance.ideal_tow_force
    lowest, highest = groups.lowest(force), groups.highest(force)
    varied = highest - lowest >= formulas.LOAD_TOLERANCE * np.abs(resistance.corrected)
    readings = Readings(*map(groups.mean, runs))
    if varied.any():
        fitted = [*(groups.read_at(force, values, target) for values in runs[:3]), target]
        readings = Readings(*(np.where(varied, *x) for x in zip(fitted, readings, strict=True)))
    identity = hull.extrapolation.settings.identity
    reduced = reduce_runs(model, conditions, resistance, readings, open_water.behind, identity)
    return factors(*reduced, Loading(lowest, highest, varied))


def reduce_runs(
    model: ModelConfiguration,
    conditions: Conditions,
    resistance: Resistance,
    readings: Readings,
    curves: OpenWaterCurves,
    identity: str,
) -> tuple[Array, Array, Array, Reduction]:
    """w, t and η_R."""
    rate, thrust, torque, tow_force = readings
    diameter = model.model_diameter
    kt = thrust / thrust_unit(conditions.density, rate, diameter)
    kq = torque / torque_unit(conditions.density, rate, diameter)
    read = formulas.torque_identity if identity == "torque" else formulas.thrust_identity
    j, eta_r = read(curves.kt, curves.kq, kt, kq)
    w = formulas.wake_fraction(j, rate, diameter, conditions.speed)
    t = formulas.thrust_deduction(model.ship.shafts * thrust, tow_force, resistance.corrected)
    return w, t, eta_r, Reduction(readings, kt, kq, j)


@shared
def at_speeds(tested: PropulsionFactors, speed: Array | None) -> PropulsionFactors:
    """The factors at other model speeds. They are NaN where the tests do not reach."""
    known = tested.conditions
    if speed is None or np.array_equal(known.speed, speed):
        return tested
    inside = np.clip(speed, known.speed[0], known.speed[-1])
    water = (over_speed(known.speed, x, inside) for x in (known.density, known.viscosity))
    conditions = Conditions(speed, *water)
    w, t, eta_r = (over_speed(known.speed, x, speed) for x in (tested.w, tested.t, tested.eta_r))
    analyses = (tested.model, tested.hull, tested.open_water, tested.baseline)
    return PropulsionFactors(
        *analyses, conditions, resistance_at(tested.hull, conditions), w, t, eta_r
    )


def check_rate(model: ModelConfiguration, test: PropulsionTest) -> None:
    """Refuse a rate that is about sixty times off: V/(nD) is near 1 in any such test."""
    j = middle(advance_ratio(test.speed_m_s, test.rate_rps, model.model_diameter))
    if not 0.06 < j < 10:
        unit = "rpm" if j < 1 else "1/s"
        raise table_error(
            test.source,
            f"configurations.{model.name}.propulsion",
            f"a rate of {test.rate_rps.mean():.4g} 1/s gives V/(nD) = {j:.3g}, "
            "which no self-propelled model has",
            f'The rate is probably in {unit}: label it "rate [{unit}]". '
            "Otherwise check the speed, the scale and diameter_m.",
        )
