"""The propeller's load on the engine. Powers are brake powers, and n is the propeller speed."""

from wakescale.base.arrays import Real


def nominal_rate(power: Real, mcr_power: float, mcr_rate: float) -> Real:
    """n = n_MCR (P_B/P_MCR)^⅓: the cubic curve through the maximum continuous rating.

    Both powers are in kW, and the rates of revolution are in rpm.
    """
    rate: Real = mcr_rate * (power / mcr_power) ** (1 / 3)
    return rate


def light_running_percent(rate: Real, power: Real, mcr_power: float, mcr_rate: float) -> Real:
    """100 (n/n_nominal − 1): how far n lies above the nominal curve, at equal power, in percent."""
    return 100 * (rate / nominal_rate(power, mcr_power, mcr_rate) - 1)
