"""The resistance stage: from the model's resistance test to the ship's C_TS."""

from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array, read_only
from wakescale.physics import resistance as formulas
from wakescale.physics.interpolation import over_speed
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import ideal_tow_force
from wakescale.physics.wake import flat_plate_ratio, form_factor_ratio
from wakescale.pipeline.configurations import HullTests
from wakescale.pipeline.needs import call_or_refuse
from wakescale.pipeline.sharing import shared
from wakescale.plugin import AllowanceInput, FormFactorInput
from wakescale.records.case import PROHASKA, Ship
from wakescale.records.measurements import ResistanceTest, table_error
from wakescale.registry.entries import Extrapolation


class Conditions(NamedTuple):
    """The model's speeds, and the water at each."""

    speed: Array
    density: Array
    viscosity: Array


class Prohaska(NamedTuple):
    x: Array
    y: Array
    intercept: Array
    slope: Array
    standard_error: Array


class ResistanceCurve(NamedTuple):
    """A resistance test in coefficients, with its repeats averaged."""

    speed: Array
    force: Array
    density: Array
    viscosity: Array
    ct: Array
    cf: Array
    viscous: Array  # (1+k) C_FM
    cr: Array


@attrs.frozen(eq=False, slots=False)
class ResistanceAnalysis:
    tests: HullTests
    extrapolation: Extrapolation
    form_factor: Array  # the case's, given or fitted
    prohaska: Prohaska | None
    curve: ResistanceCurve
    appendages: tuple[ResistanceCurve, ResistanceCurve] | None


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


@shared
def analyse_resistance(hull: HullTests, extrapolation: Extrapolation) -> ResistanceAnalysis:
    ship = hull.ship
    prohaska = _prohaska(*hull.prohaska, extrapolation) if ship.form_factor == PROHASKA else None
    given = prohaska.intercept - 1 if prohaska else as_array([ship.form_factor])
    k = given + hull.offsets.form_factor

    def curve(test: ResistanceTest) -> ResistanceCurve:
        ct, cf = _coefficients(ship, test, extrapolation)
        groups = Groups(test.speed_m_s)
        water = np.broadcast_arrays(test.water.density, test.water.viscosity, test.speed_m_s)[:2]
        _, k_model, _ = _form_factors(hull, k, test.speed_m_s, test.water.viscosity, extrapolation)
        viscous = formulas.viscous(k_model, cf)
        by_run = (test.resistance_n, *water, ct, cf, viscous, ct - viscous)
        return ResistanceCurve(groups.speed, *map(groups.mean, by_run))

    appendages = hull.appendages and (curve(hull.appendages[0]), curve(hull.appendages[1]))
    return ResistanceAnalysis(hull, extrapolation, k, prohaska, curve(hull.test), appendages)


def resistance_at(hull: ResistanceAnalysis, conditions: Conditions) -> Resistance:
    return _resistance_at(hull, *conditions)


@shared
def _resistance_at(
    hull: ResistanceAnalysis, speed: Array, density: Array, viscosity: Array
) -> Resistance:
    extrapolation, ship, curve = hull.extrapolation, hull.tests.ship, hull.curve
    settings = extrapolation.settings
    flow, k, k_ship = _form_factors(hull.tests, hull.form_factor, speed, viscosity, extrapolation)
    speed_ship = speed * formulas.speed_ratio(ship.scale)
    reynolds_model, reynolds_ship, froude = _flow(ship, speed, viscosity)
    x = AllowanceInput(
        reynolds_ship=reynolds_ship,
        froude=froude,
        hull_roughness_m=ship.hull_roughness_um * 1e-6,
        **hull.tests.particulars,
    )
    cf_model, cf_ship = (
        _friction(reynolds_model, extrapolation),
        _friction(x.reynolds_ship, extrapolation),
    )
    viscous_model, viscous_ship = formulas.viscous(k, cf_model), formulas.viscous(k_ship, cf_ship)
    roughness, correlation = _allowances(x, extrapolation)
    correlation = correlation + hull.tests.offsets.correlation_allowance
    allowances = roughness + correlation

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
        ideal_tow_force=ideal_tow_force(propelled, viscous_model, viscous_ship, allowances),
        reference_ship=formulas.reference_force(
            ship.water.density, speed_ship, ship.wetted_surface_m2
        ),
    )


def _form_factors(
    hull: HullTests, given: Array, speed: Array, viscosity: Array, extrapolation: Extrapolation
) -> tuple[FormFactorInput, Array, Array]:
    """What the method receives at these model speeds, and its k for model and ship."""
    method, arrays = extrapolation.form_factor_method, _flow(hull.ship, speed, viscosity)
    shape = np.broadcast_shapes(given.shape, speed.shape)
    re_model, re_ship, froude, k = (read_only(x, shape) for x in (*arrays, given))
    x = FormFactorInput(
        form_factor=k,
        reynolds_model=re_model,
        reynolds_ship=re_ship,
        froude=froude,
        **hull.particulars,
    )
    found = call_or_refuse(method, x, "ship", {}, 'form_factor_method = "case"')
    return x, *method.pair(found, shape, "(k_model, k_ship)", scalar=True)


def _flow(ship: Ship, speed: Array, viscosity: Array) -> tuple[Array, Array, Array]:
    """Re_M, Re_S and Fr at model speeds."""
    speed_ship = speed * formulas.speed_ratio(ship.scale)
    return (
        formulas.reynolds(speed, ship.model_length_m, viscosity),
        formulas.reynolds(speed_ship, ship.length_m, ship.water.viscosity),
        formulas.froude(speed_ship, ship.length_m),
    )


def _friction(reynolds: Array, extrapolation: Extrapolation) -> Array:
    line = extrapolation.friction_line
    cf = line.call(read_only(reynolds))
    return line.numbers(cf, reynolds.shape, where=lambda: np.isfinite(reynolds))


def _allowances(x: AllowanceInput, extrapolation: Extrapolation) -> tuple[Array, Array]:
    shape, roughness, named = (
        x.froude.shape,
        extrapolation.roughness,
        extrapolation.correlation_allowance,
    )
    if named is None:
        correlation = np.full(shape, extrapolation.settings.correlation_allowance, dtype=float)
    else:
        correlation = named.numbers(named.call(x), shape, scalar=True)
    return roughness.numbers(roughness.call(x), shape, scalar=True), correlation


def _coefficients(
    ship: Ship, test: ResistanceTest, extrapolation: Extrapolation
) -> tuple[Array, Array]:
    """C_TM and C_FM of each run."""
    speed, water = test.speed_m_s, test.water
    ct = test.resistance_n / formulas.reference_force(water.density, speed, ship.model_surface_m2)
    return ct, _friction(
        formulas.reynolds(speed, ship.model_length_m, water.viscosity), extrapolation
    )


def _prohaska(ship: Ship, test: ResistanceTest, extrapolation: Extrapolation) -> Prohaska:
    fr = formulas.froude(test.speed_m_s, ship.model_length_m)
    low, high = formulas.PROHASKA_FROUDE
    used = (fr >= low) & (fr <= high)
    speeds = Groups(fr[used]).speed.size if used.any() else 0
    if used.sum() < formulas.PROHASKA_POINTS or speeds < 3:
        raise table_error(
            test.source,
            "resistance",
            f"Prohaska's method needs at least {formulas.PROHASKA_POINTS} points, at 3 speeds or "
            f"more, from Froude number {low} to {high}; the test has {used.sum()} at {speeds}",
            "Add slow runs, or give form_factor as a number.",
        )
    ct, cf = _coefficients(ship, test, extrapolation)
    x, y = formulas.prohaska_axes(fr[used], ct[..., used], cf[..., used])
    return Prohaska(x, y, *formulas.straight_line(x, y))
