"""Intervals on power, rpm and saving, from the raw inputs sampled through the pipeline."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, located
from wakescale.base.findings import Finding, analyst_note, note
from wakescale.base.validation import Range
from wakescale.commands.uncertainty.batches import Batches, Key
from wakescale.commands.uncertainty.budget import Budget, budget
from wakescale.commands.uncertainty.histogram import Histogram
from wakescale.commands.uncertainty.outcome import UncertaintyFinding, UncertaintyOutcome
from wakescale.commands.uncertainty.parameters import Ranges, overridden, parameter_ranges
from wakescale.commands.uncertainty.sampling import DAYS, DRAWN, SHARED, Sampler
from wakescale.comparison.error_sources import faired_factors
from wakescale.comparison.run import Comparison
from wakescale.output.comparison.outcome import outcome_of
from wakescale.output.finishing import finish_study
from wakescale.output.study import Study
from wakescale.pipeline.configurations import resolve_with_power
from wakescale.pipeline.sharing import shared_work
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod

INTERVAL = (0.025, 0.975)
RANKING_SAMPLES = 2000  # for each input alone; a share is then good to a few parts in a hundred
_LARGE_TABLE, _MOST_READINGS = 1000, 10_000_000  # runs; and runs times samples
_ROUNDING = 1e-20  # a variance below this is no effect


def with_intervals(
    comparison: Comparison, samples: int, seed: int, progress: Callable[[int], None] | None = None
) -> Study:
    """The study of a comparison, with intervals added to its results."""
    Range(2, whole=True).check(samples, "samples")
    Range(0, whole=True).check(seed, "seed")
    case, log, predictions = comparison.case, comparison.log, comparison.predictions.values()
    resolve_with_power(case)
    runs = max(
        test.speed_m_s.size
        for x in comparison.models.values()
        for test in (x.propulsion, *x.hull.tests)
    )
    if runs * samples > _MOST_READINGS and runs > _LARGE_TABLE:
        cause = f"{samples:,} samples of a table with {runs:,} runs would take too long"
        remedy = (
            f"Ask for at most {max(_MOST_READINGS // runs, 2):,} samples, or average the "
            "repeated runs."
        )
        raise InputError(cause, remedy, file=case.file)
    with np.errstate(all="ignore"), shared_work(comparison.work):
        ordered = sorted(predictions, key=lambda x: not x.model.as_propulsor)
        analyses = {x.model.name: faired_factors(x) for x in ordered}
        sizes = budget(case, analyses.values())
        batches = Batches.prepare(comparison, sizes)
    log.check_devices(sizes.sizes.parameters, "uncertainty.parameters", case)
    with located(case.file):
        ranges = parameter_ranges(sizes.sizes, log.registry)
    log.findings += overridden(ranges, predictions)
    results = {
        (str(x.configuration), x.method): x
        for x in comparison.results
        if (x.configuration, x.method) in batches.nominal
    }
    return _Sampling(comparison, samples, seed, sizes, batches, ranges, results).study(progress)


@attrs.frozen
class _Sampling:
    _comparison: Comparison
    _samples: int
    _seed: int
    _budget: Budget
    _batches: Batches
    _ranges: Ranges
    _results: dict[Key, Result]

    def study(self, progress: Callable[[int], None] | None = None) -> Study:
        sampler = self._sampler()
        histograms: dict[tuple[Key, str], Histogram] = {}
        with np.errstate(all="ignore"):
            for size, batch in self._batches.run(sampler, self._samples):
                for key, outputs in batch:
                    for name, values in outputs.items():
                        if (key, name) not in histograms:
                            histograms[key, name] = Histogram(values)
                        histograms[key, name].add(values)
                if progress:
                    progress(size)
            sources = [x for x in sampler.sources if x not in self._batches.idle_sources]
            variances = {source: self._variances(source) for source in sources}
            results = [
                self._finished(result, histograms, variances) for result in self._comparison.results
            ]
        effective = [x for x, y in variances.items() if max(y.values(), default=0) > _ROUNDING]
        illustrative, from_runs = self._comparison.case.uncertainty is None, self._budget.from_runs
        if illustrative:
            sizes = "other uncertainties" if from_runs else "uncertainties"
            self._comparison.log.note(
                UncertaintyFinding.ILLUSTRATIVE_UNCERTAINTY,
                f"the case has no [uncertainty] table, so the {sizes} are illustrative",
            )
        if from_runs:
            listed = ", ".join(f"{key} = {getattr(self._budget.sizes, key):g}" for key in from_runs)
            self._comparison.log.findings.insert(
                0,
                analyst_note(
                    UncertaintyFinding.SCATTER_FROM_RUNS, f"the runs' own scatter gives {listed}"
                ),
            )
        if assumed := self._budget.assumed:
            listed = ", ".join(f"{key} = {getattr(self._budget.sizes, key):g}" for key in assumed)
            text = f"the runs are too few to show their scatter, so it is assumed as {listed}"
            self._comparison.log.findings.append(
                note(
                    UncertaintyFinding.ASSUMED_SCATTER,
                    text,
                    "the runs are too few to show their scatter, so the usual scatter is assumed",
                )
            )
        given = {
            x.extrapolation.settings.reproducibility_percent
            for x in self._comparison.entries
            if isinstance(x, PredictionMethod)
        }
        sizes_used = {key: value for key, value in vars(self._budget.sizes).items() if value}
        if any(given):
            sizes_used[DAYS] = max(given)
        if self._samples < 1000:
            self._comparison.log.note(
                UncertaintyFinding.FEW_SAMPLES, f"{self._samples} samples give only rough intervals"
            )
        outcome = outcome_of(self._comparison).extended(
            UncertaintyOutcome,
            samples=self._samples,
            seed=self._seed,
            illustrative=illustrative,
            uncertainty=sizes_used,
            from_runs=from_runs,
            drawn={source: DRAWN.get(source, SHARED) for source in effective},
        )
        return finish_study(self._comparison.log, outcome, results, self._comparison.case)

    def _sampler(self, only: str | None = None) -> Sampler:
        return Sampler(
            self._comparison.case,
            self._budget.drawn_sizes,
            self._ranges,
            self._batches.curve_errors,
            self._seed,
            only,
        )

    def _variances(self, source: str) -> dict[tuple[Key, str], float]:
        """With one input varying: the mean square deviation, summed over speeds and samples."""
        totals: dict[tuple[Key, str], float] = {}
        samples = min(self._samples, RANKING_SAMPLES)
        for _, batch in self._batches.run(self._sampler(source), samples):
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
            if key in self._batches.failures:
                raise self._batches.failures[key]
            added: dict[str, Array] = {"saving_percent_interval": np.full((result.size, 2), np.nan)}
            shares, lost = {}, np.zeros(result.size)
            for (owner, name), histogram in histograms.items():
                if owner == key:
                    shift = self._batches.shifts.get(key, {}).get(name, 0.0)
                    ends = [histogram.quantile(x) + shift for x in INTERVAL]
                    added[f"{name}_interval"] = np.stack(ends, -1)
                    lost = np.maximum(lost, histogram.lost * np.isfinite(result[name]))
                    shares[name] = _shares(
                        {x: y.get((key, name), 0.0) for x, y in variances.items()}
                    )
            if lost.any():
                self._comparison.log.findings.append(
                    Finding(
                        UncertaintyFinding.SAMPLES_OUTSIDE,
                        "samples fell outside the open-water table and are left out",
                        "The intervals at these speeds are too narrow. Add rows to the "
                        "open-water table.",
                        key[0],
                        f"up to {lost.max():,.0f} of {self._samples:,} under {key[1]}",
                    )
                )
            columns = {**result.columns, **added, "samples_outside": lost}
            details = {**result.details, "variance_shares": shares}
            return attrs.evolve(result, columns=columns, details=details)

        sampled = self._comparison.log.guarded(result, compute)
        return attrs.evolve(
            sampled, warnings=tuple(dict.fromkeys(result.warnings + sampled.warnings))
        )


def _shares(variances: dict[str, float]) -> list[dict[str, Any]]:
    """The inputs that matter, largest first."""
    real = {source: variance for source, variance in variances.items() if variance > _ROUNDING}
    return [
        {"input": source, "share_percent": 100 * real[source] / sum(real.values())}
        for source in sorted(real, key=lambda source: -real[source])
    ]
