"""Batches of samples, run through the pipeline."""

import gc
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real, as_array
from wakescale.base.errors import PluginError
from wakescale.commands.uncertainty.budget import REDUCED, Budget, scatter_keys
from wakescale.commands.uncertainty.parameters import sampled_stages, sampled_wake
from wakescale.commands.uncertainty.sampling import (
    CURVE_FIT,
    DAYS,
    FAIRING,
    SCATTER,
    TEMPERATURE,
    Sampler,
)
from wakescale.commands.uncertainty.temperatures import with_one_test_warmer
from wakescale.comparison.error_sources import (
    Part,
    error_sources,
    faired_factors,
    form_factor_errors,
)
from wakescale.comparison.run import Comparison
from wakescale.physics.powering import saving_percent
from wakescale.physics.speed_series import USUAL_FACTORS, USUAL_RESISTANCE, TestKey, fair
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.blockage import blockage_gains, with_gains
from wakescale.pipeline.configurations import ModelConfiguration, as_seen_by, resolve
from wakescale.pipeline.sampling import (
    Fairings,
    SeriesErrors,
    fairings,
    with_fixed_fairing,
    with_form_factor_errors,
    with_shifts,
)
from wakescale.pipeline.sharing import shared, shared_work
from wakescale.records.case import Case, Uncertainty
from wakescale.records.measurements import ReducedPropulsion
from wakescale.registry.entries import Extrapolation

BATCH_VALUES = 45_000  # in one array: few enough for the processor's cache
_MOST_VALUES = 1_000_000  # in one array, for a very large table
_BATCHES_KEPT = 12  # in memory, at most
_BIAS_KEPT = 0.99  # of the variance of what fairing may have smoothed away

Key: TypeAlias = tuple[str, str]  # configuration and method
Outputs: TypeAlias = dict[str, Array]


class _Origin(NamedTuple):
    """What the samples of the methods with one extrapolation start from."""

    extrapolation: Extrapolation
    fairings: Fairings
    errors: dict[tuple[TestKey, Part], Array]  # by series, error and speed


_SOURCES: dict[Part, str] = {
    "scatter": SCATTER,
    "assumed": SCATTER,
    "smoothed away": FAIRING,
    "day": DAYS,
}


@attrs.define(eq=False, slots=False)
class Batches:
    """`failures` collects the methods whose plugins cannot take samples.

    `shifts` must be added to the samples of faired methods, to centre them on their results.
    """

    comparison: Comparison
    size: int  # the most samples in one batch
    nominal: dict[Key, Prediction]
    failures: dict[Key, PluginError] = attrs.Factory(dict)
    shifts: dict[Key, Outputs] = attrs.Factory(dict)
    curve_errors: dict[TestKey, Array] = attrs.Factory(dict)
    _origins: dict[Extrapolation, _Origin] = attrs.Factory(dict)
    _per_degree: list[dict[Key, Outputs]] = attrs.Factory(list)  # of each test's temperature

    @classmethod
    def prepare(cls, comparison: Comparison, budget: Budget) -> "Batches":
        """Choose the fairing that the samples of each test go through."""
        case, results = (
            comparison.case,
            [x for x in comparison.results if "rpm" in x.columns and x.size],
        )
        tables = [x for item in case.configurations.values() for x in vars(item).values()]
        runs = [getattr(table, "speed_m_s", np.empty(1)).size for table in tables]
        size = max(
            BATCH_VALUES // max(*runs, *(x.size for x in results), 8),
            min(50, _MOST_VALUES // max(runs)),
        )
        keys = [(str(x.configuration), x.method) for x in results]
        self = cls(comparison, size, {key: comparison.predictions[key] for key in keys})
        for extrapolation in dict.fromkeys(x.method.extrapolation for x in self.nominal.values()):
            self._add_origin(extrapolation, budget)
        if budget.sizes.temperature_c:
            self._add_temperatures(budget.sizes.temperature_c)
        return self

    def _add_origin(self, own: Extrapolation, budget: Budget) -> None:
        # Smooth runs choose a fairing that follows them closely. Samples that scatter more must
        # get the fairing that their own scatter would choose, and be centred on the result again.
        case, least = self.comparison.case, _least_scatter(self.comparison.case, budget)
        expecting = attrs.evolve(own, fair=lambda test: fair(test, least[test.series.key]))
        origin = self._origins[own] = _Origin(expecting, {}, {})
        members = {key: x for key, x in self.nominal.items() if x.method.extrapolation is own}
        sources = error_sources(map(faired_factors, members.values()), is_faired=False)
        for (test, part), errors in sources.errors.items():
            if part == "open water":
                self.curve_errors[test] = errors
            elif part == "day" and own.settings.reproducibility_percent:
                origin.errors[test, part] = own.settings.reproducibility_percent * errors
            elif (
                part in ("scatter", "assumed")
                and scatter_keys(case, test)[0] in budget.as_in_compare
            ):
                fairing = sources.fairings.get(test)  # Prohaska's fit has none
                if part == "assumed" or fairing is None or fairing.shows_scatter:
                    origin.errors[test, part] = errors
        if own.settings.fairing != "smooth":
            return
        for key, nominal in members.items():
            method = nominal.method._replace(extrapolation=expecting)
            centre = predict(self.comparison.models[key[0]], method, nominal.conditions.speed)
            ours, theirs = self._outputs(key, nominal), self._outputs(key, centre)
            has_power = np.isfinite(nominal.power.delivered_kw)
            self.shifts[key] = {name: (x - theirs[name])[has_power] for name, x in ours.items()}
            origin.fairings.update(fairings(centre.tested))
        for test, fairing in origin.fairings.items():
            has_scatter = any(
                getattr(budget.sizes, key) or key in budget.as_in_compare
                for key in scatter_keys(case, test)
            )
            if fairing and fairing.is_faired and fairing.shows_scatter and has_scatter:
                origin.errors[test, "smoothed away"] = _largest(fairing.bias())

    def _add_temperatures(self, step_c: float) -> None:
        def outputs(case: Case, names: Collection[str]) -> dict[Key, Outputs]:
            with shared_work(self.comparison.work):
                without_errors = Sampler(case, Uncertainty(), {}, {}, seed=0, only="")
                return dict(self._batch(without_errors, 1, names))

        case = self.comparison.case
        before = outputs(case, case.configurations)
        for name, warmer in with_one_test_warmer(case, step_c):
            after = outputs(warmer, case._campaign.resting_on([name]))
            self._per_degree.append(
                {
                    key: {x: np.nan_to_num(own[x] - before[key][x]) / step_c for x in own}
                    for key, own in after.items()
                }
            )

    @cached_property
    def _with_saving(self) -> set[Key]:
        results = (x for x in self.comparison.results if "baseline_power_kw" in x.columns)
        return {(str(x.configuration), x.method) for x in results}

    @property
    def idle_sources(self) -> set[str]:
        used = {_SOURCES[part] for x in self._origins.values() for _, part in x.errors}
        used |= {CURVE_FIT} if self.curve_errors else set()
        return {*_SOURCES.values(), CURVE_FIT} - used

    def run(
        self, sampler: Sampler, samples: int
    ) -> Iterator[tuple[int, Iterator[tuple[Key, Outputs]]]]:
        for start in range(0, samples, self.size):
            size = min(self.size, samples - start)
            with shared_work(self.comparison.work):
                yield (
                    size,
                    self._with_temperatures(
                        sampler, self._batch(sampler, size, self.comparison.models)
                    ),
                )

            if start // self.size % _BATCHES_KEPT == _BATCHES_KEPT - 1:
                gc.collect()  # old batches are in cycles, and Python does not see their size

    def _with_temperatures(
        self, sampler: Sampler, batch: Iterator[tuple[Key, Outputs]]
    ) -> Iterator[tuple[Key, Outputs]]:
        tests: list[tuple[Real, dict[Key, Outputs]]] = []
        for key, outputs in batch:
            if not tests and TEMPERATURE in sampler.sources:  # the batch has now set its size
                tests = [(sampler.normal(TEMPERATURE), effects) for effects in self._per_degree]
            if own := [(error, effects[key]) for error, effects in tests if key in effects]:
                errors = np.hstack([error for error, _ in own])
                for name in outputs:
                    outputs[name] = outputs[name] + errors @ np.vstack([x[name] for _, x in own])
            yield key, outputs

    def _series_errors(
        self, origin: _Origin, sampler: Sampler, numbers: dict[object, Array]
    ) -> Mapping[TestKey, SeriesErrors]:
        """`numbers` keeps the random numbers, so that all methods and a day's tests share them."""
        found: dict[TestKey, SeriesErrors] = {}
        for (test, part), effects in origin.errors.items():
            if _SOURCES[part] not in sampler.sources:
                continue
            day = self.comparison.case._campaign[test[0]].day
            source = part, day if part == "day" else test, effects.shape[1]
            if source not in numbers:
                numbers[source] = as_array(sampler.normal(_SOURCES[part], effects.shape[1]))
            own, errors = found.get(test, SeriesErrors()), numbers[source] @ effects
            if part == "smoothed away":
                found[test] = own._replace(faired=errors)
            else:
                total = errors if own.measured is None else own.measured + errors
                found[test] = own._replace(measured=total)
        return found

    def _batch(
        self, sampler: Sampler, size: int, names: Collection[str]
    ) -> Iterator[tuple[Key, Outputs]]:
        models, drawn = resolve(sampler.sampled_case(size)), sampler.parameters()
        k, allowance = sampler.normal("form_factor"), sampler.normal("correlation_allowance")
        sampled, of_k = {}, {}
        numbers: dict[object, Array] = {}
        for extrapolation, origin in self._origins.items():
            errors = self._series_errors(origin, sampler, numbers)
            of_k[extrapolation] = form_factor_errors(errors)
            stages = with_shifts(sampled_stages(extrapolation, drawn), k, allowance)
            sampled[extrapolation] = with_fixed_fairing(stages, origin.fairings, errors)

        done: dict[Key, Prediction] = {}
        devices = {model.device for model in models.values()}
        for key, nominal in self.nominal.items():
            if key in self.failures or key[0] not in names:
                continue
            wake, extrapolation = nominal.method.wake, nominal.method.extrapolation
            measured = as_seen_by(self.comparison.models[key[0]], wake)
            model = _corrected_as(
                as_seen_by(models[key[0]], wake),
                measured,
                self._origins[extrapolation].extrapolation,
            )
            method = nominal.method._replace(extrapolation=sampled[extrapolation])
            try:
                model = with_form_factor_errors(sampled[extrapolation], of_k[extrapolation])(model)
                method = sampled_wake(method, devices, drawn)
                done[key] = predict(model, method, nominal.factors.conditions.speed)
                earlier = done.get((model.baseline.name, key[1])) if model.baseline else None
                outputs = self._outputs(key, done[key], earlier)
            except PluginError as error:
                self.failures[key] = error
                continue
            has_power = np.isfinite(nominal.power.delivered_kw)
            shape, columns = (size, has_power.size), slice(None) if has_power.all() else has_power
            yield key, {name: np.broadcast_to(x, shape)[:, columns] for name, x in outputs.items()}

    def _outputs(
        self,
        key: Key,
        prediction: Prediction,
        baseline: Prediction | None = None,
    ) -> Outputs:
        power = prediction.power
        outputs = {"delivered_power_kw": power.delivered_kw, "rpm": power.rpm}
        speed = prediction.model.baseline_speed(prediction.factors.conditions.speed)
        if baseline and not np.array_equal(baseline.factors.conditions.speed, speed):
            baseline = None  # it was computed at its own speeds, which are others
        if key in self._with_saving and (baseline := baseline or predict_baseline(prediction)):
            saving = saving_percent(power.delivered_kw, baseline.power.delivered_kw)
            outputs["saving_percent"] = saving
        return outputs


@shared
def _corrected_as(
    samples: ModelConfiguration, measured: ModelConfiguration, extrapolation: Extrapolation
) -> ModelConfiguration:
    """All samples have the same speeds, so they take the blockage of the measured tests."""
    return with_gains(samples, blockage_gains(measured, extrapolation))


def _least_scatter(case: Case, budget: Budget) -> dict[tuple[str, str], Array]:
    """The scatter that the case asserts, beyond what its runs show."""
    sizes = budget.drawn_sizes

    def asserted(key: str) -> float:
        return 0.0 if key in (*budget.from_runs, *budget.assumed) else float(getattr(sizes, key))

    times = asserted("repeat_percent") / 100 / USUAL_RESISTANCE[0]
    found = {}
    for name, item in case.configurations.items():
        factors = times * USUAL_FACTORS
        if isinstance(item.propulsion, ReducedPropulsion):
            factors = as_array(list(map(asserted, REDUCED)))
        for table in ("resistance", "resistance_unappended"):
            found[name, table] = times * USUAL_RESISTANCE
        for table in ("propulsion", "unit propulsion"):
            found[name, table] = factors
    return found


def _largest(errors: Array) -> Array:
    """Fewer independent errors, which keep nearly all the variance of each series."""
    sizes = np.sqrt((errors**2).sum(axis=(1, 2), keepdims=True)) + 1e-300
    rows = np.hstack(list(errors / sizes))
    directions, strength, _ = np.linalg.svd(rows, full_matrices=False)
    count = 1 + int((np.cumsum(strength**2) < _BIAS_KEPT * (strength**2).sum()).sum())
    return as_array(directions[:, :count].T @ errors)
