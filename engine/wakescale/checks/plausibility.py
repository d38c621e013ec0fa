"""Runs the plausibility checks. Each subject has its own module."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakescale.base.findings import Finding, note
from wakescale.checks import (
    campaign,
    difference_effects,
    given_form_factor,
    hull,
    hull_methods,
    inheritance,
    input_errors,
    methods,
    open_water,
    particulars,
    prohaska,
    propulsion,
    series,
    settings,
    water,
)
from wakescale.checks.differences import differences
from wakescale.checks.kinds import Check
from wakescale.checks.propulsion import wake_findings
from wakescale.pipeline import Analysis, Prediction
from wakescale.pipeline.configurations import HullTests, ModelConfiguration, resolve_hulls
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.records.case import Case
from wakescale.records.measurements import PropulsionTest

__all__ = ["findings", "screen", "wake_findings"]

CAVEAT = "Caveat:"
_SIZES = (Check.MODEL_SIZE, Check.MAIN_DIMENSION, Check.SCALE_RANGE)


def screen(case: Case, models: Mapping[str, ModelConfiguration]) -> list[Finding]:
    """Check the case as a whole, before any method runs."""
    hulls = resolve_hulls(case)
    found = [*_caveats(case), *particulars.uncertainties(case)]
    found += (x._replace(about=tuple(hulls)) for x in water.findings(case))
    for name, tests in hulls.items():
        model = models.get(name)
        touched = case._campaign.resting_on([name])
        with np.errstate(all="ignore"):
            found += (x._replace(about=touched) for x in _inputs(case, tests, model))
        own = list(inheritance.findings(case, tests, model))
        if model:
            own += campaign.findings(case._campaign, model.setup, model.configuration)
        found += (x._replace(about=(name,)) for x in own)
        found += (x.finding for x in differences(model)) if model else ()
    return [x._replace(of_case=True) for x in found]


def _caveats(case: Case) -> Iterator[Finding]:
    for paragraph in case.notes.split("\n\n"):
        if (text := " ".join(paragraph.split())).startswith(CAVEAT):
            yield note(Check.CAVEAT, text.removeprefix(CAVEAT).strip(" ."))


def _inputs(case: Case, tests: HullTests, model: ModelConfiguration | None) -> list[Finding]:
    own, found = case.configurations[tests.name], list(particulars.findings(case, tests))
    if model is None:
        return [*found, *input_errors.hull_findings(tests), *water.findings(own, tests.name)]
    propulsor = model.propulsor
    if not any(x.kind in _SIZES for x in found):  # with a wrong size, the rate may be right
        for test in (own.propulsion, own.load_variation):
            if isinstance(test, PropulsionTest):
                input_errors.check_rate(model, test)
    for curves in (propulsor.test, propulsor.low, own.unit_open_water, *propulsor.series):
        found += open_water.sizes(propulsor, curves) if curves else ()
    if model.borrows_factors:
        return [*found, *water.findings(own, model.name)]
    found += input_errors.findings(model)
    return [*found, *water.findings(own, model.name), *water.seasons(model)]


def findings(analysis: Analysis, case: Case | None = None) -> Iterator[Finding]:
    """All findings about one prediction. If the case is given, those about its saving too.

    It raises PluginError if a plugin's result describes no ship.
    """
    method, name = analysis.method, analysis.setup.name
    of_methods = list(methods.findings(analysis))
    if isinstance(analysis, Prediction):
        tested = analysis.tested
        of_tests = [
            *_of_tests(tested),
            *(propulsion.lost_speeds(tested) if analysis.factors is not tested else ()),
        ]
        of_propeller = [
            *series.findings(analysis),
            *campaign.propelling_device(analysis),
            *campaign.held_step(analysis),
            *wake_findings(analysis.wake, method.name, tested.settings),
        ]
    else:
        of_tests, of_propeller = list(hull.findings(analysis.hull, analysis.resistance)), []
    of_settings = [*settings.findings(analysis), *hull_methods.findings(analysis)]
    for x in (*of_tests, *of_settings, *of_methods, *of_propeller):
        size = f"{x.size} under {method.name}" if x.kind == Check.TOW_FORCE else x.size
        yield x._replace(where=x.where or ("" if x.is_note else name), size=size, about=(name,))
    if case is not None:
        yield from prohaska.fullness_findings(analysis.hull, analysis.resistance)
        yield from given_form_factor.findings(analysis)
        if isinstance(analysis, Prediction):
            yield from difference_effects.findings(analysis, case)


@shared
def _of_tests(tested: PropulsionFactors) -> list[Finding]:
    is_scaled = tested.hull.extrapolation.is_on("propeller_scaling")
    return [
        *hull.findings(tested.hull, tested.resistance),
        *open_water.findings(tested.model.propulsor, tested.open_water, is_scaled),
        *(() if tested.model.borrows_factors else propulsion.findings(tested)),
    ]
