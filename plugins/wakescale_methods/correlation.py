"""The ITTC's correlation allowance C_A."""

import numpy as np

from wakescale.plugin import AllowanceInput, Array, CorrelationAllowance, hookimpl


def allowance(x: AllowanceInput) -> Array:
    return (5.68 - 0.6 * np.log10(x.reynolds_ship)) * 1e-3


@hookimpl
def wakescale_correlation_allowances() -> list[CorrelationAllowance]:
    return [
        CorrelationAllowance(
            name="ittc",
            source="ITTC 1978 method",
            description="C_A = (5.68 - 0.6 log Re_S) / 1000",
            compute=allowance,
            # It is roughly Bowden-Davison less Townsin.
            overlaps=["bowden-davison"],
        )
    ]
