"""The engine against the two levels. A verdict is None where the case does not allow one."""

import numpy as np

from wakescale.base.arrays import Array
from wakescale.commands.minimum_power.guideline import in_scope, level_1_kw
from wakescale.records.equipment import Engine
from wakescale.records.particulars import Ship


def limit_power(engine: Engine | None, rpm: Array) -> Array:
    """The limit curve in kW, straight on a load diagram's logarithmic axes; NaN beyond it.

    A limit is usually a power of the rate, and a straight line in kW would overstate it.
    """
    if engine is None or engine.limit is None:
        return np.full(rpm.shape, np.nan)
    order = np.argsort(engine.limit.rpm)
    rates, powers = engine.limit.rpm[order], engine.limit.brake_power_kw[order]
    return np.exp(np.interp(np.log(rpm), np.log(rates), np.log(powers), left=np.nan, right=np.nan))


def levels_met(
    ship: Ship, engine: Engine | None, margin_kw: float = np.nan
) -> dict[str, float | bool | None]:
    """`margin_kw` is the limit's excess over the brake power. Either level is enough."""
    line = level_1_kw(ship)
    first = None if line is None or engine is None else bool(engine.mcr_kw >= line)
    second = None if np.isnan(margin_kw) or in_scope(ship) is False else bool(margin_kw >= 0)
    either = True if first or second else None if None in (first, second) else False
    return {
        "in_scope": in_scope(ship),
        "level_1_kw": line,
        "level_1_met": first,
        "level_2_met": second,
        "sufficient": either,
    }
