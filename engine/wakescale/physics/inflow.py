"""The inflow to a blade section."""

import numpy as np

from wakescale.base.arrays import Array


def inflow_angle(axial: Array, tangential: Array, advance_ratio: float, radius: float) -> Array:
    """β = atan(V_x/(πnDx − V_t)) in radians, from velocities over V, J = V/(nD) and x = r/R †.

    V_t is positive with the propeller's turning. The idea is from Kim et al. (2017), 4.1.
    """
    return np.arctan2(axial, np.pi * radius / advance_ratio - tangential)
