"""The independent errors of a campaign, as errors in the values that each test gives.

There are two kinds: the scatter of single runs, and the gain errors of a test day.
"""

from collections.abc import Mapping
from typing import Literal, TypedDict

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.pipeline import Prediction, tested_factors
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.reduction import Factors, Readings
from wakescale.pipeline.sampling import SeriesErrors
from wakescale.pipeline.self_propulsion import PropulsionFactors, runs_at
from wakescale.pipeline.sharing import shared
from wakescale.registry.entries import Extrapolation

ILLUSTRATIVE_REPRODUCIBILITY = 0.3  # percent
_STEP = 1e-4

TestKey = tuple[str, str]  # configuration and table
PROHASKA_FIT = "prohaska"  # in place of a table, for the k that is fitted to a resistance test


class ErrorBasis(TypedDict):
    """A result's `details["error_basis"]`. Sizes are at the middle speed.

    They are in percentage points for a saving, and in percent for a power.
    """

    of: Literal["saving", "power"]
    standard_error: float | None
    borrowed: list[str]  # the tests that are too short to show their own scatter
    without_scatter: list[str]  # the tests that show none, and can borrow none
    usual_scatter_error: float  # the standard error if those had the usual scatter
    reproducibility_percent: float
    day_error: float  # for that reproducibility; where it is 0, for the illustrative one
    rests_on_open_water: bool  # the saving is the difference between two open-water tests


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


@shared
def day_errors(factors: PropulsionFactors) -> dict[TestKey, Array]:
    """What gain errors of 1 % do to a configuration's own tests: by series, gain and speed.

    The three gains are those of the resistance with the tow force, the thrust and the torque. A
    reduced test takes them in the readings that its factors imply at F_D.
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
    runs = runs_at(model, hull, factors.open_water, factors.conditions)
    given = Factors(factors.w, factors.t, factors.eta_r)
    rate, thrust, torque, force = (factors.reduction or runs.at_ideal_tow_force(given)).readings
    gain = 1 + _STEP * np.eye(4)[1:, :, None]  # the first sample has no error
    if factors.reduction is None:  # its t does not follow the resistance test by itself
        force = force - (gain[0] - 1) * runs.resistance.corrected
    readings = Readings(rate, thrust * gain[1], torque * gain[2], force * gain[0])
    values = np.stack(np.broadcast_arrays(*runs.reduce(readings)[0]))
    found[model.key] = np.nan_to_num(values[:, 1:] - values[:, :1]) * (0.01 / _STEP)
    return found


def form_factor_errors(errors: Mapping[TestKey, SeriesErrors]) -> dict[str, Array]:
    """The errors in each fitted k, by the configuration that it is fitted to."""
    return {
        name: x.measured[0]
        for (name, table), x in errors.items()
        if table == PROHASKA_FIT and x.measured is not None
    }
