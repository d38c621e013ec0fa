"""An illustration: a correlation allowance that falls with the ship's length."""

from wakescale.plugin import AllowanceInput, CorrelationAllowance, hookimpl

WAKESCALE_CONTRACT = 1


def allowance(x: AllowanceInput) -> float:
    return (0.4 - 0.001 * x.length_m) * 1e-3


@hookimpl
def wakescale_correlation_allowances() -> list[CorrelationAllowance]:
    return [
        CorrelationAllowance(
            name="example-allowance",
            source="An illustration with invented numbers, not an ITTC allowance",
            description="C_A = (0.4 - 0.001 L) / 1000",
            compute=allowance,
            limits={"length_m": (100, 400)},
        )
    ]
