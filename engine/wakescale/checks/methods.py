"""The methods' own warnings, and checks that they are used within their declared limits."""

from collections.abc import Iterator
from enum import auto

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.findings import Finding, FindingKind, note
from wakescale.checks import hull_methods, series
from wakescale.checks.kinds import Check
from wakescale.checks.settings import overridden_settings
from wakescale.physics.runs import Groups
from wakescale.pipeline import HullPrediction, Prediction
from wakescale.pipeline.self_propulsion import each_run
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.uses import Use, use_of, uses
from wakescale.pipeline.wake import ScaledWake
from wakescale.registry.entries import PredictionMethod


class MethodFinding(FindingKind):
    UNUSUAL_RESULT = auto()


def findings(prediction: Prediction) -> Iterator[Finding]:
    yield from own_findings(prediction.wake, prediction.method)
    for check in (
        _limits,
        _sizes,
        _open_shafts,
        hull_methods.findings,
        series.findings,
        _lost_runs,
    ):
        yield from check(prediction)


def hull_findings(prediction: HullPrediction) -> Iterator[Finding]:
    """For a configuration with a resistance test only."""
    yield from _limits(prediction)
    yield from _sizes(prediction)
    yield from overridden_settings(prediction.method)


def own_findings(wake: ScaledWake, method: PredictionMethod) -> Iterator[Finding]:
    """A wake method's own warnings, and its declared limits."""
    for text in wake.warnings:
        yield Finding(Check.OWN_WARNING, f"{method.wake} says: {text.strip().rstrip('.')}")
    yield from limit_findings(method.wake.beyond_limits(wake.input))
    yield from _inner_limits(use_of(method.wake, wake.input))


def limit_findings(broken: list[tuple[str, str]]) -> list[Finding]:
    remedy = "The method was not made for this input, so check the result against another method."
    return [Finding(Check.BEYOND_LIMITS, cause, remedy, size=found) for cause, found in broken]


def _limits(prediction: Prediction | HullPrediction) -> Iterator[Finding]:
    method = prediction.method
    if method.is_built_in and not any(x.declaration.limits for x in method.plugins.values()):
        return
    for stage, use in uses(prediction).items():
        if stage != "wake":
            yield from limit_findings(use.plugin.beyond_limits(use.input))
            yield from _inner_limits(use)


def _inner_limits(use: Use) -> Iterator[Finding]:
    for inner in use.inner:
        yield from limit_findings(inner.plugin.beyond_limits(inner.input))


def _sizes(prediction: Prediction | HullPrediction) -> Iterator[Finding]:
    """An outside formula may return a force for a coefficient, or 1000 times the coefficient."""
    if prediction.method.is_built_in:
        return
    stages = prediction.factors if isinstance(prediction, Prediction) else prediction
    resistance, extrapolation = stages.resistance, prediction.method.extrapolation
    tow_force = resistance.ideal_tow_force / resistance.corrected
    for plugin, symbol, values, low, high in (
        (extrapolation.air_resistance, "C_AA", resistance.caa, 0, 1e-3),
        (extrapolation.ship_resistance, "C_TS", resistance.input.ct_ship, 1e-3, 2e-2),
        (extrapolation.friction_ratio, "r", resistance.friction_ratio, 0.2, 1.5),
        (extrapolation.tow_force, "F_D/R_C", tow_force, -0.2, 0.9),
    ):
        if not plugin.provider.built_in and np.any((values < low) | (values > high)):
            yield Finding(
                MethodFinding.UNUSUAL_RESULT,
                f"{plugin} gives a {symbol} outside the usual range of {low:g} to {high:g}",
                "Check its formula. It must return a plain coefficient: no force, no percentage.",
                size=f"{symbol} = {span(values, '.4g')}",
            )
            return  # each step follows from those before it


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
            f"on open shafts the ship has the model's wake, so the wake of {method} is not used",
            'The result has that wake as w_ship_uncapped. For skegs, set stern = "twin-skeg".',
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
            "Check the readings of that run, or extend the open-water table.",
            size=f"{lost.sum()} at {span(speed[lost], '.4g')} m/s",
        )
