"""Standard errors of power and saving, from the scatter of the tests' own runs.

Each independent error that the fairing finds becomes one sample, a small step along that error,
and the samples go through the pipeline. The squares of their effects add up to the variance.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline, tested_factors
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.sampling import (
    SeriesErrors,
    fairings,
    with_fixed_fairing,
    with_form_factor_errors,
)
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.registry.entries import Extrapolation

_STEP = 0.01  # of a standard deviation, so that the chain is linear over it
_MOST_ERRORS = 64  # of one series. With more speeds, errors share a sample under random signs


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


def standard_errors(
    predictions: Iterable[Prediction],
) -> Iterator[tuple[Prediction, StandardErrors | PluginError]]:
    """For each prediction whose tests have enough runs. A plugin may be unable to take samples."""
    groups: dict[Extrapolation, list[Prediction]] = {}
    for prediction in predictions:
        if _has_runs_enough(prediction):
            groups.setdefault(prediction.method.extrapolation, []).append(prediction)
    for extrapolation, members in groups.items():
        analyses = tuple(dict.fromkeys(map(faired_factors, members)))
        chosen = {key: x for analysis in analyses for key, x in fairings(analysis).items()}
        errors = _errors(analyses, extrapolation.settings.fairing == "smooth")
        sampled = with_fixed_fairing(extrapolation, chosen, errors)
        of_k = {
            name: x.measured[0]
            for (name, table), x in errors.items()
            if table == "prohaska" and x.measured is not None
        }
        models = {x.model: with_form_factor_errors(x.model, extrapolation, of_k) for x in members}
        for x in members:
            try:
                yield x, _propagate(x, models[x.model], sampled)
            except PluginError as error:
                yield x, error


def _has_runs_enough(prediction: Prediction) -> bool:
    return None not in fairings(faired_factors(prediction), False).values()


def _errors(
    analyses: Iterable[PropulsionFactors], smooth: bool
) -> dict[tuple[str, str], SeriesErrors]:
    """The first sample has no error. Tests that never meet in one saving share their samples."""
    errors: dict[tuple[str, str], tuple[Array, Array | None]] = {}
    models = {}
    for analysis in analyses:
        for key, fairing in fairings(analysis).items():
            if fairing and key not in errors:
                errors[key] = _fewer(fairing.noise()), _fewer(fairing.bias()) if smooth else None
        factors: PropulsionFactors | None = analysis
        while factors:
            models[factors.model.name] = factors.model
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

    return {key: SeriesErrors(placed(key, 0), placed(key, 1)) for key in errors}


def _depth(model: ModelConfiguration) -> int:
    return 1 + _depth(model.baseline) if model.baseline else 0


def _fewer(rows: Array) -> Array:
    most = _MOST_ERRORS * len(rows)
    if rows.shape[1] <= most:
        return rows
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (rows.shape[1], 1))
    signed = rows * signs
    return np.stack([signed[:, i::most].sum(axis=1) for i in range(most)], axis=1)


def _propagate(
    nominal: Prediction, model: ModelConfiguration, sampled: Extrapolation
) -> StandardErrors:
    method = nominal.method._replace(extrapolation=sampled)
    prediction = predict(model, method, nominal.factors.conditions.speed)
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
