"""Batches of samples, run through the pipeline."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import PluginError
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration, Offsets, SampledErrors, resolve
from wakescale.pipeline.fairing import USUAL_FACTORS, USUAL_RESISTANCE
from wakescale.pipeline.sharing import shared_work
from wakescale.records.case import Case, Uncertainty
from wakescale.records.measurements import ReducedPropulsion
from wakescale.registry.entries import Extrapolation, PredictionMethod
from wakescale.studies.compare import Comparison
from wakescale.studies.scatter import fairings
from wakescale.studies.uncertainty.budget import REDUCED, Budget
from wakescale.studies.uncertainty.parameters import sampled_stages, sampled_wake
from wakescale.studies.uncertainty.sampling import FAIRING, Sampler

BATCH_VALUES = 45_000  # in one array: few enough for the processor's cache
_BIAS_KEPT = 0.99  # of the variance of what fairing may have smoothed away

Key: TypeAlias = tuple[str, str]  # configuration and entry
Outputs: TypeAlias = dict[str, Array]
Models: TypeAlias = Mapping[str, ModelConfiguration]


class _Origin(NamedTuple):
    """What the samples of the entries with one extrapolation start from."""

    models: Models
    bias: dict[tuple[str, str], Array]  # by test: series, error and speed


class Batches:
    """`failures` collects the entries whose plugins cannot take samples.

    `shifts` must be added to the samples of faired entries, to centre them on their results.
    """

    def __init__(self, comparison: Comparison, budget: Budget) -> None:
        self._case, self.failures = comparison.case, dict[Key, PluginError]()
        results = {(str(x.configuration), x.method): x for x in comparison.results if x.size}
        self._nominal = {key: comparison.predictions[key] for key in results}
        self._with_saving = {key for key, x in results.items() if "baseline_power_kw" in x.columns}
        tables = [x for item in self._case.configurations.values() for x in vars(item).values()]
        runs = [getattr(table, "speed_m_s", np.empty(1)).size for table in tables]
        self._size = max(BATCH_VALUES // max(*runs, *(x.size for x in results.values()), 8), 50)

        # Smooth runs choose a fairing that follows them closely. Samples that scatter more must
        # get the fairing that their own scatter would choose, and be centred on the result again.
        expecting = resolve(self._case, Offsets(tests=_least_scatter(self._case, budget)))
        self._origins: dict[Extrapolation, _Origin] = {}
        self.shifts: dict[Key, Outputs] = {}
        with shared_work(comparison.work) as self._work:
            for key, nominal in self._nominal.items():
                method, smooth = nominal.method, nominal.factors.settings.fairing == "smooth"
                origin = _Origin(expecting if smooth else comparison.models, {})
                origin = self._origins.setdefault(method.extrapolation, origin)
                if smooth:
                    centre = predict(expecting[key[0]], method, nominal.factors.conditions.speed)
                    ours, theirs = self._outputs(key, nominal), self._outputs(key, centre)
                    kept = np.isfinite(nominal.power.delivered_kw)
                    self.shifts[key] = {name: (x - theirs[name])[kept] for name, x in ours.items()}
                    for test, fairing in fairings(centre.tested).items():
                        if fairing and fairing.own and test not in origin.bias:
                            origin.bias[test] = _largest(fairing.bias())

    @property
    def are_faired(self) -> bool:
        return any(origin.bias for origin in self._origins.values())

    def run(
        self, sampler: Sampler, samples: int
    ) -> Iterator[tuple[int, Iterator[tuple[Key, Outputs]]]]:
        for start in range(0, samples, self._size):
            size = min(self._size, samples - start)
            with shared_work(self._work):
                yield size, self._batch(sampler, size)

    def _batch(self, sampler: Sampler, size: int) -> Iterator[tuple[Key, Outputs]]:
        case, drawn = sampler.sampled_case(size), sampler.parameters()
        k, allowance = sampler.normal("form_factor"), sampler.normal("correlation_allowance")
        sampled = {}
        for extrapolation, origin in self._origins.items():
            errors = {
                test: SampledErrors(faired=as_array(sampler.normal(FAIRING, x.shape[1])) @ x)
                for test, x in origin.bias.items()
                if FAIRING in sampler.sources
            }
            models = resolve(case, Offsets(k, allowance, tests=errors), origin.models)
            sampled[extrapolation] = models, sampled_stages(extrapolation, drawn)

        done: dict[Key, Prediction] = {}
        for key, nominal in self._nominal.items():
            if key in self.failures:
                continue
            models, extrapolation = sampled[nominal.method.extrapolation]
            model, method = models[key[0]], nominal.method._replace(extrapolation=extrapolation)
            try:
                own, bare = (sampled_wake(method, x, drawn) for x in (model.device, None))
                done[key] = predict(model, own, nominal.factors.conditions.speed)
                earlier = done.get((model.baseline.name, key[1])) if model.baseline else None
                outputs = self._outputs(key, done[key], bare, earlier)
            except PluginError as error:
                self.failures[key] = error
                continue
            kept = np.isfinite(nominal.power.delivered_kw)
            shape, columns = (size, kept.size), slice(None) if kept.all() else kept
            yield key, {name: np.broadcast_to(x, shape)[:, columns] for name, x in outputs.items()}

    def _outputs(
        self,
        key: Key,
        prediction: Prediction,
        bare: PredictionMethod | None = None,
        baseline: Prediction | None = None,
    ) -> Outputs:
        power = prediction.power
        outputs = {"delivered_power_kw": power.delivered_kw, "rpm": power.rpm}
        speed = prediction.model.baseline_speed(prediction.factors.conditions.speed)
        if baseline and not np.array_equal(baseline.factors.conditions.speed, speed):
            baseline = None  # it was computed at its own speeds, which are others
        if key in self._with_saving and (
            baseline := baseline or predict_baseline(prediction, bare)
        ):
            saving = saving_percent(power.delivered_kw, baseline.power.delivered_kw)
            outputs["saving_percent"] = saving
        return outputs


def _least_scatter(case: Case, budget: Budget) -> dict[tuple[str, str], SampledErrors]:
    """The scatter that the case asserts, beyond what its runs show."""
    sizes: Uncertainty = budget.sizes

    def asserted(key: str) -> float:
        return 0.0 if key in budget.from_runs else float(getattr(sizes, key))

    times = asserted("repeat_percent") / 100 / USUAL_RESISTANCE[0]
    found = {}
    for name, item in case.configurations.items():
        factors = times * USUAL_FACTORS
        if isinstance(item.propulsion, ReducedPropulsion):
            factors = as_array(list(map(asserted, REDUCED)))
        for table in ("resistance", "resistance_unappended"):
            found[name, table] = SampledErrors(least=times * USUAL_RESISTANCE)
        for table in ("propulsion", "unit propulsion"):
            found[name, table] = SampledErrors(least=factors)
    return found


def _largest(errors: Array) -> Array:
    """Fewer independent errors, which keep nearly all the variance of each series."""
    sizes = np.sqrt((errors**2).sum(axis=(1, 2), keepdims=True)) + 1e-300
    rows = np.hstack(list(errors / sizes))
    directions, strength, _ = np.linalg.svd(rows, full_matrices=False)
    count = 1 + int((np.cumsum(strength**2) < _BIAS_KEPT * (strength**2).sum()).sum())
    return as_array(directions[:, :count].T @ errors)
