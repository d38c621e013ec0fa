"""The propulsion factors at the speeds where results are wanted.

A configuration with a baseline is that baseline's curve plus their interpolated difference.
"""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, first_sample
from wakescale.physics.interpolation import SPEED_TOLERANCE, on_baseline, over_speed, within_speeds
from wakescale.pipeline.reduction import Factors, ModelPoint
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_resistance import Conditions, resistance_at


@shared
def at_speeds(tested: PropulsionFactors, speed: Array | None) -> PropulsionFactors:
    """The factors at other model speeds. They are NaN where the tests do not reach."""
    known = tested.conditions.speed
    speed = _default_speeds(tested) if speed is None else speed
    if speed is known or np.array_equal(known, speed):
        return tested
    conditions = Conditions(speed, *_water(tested, speed))
    factors = [_at(tested, attrgetter(name), speed) for name in Factors._fields]
    point = tested.point and ModelPoint(
        *(_at(tested, partial(_of_point, i), speed) for i in range(3))
    )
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


def _at(
    tested: PropulsionFactors, read: Callable[[PropulsionFactors], Array | None], speed: Array
) -> Array:
    known, values, base = tested.conditions.speed, read(tested), tested.same_hull
    assert values is not None
    extend = base is not None and tested.settings.device_speeds == "baseline"
    if base is None or read(base) is None:  # a reduced test has no operating point to follow
        return over_speed(known, values, speed.clip(known[0], known[-1]) if extend else speed)
    return on_baseline(
        lambda x: _at(base, read, tested.model.baseline_speed(x)), known, values, speed, extend
    )


def _of_point(index: int, factors: PropulsionFactors) -> Array | None:
    return factors.point[index] if factors.point else None


def _water(tested: PropulsionFactors, speed: Array) -> Array:
    """The density and viscosity. Beyond the tested speeds they are those at the nearest one."""
    known, water = tested.conditions.speed, np.stack(tested.conditions[1:])
    if not np.ptp(water, axis=1).any():
        return np.repeat(water[:, :1], speed.size, axis=1)
    nearest = over_speed(known, water, speed.clip(known[0], known[-1]))
    found = _at(tested, lambda x: np.stack(x.conditions[1:]), speed)
    return np.where(np.isnan(found), nearest, found)
