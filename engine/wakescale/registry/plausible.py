"""Whether what a plugin returned can be that step's result, by the ranges in the table of steps."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array, first_sample, middle, span
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.plugin.declaration import DECLARATIONS
from wakescale.plugin.inputs import Inputs, calls_on
from wakescale.records.steps import StepResult
from wakescale.registry.guard import Installed

_FACTORS = {10: "10 times the value", 100: "the value in percent", 1000: "1000 times the value"}


class Implausible(NamedTuple):
    found: str  # such as "C_A = 0.2"
    usual: str  # the range, in words
    likely_cause: str
    is_impossible: bool


def implausible_results(plugin: Installed[Any], x: Inputs) -> Iterator[Implausible]:
    """Of the plugin's latest call with `x`.

    Nothing is found if the step's default method leaves the range too. The input is then the
    cause, and the checks on the case name that input.
    """
    results = plugin.declaration.step.results
    for index, result in enumerate(results):
        own = _values(calls_on(x)[plugin.declaration].value, index, len(results))
        if not (excess := _excess(own, result, x)):
            continue
        default = _by_default(plugin, x, index)
        if default is not None and _excess(default, result, x):
            continue
        times = f" times {result.over}" if result.over else ""
        yield Implausible(
            f"{result.symbol} = {span(own, '.4g')}",
            f"{result.low:g} to {result.high:g}{times}",
            _likely_cause(own, default, result, x),
            excess > result.margin,
        )


def refuse_impossible(plugin: Installed[Any], x: Inputs) -> None:
    for wrong in implausible_results(plugin, x):
        if wrong.is_impossible:
            cause = f"{wrong.found} is far outside {wrong.usual}. {wrong.likely_cause}"
            raise plugin.wrong_result(cause.rstrip("."))


def _values(returned: Any, index: int, count: int) -> Array:
    """Of several samples, the first stands for all."""
    value = returned[index] if count > 1 else returned
    return first_sample(
        np.atleast_1d(as_array(np.ma.filled(value, np.nan) if hasattr(value, "mask") else value))
    )


def _excess(values: Array, result: StepResult, x: Inputs) -> float:
    """How far the values lie outside the range, in widths of that range."""
    if result.over:  # a curve is compared where it is largest, as it passes through zero
        reference = first_sample(vars(x)[result.over])
        values = np.where(reference > 0.5 * np.nanmax(reference), values / reference, np.nan)
    known = values[np.isfinite(values)]
    beyond = np.maximum(result.low - known, known - result.high)
    return float(beyond.max(initial=0.0)) / (result.high - result.low)


def _by_default(plugin: Installed[Any], x: Inputs, index: int) -> Array | None:
    step = plugin.declaration.step
    with suppress(InputError, NotApplicableError, PluginError):
        default = plugin.registry.get(DECLARATIONS[step], step.default)
        return _values(default.call(x.unread()), index, len(step.results))
    return None


def _likely_cause(own: Array, default: Array | None, result: StepResult, x: Inputs) -> str:
    """The usual mistakes are a factor of 10, 100 or 1000. The default's size tells them apart."""
    factors = [factor for factor in _FACTORS if not _excess(own / factor, result, x)]
    if not factors:
        return "Check its formula. It must return a plain coefficient: no force, no percentage."
    if default is not None and np.any(default):
        ratio = middle(np.abs(own[np.isfinite(own)])) / float(np.nanmax(np.abs(default)))
        factors.sort(key=lambda factor: abs(np.log(ratio / factor)))
    return f"The formula probably returns {_FACTORS[factors[0]]}."
