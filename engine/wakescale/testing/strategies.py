"""Hypothesis strategies for plausible ships. They shrink towards a plain single-screw ship."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from numbers import Real
from typing import Any, NamedTuple

import attrs
import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.base.devices import KNOWN_DEVICES
from wakescale.base.errors import PluginError
from wakescale.physics import resistance
from wakescale.physics.constants import GRAVITY, KNOT
from wakescale.physics.curves import Curve
from wakescale.physics.propeller import thrust_unit, torque_unit
from wakescale.pipeline.open_water import OpenWaterCurves
from wakescale.pipeline.ship_propeller import ShipPropeller, limited_wake
from wakescale.plugin import (
    AirResistance,
    AllowanceInput,
    BlockageCorrection,
    BlockageInput,
    CorrelationAllowance,
    FieldInput,
    FormFactor,
    FormFactorInput,
    FrictionRatio,
    GeosimModels,
    Parameter,
    PropellerInput,
    PropellerScaling,
    PropulsionAnalysis,
    PropulsionInput,
    ResistanceInput,
    RoughnessAllowance,
    ShipResistance,
    TowForce,
    TrialCorrection,
    TrialInput,
    WakeField,
    WakeInput,
    WakeMethod,
    scale_wake,
)
from wakescale.plugin.declaration import DECLARATIONS, Declaration
from wakescale.plugin.inputs import INPUT_RECORDS, StepInputs, input_values
from wakescale.records.particulars import Propeller, Ship, plugin_particulars
from wakescale.records.settings import Settings
from wakescale.records.steps import Step
from wakescale.registry.discovery import Registry

Limits = Mapping[str, tuple[float, float]]
_FRICTION = {
    "cf_model": (2.8e-3, 3.5e-3),
    "cf_ship": (1.35e-3, 1.7e-3),
    "roughness_allowance": (0, 3e-4),
    "correlation_allowance": (0, 4e-4),
}
_MODEL_VALUES = {
    "eta_r": (0.97, 1.05),
    "residuary": (1e-4, 1e-3),
    "j": (0.35, 0.8),
    "kt": (0.12, 0.25),
    "kq": (0.018, 0.04),
}


@lru_cache(maxsize=256)
def _between(low: float, high: float) -> st.SearchStrategy[float]:
    """Round numbers, so that a failing example is easy to read and to retype."""
    return st.integers(0, 1000).map(
        lambda i: min(max(round(low + (high - low) * i / 1000, 9), low), high)
    )


def _within(name: str, low: float, high: float, limits: Limits | None) -> st.SearchStrategy[float]:
    """The plausible range, narrowed to a method's limits; the limits, if they lie elsewhere."""
    least, most = (limits or {}).get(name, (low, high))
    if least > high or most < low:
        return _between(max(least, most - (high - low)), min(most, max(least, low) + (high - low)))
    return _between(max(low, least), min(high, most))


@st.composite
def ships(draw: st.DrawFn, limits: Limits | None = None) -> Ship:
    """A merchant ship with every particular given.

    Args:
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    limits = limits or {}
    length = draw(_within("length_m" if "length_m" in limits else "length_pp_m", 100, 400, limits))
    beam = draw(_within("beam_m", length / 8, length / 5, limits))
    draught = draw(_within("draught_m", beam / 4, beam / 2.5, limits))
    fullness = draw(_within("block_coefficient", 0.55, 0.87, limits))
    volume = fullness * length * beam * draught
    return Ship(
        scale=draw(_within("scale", length / 10, length / 5, limits)),
        length_m=length,
        wetted_surface_m2=round(1.7 * length * draught + volume / draught, 1),  # Denny-Mumford
        form_factor=draw(_within("form_factor", 0.1, 0.4, limits)),
        stern=draw(st.sampled_from(["single-screw", "twin-skeg", "twin-open-shaft"])),
        beam_m=beam,
        draught_m=draught,
        draught_aft_m=draught,
        length_pp_m=length,
        midship_area_m2=round(0.98 * beam * draught, 2),
        block_coefficient=fullness,
        displacement_m3=round(volume, 1),
        deadweight_t=round(0.8 * volume),
        type="tanker",
        shaft_efficiency=0.99,
        sea_margin_percent=15.0,
        bilge_keel_area_m2=draw(_within("bilge_keel_area_m2", 0, length, limits)),
        transverse_area_m2=draw(_within("transverse_area_m2", 0.3 * beam**2, beam**2, limits)),
        hull_roughness_um=float(np.clip(150, *limits.get("hull_roughness_um", (150, 150)))),
    )


def _propeller(draw: st.DrawFn, ship: Ship, limits: Limits | None) -> Propeller:
    draught = ship.draught_m or 0
    diameter = draw(_within("diameter_m", 0.4 * draught, 0.7 * draught, limits))
    return Propeller(
        diameter_m=diameter,
        blades=draw(st.integers(3, 6)),
        pitch_ratio=draw(_within("pitch_ratio", 0.6, 1.3, limits)),
        area_ratio=draw(_within("area_ratio", 0.55, 0.55, limits)),
        chord_m=0.25 * diameter,
        thickness_m=0.013 * diameter,
        shaft_height_m=0.55 * diameter,
        tip_clearance_m=0.25 * diameter,
    )


def _open_water(propeller: Propeller, slope: float | Array) -> tuple[Array, Array, Array]:
    """J, K_T and K_Q up to zero thrust, so that every load has an operating point."""
    pitch = propeller.pitch_ratio or 0
    j = np.linspace(0, 1.05 * pitch, 6)
    kt = slope * (1.05 * pitch - j)
    return j, kt, 0.13 * pitch * kt + 0.003


def _common(ship: Ship, propeller: Propeller, *kinds: type[Declaration]) -> dict[str, Any]:
    """What every input has. `kinds` are the declarations that receive it."""
    return plugin_particulars(ship, propeller) | {"_run": partial(_run_installed, kinds)}


def _run_installed(
    kinds: Sequence[type[Declaration]], name: str, x: Any, parameters: Mapping[str, Any]
) -> Any:
    """`x.run` in a test that calls `compute` itself, so that no engine knows the method's kind."""
    found = [y for y in Registry.discover().find(name) if isinstance(y.declaration, tuple(kinds))]
    if len(found) != 1:
        raise PluginError(
            f'"{name}" is the name of {len(found)} methods that take this input. '
            "Test a method that runs it with run_checks or compare"
        )
    return found[0].run_other(name, x, parameters)


@st.composite
def allowance_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> AllowanceInput:
    """What a roughness or correlation allowance receives.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    return AllowanceInput(
        **_flow(draw, ship, points, limits, "form_factor", "reynolds_ship", "froude", "speed_kn"),
        hull_roughness_m=ship.hull_roughness_um * 1e-6,
        **_common(ship, _propeller(draw, ship, limits), RoughnessAllowance, CorrelationAllowance),
    )


def _column(draw: st.DrawFn, values: st.SearchStrategy[float], points: int) -> Array:
    return as_array([draw(values) for _ in range(points)])


def _froude_numbers(ship: Ship, limits: Limits) -> st.SearchStrategy[float]:
    if "speed_kn" in limits and "froude" not in limits:
        low, high = as_array(limits["speed_kn"]) * KNOT / math.sqrt(GRAVITY * ship.length_m)
        limits = {"froude": (float(low) + 1e-9, float(high) - 1e-9)}
    return _within("froude", 0.1, 0.3, limits)


def _flow(
    draw: st.DrawFn, ship: Ship, points: int, limits: Limits | None, *names: str
) -> dict[str, Any]:
    """The speeds in several forms, and the form factor. `names` chooses some of them."""
    froude = _column(draw, _froude_numbers(ship, limits or {}), points)
    speed = froude * math.sqrt(GRAVITY * ship.length_m)
    reynolds = resistance.reynolds(speed, ship.length_m, ship.water.viscosity)
    values = {
        "speed_kn": speed / KNOT,
        "froude": froude,
        "reynolds_ship": reynolds,
        "reynolds_model": reynolds / ship.scale**1.5,
        "form_factor": np.full(points, ship.form_factor, dtype=float),
    }
    return {name: values[name] for name in names or values}


def _friction(draw: st.DrawFn, ship: Ship, points: int, limits: Limits | None) -> dict[str, Any]:
    """The inputs that a `ResistanceInput` and a `WakeInput` share."""
    values = _flow(draw, ship, points, limits)
    for name, ends in _FRICTION.items():
        values[name] = _column(draw, _within(name, *ends, limits), points)
    return values | {"form_factor_ship": values["form_factor"]}


def _total(friction: Mapping[str, Array], rest: Array) -> Array:
    """A plausible C_TS."""
    viscous = resistance.viscous(friction["form_factor"], friction["cf_ship"])
    return viscous + friction["roughness_allowance"] + friction["correlation_allowance"] + rest


@st.composite
def form_factor_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> FormFactorInput:
    """What a form factor receives.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    names = ("form_factor", "reynolds_model", "reynolds_ship", "froude", "speed_kn")
    return FormFactorInput(
        **_flow(draw, ship, points, limits, *names),
        **_common(ship, _propeller(draw, ship, limits), FormFactor),
    )


@st.composite
def resistance_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> ResistanceInput:
    """What an air resistance, a ship resistance, a friction ratio and a tow force receive.

    Args:
        points: The number of speeds.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    friction = _friction(draw, ship, points, limits)
    residuary = _column(draw, _within("residuary", *_MODEL_VALUES["residuary"], limits), points)
    caa = np.full(points, draw(_within("caa", 0, 1e-4, limits)))
    kinds = (AirResistance, ShipResistance, FrictionRatio, TowForce)
    return ResistanceInput(
        **friction,
        residuary=residuary,
        c_appendages=np.full(points, draw(_within("c_appendages", 0, 1e-4, limits))),
        density_ship_kg_m3=float(ship.water.density),
        caa=caa,
        ct_ship=_total(friction, residuary + caa),
        **_common(ship, _propeller(draw, ship, limits), *kinds),
    ).replace(appendage_scaling=draw(_within("appendage_scaling", 0.3, 1, limits)))


@st.composite
def blockage_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> BlockageInput:
    """What a blockage correction receives, in a tank that suits the model.

    Args:
        points: The number of runs.
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    ship = draw(ships(limits))
    length = ship.model_length_m
    froude = _column(draw, _froude_numbers(ship, limits or {}), points)
    speed = froude * math.sqrt(GRAVITY * length)
    depth = draw(_within("tank_depth_m", 0.5 * length, 1.5 * length, limits))
    return BlockageInput(
        speed_m_s=speed,
        speed_kn=speed * resistance.speed_ratio(ship.scale) / KNOT,
        froude=froude,
        viscous_share=_column(draw, _within("viscous_share", 0.6, 0.98, limits), points),
        depth_froude=resistance.froude(speed, depth),
        tank_breadth_m=draw(_within("tank_breadth_m", length, 3 * length, limits)),
        tank_depth_m=depth,
        **_common(ship, _propeller(draw, ship, limits), BlockageCorrection),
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
        return _column(draw, _within(name, low, high, limits), points)

    def level(name: str, low: float, high: float) -> Array:
        """One draw for all speeds keeps a failure quick to shrink; a slope keeps them apart."""
        value = draw(_within(name, low, high, limits)) * (1 + 0.01 * np.arange(points))
        return within_limits(name, value)

    def within_limits(name: str, value: Array) -> Array:
        return np.clip(value, *(limits or {}).get(name, (-math.inf, math.inf)))

    def model_values(side: str) -> dict[str, Any]:
        return {name: level(f"{name}_{side}", *ends) for name, ends in _MODEL_VALUES.items()}

    ship, device = draw(ships(limits)), draw(st.sampled_from(devices))
    friction, propeller = _friction(draw, ship, points, limits), _propeller(draw, ship, limits)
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
    j, kt, kq = _open_water(propeller, 0.45)
    curves = OpenWaterCurves(Curve(j, kt, 2), Curve(j, kq, 2))
    return WakeInput(
        configuration=device.lower() if device else "bare",
        device=device,
        ct_ship=within_limits("ct_ship", _total(friction, fitted["residuary"])),
        **{f"{name}_bare": value for name, value in bare.items()},
        **{f"{name}_device": value for name, value in fitted.items()},
        w_bare=w_bare,
        t_bare=t_bare,
        w_device=w_device,
        t_device=t_device,
        friction_ratio=within_limits("friction_ratio", ratio),
        **friction,
        **_common(ship, propeller, WakeMethod),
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
    values: dict[str, Any] = input_values(x) | {"_run": partial(_run_installed, [TrialCorrection])}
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
    propeller = _propeller(draw, ship, limits)
    slopes = _column(draw, _between(0.35, 0.5), samples)
    j, kt, kq = _open_water(propeller, slopes[0] if samples == 1 else slopes[:, None])
    return PropellerInput(
        j=j,
        kt=kt,
        kq=kq,
        roughness_m=propeller.roughness_um * 1e-6,
        reynolds=np.full(j.shape, draw(_within("reynolds", 2e5, 1e6, limits))),
        **_common(ship, propeller, PropellerScaling),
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
    propeller, knots = _propeller(draw, ship, limits), _flow(draw, ship, points, limits, "speed_kn")
    table = _open_water(propeller, 0.45)
    curves = OpenWaterCurves(Curve(table[0], table[1], 2), Curve(table[0], table[2], 2))
    j = _column(draw, _between(0.4, 0.7), points) * table[0][-1]
    wake, t = draw(_between(0.15, 0.5)), draw(_between(0.1, 0.25))
    speed = knots["speed_kn"] * KNOT / resistance.speed_ratio(ship.scale)
    diameter, density = propeller.diameter_m / ship.scale, np.full(points, 999.0)
    rate = speed * (1 - wake) / (j * diameter)
    kt, kq = curves.kt(j), curves.kq(j) / draw(_between(*_MODEL_VALUES["eta_r"]))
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
        **_common(ship, propeller, PropulsionAnalysis),
    )


@st.composite
def _any_inputs(draw: st.DrawFn, step: Step, points: int, limits: Limits) -> Any:
    """For an input record without a strategy of its own. It takes the values of the same name."""
    given = input_values(draw(resistance_inputs(points, limits)))
    given |= input_values(draw(trial_inputs(points, limits=limits)))
    record: Any = INPUT_RECORDS[step.input]
    given["_run"] = partial(_run_installed, [DECLARATIONS[step]])
    return record(**{name: x for name, x in given.items() if name in attrs.fields_dict(record)})


def inputs_of(
    step: Step, points: int, devices: Sequence[str | None], limits: Limits
) -> st.SearchStrategy[Any]:
    """The inputs of any step of the prediction, by the name of its record in the table of steps."""
    with_devices = {"WakeInput": wake_inputs, "TrialInput": trial_inputs}
    if step.input in with_devices:
        return with_devices[step.input](points, devices, limits)
    strategies: dict[str, Any] = {
        "AllowanceInput": allowance_inputs,
        "BlockageInput": blockage_inputs,
        "FormFactorInput": form_factor_inputs,
        "PropellerInput": propeller_inputs,
        "PropulsionInput": propulsion_inputs,
        "ResistanceInput": resistance_inputs,
    }
    inputs = strategies.get(step.input, partial(_any_inputs, step))(points, limits)
    return st.builds(_with_device, inputs, st.sampled_from(devices))


def _with_device(x: Any, device: str | None) -> Any:
    if not isinstance(x, StepInputs):
        return x
    return x.replace(device=device, configuration=device.lower() if device else "bare")


class _PeakedField(WakeField):
    """A level wake with a peak at the top."""

    def __init__(self, level: float, peak: float) -> None:
        self.inner_radius, self.outer_radius = 0.3, 1.1
        self._level, self._peak = level, peak

    def at(self, radius: Array, angle_deg: Array) -> Array:
        held = np.clip(radius, self.inner_radius, self.outer_radius)
        shape = np.cos(np.radians(angle_deg) / 2) ** 8
        return as_array(self._level + self._peak * shape * (1 - held / 3))

    def __repr__(self) -> str:
        return f"<a wake of {self._level} with a peak of {self._peak}>"


_FIELDS = st.builds(_PeakedField, _between(0.05, 0.3), _between(0, 0.5))


@st.composite
def field_inputs(draw: st.DrawFn) -> FieldInput:
    """What a field method receives: a survey of 3 radii and 8 angles."""
    field = draw(_FIELDS)
    radius, angle = np.repeat([0.3, 0.7, 1.1], 8), np.tile(np.arange(0.0, 360.0, 45.0), 3)
    return FieldInput(radius, angle, field.at(radius, angle), field)


def allowed_values(parameter: Parameter) -> st.SearchStrategy[Any]:
    """The default first, then any value that the declaration allows."""
    default = parameter.default
    known = list(default.values()) if isinstance(default, Mapping) else [default]
    options: list[st.SearchStrategy[Any]] = [st.just(x) for x in known if x is not None]
    low, high = parameter.low, parameter.high
    if parameter.type is WakeField:
        options.append(_FIELDS)
    elif parameter.type is GeosimModels:
        pairs = st.tuples(st.tuples(st.just(3.4e-3), _FIELDS), st.tuples(st.just(2.9e-3), _FIELDS))
        options.append(pairs.map(GeosimModels))
    elif parameter.type in (tuple, list):  # as long as the default, if the bounds leave a choice
        lists = [x for x in known if x is not None]
        options = [x.map(parameter.type) for x in options]
        if math.isfinite(high - low) and lists and all(isinstance(x, Real) for x in lists[0]):
            options.append(st.tuples(*[_between(low, high)] * len(lists[0])).map(parameter.type))
    elif parameter.choices:
        options.append(st.sampled_from(parameter.choices))
    elif parameter.type is bool:
        options.append(st.booleans())
    elif parameter.is_numeric and (math.isfinite(high - low) or not options):
        low = low if math.isfinite(low) else min(0.0, high - 1)
        high = high if math.isfinite(high) else low + 1
        whole = parameter.type is int
        options.append(
            st.integers(math.ceil(low), math.floor(high)) if whole else _between(low, high)
        )
    return st.one_of(options or [st.just("")])
