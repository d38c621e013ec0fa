"""A method on real cases, beside the default method of its step."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import as_array, span
from wakescale.base.errors import InputError
from wakescale.base.findings import Reason
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import compare_case
from wakescale.records.case import Case
from wakescale.records.methods import Entry, Methods
from wakescale.records.results import Result
from wakescale.records.steps import WAKE
from wakescale.registry.guard import Installed


class Difference(NamedTuple):
    text: str
    has_failed: bool = False


def differences(plugin: Installed[Any], cases: dict[str, Case]) -> Iterator[Difference]:
    """One for each case. Every other step has its default, and so has each parameter."""
    step, name = plugin.declaration.step, plugin.declaration.name
    own = Entry(wake=name)
    if step is not WAKE:
        own = Entry(wake=WAKE.default, settings={step.setting: name})
    usual = Entry(wake=WAKE.default, settings={} if step is WAKE else {step.setting: step.default})
    methods = Methods(entries={"default": usual, "checked": own})
    for title, case in cases.items():
        try:
            results = compare_case(case, StudyLog(methods, plugin.registry)).results
        except InputError as error:
            yield Difference(f"They were not run, because {error.cause}.")
            return
        yield _difference(title, results)


def _difference(title: str, results: list[Result]) -> Difference:
    default = {x.configuration: x for x in results if x.method == "default"}
    checked = [x for x in results if x.method == "checked"]
    for result in checked:
        if any(cause.kind is Reason.PLUGIN_FAILED for cause in result._causes):
            return Difference(f"FAIL  {title}: {result.reason}", True)
    power, saving = [], []
    for result in checked:
        other = default[result.configuration]
        if result.size and result.size == other.size:
            key = "delivered_power_kw" if "rpm" in result.columns else "effective_power_kw"
            power += (100 * (result[key] / other[key] - 1)).tolist()
            if "saving_percent" in result.columns:
                saving += (result["saving_percent"] - other["saving_percent"]).tolist()
    parts = [
        f"{what} {span(as_array(values).round(2) + 0.0, '+.2f')} {unit}"
        for what, values, unit in (("power", power, "%"), ("saving", saving, "percentage points"))
        if np.isfinite(values).any()
    ]
    if skipped := [x for x in checked if not x.size]:
        parts.append(f"{skipped[0].configuration} has no result, because {skipped[0].reason}")
    return Difference(f"{title}: {'; '.join(parts)}")
