"""The error in a saving where the baseline was not tested at the device's speeds."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.findings import Finding
from wakescale.checks.kinds import Check
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import SPEED_TOLERANCE, over_speed, within_speeds
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline.self_propulsion import PropulsionFactors

_MATTERS = 0.08  # percentage points of saving
_NEIGHBOURS = 6


def findings(tested: PropulsionFactors, standard_error: float) -> Iterator[Finding]:
    """`tested` is faired, so that scatter does not look like a bend between the speeds."""
    base = tested.same_hull
    if base is None or tested.model.borrows_factors:
        return
    while (carrier := base.same_hull) is not None:  # a short baseline follows its own baseline
        base = carrier
    speed, known = tested.resistance.speed_ship, base.resistance.speed_ship
    between = within_speeds(known, speed) & (
        np.abs(speed[:, None] / known - 1).min(axis=1) > SPEED_TOLERANCE
    )
    if not between.any():
        return
    own_towed, towed = (
        x.hull.curve.speed * speed_ratio(x.model.ship.scale) for x in (tested, base)
    )
    cr = _miss(towed, base.hull.curve.cr, own_towed, tested.hull.curve.cr, speed)
    t, eta_r = (
        _miss(known, getattr(base, key), speed, getattr(tested, key), speed)
        for key in ("t", "eta_r")
    )
    # The power is nearly proportional to C_TS/((1 − t) η_R).
    miss = 100 * (cr / tested.resistance.ct_ship + t / (1 - tested.t) - eta_r / tested.eta_r)
    miss = np.where(between, np.nan_to_num(miss), 0)
    worst = int(np.abs(miss).argmax())
    if abs(miss[worst]) > max(_MATTERS, standard_error):
        yield Finding(
            Check.BASELINE_INTERPOLATED,
            f'"{base.model.name}" was not tested at all the speeds of "{tested.model.name}", and '
            "the error of its interpolation enters the saving",
            f'Rely on the speeds at which "{base.model.name}" was tested, or test it at more '
            "speeds.",
            size=f"about {abs(miss[worst]):.1f} percentage points too "
            f"{'high' if miss[worst] > 0 else 'low'} at {speed[worst] / KNOT:.2f} kn",
            about=(tested.model.name,),
        )


def _miss(known: Array, values: Array, own_speed: Array, own: Array, speed: Array) -> Array:
    """The baseline's interpolated values at `speed`, less a better estimate of them.

    A device with more speeds shows the shape of the curve itself. Otherwise the estimate is a
    polynomial through the nearest speeds of the baseline.
    """
    covered = known[within_speeds(own_speed, known)]
    if covered.size > 1 and within_speeds(covered, own_speed).sum() > covered.size:
        return over_speed(covered, over_speed(own_speed, own, covered), speed) - over_speed(
            own_speed, own, speed
        )
    usable = np.isfinite(values)
    known, values, better = known[usable], values[usable], np.zeros(speed.size)
    if not known.size:
        return better
    for i, x in enumerate(speed):
        near = np.argsort(np.abs(known - x))[:_NEIGHBOURS]
        powers = np.vander((known[near] - x) / (np.ptp(known[near]) or 1))
        better[i] = np.linalg.solve(powers, values[near])[-1]
    return over_speed(known, values, speed) - better
