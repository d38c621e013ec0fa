"""Hypothesis strategies for plausible ships. They shrink towards a plain single-screw ship."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.base.devices import KNOWN_DEVICES
from wakescale.physics import resistance
from wakescale.physics.constants import GRAVITY, KNOT
from wakescale.plugin import (
    AllowanceInput,
    BlockageInput,
    FieldInput,
    FormFactorInput,
    GeosimModels,
    Parameter,
    PropellerInput,
    WakeField,
    WakeInput,
)
from wakescale.records.particulars import Ship, plugin_particulars

Limits = Mapping[str, tuple[float, float]]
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
    """A merchant ship with every particular given."""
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
    )


@st.composite
def allowance_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> AllowanceInput:
    """What a roughness or correlation allowance receives, at `points` speeds."""
    return _allowance_input(draw, draw(ships(limits)), points, limits)


def _column(draw: st.DrawFn, values: st.SearchStrategy[float], points: int) -> Array:
    return as_array([draw(values) for _ in range(points)])


def _froude_numbers(ship: Ship, limits: Limits) -> st.SearchStrategy[float]:
    if "speed_kn" in limits and "froude" not in limits:
        low, high = as_array(limits["speed_kn"]) * KNOT / math.sqrt(GRAVITY * ship.length_m)
        limits = {"froude": (float(low) + 1e-9, float(high) - 1e-9)}
    return _within("froude", 0.1, 0.3, limits)


def _allowance_input(
    draw: st.DrawFn, ship: Ship, points: int, limits: Limits | None
) -> AllowanceInput:
    froude = _column(draw, _froude_numbers(ship, limits or {}), points)
    speed = froude * math.sqrt(GRAVITY * ship.length_m)
    return AllowanceInput(
        reynolds_ship=resistance.reynolds(speed, ship.length_m, ship.water.viscosity),
        froude=froude,
        hull_roughness_m=150e-6,
        **plugin_particulars(ship),
    )


@st.composite
def form_factor_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> FormFactorInput:
    """What a form factor receives, at `points` speeds."""
    ship = draw(ships(limits))
    full = _allowance_input(draw, ship, points, limits)
    return FormFactorInput(
        form_factor=np.full(points, ship.form_factor, dtype=float),
        reynolds_model=full.reynolds_ship / ship.scale**1.5,
        reynolds_ship=full.reynolds_ship,
        froude=full.froude,
        **plugin_particulars(ship),
    )


@st.composite
def blockage_inputs(
    draw: st.DrawFn, points: int = 1, limits: Limits | None = None
) -> BlockageInput:
    """What a blockage correction receives, for `points` runs in a tank that suits the model."""
    ship = draw(ships(limits))
    length = ship.model_length_m
    froude = _column(draw, _froude_numbers(ship, limits or {}), points)
    speed = froude * math.sqrt(GRAVITY * length)
    depth = draw(_within("tank_depth_m", 0.5 * length, 1.5 * length, limits))
    return BlockageInput(
        speed_m_s=speed,
        froude=froude,
        viscous_share=_column(draw, _within("viscous_share", 0.6, 0.98, limits), points),
        depth_froude=resistance.froude(speed, depth),
        tank_breadth_m=draw(_within("tank_breadth_m", length, 3 * length, limits)),
        tank_depth_m=depth,
        **plugin_particulars(ship),
    )


@st.composite
def wake_inputs(
    draw: st.DrawFn,
    points: int = 1,
    devices: Sequence[str | None] = (*KNOWN_DEVICES, None),
    limits: Limits | None = None,
) -> WakeInput:
    """What a wake method receives, at `points` speeds. None among `devices` is the bare hull."""

    def column(name: str, low: float, high: float) -> Array:
        return _column(draw, _within(name, low, high, limits), points)

    def level(name: str, low: float, high: float) -> Array:
        """One draw for all speeds keeps a failure quick to shrink; a slope keeps them apart."""
        value = draw(_within(name, low, high, limits)) * (1 + 0.01 * np.arange(points))
        return np.clip(value, *(limits or {}).get(name, (-math.inf, math.inf)))

    def model_values(side: str) -> dict[str, Any]:
        return {name: level(f"{name}_{side}", *ends) for name, ends in _MODEL_VALUES.items()}

    ship, device = draw(ships(limits)), draw(st.sampled_from(devices))
    full = _allowance_input(draw, ship, points, limits)
    w_bare, t_bare = column("w_bare", 0.15, 0.5), column("t_bare", 0.1, 0.25)
    w_device, t_device = w_bare, t_bare
    if device:  # shrinks to a device that changes nothing
        w_device = np.round(w_bare + column("", 0, 0.11) - column("", 0, 0.02), 9)
        t_device = np.round(t_bare + column("", 0, 0.02) - column("", 0, 0.02), 9)
    cf_model, cf_ship = column("cf_model", 2.8e-3, 3.5e-3), column("cf_ship", 1.35e-3, 1.7e-3)
    k, roughness = as_array(ship.form_factor), column("roughness_allowance", 0, 3e-4)
    ratio = (resistance.viscous(k, cf_ship) + roughness) / resistance.viscous(k, cf_model)
    correlation = column("correlation_allowance", 0, 4e-4)
    bare = model_values("bare" if device else "device")
    fitted = model_values("device") if device else bare
    return WakeInput(
        configuration=device.lower() if device else "bare",
        device=device,
        speed_kn=full.froude * math.sqrt(GRAVITY * ship.length_m) / KNOT,
        ct_ship=resistance.viscous(k, cf_ship) + roughness + correlation + fitted["residuary"],
        form_factor_ship=k,
        **{f"{name}_bare": value for name, value in bare.items()},
        **{f"{name}_device": value for name, value in fitted.items()},
        w_bare=w_bare,
        t_bare=t_bare,
        w_device=w_device,
        t_device=t_device,
        friction_ratio=ratio,
        cf_model=cf_model,
        cf_ship=cf_ship,
        form_factor=k,
        roughness_allowance=roughness,
        correlation_allowance=correlation,
        reynolds_model=full.reynolds_ship / ship.scale**1.5,
        **{name: value for name, value in vars(full).items() if name != "hull_roughness_m"},
    ).replace(
        diameter_m=draw(_within("diameter_m", 0.4 * full.draught_m, 0.7 * full.draught_m, limits)),
        blades=draw(st.integers(4, 6)),
    )


@st.composite
def propeller_inputs(
    draw: st.DrawFn, samples: int = 1, limits: Limits | None = None
) -> PropellerInput:
    """What a propeller scaling receives. Above one sample, K_T and K_Q have a leading axis."""
    pitch = draw(_within("pitch_ratio", 0.6, 1.3, limits))
    diameter = draw(_within("diameter_m", 3, 10, limits))
    j = np.linspace(0, pitch, 6)
    kt = _column(draw, _between(0.35, 0.5), samples)[:, None] * (1.05 * pitch - j)
    kt = kt[0] if samples == 1 else kt
    return PropellerInput(
        j=j,
        kt=kt,
        kq=0.13 * pitch * kt + 0.003,
        roughness_m=30e-6,
    ).replace(
        scale=diameter / 0.25,
        diameter_m=diameter,
        blades=draw(st.integers(3, 6)),
        reynolds=np.full(j.shape, draw(_within("reynolds", 2e5, 1e6, limits))),
        pitch_ratio=pitch,
        chord_m=0.25 * diameter,
        thickness_m=0.013 * diameter,
        area_ratio=draw(_within("area_ratio", 0.55, 0.55, limits)),
    )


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
