"""The ITTC 1957 model-ship correlation line."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl


def friction(reynolds: Array) -> Array:
    log_re: Array = np.log10(reynolds)
    return 0.075 / (log_re - 2) ** 2


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="ittc1957",
            source="8th ITTC (1957)",
            description="C_F = 0.075 / (log Re - 2)^2",
            compute=friction,
        )
    ]
