"""The inputs of the steps that concern the propeller and the wake."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.base.devices import KNOWN_DEVICES
from wakescale.physics import resistance
from wakescale.physics.constants import KNOT
from wakescale.physics.curves import Curve
from wakescale.physics.propeller import thrust_unit, torque_unit
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.pipeline.ship_propeller import ShipPropeller, limited_wake
from wakescale.plugin import (
    PropellerInput,
    PropellerScaling,
    PropulsionAnalysis,
    PropulsionInput,
    TrialCorrection,
    TrialInput,
    WakeInput,
    WakeMethod,
    scale_wake,
)
from wakescale.plugin.inputs import input_values
from wakescale.records.settings import Settings
from wakescale.testing.strategies.ships import (
    MODEL_VALUES,
    Limits,
    between,
    common_inputs,
    draw_column,
    draw_flow,
    draw_friction,
    draw_propeller,
    open_water_table,
    run_installed,
    ships,
    total_resistance,
    within,
)


@st.composite
def wake_inputs(
    draw: st.DrawFn,
    points: int = 1,
    devices: Sequence[str | None] = (*KNOWN_DEVICES, None),
    limits: Limits | None = None,
) -> WakeInput:
    """What a wake method receives.

    Args:
        points: The number of speeds.
        devices: The devices to draw from. None stands for the bare hull.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """

    def column(name: str, low: float, high: float) -> Array:
        return draw_column(draw, within(name, low, high, limits), points)

    def level(name: str, low: float, high: float) -> Array:
        """One draw for all speeds keeps a failure quick to shrink; a slope keeps them apart."""
        value = draw(within(name, low, high, limits)) * (1 + 0.01 * np.arange(points))
        return within_limits(name, value)

    def within_limits(name: str, value: Array) -> Array:
        return np.clip(value, *(limits or {}).get(name, (-math.inf, math.inf)))

    def model_values(side: str) -> dict[str, Any]:
        return {name: level(f"{name}_{side}", *ends) for name, ends in MODEL_VALUES.items()}

    ship, device = draw(ships(limits)), draw(st.sampled_from(devices))
    friction, propeller = (
        draw_friction(draw, ship, points, limits),
        draw_propeller(draw, ship, limits),
    )
    w_bare, t_bare = column("w_bare", 0.15, 0.5), column("t_bare", 0.1, 0.25)
    w_device, t_device = w_bare, t_bare
    if device:  # shrinks to a device that changes nothing
        w_device = np.round(w_bare + column("", 0, 0.11) - column("", 0, 0.02), 9)
        t_device = np.round(t_bare + column("", 0, 0.02) - column("", 0, 0.02), 9)
    w_device, t_device = within_limits("w_device", w_device), within_limits("t_device", t_device)
    if not device:
        w_bare, t_bare = w_device, t_device
    bare = model_values("bare" if device else "device")
    fitted = model_values("device") if device else bare
    k = friction["form_factor"]
    ratio = (friction["cf_ship"] + friction["roughness_allowance"] / (1 + k)) / friction["cf_model"]
    j, kt, kq = open_water_table(propeller, 0.45)
    curves = OpenWaterCurves(Curve(j, kt, 2), Curve(j, kq, 2))
    return WakeInput(
        configuration=device.lower() if device else "bare",
        device=device,
        ct_ship=within_limits("ct_ship", total_resistance(friction, fitted["residuary"])),
        **{f"{name}_bare": value for name, value in bare.items()},
        **{f"{name}_device": value for name, value in fitted.items()},
        w_bare=w_bare,
        t_bare=t_bare,
        w_device=w_device,
        t_device=t_device,
        friction_ratio=within_limits("friction_ratio", ratio),
        **friction,
        **common_inputs(ship, propeller, WakeMethod),
        _propeller=ShipPropeller(ship, propeller.diameter_m, curves, Settings()),
    )


@st.composite
def trial_inputs(
    draw: st.DrawFn,
    points: int = 1,
    devices: Sequence[str | None] = (*KNOWN_DEVICES, None),
    limits: Limits | None = None,
) -> TrialInput:
    """What a trial correction receives, with the ship's wake by the ITTC 1978 method.

    Args:
        points: The number of speeds.
        devices: The devices to draw from. None stands for the bare hull.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    x = draw(wake_inputs(points, devices, limits))
    scaled = scale_wake(x.w_device, x.t_device, x.friction_ratio, x.rudder_wake)
    wake = limited_wake(scaled, x, Settings())
    point = x.operating_point(wake)
    values: dict[str, Any] = input_values(x) | {"_run": partial(run_installed, [TrialCorrection])}
    return TrialInput(
        **values,
        w_ship=wake,
        j_ship=point.j,
        rpm=point.rpm,
        delivered_power_kw=point.delivered_power_kw,
    )


@st.composite
def propeller_inputs(
    draw: st.DrawFn, samples: int = 1, limits: Limits | None = None
) -> PropellerInput:
    """What a propeller scaling receives.

    Args:
        samples: The number of curves. Above one, K_T and K_Q have a leading axis.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    propeller = draw_propeller(draw, ship, limits)
    slopes = draw_column(draw, between(0.35, 0.5), samples)
    j, kt, kq = open_water_table(propeller, slopes[0] if samples == 1 else slopes[:, None])
    return PropellerInput(
        j=j,
        kt=kt,
        kq=kq,
        roughness_m=propeller.roughness_um * 1e-6,
        reynolds=np.full(j.shape, draw(within("reynolds", 2e5, 1e6, limits))),
        **common_inputs(ship, propeller, PropellerScaling),
    )


class _PlainCurves(NamedTuple):
    """One open-water test, at any Reynolds number."""

    curves: OpenWaterCurves

    def coefficient(self, name: str, j: Array, rate: Array, viscosity: Array) -> Array:
        return as_array(getattr(self.curves, name)(j))

    def advance_ratio(self, name: str, value: Array, rate: Array, viscosity: Array) -> Array:
        return as_array(getattr(self.curves, name).solve(value))


@st.composite
def propulsion_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> PropulsionInput:
    """What a propulsion analysis receives: runs that are computed forwards from w, t and η_R.

    Args:
        points: The number of runs.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    propeller, knots = (
        draw_propeller(draw, ship, limits),
        draw_flow(draw, ship, points, limits, "speed_kn"),
    )
    table = open_water_table(propeller, 0.45)
    curves = OpenWaterCurves(Curve(table[0], table[1], 2), Curve(table[0], table[2], 2))
    j = draw_column(draw, between(0.4, 0.7), points) * table[0][-1]
    wake, t = draw(between(0.15, 0.5)), draw(between(0.1, 0.25))
    speed = knots["speed_kn"] * KNOT / resistance.speed_ratio(ship.scale)
    diameter, density = propeller.diameter_m / ship.scale, np.full(points, 999.0)
    rate = speed * (1 - wake) / (j * diameter)
    kt, kq = curves.kt(j), curves.kq(j) / draw(between(*MODEL_VALUES["eta_r"]))
    thrust = kt * thrust_unit(density, rate, diameter)
    return PropulsionInput(
        **knots,
        speed_m_s=speed,
        rate_rps=rate,
        thrust_n=thrust,
        torque_nm=kq * torque_unit(density, rate, diameter),
        tow_force_n=0.3 * thrust,
        corrected_resistance_n=(0.3 + ship.shafts * (1 - t)) * thrust,
        kt_model=kt,
        kq_model=kq,
        density_model_kg_m3=density,
        viscosity_model_m2_s=np.full(points, 1.14e-6),
        shafts=ship.shafts,
        identity=draw(st.sampled_from(["thrust", "torque"])),
        _curves=_PlainCurves(curves),
        **common_inputs(ship, propeller, PropulsionAnalysis),
    )
