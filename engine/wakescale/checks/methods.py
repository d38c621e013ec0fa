"""Checks on the methods of a prediction: their results, their limits and their own warnings."""

from collections.abc import Iterator
from enum import auto

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.findings import Finding, FindingKind, note
from wakescale.checks.kinds import Check
from wakescale.physics.runs import Groups
from wakescale.pipeline import Analysis, Prediction
from wakescale.pipeline.self_propulsion import each_run
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.uses import Use, all_uses, use_of
from wakescale.pipeline.wake import ScaledWake
from wakescale.registry.entries import PredictionMethod
from wakescale.registry.guard import NOT_GIVEN
from wakescale.registry.plausible import implausible_results, refuse_impossible

EFFICIENCY = (0.3, 0.95)  # the usual η_D of a displacement ship; the range is ours


class MethodFinding(FindingKind):
    UNUSUAL_RESULT = auto()


def _in_order(analysis: Analysis) -> list[Use]:
    """The wake method is listed first, but follows from the steps that the settings choose."""
    return [use for _, use in sorted(all_uses(analysis), key=lambda item: item[0] == "wake")]


def refuse_impossible_results(analysis: Analysis) -> None:
    """Raises PluginError if an outside plugin's result describes no ship."""
    for use in () if analysis.method.is_built_in else _in_order(analysis):
        if not use.plugin.provider.built_in:
            refuse_impossible(use.plugin, use.input)


def findings(analysis: Analysis) -> Iterator[Finding]:
    refuse_impossible_results(analysis)
    uses = _in_order(analysis)
    for use in uses:
        yield from _of_call(use)
    unusual = [finding for use in uses for finding in _unusual_results(use)]
    if isinstance(analysis, Prediction):
        unusual += _efficiency(analysis)
        yield from _open_shafts(analysis)
        yield from _lost_runs(analysis)
    yield from unusual[:1]  # each step follows from those before it


def own_findings(wake: ScaledWake, method: PredictionMethod) -> Iterator[Finding]:
    """The same for a wake method that has run by itself."""
    use = use_of(method.wake, wake.input)
    if not method.wake.provider.built_in:
        refuse_impossible(method.wake, wake.input)
    yield from (*_of_call(use), *_unusual_results(use))


def _of_call(use: Use) -> Iterator[Finding]:
    """A plugin's own warnings, and the declared limits that its input breaks."""
    for text in dict.fromkeys(use.call.warnings):
        involved = (use.plugin, *(inner.plugin for inner in use.call.inner))
        is_secret = any(x.declaration.confidential for x in involved)
        cause = f"{use.plugin} says: {text.strip().rstrip('.')}"
        hidden = f"{use.plugin} gave a warning, whose text is confidential" if is_secret else ""
        yield Finding(Check.OWN_WARNING, cause, for_client=hidden)
    for plugin, x in ((use.plugin, use.input), *use.call.inner):
        for finding in limit_findings(plugin.beyond_limits(x)):
            if plugin.declaration.confidential:
                hidden = f"the input is not known to lie within the confidential limits of {plugin}"
                finding = finding._replace(for_client=hidden)
            yield finding


def limit_findings(broken: list[tuple[str, str]]) -> list[Finding]:
    remedy = "The method was not made for this input, so check the result against another method."
    unknown = "Give this input in the case, so that the limit can be checked."
    return [
        Finding(Check.BEYOND_LIMITS, cause, unknown if found == NOT_GIVEN else remedy, size=found)
        for cause, found in broken
    ]


def _unusual_results(use: Use) -> Iterator[Finding]:
    """The built-in formulas leave their ranges only on wrong input, which other checks name."""
    for wrong in () if use.plugin.provider.built_in else implausible_results(use.plugin, use.input):
        symbol = wrong.found.partition(" = ")[0]
        cause = f"{use.plugin} gives a {symbol} outside the usual range of {wrong.usual}"
        yield Finding(MethodFinding.UNUSUAL_RESULT, cause, wrong.likely_cause, size=wrong.found)


def _efficiency(prediction: Prediction) -> Iterator[Finding]:
    """Results that are each plausible may still give no plausible ship together."""
    outside = [x for x in prediction.method.plugins.values() if not x.provider.built_in]
    if not outside:
        return
    resistance, power = prediction.resistance, prediction.power
    effective_kw = resistance.reference_ship * power.ship.ct * resistance.speed_ship / 1e3
    efficiency, (low, high) = effective_kw / power.delivered_kw, EFFICIENCY
    if np.any((efficiency < low) | (efficiency > high)):
        yield Finding(
            MethodFinding.UNUSUAL_RESULT,
            f"with {' and '.join(map(str, outside))}, the propulsive efficiency is outside the "
            f"usual range of {low:g} to {high:g}",
            "Check these formulas. `wakescale predict` shows every intermediate value.",
            size=f"P_E/P_D = {span(efficiency, '.3f')}",
        )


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
