"""Running many samples through the pipeline at once. The stages do not know about them.

Samples are arrays with a leading axis. The functions here wrap the inputs of the stages, so that
every sample is faired with the same matrices and the computed values get their own errors.
"""

import zlib
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.base.frozen import replaced
from wakescale.physics.speed_series import Fairing, FairingInput, Series, TestKey, apply_fairing
from wakescale.pipeline.configurations import HullTests, ModelConfiguration, each_model, resting_on
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.records.by_loading import is_by_loading
from wakescale.records.measurements import OpenWater
from wakescale.records.particulars import PROHASKA
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import Declared, Installed

Fairings = dict[TestKey, Fairing | None]
OPEN_WATER = "open_water"


class SeriesErrors(NamedTuple):
    """Errors in a test's values at each speed. The axes are series, sample and speed."""

    measured: Array | None = None  # added before fairing
    faired: Array | None = None  # added after it


def fairings(factors: PropulsionFactors) -> Fairings:
    """The fairing of every test on which these factors rest."""
    found: Fairings = {}
    for analysis in reversed(resting_on(factors).values()):
        found |= {series.key: series.fairing for series in own_series(analysis)}
    return found


@shared
def own_series(factors: PropulsionFactors) -> list[Series]:
    """The tests that give this configuration its own curves."""
    found = [curve.series for curve in factors.hull.curves.values()]
    found += [] if factors.model.borrows_factors else [factors.series]
    return [series for series in found if series]


def curves_of(model: ModelConfiguration) -> list[OpenWater]:
    return [
        test
        for test in (model.propulsor.test, model.propulsor.low, *model.propulsor.series)
        if test
    ]


def curve_key(test: OpenWater) -> TestKey:
    """Tables with the same values are one test, wherever the case gives them."""
    values = np.concatenate([test.j, test.kt, test.kq, [test.degree or 0]])
    return f"curve {zlib.crc32(values.tobytes())}", OPEN_WATER


def with_curve_errors(
    errors: Mapping[TestKey, SeriesErrors],
) -> Callable[[ModelConfiguration], ModelConfiguration]:
    """A function that adds errors to K_T and K_Q of each open-water test."""

    @cache
    def sampled(test: OpenWater) -> OpenWater:
        own = errors.get(curve_key(test), SeriesErrors()).measured
        return test if own is None else replaced(test, kt=test.kt + own[0], kq=test.kq + own[1])

    def changed(model: ModelConfiguration) -> ModelConfiguration:
        tests = model.propulsor
        low, series = tests.low and sampled(tests.low), tuple(map(sampled, tests.series))
        return attrs.evolve(
            model, propulsor=tests._replace(test=sampled(tests.test), low=low, series=series)
        )

    has_errors = any(table == OPEN_WATER for _, table in errors)
    return each_model(lambda hull: hull, changed) if has_errors else lambda model: model


def with_fixed_fairing(
    extrapolation: Extrapolation,
    chosen: Mapping[TestKey, Fairing | None],
    errors: Mapping[TestKey, SeriesErrors],
) -> Extrapolation:
    """Each test takes its `errors`, and the fairing that was `chosen` for its measured values."""

    def fair_samples(test: FairingInput) -> Series:
        own = errors.get(test.series.key, SeriesErrors())
        measured = _added(test.series.measured, own.measured)
        series = attrs.evolve(test.series, measured=measured, used=measured)
        if test.smooth:
            series = apply_fairing(chosen[test.series.key], series)
        if series.used is measured:
            return series
        return attrs.evolve(series, used=_added(series.used, own.faired))

    return attrs.evolve(extrapolation, fair=fair_samples)


def _added(values: tuple[Array, ...], errors: Array | None) -> tuple[Array, ...]:
    return (
        values
        if errors is None
        else tuple(value + error for value, error in zip(values, errors, strict=True))
    )


class _Shifted(Installed[Declared]):
    """A plugin whose results have an error added."""

    def __init__(self, plugin: Installed[Declared], error: Real) -> None:
        super().__init__(plugin.declaration, plugin.provider, plugin.registry, plugin.parameters)
        self._error = error

    def numbers(self, *arguments: Any, **options: Any) -> Array:
        return super().numbers(*arguments, **options) + self._error


def with_shifts(extrapolation: Extrapolation, form_factor: Real, allowance: Real) -> Extrapolation:
    """Add errors to the form factor k and to the correlation allowance C_A."""
    shifted = {}
    if not (plugin := extrapolation["form_factor_method"]).declaration.is_two_dimensional:
        shifted["form_factor_method"] = _Shifted(plugin, form_factor)
    if "correlation_allowance" in extrapolation.plugins:
        shifted["correlation_allowance"] = _Shifted(
            extrapolation["correlation_allowance"], allowance
        )
        return extrapolation.using(shifted)
    given = extrapolation.settings.choice("correlation_allowance")
    if is_by_loading(given):
        given = {loading: np.asarray(value) + allowance for loading, value in given.items()}
    else:
        given = np.asarray(given) + allowance
    settings = replaced(extrapolation.settings, correlation_allowance=given)
    return attrs.evolve(extrapolation.using(shifted), settings=settings)


def with_form_factor_errors(
    extrapolation: Extrapolation, errors: Mapping[str, Array]
) -> Callable[[ModelConfiguration], ModelConfiguration]:
    """A function that adds errors to each fitted k, by the configuration that k is fitted to."""

    def changed(hull: HullTests) -> HullTests:
        if hull.ship.form_factor != PROHASKA:
            return hull
        k = analyse_resistance(hull, extrapolation).form_factor
        k = k + errors.get(hull.owner(hull.prohaska[1]).name, 0.0)
        return attrs.evolve(hull, ship=replaced(hull.ship, form_factor=k))

    return each_model(changed) if errors else lambda model: model
