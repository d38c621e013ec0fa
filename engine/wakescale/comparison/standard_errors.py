"""How the errors of the tests move the power and the saving.

Each independent error becomes one sample, a small step along that error, and the samples go
through the pipeline. The squares of their effects add up to the variance.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.comparison.error_sources import (
    PROHASKA_FIT,
    Part,
    error_sources,
    faired_factors,
    form_factor_errors,
    is_too_short,
)
from wakescale.physics.powering import saving_percent
from wakescale.physics.speed_series import Fairing, TestKey
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import resting_on
from wakescale.pipeline.sampling import (
    SeriesErrors,
    curve_key,
    curves_of,
    fairings,
    own_series,
    with_curve_errors,
    with_fixed_fairing,
    with_form_factor_errors,
)
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import current_work, shared_work
from wakescale.registry.entries import Extrapolation

_STEP = 0.01  # of a standard deviation, so that the chain is linear over it
_MOST_ERRORS = 64  # of one series. With more speeds, errors share a sample under random signs
_BATCH_VALUES = 3_000_000  # samples times runs, which limits the memory

_SHOWN: tuple[Part, ...] = ("scatter", "smoothed away", "open water")  # by the tests themselves
_Slot = tuple[int, str, Part]  # the number of the set of samples, and the table


class Effects(NamedTuple):
    """The effect of each independent error on a quantity. The arrays are by error and speed."""

    by_source: Mapping[tuple[Part, tuple[str, str]], Array]  # the test, or the day
    is_scatter_known: bool

    def size(self, *parts: Part) -> Array:
        """The standard deviation that these parts give together."""
        chosen = [effect for (part, _), effect in self.by_source.items() if part in parts]
        none = 0 * next(iter(self.by_source.values()))[:1]  # NaN where there is no result
        return as_array(np.linalg.norm(np.concatenate([none, *chosen]), axis=0))

    @property
    def standard_error(self) -> Array:
        """From the scatter of the tests. It is NaN where a test is too short to show it."""
        return self.size(*_SHOWN) + (0 if self.is_scatter_known else np.nan)

    def uncertainty(self, reproducibility_percent: float) -> Array:
        """The ± that is printed: from the scatter, shown or assumed, and from the test days."""
        return np.hypot(self.size(*_SHOWN, "assumed"), reproducibility_percent * self.size("day"))

    def mapped(self, linear: Callable[[Array], Array]) -> "Effects":
        return self._replace(
            by_source={key: linear(effect) for key, effect in self.by_source.items()}
        )

    def less(self, other: "Effects") -> "Effects":
        """The effects on a difference. An error that both quantities share cancels."""
        ours, theirs = self.by_source, other.by_source
        by_source = {
            key: ours.get(key, 0) - as_array(theirs.get(key, 0)) for key in {*ours, *theirs}
        }
        return Effects(
            dict(sorted(by_source.items())), self.is_scatter_known and other.is_scatter_known
        )


class ResultErrors(NamedTuple):
    power_kw: Effects
    saving_percent: Effects | None
    fairings: Mapping[TestKey, Fairing]  # of the tests behind both


def result_errors(
    predictions: Iterable[Prediction],
) -> Iterator[tuple[Prediction, ResultErrors | PluginError]]:
    """The errors of each prediction, or the failure of a plugin that cannot take samples."""
    groups: dict[Extrapolation, list[Prediction]] = {}
    for prediction in predictions:
        groups.setdefault(prediction.method.extrapolation, []).append(prediction)
    for extrapolation, members in groups.items():
        samples = _samples(list(dict.fromkeys(map(faired_factors, members))), extrapolation)
        outputs, failures = _run(members, samples, extrapolation)
        for i, member in enumerate(members):
            yield member, failures.get(i) or _errors(faired_factors(member), samples, *outputs[i])


class _Samples(NamedTuple):
    """The first sample has no error. Tests that never meet in one saving share their samples."""

    fairings: dict[TestKey, Fairing]
    errors: dict[TestKey, SeriesErrors]
    places: dict[TestKey, list[tuple[Part, slice]]]
    size: int


def _samples(analyses: list[PropulsionFactors], extrapolation: Extrapolation) -> _Samples:
    chosen, errors = error_sources(analyses, extrapolation.settings.fairing == "smooth")
    rows = {source: _fewer(values) for source, values in errors.items()}
    numbers = _set_numbers([key[0] for key in _keys(analysis)] for analysis in analyses)

    def slot(key: TestKey, part: Part) -> _Slot:
        return numbers[key[0]], "" if part == "day" else key[1].removeprefix("unit "), part

    sizes: dict[_Slot, int] = {}
    for (key, part), values in rows.items():
        sizes[slot(key, part)] = max(values.shape[1], sizes.get(slot(key, part), 0))
    starts = dict(zip(sizes, accumulate(sizes.values(), initial=1), strict=False))
    samples = _Samples(chosen, {}, {}, 1 + sum(sizes.values()))
    for (key, part), values in rows.items():
        place = slice(start := starts[slot(key, part)], start + values.shape[1])
        samples.places.setdefault(key, []).append((part, place))
        own = samples.errors.get(key, SeriesErrors())
        field = "faired" if part == "smoothed away" else "measured"
        if (placed := getattr(own, field)) is None:
            placed = np.zeros((len(values), samples.size, values.shape[2]))
        placed[:, place] = _STEP * values
        samples.errors[key] = own._replace(**{field: placed})
    return samples


def _keys(analysis: PropulsionFactors) -> list[TestKey]:
    """Of every test and every fit on which these factors rest."""
    keys = list(fairings(analysis))[::-1]
    for name, factors in resting_on(analysis).items():
        keys += [(name, PROHASKA_FIT), *map(curve_key, curves_of(factors.model))]
    return keys


def _set_numbers(chains: Iterable[Collection[str]]) -> dict[str, int]:
    """A number for each configuration and curve, which no other has that meets it in one result."""
    others: dict[str, set[str]] = {}
    for chain in chains:
        for name in reversed(list(chain)):
            others.setdefault(name, set()).update(chain)
    numbers: dict[str, int] = {}
    for name, met in others.items():
        taken = {numbers.get(other) for other in met}
        numbers[name] = next(number for number in count() if number not in taken)
    return numbers


def _fewer(rows: Array) -> Array:
    most = _MOST_ERRORS * len(rows)
    if rows.shape[1] <= most:
        return rows
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (rows.shape[1], 1))
    signed = rows * signs
    return np.stack([signed[:, i::most].sum(axis=1) for i in range(most)], axis=1)


def _run(
    members: list[Prediction], samples: _Samples, extrapolation: Extrapolation
) -> tuple[list[tuple[Array, Array | None]], dict[int, PluginError]]:
    """The samples of each member's power and saving, in batches that fit the memory."""
    tests = (
        test
        for member in members
        for z in resting_on(member.tested).values()
        for test in (z.model.propulsion, *z.hull.curves)
    )
    size = max(_BATCH_VALUES // max(test.speed_m_s.size for test in tests), 10)
    powers: list[list[Array]] = [[] for _ in members]
    savings: list[list[Array]] = [[] for _ in members]
    failures: dict[int, PluginError] = {}
    for start in range(0, samples.size, size):
        batch = slice(start, min(start + size, samples.size))
        errors = {
            key: SeriesErrors(*(None if errors is None else errors[:, batch] for errors in own))
            for key, own in samples.errors.items()
        }
        sampled = with_fixed_fairing(extrapolation, samples.fairings, errors)
        of_k = form_factor_errors(errors)
        methods = {
            member.method.name: member.method._replace(extrapolation=sampled) for member in members
        }
        with shared_work(current_work()):
            with_k, with_curves = (
                with_form_factor_errors(extrapolation, of_k),
                with_curve_errors(errors),
            )
            for i, nominal in enumerate(members):
                speed, method = nominal.factors.conditions.speed, nominal.method
                shape = (batch.stop - batch.start, speed.size)
                try:
                    prediction = predict(
                        with_curves(with_k(nominal.model)), methods[method.name], speed
                    )
                except PluginError as error:
                    failures[i] = error
                    continue
                powers[i].append(power := np.broadcast_to(prediction.power.delivered_kw, shape))
                with suppress(NotApplicableError, PluginError):  # the baseline's result says why
                    if baseline := predict_baseline(prediction):
                        savings[i].append(saving_percent(power, baseline.power.delivered_kw))
    return [
        (np.concatenate(power or [np.empty(0)]), np.concatenate(saving) if saving else None)
        for power, saving in zip(powers, savings, strict=True)
    ], failures


def _errors(
    analysis: PropulsionFactors, samples: _Samples, power: Array, saving: Array | None
) -> ResultErrors:
    chain = resting_on(analysis)
    days = {name: factors.model.setup.day for name, factors in chain.items()}
    tests = {key: samples.fairings[key] for key in fairings(analysis)}
    # The tests of one configuration share the samples of their day.
    places = {
        (part, key if part != "day" else (key[0], "")): place
        for key in _keys(analysis)
        for part, place in samples.places.get(key, ())
    }

    def effects(values: Array, tests: Iterable[Fairing]) -> Effects:
        steps = (values - values[0]) / _STEP
        by_source: dict[tuple[Part, tuple[str, str]], Array] = {}
        for (part, key), place in places.items():
            source = part, days[key[0]] if part == "day" else key
            by_source[source] = by_source.get(source, 0) + steps[place]
        return Effects(by_source, not any(map(is_too_short, tests)))

    tested = next(factors for factors in chain.values() if not factors.model.borrows_factors)
    of_power = effects(power, (tests[series.key] for series in own_series(tested)))
    if saving is None:
        return ResultErrors(of_power, None, tests)
    if not analysis.model.borrows_factors:
        return ResultErrors(of_power, effects(saving, tests.values()), tests)
    # This saving is the difference between two open-water tests, and the runs cancel in it.
    pair = (analysis.model, analysis.model.baseline or analysis.model)
    is_known = any(curve_key(model.propulsor.test) in samples.places for model in pair)
    return ResultErrors(of_power, effects(saving, ()) if is_known else None, tests)
