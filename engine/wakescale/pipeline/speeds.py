"""The propulsion factors at the speeds where results are wanted.

A configuration with a baseline is that baseline's curve plus their interpolated difference.
"""

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, first_sample
from wakescale.physics.interpolation import (
    SPEED_TOLERANCE,
    is_tested,
    on_baseline,
    over_speed,
    within_speeds,
)
from wakescale.pipeline.reduction import Factors, ModelPoint
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared, shared_at_latest_speeds
from wakescale.pipeline.ship_resistance import Conditions, resistance_at


@shared
def at_speeds(tested: PropulsionFactors, speed: Array | None) -> PropulsionFactors:
    """The factors at other model speeds. They are NaN where the tests do not reach."""
    known = tested.conditions.speed
    speed = _default_speeds(tested) if speed is None else speed
    if is_tested(known, speed):
        return tested
    conditions = Conditions(speed, *_water(tested, speed))
    factors = [_at(tested, name, speed) for name in Factors._fields]
    point = tested.point and ModelPoint(*(_at(tested, name, speed) for name in ModelPoint._fields))
    return attrs.evolve(
        tested,
        conditions=conditions,
        resistance=resistance_at(tested.hull, conditions),
        w=factors[0],
        t=factors[1],
        eta_r=factors[2],
        point=point,
        reduction=None,
        loading=None,
        series=None,
    )


@shared
def is_extended(tested: PropulsionFactors, speed: Array) -> Mask:
    """Whether each model speed lies beyond the configuration's own tests, or its baseline's."""
    base = tested.same_hull
    if base is None or tested.settings.device_speeds != "baseline":
        return np.zeros(speed.shape, dtype=bool)
    reduced = tested.conditions.speed[np.isfinite(first_sample(tested.w + tested.t))]
    inside = within_speeds(tested.hull.curve.speed, speed)
    inside &= within_speeds(reduced, speed) if reduced.size else False
    return ~inside | is_extended(base, tested.model.baseline_speed(speed))


def _default_speeds(tested: PropulsionFactors) -> Array:
    """The tested speeds. With `device_speeds = "baseline"`, the baseline's speeds are added."""
    own, base = tested.conditions.speed, tested.same_hull
    if base is None or tested.settings.device_speeds != "baseline":
        return own
    theirs = _default_speeds(base) / tested.model.baseline_speed(np.ones(1))
    apart = np.abs(own[:, None] / theirs - 1).min(axis=1) > SPEED_TOLERANCE
    return np.sort(np.concatenate([theirs, own[apart]]))


@shared_at_latest_speeds
def _at(tested: PropulsionFactors, name: str, speed: Array) -> Array:
    known, values, base = tested.conditions.speed, _read(tested, name), tested.same_hull
    assert values is not None  # the callers have checked
    if is_tested(known, speed):
        return values
    extend = base is not None and tested.settings.device_speeds == "baseline"
    if base is None or _read(base, name) is None:  # a reduced test has no operating point
        return over_speed(known, values, speed.clip(known[0], known[-1]) if extend else speed)
    curve = _at(base, name, tested.model.baseline_speed(speed))
    return on_baseline(curve, known, values, _difference(tested, base, name), speed, extend)


@shared
def _difference(tested: PropulsionFactors, base: PropulsionFactors, name: str) -> Array:
    """From the baseline's curve, at the configuration's own tested speeds."""
    values = _read(tested, name)
    assert values is not None  # the caller has checked
    return values - _at(base, name, tested.model.baseline_speed(tested.conditions.speed))


def _read(factors: PropulsionFactors, name: str) -> Array | None:
    """One of the factors, a value of the operating point, or the water."""
    if name == "water":
        return np.stack(factors.conditions[1:])
    return getattr(factors.point if name in ModelPoint._fields else factors, name, None)


def _water(tested: PropulsionFactors, speed: Array) -> Array:
    """The density and viscosity. Beyond the tested speeds they are those at the nearest one."""
    known, water = tested.conditions.speed, np.stack(tested.conditions[1:])
    if not np.ptp(water, axis=1).any():
        return np.repeat(water[:, :1], speed.size, axis=1)
    nearest = over_speed(known, water, speed.clip(known[0], known[-1]))
    found = _at(tested, "water", speed)
    return np.where(np.isnan(found), nearest, found)
