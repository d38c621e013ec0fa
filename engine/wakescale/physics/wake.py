"""What the wake scaling methods share (ITTC 7.5-02-03-01.8)."""

from wakescale.base.arrays import Array, Real


def scale_wake(w: Array, t: Array, friction_ratio: Real, rudder_wake: Real) -> Array:
    """(t + w_R) + (w − t − w_R) r: the part of the wake above t + w_R shrinks with friction.

    This is the scaling of the ITTC 1978 method (ITTC 7.5-02-03-01.8). No argument has a unit.

    Args:
        w: The model's wake fraction.
        t: The thrust deduction fraction.
        friction_ratio: The ratio r of the ship's friction to the model's.
        rudder_wake: The rudder's part of the wake fraction, w_R.

    Returns:
        The ship's wake fraction.
    """
    potential = t + rudder_wake
    return potential + (w - potential) * friction_ratio
