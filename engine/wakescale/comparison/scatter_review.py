"""A comparison's results with their errors, their unfaired values and their suspect runs."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.checks import scatter, sparse_baseline
from wakescale.checks.findings import warning_texts
from wakescale.checks.kinds import Check
from wakescale.checks.scatter import Saving
from wakescale.comparison.error_basis import error_basis
from wakescale.comparison.error_sources import faired_factors, with_fairing
from wakescale.comparison.log import StudyLog
from wakescale.comparison.retests import Retest, review_retests
from wakescale.comparison.run_review import RunReview
from wakescale.comparison.speed_errors import speed_effects
from wakescale.comparison.standard_errors import Effects, ResultErrors, result_errors
from wakescale.comparison.total_saving import Legs, total_effects
from wakescale.physics.constants import KNOT
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import HullPrediction, Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.sampling import fairings
from wakescale.records.quantities import ENGINE_SPEEDS, in_order
from wakescale.records.results import Result, error_key

Key = tuple[str, str]  # configuration and method


@attrs.define
class Beside:
    """The further predictions behind one result. Their errors give the ± of its other figures."""

    is_at_power: bool
    legs: Legs | None = None  # of a total saving with several steps
    baseline_at_power: Prediction | None = None
    at_engine_speeds: Prediction | None = None

    @property
    def predictions(self) -> list[Prediction]:
        ends = [end for leg in self.legs or () for end in leg]
        return [
            prediction
            for prediction in (*ends, self.baseline_at_power, self.at_engine_speeds)
            if prediction
        ]


@attrs.define
class ScatterReview:
    _predictions: Mapping[Key, Prediction]
    runs: RunReview
    findings: list[Finding]
    _by_result: dict[Key, list[Finding]]
    _beside: Mapping[Key, Beside]
    _of_power: dict[int, Effects] = attrs.Factory(dict)  # by the id of each prediction
    errors: dict[Key, ResultErrors] = attrs.Factory(dict)
    retests: list[Retest] = attrs.Factory(list)

    @classmethod
    def of(
        cls,
        models: Mapping[str, ModelConfiguration],
        predictions: Mapping[Key, Prediction],
        hulls: Mapping[Key, HullPrediction],
        beside: Mapping[Key, Beside],
    ) -> "ScatterReview":
        runs = RunReview.of(predictions.values(), hulls.values())
        by_result = {
            key: runs.findings(prediction.model) for key, prediction in predictions.items()
        }
        by_result |= {
            key: runs.findings(prediction.hull.tests) for key, prediction in hulls.items()
        }
        self = cls(predictions, runs, runs.findings(), by_result, beside)
        further = [prediction for own in beside.values() for prediction in own.predictions]
        errors = self._errors_of([*predictions.values(), *further])
        self.errors = _by_key(predictions.values(), errors)
        self._of_power = {key: own.power_kw for key, own in errors.items()}
        by_name: dict[str, list[Prediction]] = {}
        for (name, _), prediction in predictions.items():
            by_name.setdefault(name, []).append(prediction)
        for name, own in by_name.items():
            has_runs = _has_saving(own[0].model) and not own[0].model.borrows_factors
            savings = _savings(own, self.errors) if has_runs else {}
            if savings:
                self.findings += scatter.methods_within_error(name, savings)
                if not runs.findings(models[name]):  # or the scatter is their consequence
                    self._advise_fairing(models[name], own, savings)
            if _has_saving(own[0].model):
                first = min(own, key=lambda prediction: prediction.model.as_propulsor)
                error = min((saving.error for saving in savings.values()), default=0.0)
                self._add(sparse_baseline.findings(faired_factors(first), error))
        for retest, found in review_retests(models, predictions.values()):
            self.retests.append(retest)
            self._add(found)
        return self

    def _add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.findings.append(finding)
            for key in (key for key in self._by_result if key[0] in finding.about):
                self._by_result[key].append(finding)

    def finished(self, result: Result, log: StudyLog) -> Result:
        key = (str(result.configuration), result.method)
        if key not in self._by_result or not result.columns:
            return result
        result = attrs.evolve(
            result, warnings=(*warning_texts(log.titled(self._by_result[key])), *result.warnings)
        )
        if key not in self._predictions:
            return result
        prediction, errors = self._predictions[key], self.errors.get(key)
        has_power = np.isfinite(prediction.power.delivered_kw)
        declared = prediction.factors.settings.reproducibility_percent
        power, saving = errors[:2] if errors else (None, None)
        saving = saving if result.baseline else None
        effects = {"delivered_power_kw": power, "saving_percent": saving}
        nothing, columns, more = np.full(has_power.size, np.nan), {}, _unfaired(prediction)
        for name, values in result.columns.items():
            columns[name] = values
            if name in effects:
                own = effects[name]
                columns[f"{name}_standard_error"] = (own.standard_error if own else nothing)[
                    has_power
                ]
                more[f"{name}_uncertainty"] = own.uncertainty(declared) if own else nothing
        beside = self._beside[key]
        total = saving if beside.legs is None else total_effects(beside.legs, self._of_power)
        further = {"total_saving_percent": total}
        if beside.is_at_power:
            speed, before = self._of_speed(prediction), self._of_speed(beside.baseline_at_power)
            further["speed_kn"] = speed
            if "speed_gain_kn" in columns:
                further["speed_gain_kn"] = speed.less(before) if speed and before else None
        for name, own in further.items():
            more[error_key(name)] = own.uncertainty(declared) if own else nothing
        columns |= {name: more[name][has_power] for name in in_order(more)}
        if "speed_gain_kn" in further:
            gain = error_key("speed_gain_kn")
            columns[gain] = np.where(np.isnan(columns["speed_gain_kn"]), np.nan, columns[gain])
        details = dict(result.details)
        if errors and has_power.any():
            details["error_basis"] = error_basis(prediction, errors, saving)
        if of_engine := self._of_speed(beside.at_engine_speeds):
            details["engine"] = _with_speed_errors(
                details["engine"], of_engine.uncertainty(declared)
            )
        return attrs.evolve(result, columns=columns, details=details)

    def _of_speed(self, prediction: Prediction | None) -> Effects | None:
        if prediction is None or id(prediction) not in self._of_power:
            return None
        return speed_effects(prediction, self._of_power[id(prediction)])

    def _errors_of(self, predictions: Iterable[Prediction]) -> dict[int, ResultErrors]:
        """By the id of each prediction."""
        found = {}
        for prediction, errors in result_errors(
            {id(prediction): prediction for prediction in predictions}.values()
        ):
            if isinstance(errors, PluginError):
                text = f"{prediction.method.name} has no standard errors, as it cannot take samples"
                text += "; run check-plugin on its plugin to see the reason"
                self.findings.append(note(Check.NO_STANDARD_ERROR, text))
            else:
                found[id(prediction)] = errors
        return found

    def _advise_fairing(
        self, model: ModelConfiguration, own: list[Prediction], savings: dict[str, Saving]
    ) -> None:
        raw = [
            prediction
            for prediction in own
            if prediction.factors.settings.fairing != "smooth"
            and prediction.method.name in savings
            and savings[prediction.method.name].error > scatter.MATTERS
            and faired_factors(prediction).measured
        ]
        faired = []
        for prediction in raw:
            method = prediction.method._replace(
                extrapolation=with_fairing(prediction.method.extrapolation, "smooth")
            )
            with suppress(NotApplicableError, PluginError):
                faired.append(predict(model, method, prediction.factors.conditions.speed))
        smooth = _savings(faired, _by_key(faired, self._errors_of(faired)))
        if any(scatter.is_moved(savings[key], saving) for key, saving in smooth.items()):
            first = next(iter(smooth))
            finding = scatter.scatter_matters(model.name, savings[first], first, smooth[first])
            self.findings.append(finding)
            for prediction in raw:
                self._by_result[model.name, prediction.method.name].append(finding)


def _by_key(
    predictions: Iterable[Prediction], errors: Mapping[int, ResultErrors]
) -> dict[Key, ResultErrors]:
    return {
        (prediction.model.name, prediction.method.name): errors[id(prediction)]
        for prediction in predictions
        if id(prediction) in errors
    }


def _has_saving(model: ModelConfiguration) -> bool:
    return model.setup.baseline is not None


def _saving(prediction: Prediction) -> Array:
    with suppress(NotApplicableError, PluginError):  # the baseline's own result says why
        if _has_saving(prediction.model) and (baseline := predict_baseline(prediction)):
            return saving_percent(prediction.power.delivered_kw, baseline.power.delivered_kw)
    return np.full(prediction.power.delivered_kw.shape, np.nan)


def _unfaired(prediction: Prediction) -> dict[str, Array]:
    """What a faired result would be without fairing."""
    method = prediction.method
    if not any(fairing and fairing.is_faired for fairing in fairings(prediction.tested).values()):
        return {}
    method = method._replace(extrapolation=with_fairing(method.extrapolation, "none"))
    try:
        raw = predict(prediction.model, method, prediction.factors.conditions.speed)
    except (NotApplicableError, PluginError):
        return {}
    values = {"rpm_measured": raw.power.rpm, "delivered_power_kw_measured": raw.power.delivered_kw}
    return values | {"saving_percent_measured": _saving(raw)} if _has_saving(raw.model) else values


def _with_speed_errors(figures: Mapping[str, Any], errors: Array) -> dict[str, Any]:
    """The engine's figures, with the ± of the speeds that the tests reach."""
    reached = [key for key in ENGINE_SPEEDS if figures[key] is not None]
    pairs = zip(reached, errors.tolist(), strict=True)
    return {**figures, **{error_key(key): error for key, error in pairs if math.isfinite(error)}}


def _savings(
    predictions: list[Prediction], errors: Mapping[Key, ResultErrors]
) -> dict[str, Saving]:
    """By method, at the middle one of the speeds that have a saving with a standard error."""
    found = {}
    for prediction in predictions:
        own = errors.get((prediction.model.name, prediction.method.name))
        error = own.saving_percent.standard_error if own and own.saving_percent else np.empty(0)
        if (known := np.flatnonzero(np.isfinite(error))).size:
            i, saving = known[known.size // 2], _saving(prediction)
            speed = prediction.factors.resistance.speed_ship[i] / KNOT
            found[prediction.method.name] = Saving(
                float(speed), float(saving[i]), float(error[i]), saving
            )
    return found
