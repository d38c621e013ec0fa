"""Settings that are unusual, idle, or count one thing twice."""

from collections.abc import Iterator

from wakescale.checks import ranges
from wakescale.checks.findings import Finding
from wakescale.checks.particulars import doubted, numbers
from wakescale.pipeline import Prediction
from wakescale.pipeline.sharing import shared
from wakescale.records.settings import name_of
from wakescale.registry.entries import Extrapolation


@shared
def _unusual(extrapolation: Extrapolation) -> list[Finding]:
    return list(doubted("unusual-setting", ranges.SETTINGS, numbers(extrapolation.settings)))


def findings(prediction: Prediction) -> Iterator[Finding]:
    method = prediction.method
    extrapolation, settings = method.extrapolation, method.extrapolation.settings
    for finding in _unusual(extrapolation):
        yield finding._replace(where=method.name)
    correlation = extrapolation.correlation_allowance
    if correlation and name_of(settings.roughness) in correlation.declaration.overlaps:
        yield Finding(
            "allowance-twice",
            f"{extrapolation.roughness} already contains {correlation}, which so counts twice",
            "Set correlation_allowance = 0, or choose another roughness.",
            method.name,
            for_client="the roughness allowance already contains the correlation allowance, "
            "which so counts twice and raises the power",
        )
    by_factors = settings.power_correction != 1 or settings.rate_correction != 1
    if by_factors and (settings.friction_correction or settings.wake_correction):
        yield Finding(
            "correlation-twice",
            "both forms of the trial correlation are set, and both are applied",
            "Keep either C_P and C_N, or the friction and wake corrections.",
            method.name,
        )
    if settings.appendage_scaling != 1 and not prediction.hull.appendages:
        yield Finding(
            "idle-setting",
            "appendage_scaling has no effect",
            "It needs a resistance_unappended test.",
            for_client="the appendages' drag is not scaled, as there is no test without them",
        )
