"""Every configuration under every entry: at the tested speeds, at given speeds, or at a power."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array, span
from wakescale.base.errors import InputError, NotApplicableError, PluginError, located
from wakescale.base.validation import POSITIVE
from wakescale.checks import plausibility
from wakescale.checks.failures import with_points
from wakescale.checks.findings import Finding
from wakescale.physics.interpolation import within_speeds
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.blockage import correct_blockage
from wakescale.pipeline.configurations import as_seen_by
from wakescale.pipeline.sharing import shared_work
from wakescale.records.case import Case
from wakescale.records.measurements import Source
from wakescale.records.results import Result, Study
from wakescale.records.settings import name_of
from wakescale.registry.entries import PredictionMethod, settings_used
from wakescale.studies.at_power import speeds_at_power
from wakescale.studies.columns import columns, extras_read
from wakescale.studies.engine import engine_figures
from wakescale.studies.kept import kept_for
from wakescale.studies.log import StudyLog, blank_result
from wakescale.studies.scatter_review import ScatterReview


class Comparison:
    """Runs a case. `predictions` keeps the stages behind each result, for studies that go on."""

    def __init__(
        self,
        case: Case,
        log: StudyLog,
        speed_kn: Sequence[float] = (),
        power_kw: Sequence[float] = (),
    ) -> None:
        self.case = case
        self.log = log
        kept = kept_for(case)
        self.models = kept.models
        self.findings: dict[tuple[str, str], list[Finding]] = {}
        self._unreached: list[str] = []
        self.predictions: dict[tuple[str, str], Prediction] = {}
        self._speed_kn = _targets(speed_kn, "speed")
        self._power_kw = _targets(power_kw, "power")
        if self._speed_kn.size and self._power_kw.size:
            raise InputError("both a speed and a power are given", "Give one of them.")
        self.entries = kept.resumed(log.entries(case))
        with located(case.file), shared_work(kept.work) as self.work:
            log.findings += plausibility.screen(case, self.models)
            self._check_speeds()
            self.results = [
                log.attempt(
                    method, blank_result(case, name, method.name), partial(self._result, name)
                )
                for name in case.configurations
                for method in self.entries
            ]
            self._check_powers()
            with np.errstate(all="ignore"):
                review = ScatterReview(case, self.models, self.predictions)
            self.results = [review.finished(result) for result in self.results]
        kept.keep(self.entries, self.work)
        log.findings[:0] = review.findings
        self._suspect_runs = review.runs.suspect_runs
        self._check_friction_lines()

    def study(self, command: str, **details: Any) -> Study:
        for key, asked in (("at_speed_kn", self._speed_kn), ("at_power_kw", self._power_kw)):
            if asked.size:
                details[key] = asked.tolist()
        details["suspect_runs"] = self._suspect_runs
        return self.log.finish(command, self.results, self.case, details)

    def _result(self, name: str, method: PredictionMethod, blank: Result) -> Result:
        model = as_seen_by(self.models[name], method.wake)
        speed = model.model_speed(self._speed_kn) if self._speed_kn.size else None
        more: dict[str, Real] = {}
        unreached = ""
        if self._power_kw.size:
            speed, unreached = speeds_at_power(self.models[name], method, self._power_kw)
            found = np.isfinite(speed)
            if not found.any():
                self._unreached.append(unreached)
                return attrs.evolve(blank, status="failed", reason=unreached)
            if model.baseline:
                base_speed = speeds_at_power(model.baseline, method, self._power_kw)[0]
                gain = model.ship_knots(speed) - model.baseline.ship_knots(base_speed)
                more["speed_gain_kn"] = gain[found]
            speed = speed[found]

        prediction = self.predictions[name, method.name] = predict(self.models[name], method, speed)
        start = len(self.log.findings)
        self.log.findings += plausibility.findings(prediction, self.case)
        values = columns(prediction, **more, **self._saving(prediction))
        if self._speed_kn.size:
            values["speed_kn"] = self._speed_kn
        settings = settings_used(method, prediction.wake.parameters)
        engine, doubts = engine_figures(self.case.engine, self.models[name], method)
        self.log.findings += doubts
        result = with_points(
            attrs.evolve(blank, settings=settings, details=extras_read(prediction) | engine),
            prediction,
            values,
        )
        self._check_gaps(result)
        self.findings[name, method.name] = self.log.findings[start:]
        if unreached:
            reason = "; ".join(filter(None, [result.reason, unreached]))
            return attrs.evolve(result, status="failed", reason=reason)
        return result

    def _saving(self, prediction: Prediction) -> dict[str, Real]:
        try:
            baseline = predict_baseline(prediction)
        except (NotApplicableError, PluginError):
            return {}  # the baseline's own result gives the reason
        if baseline is None:
            return {}
        power = baseline.power.delivered_kw
        saving = saving_percent(prediction.power.delivered_kw, power)
        return {"baseline_power_kw": power, "saving_percent": saving}

    def _check_speeds(self) -> None:
        if not self._speed_kn.size:
            return
        models = []
        for entry, model in product(self.entries, self.models.values()):
            if isinstance(entry, PredictionMethod):
                with suppress(NotApplicableError, PluginError):  # its result will say so
                    model = correct_blockage(model, entry.extrapolation)
            models.append(model)
        tested = np.concatenate([x.ship_knots(x.propulsion.speed_m_s) for x in models])
        for speed in self._speed_kn[~within_speeds(tested, self._speed_kn)]:
            raise InputError(
                f"{speed:g} kn is outside the tested speeds, and nothing is extrapolated",
                f"The tests cover {span(tested, '.2f')} kn.",
            )

    def _check_powers(self) -> None:
        if self._unreached and not any(x.size for x in self.results):
            raise InputError(
                self._unreached[0], "Nothing is extrapolated; give a power in that range."
            )

    def _check_gaps(self, result: Result) -> None:
        gaps = {
            "service_rpm": (
                "the service point is outside the open-water table",
                "Extend the table.",
            ),
            "speed_gain_kn": (
                "the baseline was not tested at this power, so no speed gain is given",
                "Choose a power that both reach.",
            ),
        }
        if result.baseline:
            cause = "the baseline has no result at a speed, so no saving is given there"
            gaps["saving_percent"] = (cause, "Test both at the same speeds.")
        for key, (cause, remedy) in gaps.items():
            if key in result.columns and (missing := np.isnan(result[key])).any():
                speeds = f"{span(result['speed_kn'][missing], '.2f')} kn"
                self.log.findings.append(
                    Finding("gap", cause, remedy, str(result.configuration), speeds)
                )

    def _check_friction_lines(self) -> None:
        given = [x for x in self.predictions.values() if x.hull.prohaska is None]
        given = [x for x in given if name_of(x.factors.settings.form_factor_method) == "case"]
        lines = dict.fromkeys(x.method.extrapolation.friction_line.declaration.name for x in given)
        if len(lines) > 1:
            cause = "one form factor is used with several friction lines"
            remedy = 'It belongs to the line that it was fitted with; "prohaska" fits it to each.'
            self.log.findings.append(Finding("friction-lines", cause, remedy, ", ".join(lines)))


def _targets(values: Sequence[float], name: str) -> Array:
    for value in values:
        POSITIVE.check(value, name)
    return as_array(sorted(set(values)))


def tables_read(case: Case) -> list[Any]:
    """Which column of which file was taken for what."""
    tables = [case.open_water, case.open_water_low]
    tables += [table for item in case.configurations.values() for table in vars(item).values()]
    tables += case.open_water_series
    tables += [x for item in case.configurations.values() for x in item.open_water_series]
    sources = [getattr(table, "source", None) for table in tables]
    return [
        {"table": x.key, "file": x.file, "place": x.place, "columns": dict(x.columns)}
        for x in sources
        if isinstance(x, Source)
    ]
