"""A comparison's results with their standard errors, and with what their runs give away."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.checks import scatter, suspects
from wakescale.checks.findings import warning_texts
from wakescale.checks.kinds import Check
from wakescale.checks.run_findings import RunAssessment
from wakescale.checks.scatter import Saving
from wakescale.commands.compare.standard_errors import (
    StandardErrors,
    faired,
    faired_factors,
    standard_errors,
)
from wakescale.physics.constants import KNOT
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.sampling import Fairings, fairings
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.records.results import Result

Key = tuple[str, str]  # configuration and entry


@attrs.frozen
class RunReview:
    """Each table is judged once, by the first entry that counts its device as hull."""

    _assessments: Mapping[Key, RunAssessment]
    _asked: Fairings  # of the entries that ask for fairing

    @classmethod
    def of(cls, predictions: Iterable[Prediction]) -> "RunReview":
        analyses: dict[str, PropulsionFactors] = {}
        asked: Fairings = {}

        def add(factors: PropulsionFactors) -> None:
            if factors.baseline:
                add(factors.baseline)
            analyses.setdefault(factors.model.name, factors)

        for prediction in sorted(predictions, key=lambda x: x.model.as_propulsor):
            add(analysis := faired_factors(prediction))
            if prediction.factors.settings.fairing == "smooth":
                asked |= fairings(analysis)
        return cls(suspects.judge(*analyses.values()), asked)

    @property
    def suspect_runs(self) -> list[dict[str, Any]]:
        found = [x.record() for verdict in self._assessments.values() for x in verdict.suspects]
        return sorted(found, key=lambda x: (x["table"], x["row"]))

    def findings(self, model: ModelConfiguration | None = None) -> list[Finding]:
        """All, or those about the tests of a configuration and its baseline."""
        if model is None:
            found = [x for verdict in self._assessments.values() for x in verdict.findings]
            return [*found, *scatter.not_faired(self._asked)]
        found = [
            x
            for (name, _), y in self._assessments.items()
            if name == model.name
            for x in y.findings
        ]
        return found + (self.findings(model.baseline) if model.baseline else [])


@attrs.define
class ScatterReview:
    _models: Mapping[str, ModelConfiguration]
    _predictions: Mapping[Key, Prediction]
    runs: RunReview
    findings: list[Finding]
    _by_result: dict[Key, list[Finding]]
    _errors: dict[Key, StandardErrors] = attrs.Factory(dict)

    @classmethod
    def of(
        cls, models: Mapping[str, ModelConfiguration], predictions: Mapping[Key, Prediction]
    ) -> "ScatterReview":
        runs = RunReview.of(predictions.values())
        by_result = {key: runs.findings(x.model) for key, x in predictions.items()}
        self = cls(models, predictions, runs, runs.findings(), by_result)
        self._errors = self._standard_errors(predictions.values())
        for name in models:
            own = [x for key, x in predictions.items() if key[0] == name]
            if savings := _savings(own, self._errors):
                self.findings += scatter.methods_within_error(name, savings)
                if not self.runs.findings(models[name]):  # or the scatter is their consequence
                    self._advise_fairing(name, own, savings)
        return self

    def finished(self, result: Result) -> Result:
        key = (str(result.configuration), result.method)
        if key not in self._predictions or not result.columns:
            return result
        kept = np.isfinite(self._predictions[key].power.delivered_kw)
        errors = self._errors.get(key) or np.full((2, kept.size), np.nan)
        columns: dict[str, Array] = {}
        for name, values in result.columns.items():
            columns[name] = values
            if name in _CARRIERS:
                columns[f"{name}_standard_error"] = errors[_CARRIERS.index(name)][kept]
        warnings = (*warning_texts(self._by_result[key]), *result.warnings)
        return attrs.evolve(result, columns=columns, warnings=warnings)

    def _standard_errors(self, predictions: Iterable[Prediction]) -> dict[Key, StandardErrors]:
        found = {}
        for prediction, errors in standard_errors(predictions):
            if isinstance(errors, PluginError):
                text = f"{prediction.method.name} has no standard errors, as it cannot take samples"
                self.findings.append(note(Check.NO_STANDARD_ERROR, f"{text}; see check-plugin"))
            else:
                found[prediction.model.name, prediction.method.name] = errors
        return found

    def _advise_fairing(self, name: str, own: list[Prediction], savings: dict[str, Saving]) -> None:
        raw = [
            x
            for x in own
            if x.factors.settings.fairing != "smooth"
            and x.method.name in savings
            and savings[x.method.name].error > scatter.MATTERS
            and faired_factors(x).measured
        ]
        twins = []
        for x in raw:
            method = x.method._replace(extrapolation=faired(x.method.extrapolation))
            with suppress(NotApplicableError, PluginError):
                twins.append(predict(self._models[name], method, x.factors.conditions.speed))
        smooth = _savings(twins, self._standard_errors(twins))
        if any(scatter.is_moved(savings[entry], x) for entry, x in smooth.items()):
            finding = scatter.scatter_matters(name, savings[next(iter(smooth))], smooth)
            self.findings.append(finding)
            for x in raw:
                self._by_result[name, x.method.name].append(finding)


_CARRIERS = ("delivered_power_kw", "saving_percent")  # in the order of `StandardErrors`


def _savings(
    predictions: list[Prediction], errors: Mapping[Key, StandardErrors]
) -> dict[str, Saving]:
    """By entry, at the middle one of the speeds that have a saving with a standard error."""
    found = {}
    for x in predictions:
        own = errors.get((x.model.name, x.method.name))
        known = np.flatnonzero(np.isfinite(own.saving_percent)) if own else np.empty(0, int)
        if own and known.size and (baseline := predict_baseline(x)):
            i = known[known.size // 2]
            saving = saving_percent(x.power.delivered_kw, baseline.power.delivered_kw)
            speed = x.factors.resistance.speed_ship[i] / KNOT
            found[x.method.name] = Saving(
                float(speed), float(saving[i]), float(own.saving_percent[i]), saving
            )
    return found
