"""The one list of a campaign's errors, which `compare`, `uncertainty` and the report all use.

Each source is a set of independent errors of one standard deviation, in the values that a test
gives. The axes of such a set are the series (C_R; w, t and η_R; K_T and K_Q), the error and the
speed or J.
"""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.physics.curves import fit_errors
from wakescale.physics.resistance import straight_line
from wakescale.physics.speed_series import USUAL_RESISTANCE, Fairing, Scatter, Series, TestKey
from wakescale.pipeline import Prediction, tested_factors
from wakescale.pipeline.configurations import ModelConfiguration, resting_on
from wakescale.pipeline.reduction import Factors, Readings
from wakescale.pipeline.sampling import SeriesErrors, curve_key, curves_of, own_series
from wakescale.pipeline.self_propulsion import PropulsionFactors, runs_at
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import OpenWater
from wakescale.registry.entries import Extrapolation

Part = Literal[
    "scatter",  # of the runs, as they show it
    "smoothed away",  # what fairing may have taken from the true curve
    "assumed",  # the usual scatter, for a test that is too short to show its own
    "unseen",  # the usual scatter, for a smooth table. It is in no ±
    "open water",  # of the fitted K_T and K_Q
    "day",  # for gain errors of 1 %
]
PROHASKA_FIT = "prohaska"  # in place of a table, for the k that is fitted to a resistance test
# The relative scatter of n, T and Q in a good tank, and that of F as a share of the resistance.
USUAL_READINGS = as_array([0.001, *USUAL_RESISTANCE.repeat(3)])
_SMOOTH_CURVE = 2e-4  # of the largest K. Rounding to four decimals leaves half as much scatter
_EXACT = 0.01  # of the usual scatter
_STEP = 1e-4


class ErrorSources(NamedTuple):
    fairings: dict[TestKey, Fairing]
    errors: dict[tuple[TestKey, Part], Array]


def error_sources(analyses: Iterable[PropulsionFactors], is_faired: bool) -> ErrorSources:
    """The errors of all the tests on which these faired factors rest."""
    every = dict.fromkeys(
        factors for last in analyses for factors in reversed(resting_on(last).values())
    )
    fairings = _with_fitted_scatter([series for factors in every for series in own_series(factors)])
    errors: dict[tuple[TestKey, Part], Array] = {}
    for factors in every:
        for key in (series.key for series in own_series(factors)):
            fairing = fairings[key]
            if not is_too_short(fairing):
                errors[key, "scatter"] = fairing.noise(fairing.scatter)
            if is_faired and fairing.is_faired:
                errors[key, "smoothed away"] = fairing.bias()
            if not fairing.shows_scatter:
                part: Part = "assumed" if is_too_short(fairing) else "unseen"
                errors[key, part] = _usual_scatter(factors, key, fairing)
        errors |= {(key, "day"): effects for key, effects in _day_errors(factors).items()}
        if fit := factors.hull.prohaska:
            owner = factors.hull.tests.owner(factors.hull.tests.prohaska[1]).name
            errors[(owner, PROHASKA_FIT), "scatter"] = fit.standard_error.reshape(1, 1, 1)
        for test in curves_of(factors.model):
            if (of_fit := curve_errors(test)) is not None:
                errors[curve_key(test), "open water"] = of_fit
    return ErrorSources(fairings, errors)


def is_too_short(fairing: Fairing) -> bool:
    """Whether the test may have a scatter that neither it nor its fit can show."""
    if fairing.source == "own" or fairing.shows_scatter:
        return False
    speed, values = fairing.observed[:2]
    if speed.size < 3:
        return True
    intercept, slope, _ = straight_line(speed, values)  # values exactly on a line have none
    return bool(
        (np.abs(values - intercept - slope * speed) > _EXACT * fairing.usual[:, None]).any()
    )


def _with_fitted_scatter(tests: list[Series]) -> dict[TestKey, Fairing]:
    """A baseline that is too short alone has the scatter of the fits with its devices."""
    fairings = {test.key: test.fairing for test in tests if test.fairing}
    of_fits: dict[TestKey, list[Scatter]] = {}
    for test in tests:
        if test.fairing and test.fairing.source != "assumed":
            for other in test.fitted_with:
                of_fits.setdefault(other.key, []).append(test.fairing.scatter)
    for key, found in of_fits.items():
        if key in fairings and fairings[key].source == "assumed":
            best = max(found, key=lambda scatter: (scatter.freedom, *scatter.size))
            fairings[key] = attrs.evolve(fairings[key], scatter=best, source="fit")
    return fairings


def _usual_scatter(factors: PropulsionFactors, key: TestKey, fairing: Fairing) -> Array:
    """In measured runs, one reading's error moves w, t and η_R together, and partly cancels."""
    if key != factors.model.key or factors.reduction is None:
        return fairing.noise(Scatter(fairing.usual, np.eye(fairing.usual.size), 0))
    effects = reading_effects(factors) * USUAL_READINGS[:, None]
    by_run = effects[:, :, None, :] * fairing.by_speed()
    return by_run.reshape(len(effects), -1, effects.shape[-1])


@shared
def curve_errors(test: OpenWater) -> Array | None:
    """The errors of an open-water fit. There are none if the table shows no scatter."""
    errors, scatter = fit_errors(test.j, np.stack([test.kt, test.kq]), test.degree)
    largest = as_array([test.kt.max(), test.kq.max()])
    return errors if (scatter > _SMOOTH_CURVE * largest).any() else None


@shared
def with_fairing(extrapolation: Extrapolation, fairing: str) -> Extrapolation:
    if extrapolation.settings.fairing == fairing:
        return extrapolation
    return attrs.evolve(
        extrapolation, settings=attrs.evolve(extrapolation.settings, fairing=fairing)
    )


def faired_factors(prediction: Prediction) -> PropulsionFactors:
    """The model tests as fairing sees them, whether or not the settings ask for fairing."""
    return _faired_factors(prediction.model, prediction.method.extrapolation)


@shared
def _faired_factors(model: ModelConfiguration, extrapolation: Extrapolation) -> PropulsionFactors:
    return tested_factors(model, with_fairing(extrapolation, "smooth"))


def _readings(factors: PropulsionFactors) -> Readings:
    """A reduced test has the readings that its factors imply at F_D."""
    if factors.reduction:
        return factors.reduction.readings
    runs = runs_at(factors.model, factors.hull, factors.open_water, factors.conditions)
    return runs.at_ideal_tow_force(Factors(factors.w, factors.t, factors.eta_r)).readings


@shared
def reading_effects(factors: PropulsionFactors) -> Array:
    """The change in w, t and η_R for a relative change in n, T, Q or F: by series, reading, speed.

    The change in the tow force F is relative to the resistance.
    """
    runs = runs_at(factors.model, factors.hull, factors.open_water, factors.conditions)
    readings = as_array(np.broadcast_arrays(*_readings(factors)))
    units = np.vstack([readings[:3], runs.resistance.corrected])
    steps = _STEP * np.eye(5)[1:, :, None]  # by reading and sample; the first sample has no error
    stepped = Readings(*(readings[:, None] + steps * units[:, None]))
    values = np.stack(np.broadcast_arrays(*runs.reduce(stepped)[0]))
    return as_array(np.nan_to_num(values[:, 1:] - values[:, :1]) / _STEP)


@shared
def _day_errors(factors: PropulsionFactors) -> dict[TestKey, Array]:
    """What gain errors of 1 % do to a configuration's own tests.

    The three gains are those of the resistance with the tow force, the thrust and the torque.
    """
    model, hull = factors.model, factors.hull
    of_resistance = np.array([0.01, 0, 0])[None, :, None]
    found = {
        hull.tests.key(test): of_resistance * curve.ct / (curve.measured_cr + curve.level)
        for test, curve in hull.curves.items()
        if hull.tests.key(test)[0] == model.name
    }
    if hull.prohaska and hull.tests.owner(hull.tests.prohaska[1]).name == model.name:
        found[model.name, PROHASKA_FIT] = of_resistance * hull.prohaska.intercept
    if model.borrows_factors:
        return found
    _, of_thrust, of_torque, of_force = reading_effects(factors).swapaxes(0, 1)
    share = np.nan_to_num(_readings(factors).tow_force / factors.resistance.corrected)
    if factors.reduction is None:  # its t does not follow the resistance test by itself
        share = share - 1
    found[model.key] = 0.01 * np.stack([share * of_force, of_thrust, of_torque], axis=1)
    return found


def form_factor_errors(errors: Mapping[TestKey, SeriesErrors]) -> dict[str, Array]:
    """The errors in each fitted k, by the configuration that it is fitted to."""
    return {
        name: own.measured[0]
        for (name, table), own in errors.items()
        if table == PROHASKA_FIT and own.measured is not None
    }
