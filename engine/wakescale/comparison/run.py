"""Every configuration by every method: at the tested speeds, at given speeds, or at a power."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array, span
from wakescale.base.errors import InputError, NotApplicableError, PluginError, located
from wakescale.base.findings import Finding, note
from wakescale.base.validation import POSITIVE
from wakescale.checks import plausibility
from wakescale.checks.device_drag import with_drag_effect
from wakescale.checks.failures import with_points
from wakescale.checks.given_form_factor import once_for_each_hull
from wakescale.checks.kinds import Check
from wakescale.checks.methods import refuse_impossible_results
from wakescale.comparison.at_power import speeds_at_power
from wakescale.comparison.columns import columns, plugin_details
from wakescale.comparison.engine import delivered_at_mcr, engine_figures, with_merged_margins
from wakescale.comparison.log import StudyLog, blank_result
from wakescale.comparison.retests import Retest
from wakescale.comparison.run_review import RunReview
from wakescale.comparison.scatter_review import Beside, ScatterReview
from wakescale.comparison.standard_errors import ResultErrors
from wakescale.comparison.total_saving import predict_legs, total_saving_percent
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import within_speeds
from wakescale.physics.powering import saving_percent
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline import (
    Analysis,
    HullPrediction,
    Prediction,
    predict,
    predict_baseline,
    predict_hull,
)
from wakescale.pipeline.blockage import correct_blockage, correct_hull_blockage
from wakescale.pipeline.configurations import (
    ModelConfiguration,
    resolve,
    resolve_hulls,
    resolve_with_power,
)
from wakescale.pipeline.sharing import Work, shared_work
from wakescale.pipeline.uses import credits
from wakescale.records.case import Case
from wakescale.records.measurements import Source
from wakescale.records.results import Result, index_at, unfinished
from wakescale.registry.entries import BrokenEntry, PredictionMethod, settings_used


def compare_case(
    case: Case,
    log: StudyLog,
    speed_kn: Sequence[float] = (),
    power_kw: Sequence[float] = (),
    mcr_percent: Sequence[float] = (),
) -> "Comparison":
    speeds, powers = _targets(speed_kn, "speed"), _targets(power_kw, "power")
    ratings = _targets(mcr_percent, "mcr_percent")
    if speeds.size and (powers.size or ratings.size):
        raise InputError("both a speed and a power are given", "Give one of them.")
    if ratings.size:
        if powers.size:
            raise InputError("both a power and a percentage of MCR are given", "Give one of them.")
        powers = delivered_at_mcr(case, ratings, log)
    entries = log.entries(case)
    if powers.size:
        resolve_with_power(case)
    with located(case.file), shared_work() as work:
        comparison = Comparison(case, log, speeds, powers, resolve(case), entries, work)
        comparison.mcr_percent = ratings.tolist()
        comparison._run()
    return comparison


@attrs.define(eq=False)
class Comparison:
    """A case that has been run. `predictions` keeps the stages behind each result."""

    case: Case
    log: StudyLog
    speed_kn: Array
    power_kw: Array
    models: dict[str, ModelConfiguration]
    entries: list[PredictionMethod | BrokenEntry]
    work: Work
    results: list[Result] = attrs.Factory(list)
    predictions: dict[tuple[str, str], Prediction] = attrs.Factory(dict)
    findings: dict[tuple[str, str], list[Finding]] = attrs.Factory(dict)
    hull_predictions: dict[tuple[str, str], HullPrediction] = attrs.Factory(dict)
    errors: dict[tuple[str, str], ResultErrors] = attrs.Factory(dict)
    retests: list[Retest] = attrs.Factory(list)
    runs: RunReview = attrs.Factory(lambda: RunReview.of(()))
    mcr_percent: list[float] = attrs.Factory(list)  # where `power_kw` was asked for in this way
    _beside: dict[tuple[str, str], Beside] = attrs.Factory(dict)
    _unreached: list[Finding] = attrs.Factory(list)

    def at_speed(self, names: Sequence[str], speed_kn: float) -> "Comparison":
        """This comparison if it has these configurations at the speed, and else a new one."""
        own = [result for result in self.results if result.configuration in names and result.size]
        if all(index_at(result, "speed_kn", speed_kn) is not None for result in own):
            return self
        return self.again(names, speed_kn=[speed_kn]) or self

    def again(
        self, names: Iterable[str], speed_kn: Sequence[float] = (), power_kw: Sequence[float] = ()
    ) -> "Comparison | None":
        """These configurations at other speeds or powers, without any findings for the user.

        It is None if the tests do not reach them.
        """
        log = attrs.evolve(self.log, findings=[], files=[], errors=[], unfit={})
        case = attrs.evolve(self.case._only(list(names)), engine=None)  # its figures take long
        with suppress(InputError):
            return compare_case(case, log, speed_kn, power_kw)
        return None

    def saving_difference_uncertainty(self, first: str, second: str, method: str) -> Array:
        """The uncertainty of the difference between two designs, in percent of their power.

        It is given at the speeds of `first`, each with the nearest speed of `second`. Errors that
        both share cancel. It is NaN where the errors are not known.
        """
        pair = [self.predictions[name, method] for name in (first, second)]
        ours, theirs = (prediction.factors.resistance.speed_ship for prediction in pair)
        nearest = np.abs(ours[:, None] - theirs).argmin(axis=1)
        effects = []
        for prediction, chosen in zip(pair, (np.arange(ours.size), nearest), strict=True):
            errors = self.errors.get((prediction.model.name, method))
            if errors is None or (
                prediction.model.borrows_factors and errors.saving_percent is None
            ):
                return np.full(ours.size, np.nan)
            relative = errors.power_kw.mapped(
                partial(np.multiply, 100 / prediction.power.delivered_kw)
            )
            effects.append(relative.mapped(partial(np.take, indices=chosen, axis=1)))
        return (
            effects[0]
            .less(effects[1])
            .uncertainty(pair[0].factors.settings.reproducibility_percent)
        )

    def _run(self) -> None:
        case, log = self.case, self.log
        log.findings += plausibility.screen(case, self.models)
        self._check_speeds()
        start = len(log.findings)
        results = [
            log.attempt(method, blank_result(case, name, method.name), partial(self._result, name))
            for name in case.configurations
            for method in self.entries
        ]
        log.findings[start:] = with_merged_margins(log.findings[start:], results)
        if self._unreached and not any(result.size for result in results):
            remedy = "Nothing is extrapolated; give a power in that range."
            raise InputError(self._unreached[0].cause, remedy)
        with np.errstate(all="ignore"):
            review = ScatterReview.of(
                self.models, self.predictions, self.hull_predictions, self._beside
            )
            self.results = [review.finished(result, log) for result in results]
        self.errors, self.retests = review.errors, review.retests
        log.findings[:0] = review.findings
        self.runs = review.runs
        self._check_friction_lines()
        log.findings[:] = [
            with_drag_effect(finding, self.predictions.values())
            for finding in once_for_each_hull(log.findings)
        ]

    def _result(self, name: str, method: PredictionMethod, blank: Result) -> Result:
        speed, unreached = self._speeds(name, method)
        if unreached and speed is not None and not np.isfinite(speed).any():
            self._unreached.append(unreached)
            return unfinished(blank, "failed", unreached)
        analysis: Analysis
        if name in self.models:
            analysis = predict(
                self.models[name], method, None if speed is None else speed[np.isfinite(speed)]
            )
        else:
            analysis = predict_hull(resolve_hulls(self.case)[name], method, speed)
        start = len(self.log.findings)
        self.log.findings += list(plausibility.findings(analysis, self.case))
        parameters, details = method.parameters, plugin_details(analysis)
        more: dict[str, Real] = {}
        if isinstance(analysis, Prediction):
            self.predictions[name, method.name] = analysis
            beside = self._beside[name, method.name] = Beside(is_at_power=bool(self.power_kw.size))
            parameters, more = analysis.wake.parameters, self._savings(analysis, speed, beside)
            engine, warnings, beside.at_engine_speeds = engine_figures(
                self.case.engine, self.models[name], method
            )
            self.log.findings += warnings
            details |= engine
        else:
            self.hull_predictions[name, method.name] = analysis
        values = columns(analysis, **more)
        if self.speed_kn.size:
            values["speed_kn"] = self.speed_kn
        settings = settings_used(method, parameters, analysis.setup.loading)
        blank = attrs.evolve(blank, settings=settings, plugins=credits(analysis), details=details)
        result = with_points(blank, analysis, values)
        self._check_gaps(result, has_saving="saving_percent" in more)
        self.findings[name, method.name] = self.log.findings[start:]
        return unfinished(result, "failed", unreached) if unreached else result

    def _speeds(self, name: str, method: PredictionMethod) -> tuple[Array | None, Finding | None]:
        """The model speeds that were asked for, and why any is NaN. None means the tested ones."""
        if self.speed_kn.size:
            return self.speed_kn * KNOT / speed_ratio(self.case._campaign[name].ship.scale), None
        if not self.power_kw.size:
            return None, None
        if name not in self.models:
            raise NotApplicableError("a delivered power needs a self-propulsion test")
        refuse_impossible_results(predict(self.models[name], method))
        return speeds_at_power(self.models[name], method, self.power_kw)

    def _savings(
        self, prediction: Prediction, speed: Array | None, beside: Beside
    ) -> dict[str, Real]:
        """The step's saving, the total saving, and at a power the speed that is gained."""
        model, method = prediction.model, prediction.method
        found = self._saving(prediction) if model.setup.baseline else {}
        if found and self.power_kw.size and model.baseline and speed is not None:
            base_speed = speeds_at_power(model.baseline, method, self.power_kw)[0]
            gain = model.ship_knots(speed) - model.baseline.ship_knots(base_speed)
            found["speed_gain_kn"] = gain[np.isfinite(speed)]
            base_speed = base_speed[np.isfinite(speed)]
            if np.isfinite(base_speed).any():  # any speed serves where there is no gain
                base_speed = np.where(np.isfinite(base_speed), base_speed, np.nanmax(base_speed))
                beside.baseline_at_power = predict(model.baseline, method, base_speed)
        found["total_saving_percent"] = found.get("saving_percent", np.nan)
        if model.setup.has_earlier_steps:
            legs = beside.legs = predict_legs(prediction, self.models)
            found["total_saving_percent"] = total_saving_percent(legs) if legs else np.nan
        return found

    def _saving(self, prediction: Prediction) -> dict[str, Real]:
        try:
            if baseline := predict_baseline(prediction):
                refuse_impossible_results(baseline)
        except (NotApplicableError, PluginError):
            text = (
                f'{prediction.method.name} gives no saving for "{prediction.model.name}", because '
                "it has no result for the baseline"
            )
            self.log.findings.append(note(Check.GAP, text))
            return {}  # the baseline's own result gives the reason
        if baseline is None:
            return {}
        power = baseline.power.delivered_kw
        saving = saving_percent(prediction.power.delivered_kw, power)
        return {"baseline_power_kw": power, "saving_percent": saving}

    def _check_speeds(self) -> None:
        if not self.speed_kn.size:
            return
        models = []
        for entry, model in product(self.entries, self.models.values()):
            if isinstance(entry, PredictionMethod):
                with suppress(NotApplicableError, PluginError):  # its result will say so
                    model = correct_blockage(model, entry.extrapolation)
            models.append(model)
        ranges = [model.ship_knots(model.propulsion.speed_m_s) for model in models]
        for hull in (
            tests for name, tests in resolve_hulls(self.case).items() if name not in self.models
        ):
            for entry in self.entries:
                corrected = hull
                if isinstance(entry, PredictionMethod):
                    with suppress(NotApplicableError, PluginError):
                        corrected = correct_hull_blockage(hull, entry.extrapolation)[0]
                ranges.append(corrected.test.speed_m_s * speed_ratio(hull.ship.scale) / KNOT)
        tested = np.concatenate(ranges)
        for speed in self.speed_kn[~within_speeds(tested, self.speed_kn)]:
            raise InputError(
                f"{speed:g} kn is outside the tested speeds, and nothing is extrapolated",
                f"The tests cover {span(tested, '.2f')} kn.",
            )

    def _check_gaps(self, result: Result, *, has_saving: bool) -> None:
        gaps = {
            "service_rpm": (
                "the service point is outside the open-water table",
                "Extend the table.",
            ),
            "speed_gain_kn": (
                "the baseline was not tested at this power, so no speed gain is given",
                "Choose a power that the configuration and its baseline both reach.",
            ),
        }
        if has_saving and result.size and np.isfinite(result["saving_percent"]).all():
            cause = "an earlier step has no result at a speed, so no total saving is given there"
            if self._beside[str(result.configuration), result.method].legs:
                gaps["total_saving_percent"] = (cause, "Test all the steps at the same speeds.")
        if has_saving:
            cause = "the baseline has no result at a speed, so no saving is given there"
            gaps["saving_percent"] = (cause, "Test both at the same speeds.")
        for key, (cause, remedy) in gaps.items():
            if key in result.columns and (missing := np.isnan(result[key])).any():
                places = np.flatnonzero(missing)
                stretches = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
                speeds = (
                    " and ".join(span(result["speed_kn"][stretch], ".2f") for stretch in stretches)
                    + " kn"
                )
                self.log.findings.append(
                    Finding(Check.GAP, cause, remedy, str(result.configuration), speeds)
                )

    def _check_friction_lines(self) -> None:
        hulls = [prediction.hull for prediction in self.predictions.values()] + [
            prediction.hull for prediction in self.hull_predictions.values()
        ]
        given = [hull.extrapolation for hull in hulls if hull.prohaska is None]
        given = [
            extrapolation
            for extrapolation in given
            if not extrapolation.is_on("form_factor_method")
        ]
        lines = dict.fromkeys(
            extrapolation["friction_line"].declaration.name for extrapolation in given
        )
        if len(lines) > 1:
            cause = "one form factor is used with several friction lines"
            remedy = (
                "A form factor belongs to the line with which it was fitted. "
                'form_factor = "prohaska" fits one for each line.'
            )
            self.log.findings.append(Finding(Check.FRICTION_LINES, cause, remedy, ", ".join(lines)))


def _targets(values: Sequence[float], name: str) -> Array:
    for value in values:
        POSITIVE.check(value, name)
    return as_array(sorted(set(values)))


def tables_read(case: Case) -> list[Any]:
    """The account of each table: its rows, the rows left out, and the role of each column."""
    tables = [case.open_water, case.open_water_low]
    tables += [table for item in case.configurations.values() for table in vars(item).values()]
    tables += case.open_water_series
    tables += [test for item in case.configurations.values() for test in item.open_water_series]
    sources = [getattr(table, "source", None) for table in tables]
    return [
        {
            "table": source.key,
            "file": source.file,
            "place": source.place,
            "columns": dict(source.columns),
        }
        | {
            "rows": source.rows,
            "runs": source.runs,
            "dates": source.dates,
            "roles": dict(source.roles),
        }
        | {"left_out": [rows._asdict() for rows in source.left_out]}
        for source in sources
        if isinstance(source, Source)
    ]
