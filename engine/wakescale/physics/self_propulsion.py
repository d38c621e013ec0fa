"""The balance of forces in a self-propulsion test (ITTC 1978)."""

from wakescale.base.arrays import Array, Real

LOAD_TOLERANCE = 0.05  # of R_C: tow forces closer than this stand for one load; ours


def wake_fraction(j: Array, rate: Array, diameter: float, speed: Array) -> Array:
    """w = 1 − JnD/V, from n in 1/s, D in m and V in m/s."""
    return 1 - j * rate * diameter / speed


def thrust_deduction(total_thrust: Array, tow_force: Array, resistance: Array) -> Array:
    """t = (NT + F − R_C)/(NT), all in N."""
    return (total_thrust + tow_force - resistance) / total_thrust


def thrust_needed(resistance: Array, tow_force: Real, deduction: Array) -> Array:
    """NT = (R − F)/(1 − t), all in N."""
    return (resistance - tow_force) / (1 - deduction)


def rotative_parts(eta_r: Array, identity: str) -> tuple[Real, Real]:
    """The factors on thrust and on torque. η_R acts on the one that the identity does not use."""
    return (eta_r, 1.0) if identity == "torque" else (1.0, eta_r)
