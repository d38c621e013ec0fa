"""The speed at which a configuration needs a given power."""

import numpy as np

from wakescale.base.arrays import Array, as_array, span
from wakescale.base.findings import Finding, Reason
from wakescale.physics.interpolation import SPEED_TOLERANCE
from wakescale.pipeline import predict
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.registry.entries import PredictionMethod

_PARTS = 32  # into which each pass divides the bracket; the pipeline computes them all at once
_PASSES = 7  # they narrow the bracket to 3e-11 of its width


def speeds_at_power(
    model: ModelConfiguration, method: PredictionMethod, target: Array
) -> tuple[Array, Finding | None]:
    """The lowest model speed that needs each delivered power in kW, and why any is NaN."""
    tested = predict(model, method).factors.conditions.speed
    reach = SPEED_TOLERANCE * np.linspace(0, 1, 6)
    grid = as_array(sorted({*(tested[0] * (1 - reach)), *tested, *(tested[-1] * (1 + reach))}))

    def power_at(speed: Array) -> Array:
        return predict(model, method, speed).power.delivered_kw

    power = power_at(grid)
    crosses = (power[:-1] <= target[:, None]) & (target[:, None] <= power[1:])
    low, high = grid[crosses.argmax(axis=1)], grid[crosses.argmax(axis=1) + 1]
    for _ in range(_PASSES):
        step = (high - low) / _PARTS
        inner = low[:, None] + step[:, None] * np.arange(1, _PARTS)
        below = power_at(inner.ravel()).reshape(inner.shape) < target[:, None]
        low = low + step * below.sum(axis=1)
        high = low + step
    found = crosses.any(axis=1)
    reached = span(power, ",.0f") if np.isfinite(power).any() else "no"
    missed = " kW and ".join(f"{power_kw:,.0f}" for power_kw in target[~found])
    verb = "are" if (~found).sum() > 1 else "is"
    reason = f"{missed} kW {verb} outside the tested speeds, which need {reached} kW"
    unreached = Finding(Reason.OUTSIDE_TESTS, reason) if missed else None
    return np.where(found, (low + high) / 2, np.nan), unreached
