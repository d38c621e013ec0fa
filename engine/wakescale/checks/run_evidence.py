"""A table's runs as values that should be smooth over speed, in which to find suspect runs."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, middle
from wakescale.checks.run_findings import RunTable
from wakescale.physics import outliers
from wakescale.physics.resistance import speed_ratio
from wakescale.physics.runs import Groups
from wakescale.physics.scatter_floor import NO_FLOOR
from wakescale.physics.self_propulsion import thrust_needed
from wakescale.physics.smooth_curves import polynomial
from wakescale.physics.speed_series import FEWEST_SPEEDS, USUAL_FACTORS, USUAL_RESISTANCE, Series
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run
from wakescale.pipeline.ship_resistance import Resistance
from wakescale.records.measurements import PropulsionTest, ResistanceTest

_MOST_FOR_CURVES = 300  # runs; in a larger table each run is judged by its repeats alone
_LEAST_THRUST = 0.05  # of that at F_D, so that no run has a weight of zero
FACTOR_NAMES = ("wake", "thrust_deduction", "eta_r")


class Evidence(NamedTuple):
    """A table's runs, as values that should be smooth over speed."""

    table: RunTable
    hull: ResistanceAnalysis
    factors: PropulsionFactors | None  # None for a resistance test
    names: tuple[str, ...]
    series: Series | None
    runs: outliers.RunSeries | None  # None where they are too few
    used: Index
    is_quiet: bool

    def allowing(self, times: Array | float) -> "Evidence":
        """With more scatter counted as usual."""
        runs = self.runs
        return self._replace(runs=runs._replace(usual=runs.usual * times)) if runs else self


def resistance_evidence(hull: ResistanceAnalysis, test: ResistanceTest) -> Evidence:
    curve, table = hull.curves[test], RunTable(hull.tests.key(test), test)
    values = curve.relative(curve.cr_by_run)[:, None]
    runs, used = _runs(
        test.speed_m_s, values, USUAL_RESISTANCE, _weights(curve.series, hull, test.speed_m_s)
    )
    return Evidence(table, hull, None, ("resistance",), curve.series, runs, used, _is_quiet(runs))


def _weights(series: Series | None, hull: ResistanceAnalysis, speed: Array) -> Array:
    """Slow runs count less where the scatter has a floor in newtons."""
    floor = series.fairing.floor if series and series.fairing else NO_FLOOR
    return floor.weights(speed * speed_ratio(hull.tests.ship.scale))


def is_large(runs: outliers.RunSeries) -> bool:
    return runs.speed.size > _MOST_FOR_CURVES


def _is_quiet(runs: outliers.RunSeries | None) -> bool:
    """Whether there is nothing to look for with smooth curves."""
    return runs is None or is_large(runs) or runs.are_quiet()


def propulsion_evidence(factors: PropulsionFactors) -> Evidence:
    model, test = factors.model, factors.model.propulsion
    each, by_run, load = each_run(model, factors.hull, factors.open_water)
    load = load if is_load_varied(factors) else None
    weights = _weights(factors.series, factors.hull, test.speed_m_s)
    if load is not None:
        weights = weights * _load_weights(load, each.resistance)
    runs, used = _runs(test.speed_m_s, np.column_stack(by_run), USUAL_FACTORS, weights, load)
    name = "load_variation" if model.is_side_test else "propulsion"
    table = RunTable((model.name, name), test)
    return Evidence(
        table, factors.hull, factors, FACTOR_NAMES, factors.series, runs, used, _is_quiet(runs)
    )


def _load_weights(load: Array, resistance: Resistance) -> Array:
    """A run far from the ship's load counts less.

    An error in the tow force moves t as 1/T, so a run with little thrust is a poor one. An error
    in the thrust moves w about as √T, so a run with much thrust is poorer too.
    """
    thrust = 1 - load / (1 - resistance.ideal_tow_force / resistance.corrected)  # over that at F_D
    thrust = np.maximum(np.nan_to_num(thrust, nan=1.0), _LEAST_THRUST)
    return np.minimum(thrust**2, 1 / thrust)


def is_load_varied(factors: PropulsionFactors) -> bool:
    return factors.loading is not None and bool(factors.loading.varied.any())


def _runs(
    speed: Array, values: Array, usual: Array, weights: Array, load: Array | None = None
) -> tuple[outliers.RunSeries | None, Index]:
    """With few speeds there is no curve, and runs are judged by their repeats alone."""
    used = np.flatnonzero(np.isfinite(values).all(axis=1))
    if used.size < 2:
        return None, used
    speed, groups = speed[used], Groups(speed[used])
    trend = polynomial(speed, 1)
    if groups.counts.size < FEWEST_SPEEDS:
        speed, trend = np.zeros_like(speed), np.eye(groups.counts.size)[groups.of_run]
    if load is not None:
        trend = np.hstack([trend, polynomial(load[used], 2)[:, :2]])
    enough = used.size > trend.shape[1]
    return outliers.RunSeries(
        speed, values[used], trend, usual, weights[used]
    ) if enough else None, used


def implied_resistance(own: Evidence, wrong_runs: list[int]) -> outliers.RunSeries | None:
    """The resistance that a propulsion test's thrust and tow force imply, if t is smooth."""
    factors = own.factors
    assert factors is not None  # it is a propulsion test
    runs, by_run, _ = each_run(factors.model, factors.hull, factors.open_water)
    test, at, curve = factors.model.propulsion, runs.resistance, factors.hull.curve
    if own.runs is None or not isinstance(test, PropulsionTest) or is_load_varied(factors):
        return None
    thrust = thrust_needed(at.corrected, test.tow_force_n, by_run.t)
    excess = thrust * (by_run.t - middle(by_run.t[own.used])) / at.corrected
    values = curve.relative(at.cr) + np.log1p(excess)
    values[wrong_runs] = np.nan
    return _runs(
        test.speed_m_s,
        values[:, None],
        USUAL_RESISTANCE,
        _weights(factors.series, own.hull, test.speed_m_s),
    )[0]
