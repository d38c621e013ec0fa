"""Suspect runs and unfaired tests, for the predictions of a command."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from wakescale.base.findings import Finding
from wakescale.checks import scatter, suspects
from wakescale.checks.run_findings import RunAssessment
from wakescale.comparison.error_sources import faired_factors, with_fairing
from wakescale.comparison.scatter_of_tests import ScatterOfTest, scatter_of_tests
from wakescale.physics.speed_series import TestKey
from wakescale.pipeline import HullPrediction, Prediction
from wakescale.pipeline.configurations import HullTests, ModelConfiguration, resting_on
from wakescale.pipeline.resistance import ResistanceAnalysis, analyse_resistance
from wakescale.pipeline.sampling import Fairings, fairings
from wakescale.pipeline.self_propulsion import PropulsionFactors

_TABLES = ("resistance", "resistance_unappended", "propulsion")


@attrs.frozen
class RunReview:
    """Each table is judged once, by the first method that counts its device as hull."""

    _assessments: Mapping[TestKey, RunAssessment]
    _asked: Fairings  # of the methods that ask for fairing
    _analyses: list[PropulsionFactors]
    _hulls: list[ResistanceAnalysis]  # of the configurations with a resistance test only

    @classmethod
    def of(
        cls, predictions: Iterable[Prediction], hulls: Iterable[HullPrediction] = ()
    ) -> "RunReview":
        analyses: dict[str, PropulsionFactors] = {}
        asked: Fairings = {}

        for prediction in sorted(predictions, key=lambda prediction: prediction.model.as_propulsor):
            analysis = faired_factors(prediction)
            for name, factors in reversed(resting_on(analysis).items()):  # a baseline comes first
                analyses.setdefault(name, factors)
            if prediction.factors.settings.fairing == "smooth":
                asked |= fairings(analysis)
        towed: dict[str, ResistanceAnalysis] = {}
        for alone in hulls:
            hull = analyse_resistance(
                alone.hull.tests, with_fairing(alone.method.extrapolation, "smooth")
            )
            towed.setdefault(hull.tests.name, hull)
            if alone.method.extrapolation.settings.fairing == "smooth":
                asked |= {
                    hull.tests.key(test): curve.series.fairing if curve.series else None
                    for test, curve in hull.curves.items()
                }
        tests = list(analyses.values()), list(towed.values())
        return cls(suspects.judge(*tests), asked, *tests)

    @property
    def scatter(self) -> list[ScatterOfTest]:
        return scatter_of_tests(self._analyses, self._hulls)

    @property
    def suspect_runs(self) -> list[dict[str, Any]]:
        found = [
            suspect.record()
            for assessment in self._assessments.values()
            for suspect in assessment.suspects
        ]
        return sorted(found, key=lambda suspect: (suspect["table"], suspect["row"]))

    def findings(self, model: ModelConfiguration | HullTests | None = None) -> list[Finding]:
        """All findings, or those about the tests on which a configuration rests."""
        if model is None:
            found = [
                finding
                for assessment in self._assessments.values()
                for finding in assessment.findings
            ]
            return [*found, *scatter.not_faired(self._asked)]
        names = resting_on(model) if isinstance(model, ModelConfiguration) else model.setup.chain
        return [
            finding
            for name in names
            for table in _TABLES
            for finding in self._assessments.get((name, table), RunAssessment()).findings
        ]
