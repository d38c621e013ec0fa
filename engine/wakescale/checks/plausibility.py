"""Runs the plausibility checks. Each subject has its own module."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakescale.base.findings import Finding, note
from wakescale.checks import (
    difference_effects,
    hull,
    inheritance,
    input_errors,
    methods,
    open_water,
    particulars,
    propulsion,
    settings,
    water,
)
from wakescale.checks.differences import differences
from wakescale.checks.kinds import Check
from wakescale.checks.propulsion import wake_findings
from wakescale.pipeline import Prediction
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.records.case import Case
from wakescale.records.measurements import PropulsionTest
from wakescale.records.settings import name_of

__all__ = ["findings", "screen", "wake_findings"]

CAVEAT = "Caveat:"
_SIZES = (Check.MODEL_SIZE, Check.MAIN_DIMENSION, Check.SCALE_RANGE)


def screen(case: Case, models: Mapping[str, ModelConfiguration]) -> list[Finding]:
    """Look at the case as a whole, before any method runs."""
    found = [*_caveats(case), *particulars.uncertainties(case)]
    found += (x._replace(about=tuple(models)) for x in water.findings(case))
    for model in models.values():
        touched = tuple(name for name, x in models.items() if model is x or model is x.baseline)
        with np.errstate(all="ignore"):
            found += (x._replace(about=touched) for x in _inputs(case, model))
        found += (
            x._replace(about=(model.name,)) for x in inheritance.findings(case, model, models)
        )
        found += (x.finding for x in differences(model))
    return [x._replace(of_case=True) for x in found]


def _caveats(case: Case) -> Iterator[Finding]:
    for paragraph in case.notes.split("\n\n"):
        if (text := " ".join(paragraph.split())).startswith(CAVEAT):
            yield note(Check.CAVEAT, text.removeprefix(CAVEAT).strip(" ."))


def _inputs(case: Case, model: ModelConfiguration) -> list[Finding]:
    own, propulsor = model.configuration, model.propulsor
    found = list(particulars.findings(case, model))
    if not any(x.kind in _SIZES for x in found):  # or the rate may be right
        for test in (own.propulsion, own.load_variation):
            if isinstance(test, PropulsionTest):
                input_errors.check_rate(model, test)
    for curves in (propulsor.test, propulsor.low, own.unit_open_water, *propulsor.series):
        found += open_water.sizes(propulsor, curves) if curves else ()
    found += input_errors.findings(model)
    return [*found, *water.findings(own, model.name), *water.seasons(model)]


def findings(prediction: Prediction, case: Case | None = None) -> Iterator[Finding]:
    """Everything doubtful about one prediction. With its case, also about its saving."""
    tested, method, name = prediction.tested, prediction.method, prediction.model.name
    found = [
        *_of_tests(tested),
        *(propulsion.lost_speeds(tested) if prediction.factors is not tested else ()),
        *settings.findings(prediction),
        *methods.findings(prediction),
        *wake_findings(prediction.wake, method.name, tested.settings),
    ]
    for x in found:
        size = f"{x.size} under {method.name}" if x.kind == Check.TOW_FORCE else x.size
        yield x._replace(where=x.where or name * (not x.is_note), size=size, about=(name,))
    if case is not None:
        yield from difference_effects.findings(prediction, case)


@shared
def _of_tests(tested: PropulsionFactors) -> list[Finding]:
    is_scaled = name_of(tested.settings.propeller_scaling) != "none"
    return [
        *hull.findings(tested),
        *open_water.findings(tested.model.propulsor, tested.open_water, is_scaled),
        *propulsion.findings(tested),
    ]
