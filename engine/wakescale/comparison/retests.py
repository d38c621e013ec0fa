"""Retests: how much the same configuration differs between two test days."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TypedDict

import numpy as np

from wakescale.base.arrays import Array, Mask, as_array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.base.wording import some
from wakescale.checks.kinds import Check
from wakescale.comparison.standard_errors import ResultErrors, result_errors
from wakescale.pipeline import Prediction, predict
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.records.settings import Assumed
from wakescale.registry.entries import PredictionMethod

_BEYOND_CHANCE = 2.0  # standard deviations
_LEAST_DIFFERENCE = 0.1  # percent


class Retest(TypedDict):
    """The retest's power over the original's, less one, averaged over the speeds."""

    configuration: str
    of: str
    difference_percent: float | None
    standard_error_percent: float | None


def review_retests(
    models: Mapping[str, ModelConfiguration], predictions: Iterable[Prediction]
) -> Iterator[tuple[Retest, list[Finding]]]:
    """Each retest at its own tested speeds, by the first method that has a result for it."""
    methods: dict[str, PredictionMethod] = {}
    for prediction in sorted(predictions, key=lambda prediction: prediction.model.as_propulsor):
        methods.setdefault(prediction.model.name, prediction.method)
    for name, method in methods.items():
        if (original := models[name].configuration.retest_of) and original in models:
            with suppress(NotApplicableError, PluginError):  # the original's result says why
                yield _review(models, models[name], models[original], method)


def _review(
    models: Mapping[str, ModelConfiguration],
    model: ModelConfiguration,
    original: ModelConfiguration,
    method: PredictionMethod,
) -> tuple[Retest, list[Finding]]:
    speed = predict(model, method).tested.conditions.speed
    pair = predict(model, method, speed), predict(original, method, model.speed_of(original, speed))
    later, first = (prediction.power.delivered_kw for prediction in pair)
    common = np.isfinite(later + first)
    retest = Retest(
        configuration=model.name,
        of=original.name,
        difference_percent=None,
        standard_error_percent=None,
    )
    if not common.any():
        cause = f'the retest "{model.name}" has no speed in common with "{original.name}"'
        return retest, [Finding(Check.RETEST, cause, "Test both at the same speeds.")]
    difference = retest["difference_percent"] = 100 * float(np.mean((later / first - 1)[common]))
    relative = [
        errors.power_kw.mapped(
            partial(_mean_percent, power=prediction.power.delivered_kw, chosen=common)
        )
        for prediction, errors in result_errors(pair)
        if isinstance(errors, ResultErrors)
    ]
    if len(relative) < 2:
        return retest, []
    effects = relative[0].less(relative[1])
    if effects.is_scatter_known:
        retest["standard_error_percent"] = float(effects.standard_error[0])
    scatter = retest["standard_error_percent"]
    if scatter is None:
        scatter = float(np.hypot(effects.uncertainty(0), effects.size("unseen"))[0])
    declared = method.extrapolation.settings.reproducibility_percent
    if isinstance(declared, Assumed):  # a retest measures the days, and so outweighs an assumption
        declared = 0.0
    expected = math.hypot(scatter, declared * float(effects.size("day")[0]))
    if abs(difference) <= max(_BEYOND_CHANCE * expected, _LEAST_DIFFERENCE):
        return retest, []
    explains = "the scatter and the reproducibility explain" if declared else "the scatter explains"
    cause = (
        f'the test days differ by more than {explains}: the retest "{model.name}" takes '
        f"{abs(difference):.2f} % {'more' if difference > 0 else 'less'} power than "
        f'"{original.name}", where at most {_BEYOND_CHANCE * expected:.2f} % is expected'
    )
    return retest, [_advice(cause, models, model, original, "raise" if declared else "set")]


def _mean_percent(effects: Array, power: Array, chosen: Mask) -> Array:
    return as_array(100 * (effects / power)[:, chosen].mean(axis=1, keepdims=True))


def _advice(
    cause: str,
    models: Mapping[str, ModelConfiguration],
    retest: ModelConfiguration,
    original: ModelConfiguration,
    action: str,
) -> Finding:
    """A warning if a saving may contain the difference between the days, and otherwise a note.

    `action` is what the user should do with `reproducibility_percent`.
    """
    exposed = [
        model.name
        for model in models.values()
        if model.baseline is original
        and model is not retest
        and model.configuration.retest_of != original.name
        and not model.borrows_factors
        and model.setup.day != original.setup.day
    ]
    if exposed:
        names = some(f'"{name}"' for name in exposed)
        change = f'baseline = "{retest.name}"'
        remedy = f"The saving of {names} may contain this difference. " + (
            f"Give {change} to {names}, which the case dates to the day of the retest."
            if all(models[name].setup.day == retest.setup.day for name in exposed)
            else f"If a device was tested on the day of the retest, give it {change}. "
            f"Otherwise {action} reproducibility_percent."
        )
        return Finding(Check.RETEST, cause, remedy, about=(retest.name, *exposed))
    if retest.device:
        savings = "The two savings differ by the same amount. " if retest.setup.baseline else ""
        remedy = (
            f"{savings}{action.capitalize()} "
            "reproducibility_percent, so that the stated uncertainty includes this difference."
        )
        return Finding(Check.RETEST, cause, remedy, about=(retest.name, original.name))
    return note(Check.RETEST, cause)
