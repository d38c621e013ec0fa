"""Settings that are unusual, idle, or count one thing twice."""

from collections.abc import Iterator

from wakescale.base.findings import Finding
from wakescale.checks import ranges
from wakescale.checks.kinds import Check
from wakescale.checks.particulars import numbers, unusual_values
from wakescale.pipeline import Prediction
from wakescale.pipeline.sharing import shared
from wakescale.records.settings import name_of
from wakescale.registry.entries import Extrapolation


@shared
def _unusual(extrapolation: Extrapolation) -> list[Finding]:
    return list(
        unusual_values(Check.UNUSUAL_SETTING, ranges.SETTINGS, numbers(extrapolation.settings))
    )


def findings(prediction: Prediction) -> Iterator[Finding]:
    method = prediction.method
    extrapolation, settings = method.extrapolation, method.extrapolation.settings
    for finding in _unusual(extrapolation):
        yield finding._replace(where=method.name)
    correlation = extrapolation.correlation_allowance
    if correlation and name_of(settings.roughness) in correlation.declaration.overlaps:
        yield Finding(
            Check.ALLOWANCE_TWICE,
            f"{extrapolation.roughness} already contains {correlation}, which so counts twice",
            "Set correlation_allowance = 0, or choose another roughness.",
            method.name,
            for_client="the roughness allowance already contains the correlation allowance, "
            "which so counts twice and raises the power",
        )
    by_factors = settings.power_correction != 1 or settings.rate_correction != 1
    if by_factors and (settings.friction_correction or settings.wake_correction):
        yield Finding(
            Check.CORRELATION_TWICE,
            "both forms of the trial correlation are set, and both are applied",
            "Keep either C_P and C_N, or the friction and wake corrections.",
            method.name,
        )
    if settings.appendage_scaling != 1 and not prediction.hull.appendages:
        yield Finding(
            Check.IDLE_SETTING,
            "appendage_scaling has no effect",
            "It needs a resistance_unappended test.",
            for_client="the appendages' drag is not scaled, as there is no test without them",
        )
