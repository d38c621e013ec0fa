"""Standard errors of power and saving, from the scatter of the tests' own runs.

Each independent error that the fairing finds becomes one sample, a small step along that error,
and the samples go through the pipeline. The squares of their effects add up to the variance.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline, tested_factors
from wakescale.pipeline.configurations import ModelConfiguration, Offsets, SampledErrors, resolve
from wakescale.pipeline.fairing import Fairing
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.records.case import Case
from wakescale.registry.entries import Extrapolation

_STEP = 0.01  # of a standard deviation, so that the chain is linear over it
_MOST_ERRORS = 64  # of one series. With more speeds, errors share a sample under random signs
Fairings = dict[tuple[str, str], Fairing | None]  # by configuration and table


class StandardErrors(NamedTuple):
    """NaN where the runs are too few."""

    power_kw: Array
    saving_percent: Array


@shared
def faired(extrapolation: Extrapolation) -> Extrapolation:
    if extrapolation.settings.fairing == "smooth":
        return extrapolation
    return attrs.evolve(
        extrapolation, settings=attrs.evolve(extrapolation.settings, fairing="smooth")
    )


def faired_factors(prediction: Prediction) -> PropulsionFactors:
    """The model tests as fairing sees them, whether or not the entry fairs them."""
    return _faired_factors(prediction.model, prediction.method.extrapolation)


@shared
def _faired_factors(model: ModelConfiguration, extrapolation: Extrapolation) -> PropulsionFactors:
    return tested_factors(model, faired(extrapolation))


@shared
def fairings(factors: PropulsionFactors, with_baseline: bool = True) -> Fairings:
    """Of every test on which these faired factors rest."""
    found = dict(fairings(factors.baseline)) if factors.baseline and with_baseline else {}
    for test, curve in factors.hull.curves.items():
        found[factors.hull.tests.key(test)] = curve.series.fairing if curve.series else None
    return found | {factors.model.key: factors.series.fairing if factors.series else None}


def standard_errors(
    case: Case, models: Mapping[str, ModelConfiguration], predictions: Iterable[Prediction]
) -> Iterator[tuple[Prediction, StandardErrors | PluginError]]:
    """For each prediction whose tests have runs enough. A plugin may be unable to take samples."""
    groups: dict[Extrapolation, list[Prediction]] = {}
    for prediction in predictions:
        if _has_runs_enough(prediction):
            groups.setdefault(prediction.method.extrapolation, []).append(prediction)
    for extrapolation, members in groups.items():
        analyses = tuple(dict.fromkeys(map(faired_factors, members)))
        smooth = extrapolation.settings.fairing == "smooth"
        sampled = _sampled(case, tuple(models.values()), analyses, smooth)
        for prediction in members:
            try:
                yield prediction, _propagate(prediction, sampled[prediction.model.name])
            except PluginError as error:
                yield prediction, error


@shared
def _sampled(
    case: Case,
    configurations: tuple[ModelConfiguration, ...],
    analyses: tuple[PropulsionFactors, ...],
    smooth: bool,
) -> dict[str, ModelConfiguration]:
    models = {x.name: x for x in configurations}
    return resolve(case, _offsets(analyses, models, smooth), models)


def _has_runs_enough(prediction: Prediction) -> bool:
    return None not in fairings(faired_factors(prediction), False).values()


def _offsets(
    analyses: Iterable[PropulsionFactors], models: Mapping[str, ModelConfiguration], smooth: bool
) -> Offsets:
    """The first sample has no error. Tests that never meet in one saving share their samples."""
    errors: dict[tuple[str, str], tuple[Array, Array | None]] = {}
    for analysis in analyses:
        for key, fairing in fairings(analysis).items():
            if fairing and key not in errors:
                errors[key] = _fewer(fairing.noise()), _fewer(fairing.bias()) if smooth else None
        factors: PropulsionFactors | None = analysis
        while factors:
            hull, factors = factors.hull, factors.baseline
            if hull.prohaska:
                owner = hull.tests.owner(hull.tests.prohaska[1]).name
                errors[owner, "prohaska"] = hull.prohaska.standard_error.reshape(1, 1, 1), None

    def slot(key: tuple[str, str], part: int) -> tuple[int, str, int]:
        return _depth(models[key[0]]), key[1].removeprefix("unit "), part

    sizes: dict[tuple[int, str, int], int] = {}
    for key, parts in errors.items():
        for part, rows in enumerate(parts):
            size = 0 if rows is None else rows.shape[1]
            sizes[slot(key, part)] = max(size, sizes.get(slot(key, part), 0))
    starts = dict(zip(sizes, np.cumsum([1, *sizes.values()]).tolist(), strict=False))

    def placed(key: tuple[str, str], part: int) -> Array | None:
        rows, start = errors[key][part], starts[slot(key, part)]
        if rows is None:
            return None
        samples = np.zeros((len(rows), 1 + sum(sizes.values()), rows.shape[2]))
        samples[:, start : start + rows.shape[1]] = _STEP * rows
        return samples

    tests = {key: SampledErrors(placed(key, 0), placed(key, 1)) for key in errors}
    fitted = {
        name: x.measured[0]
        for (name, table), x in tests.items()
        if table == "prohaska" and x.measured is not None
    }
    return Offsets(prohaska=fitted, tests=tests)


def _depth(model: ModelConfiguration) -> int:
    return 1 + _depth(model.baseline) if model.baseline else 0


def _fewer(rows: Array) -> Array:
    most = _MOST_ERRORS * len(rows)
    if rows.shape[1] <= most:
        return rows
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (rows.shape[1], 1))
    signed = rows * signs
    return np.stack([signed[:, i::most].sum(axis=1) for i in range(most)], axis=1)


def _propagate(nominal: Prediction, model: ModelConfiguration) -> StandardErrors:
    prediction = predict(model, nominal.method, nominal.factors.conditions.speed)
    power = prediction.power.delivered_kw
    saving = np.full(power.shape[-1], np.nan)
    if None not in fairings(faired_factors(nominal)).values():
        with suppress(NotApplicableError, PluginError):  # the baseline's own result says why
            if baseline := predict_baseline(prediction):
                saving = _spread(saving_percent(power, baseline.power.delivered_kw))
    return StandardErrors(_spread(power), saving)


def _spread(samples: Array) -> Array:
    steps = samples[1:] - samples[0]
    spread: Array = np.sqrt(np.einsum("ij,ij->j", steps, steps)) / _STEP
    return spread
