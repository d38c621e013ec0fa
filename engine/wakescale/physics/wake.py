"""What the wake scaling methods share (ITTC 7.5-02-03-01.8)."""

from wakescale.base.arrays import Array, Real


def scale_wake(w: Array, t: Array, friction_ratio: Real, rudder_wake: Real) -> Array:
    """(t + w_R) + (w − t − w_R) r: the part of the wake above t + w_R shrinks with friction."""
    potential = t + rudder_wake
    return potential + (w - potential) * friction_ratio
