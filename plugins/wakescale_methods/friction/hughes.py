"""Hughes's friction line."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl


def friction(reynolds: Array) -> Array:
    return 0.066 / (np.log10(reynolds) - 2.03) ** 2


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="hughes",
            source="Hughes (1954)",
            description="C_F = 0.066 / (log Re - 2.03)^2",
            compute=friction,
        )
    ]
