"""Model and ship at the speeds of a propulsion test: R_C, F_D and C_TS."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Real, as_array
from wakescale.base.frozen import replaced
from wakescale.physics import resistance as formulas
from wakescale.physics.constants import KNOT
from wakescale.pipeline.resistance import (
    ResistanceAnalysis,
    analyse_resistance,
    flow_numbers,
    form_factors,
    friction,
)
from wakescale.pipeline.sharing import shared
from wakescale.plugin import AllowanceInput, FormFactorInput, ResistanceInput
from wakescale.plugin.inputs import calls_on
from wakescale.plugin.stages import LineInput
from wakescale.records.by_loading import IN_RESISTANCE
from wakescale.records.settings import Settings
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import Installed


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
    model_line_input: LineInput
    ship_line_input: LineInput
    cf_model: Array
    cf_ship: Array
    form_factor_input: FormFactorInput
    form_factor: Array
    form_factor_ship: Array
    cr: Array
    c_appendages: Real
    roughness_allowance: Array
    correlation_allowance: Array
    input: ResistanceInput
    caa: Array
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
    extrapolation, ship = hull.extrapolation, hull.tests.ship
    settings = extrapolation.settings.at(hull.tests.setup.loading, needed=IN_RESISTANCE)
    flow, k, k_ship = form_factors(hull.tests, hull.form_factor, speed, viscosity, extrapolation)
    speed_ship = speed * formulas.speed_ratio(ship.scale)
    reynolds_model, reynolds_ship, froude = flow_numbers(ship, speed, viscosity)
    common: dict[str, Any] = hull.tests.inputs(settings) | {"speed_kn": speed_ship / KNOT}

    def of_bare_hull(name: str) -> Any:
        bare = hull.tests.bare and analyse_resistance(hull.tests.bare, extrapolation)
        return bare and getattr(_resistance_at(bare, speed, density, viscosity), name)

    allowance_input = AllowanceInput(
        reynolds_ship=reynolds_ship,
        froude=froude,
        hull_roughness_m=ship.hull_roughness_um * 1e-6,
        form_factor=k,
        _bare=partial(of_bare_hull, "allowance_input"),
        **common,
    )
    lines = LineInput(reynolds=reynolds_model), LineInput(reynolds=reynolds_ship)
    cf_model, cf_ship = (friction(x, extrapolation) for x in lines)
    roughness, correlation = _allowances(allowance_input, extrapolation, settings)

    cr, appendages = hull.at("cr", speed), hull.appendages_at(speed)
    x = ResistanceInput(
        froude=froude,
        reynolds_model=reynolds_model,
        reynolds_ship=reynolds_ship,
        cf_model=cf_model,
        cf_ship=cf_ship,
        form_factor=k,
        form_factor_ship=k_ship,
        roughness_allowance=roughness,
        correlation_allowance=correlation,
        residuary=cr,
        c_appendages=as_array(appendages),
        density_ship_kg_m3=float(ship.water.density),
        _bare=partial(of_bare_hull, "input"),
        **common,
    )
    x = as_tested = _with_total(x, extrapolation)
    if clean := extrapolation.clean_roughness:  # the model was towed for a clean hull
        smooth = _allowance(clean, allowance_input)
        as_tested = x.replace(roughness_allowance=smooth, caa=None, ct_ship=None)
        as_tested = _with_total(as_tested, extrapolation)
    tow_force = extrapolation["tow_force"].result(as_tested)
    calls_on(x).update(calls_on(as_tested) | calls_on(x))

    towed_density = hull.at("density", speed)
    towed = formulas.reference_force(towed_density, speed, ship.model_surface_m2)
    propelled = formulas.reference_force(density, speed, ship.model_surface_m2)
    return Resistance(
        speed_ship=speed_ship,
        reynolds_model=reynolds_model,
        allowance_input=allowance_input,
        model_line_input=lines[0],
        ship_line_input=lines[1],
        cf_model=cf_model,
        cf_ship=cf_ship,
        form_factor_input=flow,
        form_factor=k,
        form_factor_ship=k_ship,
        cr=cr,
        c_appendages=appendages,
        roughness_allowance=roughness,
        correlation_allowance=correlation,
        input=x,
        caa=x.caa,
        ct_ship=x.ct_ship + settings.friction_correction,
        friction_ratio=extrapolation["friction_ratio"].result(x),
        corrected=towed * (formulas.viscous(k, cf_model) + cr),
        ideal_tow_force=propelled * tow_force,
        reference_ship=formulas.reference_force(
            ship.water.density, speed_ship, ship.wetted_surface_m2
        ),
    )


def _with_total(x: ResistanceInput, extrapolation: Extrapolation) -> ResistanceInput:
    """The input with C_AA, and then with C_TS. Each step receives the results before it."""
    x = _with(x, "caa", extrapolation["air_resistance"].result(x))
    return _with(x, "ct_ship", extrapolation["ship_resistance"].result(x))


def _with(x: ResistanceInput, name: str, value: Array) -> ResistanceInput:
    if value.shape == x.speed_kn.shape:
        return replaced(x, **{name: value})
    wider = x.replace(**{name: value})  # the step's sampled parameters have added their axis
    calls_on(wider).update(calls_on(x))
    return wider


def _allowances(
    x: AllowanceInput, extrapolation: Extrapolation, settings: Settings
) -> tuple[Array, Array]:
    """ΔC_F and C_A."""
    if plugin := extrapolation.plugins.get("correlation_allowance"):
        correlation = _allowance(plugin, x)
    else:
        given = settings.choice("correlation_allowance")
        correlation = np.zeros(x.froude.shape) + np.asarray(given)
    return _allowance(extrapolation["roughness"], x), correlation


def _allowance(plugin: Installed[Any], x: AllowanceInput) -> Array:
    value = plugin.call(x)
    # Of the inputs, only k may have samples.
    like = x.form_factor if "form_factor" in calls_on(x)[plugin.declaration].read else x.froude
    return plugin.numbers(value, like.shape, lambda: np.isfinite(like), scalar=True)
