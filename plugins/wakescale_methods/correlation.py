"""The ITTC's correlation allowance C_A."""

from wakescale.plugin import CorrelationAllowance, hookimpl


@hookimpl
def wakescale_correlation_allowances() -> list[CorrelationAllowance]:
    return [
        CorrelationAllowance(
            name="ittc",
            source="ITTC 1978 method",
            description="It falls with the ship's Reynolds number.",
            formula="(5.68 - 0.6 * log10(reynolds_ship)) / 1000",
            overlaps=["bowden-davison"],  # it is roughly Bowden-Davison less Townsin
        ),
    ]
