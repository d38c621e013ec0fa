"""Model and ship at the speeds of a propulsion test: R_C, F_D and C_TS."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.physics import resistance as formulas
from wakescale.physics.interpolation import over_speed
from wakescale.physics.self_propulsion import ideal_tow_force
from wakescale.physics.wake import flat_plate_ratio, form_factor_ratio
from wakescale.pipeline.resistance import ResistanceAnalysis, flow_numbers, form_factors, friction
from wakescale.pipeline.sharing import shared
from wakescale.plugin import AllowanceInput, FormFactorInput
from wakescale.registry.entries import Extrapolation


class Conditions(NamedTuple):
    """The model's speeds, and the water at each."""

    speed: Array
    density: Array
    viscosity: Array


class Resistance(NamedTuple):
    """Model and ship at the speeds, and in the water, of a propulsion test. Forces are in N."""

    speed_ship: Array
    reynolds_model: Array
    allowance_input: AllowanceInput
    cf_model: Array
    cf_ship: Array
    form_factor_input: FormFactorInput
    form_factor: Array
    form_factor_ship: Array
    cr: Array
    c_appendages: Real
    roughness_allowance: Array
    correlation_allowance: Array
    caa: float
    ct_ship: Array
    friction_ratio: Array
    corrected: Array  # R_C
    ideal_tow_force: Array  # F_D
    reference_ship: Array  # ½ρV²S

    @property
    def force_ship(self) -> Array:
        """R_TS."""
        return self.reference_ship * self.ct_ship


def resistance_at(hull: ResistanceAnalysis, conditions: Conditions) -> Resistance:
    return _resistance_at(hull, *conditions)


@shared
def _resistance_at(
    hull: ResistanceAnalysis, speed: Array, density: Array, viscosity: Array
) -> Resistance:
    extrapolation, ship, curve = hull.extrapolation, hull.tests.ship, hull.curve
    settings = extrapolation.settings
    flow, k, k_ship = form_factors(hull.tests, hull.form_factor, speed, viscosity, extrapolation)
    speed_ship = speed * formulas.speed_ratio(ship.scale)
    reynolds_model, reynolds_ship, froude = flow_numbers(ship, speed, viscosity)
    x = AllowanceInput(
        reynolds_ship=reynolds_ship,
        froude=froude,
        hull_roughness_m=ship.hull_roughness_um * 1e-6,
        **hull.tests.particulars,
    )
    cf_model, cf_ship = (
        friction(reynolds_model, extrapolation),
        friction(x.reynolds_ship, extrapolation),
    )
    viscous_model, viscous_ship = formulas.viscous(k, cf_model), formulas.viscous(k_ship, cf_ship)
    roughness, correlation = _allowances(x, extrapolation)
    allowances = as_tested = roughness + correlation
    if clean := extrapolation.clean_roughness:
        as_tested = clean.numbers(clean.call(x), froude.shape, scalar=True) + correlation

    cr = over_speed(curve.speed, curve.cr, speed)
    appendages: Real = 0.0
    if hull.appendages:
        on, off = (over_speed(test.speed, test.cr, speed) for test in hull.appendages)
        appendages = on - off
    caa = formulas.air_coefficient(
        settings.air_drag_coefficient,
        settings.air_density_kg_m3 / float(ship.water.density),
        ship.transverse_area_m2,
        ship.wetted_surface_m2,
    )
    ct_ship = settings.friction_correction + formulas.ship_coefficient(
        viscous_ship,
        allowances,
        formulas.scaled_residuary(cr, appendages, settings.appendage_scaling),
        caa,
        ship.bilge_keel_area_m2 / ship.wetted_surface_m2,
    )
    if settings.friction_ratio == "flat-plate":
        ratio = flat_plate_ratio(cf_ship, correlation, cf_model)
    else:
        ratio = form_factor_ratio(viscous_ship, roughness, viscous_model)

    towed_density = over_speed(curve.speed, curve.density, speed)
    towed = formulas.reference_force(towed_density, speed, ship.model_surface_m2)
    propelled = formulas.reference_force(density, speed, ship.model_surface_m2)
    return Resistance(
        speed_ship=speed_ship,
        reynolds_model=reynolds_model,
        allowance_input=x,
        cf_model=cf_model,
        cf_ship=cf_ship,
        form_factor_input=flow,
        form_factor=k,
        form_factor_ship=k_ship,
        cr=cr,
        c_appendages=appendages,
        roughness_allowance=roughness,
        correlation_allowance=correlation,
        caa=caa,
        ct_ship=ct_ship,
        friction_ratio=ratio,
        corrected=towed * (viscous_model + cr),
        ideal_tow_force=ideal_tow_force(propelled, viscous_model, viscous_ship, as_tested),
        reference_ship=formulas.reference_force(
            ship.water.density, speed_ship, ship.wetted_surface_m2
        ),
    )


def _allowances(x: AllowanceInput, extrapolation: Extrapolation) -> tuple[Array, Array]:
    shape, roughness, named = (
        x.froude.shape,
        extrapolation.roughness,
        extrapolation.correlation_allowance,
    )
    if named is None:
        correlation = np.zeros(shape) + np.asarray(extrapolation.settings.correlation_allowance)
    else:
        correlation = named.numbers(named.call(x), shape, scalar=True)
    return roughness.numbers(roughness.call(x), shape, scalar=True), correlation
