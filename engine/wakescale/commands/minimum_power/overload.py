"""w and t from an overload test (30th ITTC, Resistance and Propulsion Committee, 7.2.3)."""

from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import NotApplicableError
from wakescale.commands.minimum_power.guideline import AdverseLoad, adverse_load
from wakescale.physics.line_fit import LineFit
from wakescale.physics.load_variation import added_resistance
from wakescale.physics.minimum_power import deduction_from_slope
from wakescale.physics.runs import Groups
from wakescale.pipeline.blockage import correct_blockage
from wakescale.pipeline.configurations import (
    ModelConfiguration,
    as_seen_by,
    resting_on,
    with_chosen_curves,
)
from wakescale.pipeline.open_water import fit_open_water
from wakescale.pipeline.reduction import Factors, run_conditions, run_readings
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run, runs_at
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_resistance import Conditions
from wakescale.records.measurements import PropulsionTest
from wakescale.registry.entries import Extrapolation, PredictionMethod


class Overload(NamedTuple):
    """An overload test, read at the tow force that stands for the adverse conditions."""

    factors: PropulsionFactors
    load: AdverseLoad
    tow_force: Array  # F_X
    by_run: Factors
    force_line: LineFit  # F against the total thrust
    wake_line: LineFit  # w against F, over the runs that could be reduced
    w_standard_error: float


def overload_test(configuration: ModelConfiguration) -> PropulsionTest | None:
    """A configuration that changes the propeller only may borrow its baseline's test."""
    own, base = configuration.configuration.overload, configuration.baseline
    return overload_test(base) if own is None and base and configuration.borrows_factors else own


def analyse_overload(
    configuration: ModelConfiguration, method: PredictionMethod, guideline: Extrapolation
) -> Overload:
    """The factors of the bare hull, and of earlier devices, are those of their overload tests."""
    test = configuration.configuration.overload
    if test is None:  # its own open-water curves enter the powering stage alone
        assert configuration.baseline is not None  # the caller has found a test
        model = as_seen_by(configuration, method.wake)
        found = analyse_overload(configuration.baseline, method, guideline)
        curves = fit_open_water(model.propulsor, method.extrapolation)
        return found._replace(factors=attrs.evolve(found.factors, model=model, open_water=curves))
    as_unit = configuration.device and method.wake.declaration.device_as == "propulsor"
    if as_unit and test.device_thrust_n is None:
        raise NotApplicableError("it needs a device_thrust column in the overload test")
    model = as_seen_by(_overloaded(configuration), method.wake)
    found = _reduce(model, method.extrapolation, guideline)
    fitting, earlier = configuration.setup.fitting, None
    states = [fitting.bare, *(stage.state for stage in fitting.stages[:-1])]
    for state in states if configuration.device else ():
        other = resting_on(configuration)[state.tested] if state and not state.fitted else None
        if other and overload_test(other):
            factors = analyse_overload(other, method, guideline).factors
            # All these tests stand for 2 kn, whatever their carriages did.
            speed = configuration.speed_of(other, found.factors.conditions.speed)
            conditions = factors.conditions._replace(speed=speed)
            earlier = attrs.evolve(factors, conditions=conditions, baseline=earlier)
    return found._replace(factors=attrs.evolve(found.factors, baseline=earlier))


@shared
def _overloaded(configuration: ModelConfiguration) -> ModelConfiguration:
    assert configuration.configuration.overload is not None
    return configuration.with_side_test(configuration.configuration.overload)


@shared
def _reduce(
    model: ModelConfiguration, extrapolation: Extrapolation, guideline: Extrapolation
) -> Overload:
    model = correct_blockage(with_chosen_curves(model, extrapolation), extrapolation)
    test = model.propulsion
    assert isinstance(test, PropulsionTest)
    hull = analyse_resistance(model.hull, extrapolation)
    open_water = fit_open_water(model.propulsor, extrapolation)
    together = Groups(np.ones(test.speed_m_s.size))
    runs = runs_at(model, hull, open_water, Conditions(*map(together.mean, run_conditions(test))))

    force_line = LineFit(model.ship.shafts * run_readings(model, test).thrust, test.tow_force_n)
    t = deduction_from_slope(as_array([force_line.slope]))
    load = adverse_load(model, guideline, t)
    density_ratio = model.ship.water.density / runs.conditions.density
    per_newton = added_resistance(as_array([1.0]), as_array([0.0]), model.ship.scale, density_ratio)
    tow_force = runs.resistance.ideal_tow_force - load.added / per_newton

    by_run = each_run(model, hull, open_water).factors
    usable = np.isfinite(by_run.w + by_run.eta_r)
    weights = together.fit(test.tow_force_n - tow_force, usable, np.ones_like(usable)).at_zero
    w, eta_r = (together.total(weights * np.where(usable, x, 0)) for x in (by_run.w, by_run.eta_r))
    wake_line = LineFit(test.tow_force_n[usable], by_run.w[usable])

    # No resistance test reaches 2 kn. Waves count for nothing there, and R_C is F at no thrust.
    resistance = runs.resistance._replace(
        cr=np.zeros(1),
        corrected=as_array([force_line.intercept]),
        ct_ship=load.total / load.hull.reference_ship,
    )
    at_load = runs._replace(resistance=resistance._replace(ideal_tow_force=tow_force))
    reduction = at_load.at_ideal_tow_force(Factors(w, t, eta_r))
    factors = PropulsionFactors(
        model=model,
        hull=hull,
        open_water=open_water,
        baseline=None,
        fitted_as=None,
        conditions=runs.conditions,
        resistance=resistance,
        w=w,
        t=t,
        eta_r=eta_r,
        point=reduction.point,
        reduction=reduction,
    )
    error = wake_line.scatter * float(np.linalg.norm(weights))
    return Overload(factors, load, tow_force, by_run, force_line, wake_line, error)
