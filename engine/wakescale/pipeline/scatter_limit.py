"""An upper limit on the scatter of a resistance test, from the propulsion test.

With few speeds, a hump and scatter look alike in the resistance test alone.
"""

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.physics.interpolation import over_speed
from wakescale.physics.joint_fit import NO_SCATTER_LIMIT, ScatterLimit
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import thrust_deduction
from wakescale.physics.smooth_curves import polynomial
from wakescale.physics.speed_series import FEWEST_SPEEDS, USUAL_RESISTANCE
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, ResistanceTest

_SLACK = 1 / 6  # of the usual scatter
_HINT = 4  # the degrees of freedom that this assumption counts for
_SPEEDS_TO_SEE_A_HUMP = 8


@shared
def resistance_scatter_limit(
    towed: ResistanceTest, propelled: PropulsionTest | ReducedPropulsion | None, shafts: int
) -> ScatterLimit:
    """A reduced table may have been faired by the tank, and so gives no limit.

    Where there is none and the speeds are few, the fairing assumes no more than the usual
    scatter, so that it keeps a hump. The standard error makes no such assumption.
    """
    if isinstance(propelled, PropulsionTest):
        found = _from_deduction(towed, propelled, shafts)
        if found:
            return found
    if Groups(towed.speed_m_s).speed.size >= _SPEEDS_TO_SEE_A_HUMP:
        return NO_SCATTER_LIMIT
    return ScatterLimit((_SLACK * float(USUAL_RESISTANCE[0])) ** 2, _HINT, np.inf)


def _from_deduction(
    towed: ResistanceTest, propelled: PropulsionTest, shafts: int
) -> ScatterLimit | None:
    """Scatter in R shows in the unfaired t. A bend that leaves t smooth is therefore a real one."""
    groups, speed = Groups(towed.speed_m_s), propelled.speed_m_s
    thrust = shafts * propelled.thrust_n
    # R/V² varies little between the speeds, and so is interpolated more accurately than R.
    over_square = groups.mean(towed.resistance_n / towed.speed_m_s**2)
    force = over_speed(groups.speed, over_square, speed) * speed**2
    t = thrust_deduction(thrust, propelled.tow_force_n, force)
    known = np.isfinite(t)
    if known.sum() < FEWEST_SPEEDS:
        return None
    residuals, freedom = _about_a_parabola(speed[known], t[known])
    relative = residuals * (thrust / force)[known]
    return ScatterLimit(float(relative @ relative / freedom * groups.counts.mean()), freedom)


def _about_a_parabola(speed: Array, values: Array) -> tuple[Array, int]:
    """The residuals, and their degrees of freedom."""
    parabola = polynomial(speed, 2)
    fit, _, rank, _ = np.linalg.lstsq(parabola, values, rcond=None)
    return as_array(values - parabola @ fit), speed.size - int(rank)
