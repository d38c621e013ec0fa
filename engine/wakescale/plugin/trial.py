"""The contract of a trial correction."""

import attrs

from wakescale.base.arrays import Array
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.wake import WakeInput

__all__ = ["TrialCorrection", "TrialInput"]


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class TrialInput(WakeInput):
    """What a trial correction receives: a `WakeInput`, and the ship's operating point.

    Args:
        w_ship: The ship's wake fraction, after the cap and Δw_C.
        j_ship: The advance ratio J of the ship's propeller.
        rpm: The propeller speed before any C_N, in revolutions per minute.
        delivered_power_kw: The power delivered to all shafts before any C_P, in kW.
    """

    w_ship: Array
    j_ship: Array
    rpm: Array
    delivered_power_kw: Array


class TrialCorrection(Declaration):
    """`compute(x: TrialInput)` returns (C_P, C_N): each one number, or one for each speed.

    They multiply the settings `power_correction` and `rate_correction`.
    """
