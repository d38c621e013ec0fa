"""Katsui's friction line."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl


def friction(reynolds: Array) -> Array:
    log_re = np.log10(reynolds)
    return 0.0066577 / (log_re - 4.3762) ** (0.042612 * log_re + 0.56725)


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="katsui",
            source="Katsui et al. (2005)",
            description="C_F = 0.0066577 / (log Re - 4.3762)^(0.042612 log Re + 0.56725)",
            compute=friction,
        )
    ]
