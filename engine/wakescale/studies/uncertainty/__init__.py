"""Intervals on power, rpm and saving, from the raw inputs sampled through the pipeline."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import PluginError, located
from wakescale.base.validation import Range
from wakescale.checks.findings import Finding
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.sharing import shared_work
from wakescale.plugin import WakeMethod
from wakescale.records.results import Result, Study
from wakescale.studies.compare import Comparison
from wakescale.studies.uncertainty.histogram import Histogram
from wakescale.studies.uncertainty.sampling import ILLUSTRATIVE, Sampler, parameter_ranges

INTERVAL = (0.025, 0.975)
RANKING_SAMPLES = 2000  # for each input alone; a share is then good to a few parts in a hundred
BATCH_VALUES = 45_000  # in one array: few enough for the processor's cache

Key: TypeAlias = tuple[str, str]  # configuration and entry
Outputs: TypeAlias = dict[str, Array]


class Sampling:
    """Adds intervals to a comparison's results."""

    def __init__(self, comparison: Comparison, samples: int, seed: int) -> None:
        Range(2, whole=True).check(samples, "samples")
        Range(0, whole=True).check(seed, "seed")
        self._comparison, self._samples, self._seed = comparison, samples, seed
        case, self._log = comparison.case, comparison.log
        self._spec = case.uncertainty or ILLUSTRATIVE
        self._log.check_devices(self._spec.parameters, "uncertainty.parameters", case)
        methods = [item.declaration for item in self._log.registry.all(WakeMethod)]
        with located(case.file):
            self._ranges = parameter_ranges(self._spec, methods)
        self._results = {(str(x.configuration), x.method): x for x in comparison.results if x.size}
        self._failures: dict[Key, PluginError] = {}
        tables = [x for c in case.configurations.values() for x in vars(c).values()]
        runs = [getattr(table, "speed_m_s", np.empty(1)).size for table in tables]
        runs += [x.size for x in self._results.values()]
        self._batch = max(BATCH_VALUES // max(*runs, 8), 50)

    def study(self, command: str, progress: Callable[[int], None] | None = None) -> Study:
        sampler = self._sampler()
        histograms: dict[tuple[Key, str], Histogram] = {}
        with np.errstate(all="ignore"):
            for size, batch in self._batches(sampler, self._samples):
                for key, outputs in batch:
                    for name, values in outputs.items():
                        if (key, name) not in histograms:
                            histograms[key, name] = Histogram(values)
                        histograms[key, name].add(values)
                if progress:
                    progress(size)
            variances = {source: self._variances(source) for source in sampler.sources}
            self._comparison.results = [
                self._finished(result, histograms, variances) for result in self._comparison.results
            ]
        if self._spec is ILLUSTRATIVE:
            self._log.notes.append(
                "the case has no [uncertainty] table, so the uncertainties are illustrative"
            )
        if self._samples < 1000:
            self._log.notes.append(f"{self._samples} samples give only rough intervals")
        return self._comparison.study(
            command,
            samples=self._samples,
            seed=self._seed,
            illustrative=self._spec is ILLUSTRATIVE,
            uncertainty={key: value for key, value in vars(self._spec).items() if value},
        )

    def _sampler(self, only: str | None = None) -> Sampler:
        return Sampler(
            self._comparison.case,
            self._spec,
            self._ranges,
            self._seed,
            only,
            self._comparison.models,
        )

    def _batches(
        self, sampler: Sampler, samples: int
    ) -> Iterator[tuple[int, Iterator[tuple[Key, Outputs]]]]:
        for start in range(0, samples, self._batch):
            size = min(self._batch, samples - start)
            with shared_work(self._comparison.work):
                yield size, self._run(sampler, sampler.draw(size), size)

    def _run(
        self, sampler: Sampler, models: dict[str, ModelConfiguration], size: int
    ) -> Iterator[tuple[Key, Outputs]]:
        for key, result in self._results.items():
            if key in self._failures:
                continue
            nominal = self._comparison.predictions[key]
            try:
                outputs = _outputs(
                    sampler, models[key[0]], nominal, "baseline_power_kw" in result.columns
                )
            except PluginError as error:
                self._failures[key] = error
                continue
            kept = np.isfinite(nominal.power.delivered_kw)
            columns = slice(None) if kept.all() else kept
            yield (
                key,
                {n: np.broadcast_to(x, (size, kept.size))[:, columns] for n, x in outputs.items()},
            )

    def _variances(self, source: str) -> dict[tuple[Key, str], float]:
        """With one input varying: the mean square deviation, summed over speeds and samples."""
        totals: dict[tuple[Key, str], float] = {}
        samples = min(self._samples, RANKING_SAMPLES)
        for _, batch in self._batches(self._sampler(source), samples):
            for key, outputs in batch:
                for name, values in outputs.items():
                    nominal = self._results[key][name]
                    unit = 100 if name == "saving_percent" else nominal
                    deviation = (values - nominal) / unit
                    known = np.isfinite(deviation)
                    mean = np.sum(deviation, axis=0, where=known) / known.sum(axis=0)
                    square = float(np.sum((deviation - mean) ** 2, where=known)) / samples
                    totals[key, name] = totals.get((key, name), 0.0) + square
        return totals

    def _finished(
        self,
        result: Result,
        histograms: dict[tuple[Key, str], Histogram],
        variances: dict[str, dict[tuple[Key, str], float]],
    ) -> Result:
        key = (str(result.configuration), result.method)
        if key not in self._results:
            return result

        def compute() -> Result:
            if key in self._failures:
                raise self._failures[key]
            added: dict[str, Array] = {"saving_percent_interval": np.full((result.size, 2), np.nan)}
            shares, lost = {}, np.zeros(result.size)
            for (owner, name), histogram in histograms.items():
                if owner == key:
                    added[f"{name}_interval"] = np.stack(
                        [histogram.quantile(x) for x in INTERVAL], -1
                    )
                    lost = np.maximum(lost, histogram.lost * np.isfinite(result[name]))
                    shares[name] = _shares(
                        {x: y.get((key, name), 0.0) for x, y in variances.items()}
                    )
            if lost.any():
                self._log.findings.append(
                    Finding(
                        "samples-outside",
                        "samples fell outside the open-water table and are left out",
                        "The intervals there are too narrow; extend the table.",
                        key[0],
                        f"up to {lost.max():,.0f} of {self._samples:,} under {key[1]}",
                    )
                )
            columns = {**result.columns, **added, "samples_outside": lost}
            details = {**result.details, "variance_shares": shares}
            return attrs.evolve(result, columns=columns, details=details)

        sampled = self._log.guarded(result, compute)
        return attrs.evolve(
            sampled, warnings=tuple(dict.fromkeys(result.warnings + sampled.warnings))
        )


def _outputs(
    sampler: Sampler, model: ModelConfiguration, nominal: Prediction, saving: bool
) -> Outputs:
    method = nominal.method
    speed = nominal.factors.conditions.speed
    prediction = predict(model, sampler.method(method, model.device), speed)
    outputs = {"delivered_power_kw": prediction.power.delivered_kw, "rpm": prediction.power.rpm}
    if saving and (baseline := predict_baseline(prediction, sampler.method(method, None))):
        power = baseline.power.delivered_kw
        outputs["saving_percent"] = saving_percent(prediction.power.delivered_kw, power)
    return outputs


def _shares(variances: dict[str, float]) -> list[dict[str, Any]]:
    """The inputs that matter, largest first. A variance below 1e-20 is rounding error."""
    real = {source: variance for source, variance in variances.items() if variance > 1e-20}
    return [
        {"input": source, "share_percent": 100 * real[source] / sum(real.values())}
        for source in sorted(real, key=lambda source: -real[source])
    ]
