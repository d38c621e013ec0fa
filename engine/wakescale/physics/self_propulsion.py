"""Reduction of a self-propulsion test (ITTC 1978)."""

from wakescale.base.arrays import Array, Real
from wakescale.physics.curves import Curve

LOAD_TOLERANCE = 0.05  # of R_C: tow forces closer than this stand for one loading


def thrust_identity(kt: Curve, kq: Curve, kt_test: Array, kq_test: Array) -> tuple[Array, Array]:
    """J from K_T(J) = K_TM, and η_R = K_Q(J)/K_QM."""
    j = kt.solve(kt_test)
    return j, kq(j) / kq_test


def torque_identity(kt: Curve, kq: Curve, kt_test: Array, kq_test: Array) -> tuple[Array, Array]:
    """J from K_Q(J) = K_QM, and η_R = K_TM/K_T(J), as the 30th ITTC corrected it."""
    j = kq.solve(kq_test)
    return j, kt_test / kt(j)


def wake_fraction(j: Array, rate: Array, diameter: float, speed: Array) -> Array:
    """w = 1 − JnD/V."""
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
