"""The methods' own warnings, and checks that they are used within their declared limits."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.findings import Finding, note
from wakescale.checks import hull_methods, series
from wakescale.checks.kinds import Check
from wakescale.physics.runs import Groups
from wakescale.pipeline import Prediction
from wakescale.pipeline.self_propulsion import each_run
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.uses import uses
from wakescale.pipeline.wake import ScaledWake
from wakescale.registry.entries import PredictionMethod


def findings(prediction: Prediction) -> Iterator[Finding]:
    yield from own_findings(prediction.wake, prediction.method)
    for check in (_limits, _open_shafts, hull_methods.findings, series.findings, _lost_runs):
        yield from check(prediction)


def own_findings(wake: ScaledWake, method: PredictionMethod) -> Iterator[Finding]:
    """A wake method's own warnings, and its declared limits."""
    for text in wake.warnings:
        yield Finding(Check.OWN_WARNING, f"{method.wake} says: {text.strip().rstrip('.')}")
    yield from limit_findings(method.wake.beyond_limits(wake.input))


def limit_findings(broken: list[tuple[str, str]]) -> list[Finding]:
    remedy = "Treat its result with care."
    return [Finding(Check.BEYOND_LIMITS, cause, remedy, size=found) for cause, found in broken]


def _limits(prediction: Prediction) -> Iterator[Finding]:
    plugins = prediction.method.plugins.values()
    if all(x.provider.built_in and not x.declaration.limits for x in plugins):
        return
    for stage, use in uses(prediction).items():
        if stage != "wake":
            yield from limit_findings(use.plugin.beyond_limits(use.input))
        for inner in use.inner:
            yield from dict.fromkeys(limit_findings(inner.plugin.beyond_limits(inner.input)))


def _open_shafts(prediction: Prediction) -> Iterator[Finding]:
    wake, method = prediction.wake, prediction.method.wake
    gap = wake.by_method - wake.input.w_device
    if prediction.model.ship.stern != OPEN_SHAFTS or not np.any(np.abs(gap) >= 5e-5):
        return
    if method.provider.built_in:
        yield note(Check.OPEN_SHAFTS, "on open shafts the ship has the model's wake, by any method")
    else:
        yield Finding(
            Check.OPEN_SHAFTS,
            f"on open shafts the ship has the model's wake, so that of {method} is not used",
            'It is kept as w_ship_uncapped. Shafts in skegs are stern = "twin-skeg".',
            size=f"it differs by {span(gap, '+.4f')}",
        )


def _lost_runs(prediction: Prediction) -> Iterator[Finding]:
    tested = prediction.tested
    if tested.loading is None or not tested.loading.varied.any():
        return
    runs, factors, _ = each_run(tested.model, tested.hull, tested.open_water)
    speed = runs.conditions.speed
    fitted = (tested.loading.varied & np.isfinite(tested.w))[Groups(speed).of_run]
    if (lost := fitted & ~np.isfinite(factors.w + factors.t)).any():
        yield Finding(
            Check.RUN_NOT_REDUCED,
            "a load-varied run is outside the open-water table, and is left out of the fit",
            "Check its readings, or extend the table.",
            size=f"{lost.sum()} at {span(speed[lost], '.4g')} m/s",
        )
