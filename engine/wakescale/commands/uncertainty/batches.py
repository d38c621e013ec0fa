"""Batches of samples, run through the pipeline."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import PluginError
from wakescale.commands.uncertainty.budget import REDUCED, Budget
from wakescale.commands.uncertainty.parameters import sampled_stages, sampled_wake
from wakescale.commands.uncertainty.sampling import DAYS, FAIRING, Sampler
from wakescale.comparison.error_sources import (
    TestKey,
    day_errors,
    faired_factors,
    form_factor_errors,
)
from wakescale.comparison.run import Comparison
from wakescale.physics.powering import saving_percent
from wakescale.physics.speed_series import USUAL_FACTORS, USUAL_RESISTANCE, fair
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.blockage import blockage_gains, with_gains
from wakescale.pipeline.configurations import ModelConfiguration, as_seen_by, resolve, resting_on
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
_BIAS_KEPT = 0.99  # of the variance of what fairing may have smoothed away

Key: TypeAlias = tuple[str, str]  # configuration and method
Outputs: TypeAlias = dict[str, Array]


class _Origin(NamedTuple):
    """What the samples of the methods with one extrapolation start from."""

    extrapolation: Extrapolation
    fairings: Fairings
    bias: dict[TestKey, Array]  # by series, error and speed
    days: dict[TestKey, tuple[tuple[str, str], Array]]  # the day, and the effects of its gains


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
    _origins: dict[Extrapolation, _Origin] = attrs.Factory(dict)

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
        # Smooth runs choose a fairing that follows them closely. Samples that scatter more must
        # get the fairing that their own scatter would choose, and be centred on the result again.
        least = _least_scatter(case, budget)
        for key, nominal in self.nominal.items():
            own = nominal.method.extrapolation
            expecting = attrs.evolve(own, fair=lambda x: fair(x, least[x.key]))
            origin = self._origins.setdefault(own, _Origin(expecting, {}, {}, {}))
            if percent := budget.reproducibility(own):
                for x in resting_on(faired_factors(nominal)).values():
                    day = x.model.setup.day
                    origin.days.update(
                        {test: (day, percent * y) for test, y in day_errors(x).items()}
                    )
            if own.settings.fairing == "smooth":
                method = nominal.method._replace(extrapolation=origin.extrapolation)
                centre = predict(
                    comparison.models[key[0]], method, nominal.factors.conditions.speed
                )
                ours, theirs = self._outputs(key, nominal), self._outputs(key, centre)
                has_power = np.isfinite(nominal.power.delivered_kw)
                self.shifts[key] = {name: (x - theirs[name])[has_power] for name, x in ours.items()}
                origin.fairings.update(fairings(centre.tested))
        for origin in self._origins.values():
            faired = {test: x for test, x in origin.fairings.items() if x and x.is_faired}
            origin.bias.update({test: _largest(x.bias()) for test, x in faired.items()})
        return self

    @cached_property
    def _with_saving(self) -> set[Key]:
        results = (x for x in self.comparison.results if "baseline_power_kw" in x.columns)
        return {(str(x.configuration), x.method) for x in results}

    @property
    def idle_sources(self) -> set[str]:
        origins = self._origins.values()
        used = {FAIRING: any(x.bias for x in origins), DAYS: any(x.days for x in origins)}
        return {source for source, is_used in used.items() if not is_used}

    def run(
        self, sampler: Sampler, samples: int
    ) -> Iterator[tuple[int, Iterator[tuple[Key, Outputs]]]]:
        for start in range(0, samples, self.size):
            size = min(self.size, samples - start)
            with shared_work(self.comparison.work):
                yield size, self._batch(sampler, size)

    def _batch(self, sampler: Sampler, size: int) -> Iterator[tuple[Key, Outputs]]:
        models, drawn = resolve(sampler.sampled_case(size)), sampler.parameters()
        k, allowance = sampler.normal("form_factor"), sampler.normal("correlation_allowance")
        sampled, of_k, gains = {}, {}, {}
        for day in (day for x in self._origins.values() for day, _ in x.days.values()):
            if day not in gains and DAYS in sampler.sources:
                gains[day] = as_array(sampler.normal(DAYS, 3))
        for extrapolation, origin in self._origins.items():
            errors = {
                test: SeriesErrors(faired=as_array(sampler.normal(FAIRING, x.shape[1])) @ x)
                for test, x in origin.bias.items()
                if FAIRING in sampler.sources
            }
            for test, (day, effects) in origin.days.items() if gains else ():
                errors[test] = errors.get(test, SeriesErrors())._replace(
                    measured=gains[day] @ effects
                )
            of_k[extrapolation] = form_factor_errors(errors)
            stages = with_shifts(sampled_stages(extrapolation, drawn), k, allowance)
            sampled[extrapolation] = with_fixed_fairing(stages, origin.fairings, errors)

        done: dict[Key, Prediction] = {}
        devices = {model.device for model in models.values()}
        for key, nominal in self.nominal.items():
            if key in self.failures:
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
    sizes: Uncertainty = budget.sizes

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
