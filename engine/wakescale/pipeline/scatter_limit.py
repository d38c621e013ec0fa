"""An upper limit on the scatter of a resistance test, from the propulsion test.

With few speeds, a hump and scatter look alike in the resistance test alone.
"""

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.physics.fairing import FEWEST_SPEEDS, ScatterLimit
from wakescale.physics.interpolation import over_speed
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import thrust_deduction
from wakescale.physics.smooth_curves import polynomial
from wakescale.physics.speed_series import USUAL_FACTORS, USUAL_RESISTANCE
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, ResistanceTest

_SLACK, _LEAST = 1.5, 1 / 6  # of the usual scatter
_HINT = 4  # degrees of freedom: a reduced table may have been faired when the resistance was not


@shared
def resistance_scatter_limit(
    towed: ResistanceTest, propelled: PropulsionTest | ReducedPropulsion, shafts: int
) -> ScatterLimit:
    speed, level = propelled.speed_m_s, 1.0
    if isinstance(propelled, PropulsionTest):
        if found := _from_deduction(towed, propelled, shafts):
            return found
    elif speed.size >= FEWEST_SPEEDS:
        factors = np.column_stack([propelled.wake, propelled.thrust_deduction, propelled.eta_r])
        residuals, freedom = _about_a_parabola(speed, factors / USUAL_FACTORS)
        level = float(np.sqrt((residuals**2).mean(axis=1).sum() / freedom))
    usual = float(USUAL_RESISTANCE[0])
    return ScatterLimit((max(_SLACK * level, _LEAST) * usual) ** 2, _HINT, (_SLACK * usual) ** 2)


def _from_deduction(
    towed: ResistanceTest, propelled: PropulsionTest, shafts: int
) -> ScatterLimit | None:
    """Scatter in R shows in the unfaired t. A bend that leaves t smooth is therefore a real one."""
    groups, speed, thrust = (
        Groups(towed.speed_m_s),
        propelled.speed_m_s,
        shafts * propelled.thrust_n,
    )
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
