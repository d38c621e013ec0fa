"""Plausible ships, which shrink towards a plain single-screw ship, and what all inputs share."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import PluginError
from wakescale.physics import resistance
from wakescale.physics.constants import GRAVITY, KNOT
from wakescale.plugin.declaration import Declaration
from wakescale.records.particulars import Propeller, Ship, plugin_particulars
from wakescale.registry.discovery import Registry

Limits = Mapping[str, tuple[float, float]]
_FRICTION = {
    "cf_model": (2.8e-3, 3.5e-3),
    "cf_ship": (1.35e-3, 1.7e-3),
    "roughness_allowance": (0, 3e-4),
    "correlation_allowance": (0, 4e-4),
}
MODEL_VALUES = {
    "eta_r": (0.97, 1.05),
    "residuary": (1e-4, 1e-3),
    "j": (0.35, 0.8),
    "kt": (0.12, 0.25),
    "kq": (0.018, 0.04),
}


@lru_cache(maxsize=256)
def between(low: float, high: float) -> st.SearchStrategy[float]:
    """Round numbers, so that a failing example is easy to read and to retype."""
    return st.integers(0, 1000).map(
        lambda i: min(max(round(low + (high - low) * i / 1000, 9), low), high)
    )


def within(name: str, low: float, high: float, limits: Limits | None) -> st.SearchStrategy[float]:
    """The plausible range, narrowed to a method's limits; the limits, if they lie elsewhere."""
    least, most = (limits or {}).get(name, (low, high))
    if least > high or most < low:
        return between(max(least, most - (high - low)), min(most, max(least, low) + (high - low)))
    return between(max(low, least), min(high, most))


@st.composite
def ships(draw: st.DrawFn, limits: Limits | None = None) -> Ship:
    """A merchant ship with every particular given.

    Args:
        limits: The lowest and highest value to draw, by input name and in the input's own unit.
    """
    limits = limits or {}
    length = draw(within("length_m" if "length_m" in limits else "length_pp_m", 100, 400, limits))
    beam = draw(within("beam_m", length / 8, length / 5, limits))
    draught = draw(within("draught_m", beam / 4, beam / 2.5, limits))
    fullness = draw(within("block_coefficient", 0.55, 0.87, limits))
    volume = fullness * length * beam * draught
    return Ship(
        scale=draw(within("scale", length / 10, length / 5, limits)),
        length_m=length,
        wetted_surface_m2=round(1.7 * length * draught + volume / draught, 1),  # Denny-Mumford
        form_factor=draw(within("form_factor", 0.1, 0.4, limits)),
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
        bilge_keel_area_m2=draw(within("bilge_keel_area_m2", 0, length, limits)),
        transverse_area_m2=draw(within("transverse_area_m2", 0.3 * beam**2, beam**2, limits)),
        hull_roughness_um=float(np.clip(150, *limits.get("hull_roughness_um", (150, 150)))),
    )


def draw_propeller(draw: st.DrawFn, ship: Ship, limits: Limits | None) -> Propeller:
    draught = ship.draught_m or 0
    diameter = draw(within("diameter_m", 0.4 * draught, 0.7 * draught, limits))
    return Propeller(
        diameter_m=diameter,
        blades=draw(st.integers(3, 6)),
        pitch_ratio=draw(within("pitch_ratio", 0.6, 1.3, limits)),
        area_ratio=draw(within("area_ratio", 0.55, 0.55, limits)),
        chord_m=0.25 * diameter,
        thickness_m=0.013 * diameter,
        shaft_height_m=0.55 * diameter,
        tip_clearance_m=0.25 * diameter,
    )


def open_water_table(propeller: Propeller, slope: float | Array) -> tuple[Array, Array, Array]:
    """J, K_T and K_Q up to zero thrust, so that every load has an operating point."""
    pitch = propeller.pitch_ratio or 0
    j = np.linspace(0, 1.05 * pitch, 6)
    kt = slope * (1.05 * pitch - j)
    return j, kt, 0.13 * pitch * kt + 0.003


def common_inputs(ship: Ship, propeller: Propeller, *kinds: type[Declaration]) -> dict[str, Any]:
    """What every input has. `kinds` are the declarations that receive it."""
    return plugin_particulars(ship, propeller) | {"_run": partial(run_installed, kinds)}


def run_installed(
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


def draw_column(draw: st.DrawFn, values: st.SearchStrategy[float], points: int) -> Array:
    return as_array([draw(values) for _ in range(points)])


def froude_numbers(ship: Ship, limits: Limits) -> st.SearchStrategy[float]:
    if "speed_kn" in limits and "froude" not in limits:
        low, high = as_array(limits["speed_kn"]) * KNOT / math.sqrt(GRAVITY * ship.length_m)
        limits = {"froude": (float(low) + 1e-9, float(high) - 1e-9)}
    return within("froude", 0.1, 0.3, limits)


def draw_flow(
    draw: st.DrawFn, ship: Ship, points: int, limits: Limits | None, *names: str
) -> dict[str, Any]:
    """The speeds in several forms, and the form factor. `names` chooses some of them."""
    froude = draw_column(draw, froude_numbers(ship, limits or {}), points)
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


def draw_friction(
    draw: st.DrawFn, ship: Ship, points: int, limits: Limits | None
) -> dict[str, Any]:
    """The inputs that a `ResistanceInput` and a `WakeInput` share."""
    values = draw_flow(draw, ship, points, limits)
    for name, ends in _FRICTION.items():
        values[name] = draw_column(draw, within(name, *ends, limits), points)
    return values | {"form_factor_ship": values["form_factor"]}


def total_resistance(friction: Mapping[str, Array], rest: Array) -> Array:
    """A plausible C_TS."""
    viscous = resistance.viscous(friction["form_factor"], friction["cf_ship"])
    return viscous + friction["roughness_allowance"] + friction["correlation_allowance"] + rest
