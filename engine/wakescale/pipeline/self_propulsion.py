"""The self-propulsion stage: from the tank's runs to w, t and η_R at each speed."""

from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask
from wakescale.base.frozen import replaced
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import LOAD_TOLERANCE
from wakescale.physics.speed_series import FACTORS, FairingInput, Repeats, Series
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterAnalysis
from wakescale.pipeline.reduction import (
    Factors,
    ModelPoint,
    Readings,
    Reduction,
    Runs,
    run_conditions,
    run_readings,
)
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_resistance import Conditions, Resistance, resistance_at
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion
from wakescale.records.settings import Settings


class Loading(NamedTuple):
    """At each speed, the range of tow forces, and whether the runs were fitted against it."""

    lowest: Array
    highest: Array
    varied: Mask


class EachRun(NamedTuple):
    """A test's runs in the table's order, each reduced at its own speed."""

    runs: Runs
    factors: Factors
    load: Array | None  # (F − F_D)/R_C; a reduced test has none


@attrs.frozen(eq=False, slots=False)
class PropulsionFactors:
    """w, t and η_R at some speeds, with the analyses that they rest on."""

    model: ModelConfiguration
    hull: ResistanceAnalysis
    open_water: OpenWaterAnalysis
    baseline: "PropulsionFactors | None"  # at its own tested speeds
    fitted_as: "PropulsionFactors | None"  # likewise
    conditions: Conditions
    resistance: Resistance
    w: Array
    t: Array
    eta_r: Array
    point: ModelPoint | None  # None for a reduced test
    reduction: Reduction | None = None  # None where the factors are given or interpolated
    loading: Loading | None = None
    series: Series | None = None  # at the tested speeds only

    @property
    def measured(self) -> Factors | None:
        """The factors before fairing, where they are faired."""
        series = self.series
        return Factors(*series.measured) if series and series.used is not series.measured else None

    @property
    def same_hull(self) -> "PropulsionFactors | None":
        """The baseline's factors, if it has the same hull and draught."""
        return _on_same_hull(self.model, self.baseline)

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def settings(self) -> Settings:
        """The settings at the configuration's loading."""
        return self.hull.extrapolation.settings.at(self.model.setup.loading)


@shared
def analyse_self_propulsion(
    model: ModelConfiguration,
    hull: ResistanceAnalysis,
    open_water: OpenWaterAnalysis,
    baseline: PropulsionFactors | None,
    fitted_as: PropulsionFactors | None,
) -> PropulsionFactors:
    """The factors at each tested speed."""
    if baseline and model.borrows_factors:
        resistance = resistance_at(hull, baseline.conditions)
        own = {"model": model, "hull": hull, "open_water": open_water, "resistance": resistance}
        return replaced(baseline, **own, baseline=baseline, fitted_as=None, loading=None)
    test = model.propulsion
    groups = Groups(test.speed_m_s)
    speeds = runs_at(model, hull, open_water, Conditions(*map(groups.mean, run_conditions(test))))
    reduction = loading = None
    if isinstance(test, ReducedPropulsion):
        factors = Factors(*map(groups.mean, (test.wake, test.thrust_deduction, test.eta_r)))
    else:
        factors, reduction, loading = _measured(speeds, hull, test, groups)
    carrier = _on_same_hull(model, baseline)
    series = hull.extrapolation.fair(
        FairingInput(
            Series(
                model.key,
                speeds.resistance.speed_ship,
                factors,
                factors,
                carrier.series if carrier else None,
            ),
            hull.extrapolation.settings.fairing == "smooth",
            FACTORS,
            lambda: _repeats(each_run(model, hull, open_water), groups, loading),
        )
    )
    factors, point = Factors(*series.used), reduction.point if reduction else None
    if reduction and series.used is not series.measured:
        point = speeds.at_ideal_tow_force(factors).point
    analyses = (model, hull, open_water, baseline, fitted_as, speeds.conditions, speeds.resistance)
    return PropulsionFactors(*analyses, *factors, point, reduction, loading, series)


def _on_same_hull(
    model: ModelConfiguration, baseline: PropulsionFactors | None
) -> PropulsionFactors | None:
    return None if model.is_side_test or model.setup.family == model.name else baseline


def _repeats(runs: EachRun, groups: Groups, loading: Loading | None) -> Repeats:
    """Load-varied runs scatter about their fit against load, and repeats about their mean."""
    values = np.stack(runs.factors)
    usable = np.isfinite(values.sum(axis=0))
    varied = (loading.varied if loading else np.zeros(groups.counts.size, bool))[groups.of_run]
    load = np.zeros(usable.size) if runs.load is None else runs.load
    fit = groups.fit(load, usable, varied)
    residuals = np.nan_to_num(fit.residuals(np.where(usable, values, 0)))
    return Repeats(1 / groups.total(fit.at_zero**2), residuals, groups.of_run, fit.freedom)


def runs_at(
    model: ModelConfiguration,
    hull: ResistanceAnalysis,
    open_water: OpenWaterAnalysis,
    conditions: Conditions,
) -> Runs:
    return Runs(model, open_water, hull.extrapolation, conditions, resistance_at(hull, conditions))


@shared
def each_run(
    model: ModelConfiguration, hull: ResistanceAnalysis, open_water: OpenWaterAnalysis
) -> EachRun:
    test = model.propulsion
    runs = runs_at(model, hull, open_water, run_conditions(test))
    if isinstance(test, ReducedPropulsion):
        return EachRun(runs, Factors(test.wake, test.thrust_deduction, test.eta_r), None)
    load = (test.tow_force_n - runs.resistance.ideal_tow_force) / runs.resistance.corrected
    return EachRun(runs, runs.reduce(run_readings(model, test))[0], load)


def _measured(
    speeds: Runs, hull: ResistanceAnalysis, test: PropulsionTest, groups: Groups
) -> tuple[Factors, Reduction, Loading]:
    """Repeats are averaged. Load-varied runs are reduced one by one, and fitted against load †."""
    lowest, highest = groups.lowest(test.tow_force_n), groups.highest(test.tow_force_n)
    varied = highest - lowest >= LOAD_TOLERANCE * np.abs(speeds.resistance.corrected)
    readings = Readings(*map(groups.mean, run_readings(speeds.model, test)))
    factors, reduction = speeds.reduce(readings)

    def chosen(fitted: tuple[Array, ...], averaged: tuple[Array, ...]) -> list[Array]:
        return [np.where(varied, *pair) for pair in zip(fitted, averaged, strict=True)]

    if varied.any():
        _, by_run, load = each_run(speeds.model, hull, speeds.open_water)
        assert load is not None  # the test is a measured one
        usable = np.isfinite(by_run.w + by_run.t + by_run.eta_r)
        weights = groups.fit(load, usable, varied[..., groups.of_run]).at_zero
        fitted = Factors(
            *(groups.total(weights * np.where(usable, factor, 0)) for factor in by_run)
        )
        implied = speeds.at_ideal_tow_force(fitted)
        factors = Factors(*chosen(fitted, factors))
        reduction = Reduction(
            Readings(*chosen(implied.readings, readings)),
            ModelPoint(*chosen(implied.point, reduction.point)),
            reduction.input,
        )
    return factors, reduction, Loading(lowest, highest, varied)
