"""What the wake scaling methods share (ITTC 7.5-02-03-01.8)."""

from wakescale.base.arrays import Array, Real


def scale_wake(w: Array, t: Array, friction_ratio: Real, rudder_wake: Real) -> Array:
    """(t + w_R) + (w − t − w_R) r: the part of the wake above t + w_R shrinks with friction."""
    potential = t + rudder_wake
    return potential + (w - potential) * friction_ratio


def form_factor_ratio(viscous_ship: Array, roughness: Array, viscous_model: Array) -> Array:
    """r = [(1+k) C_FS + ΔC_F] / [(1+k) C_FM]."""
    return (viscous_ship + roughness) / viscous_model


def flat_plate_ratio(cf_ship: Array, correlation: Array, cf_model: Array) -> Array:
    """r = (C_FS + C_A) / C_FM."""
    return (cf_ship + correlation) / cf_model
