"""Running many samples through the pipeline at once. The stages do not know about them.

Samples are arrays with a leading axis. The functions here wrap the inputs of the stages, so that
every sample is faired with the same matrices and the computed values get their own errors.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.base.frozen import replaced
from wakescale.physics.speed_series import Fairing, FairingInput, Series, apply_fairing
from wakescale.pipeline.configurations import HullTests, ModelConfiguration, each_model, resting_on
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared
from wakescale.records.particulars import PROHASKA
from wakescale.registry.entries import Extrapolation
from wakescale.registry.guard import Declared, Installed

Fairings = dict[tuple[str, str], Fairing | None]  # by configuration and table


class SeriesErrors(NamedTuple):
    """Errors in a test's values at each speed. The axes are series, sample and speed."""

    measured: Array | None = None  # added before fairing
    faired: Array | None = None  # added after it


def fairings(factors: PropulsionFactors) -> Fairings:
    """The fairing of every test on which these factors rest."""
    found: Fairings = {}
    for analysis in reversed(resting_on(factors).values()):
        found |= own_fairings(analysis)
    return found


@shared
def own_fairings(factors: PropulsionFactors) -> Fairings:
    """The fairing of the tests that give this configuration its own curves."""
    found: Fairings = {}
    for test, curve in factors.hull.curves.items():
        found[factors.hull.tests.key(test)] = curve.series.fairing if curve.series else None
    if not factors.model.borrows_factors:
        found[factors.model.key] = factors.series.fairing if factors.series else None
    return found


def with_fixed_fairing(
    extrapolation: Extrapolation,
    chosen: Mapping[tuple[str, str], Fairing | None],
    errors: Mapping[tuple[str, str], SeriesErrors],
) -> Extrapolation:
    """Each test takes its `errors`, and the fairing that was `chosen` for its measured values."""

    def fair_samples(x: FairingInput) -> Series:
        own = errors.get(x.key, SeriesErrors())
        measured = _added(x.series.measured, own.measured)
        series = attrs.evolve(x.series, measured=measured, used=measured)
        if x.smooth:
            series = apply_fairing(chosen[x.key], series)
        if series.used is measured:
            return series
        return attrs.evolve(series, used=_added(series.used, own.faired))

    return attrs.evolve(extrapolation, fair=fair_samples)


def _added(values: tuple[Array, ...], errors: Array | None) -> tuple[Array, ...]:
    return values if errors is None else tuple(x + y for x, y in zip(values, errors, strict=True))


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
    given = np.asarray(extrapolation.settings.choice("correlation_allowance")) + allowance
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
