"""What the ± of a result rests on, as its JSON and the statement under a table give it."""

from typing import Literal, TypedDict

import numpy as np

from wakescale.base.arrays import Array
from wakescale.checks.words import test_name
from wakescale.comparison.error_sources import is_too_short
from wakescale.comparison.standard_errors import Effects, ResultErrors
from wakescale.pipeline import Prediction
from wakescale.records.settings import ASSUMED_REPRODUCIBILITY, Assumed


class ErrorBasis(TypedDict):
    """A result's `details["error_basis"]`. Sizes are at the middle speed.

    They are in percentage points for a saving, and in percent for a power.
    """

    of: Literal["saving", "power"]
    uncertainty: float
    standard_error: float | None
    borrowed: list[str]  # the short tests, whose scatter comes from the fit with other tests
    without_scatter: list[str]  # the tests that show none
    assumed_scatter: list[str]  # those of them that are too short, and so get the usual scatter
    usual_scatter_error: float  # the standard error if all of them had the usual scatter
    open_water_error: float
    reproducibility_percent: float
    reproducibility_assumed: bool
    day_error: float  # for that reproducibility; where it is 0, for the one that is assumed
    rests_on_open_water: bool  # the saving is the difference between two open-water tests


def error_basis(prediction: Prediction, errors: ResultErrors, saving: Effects | None) -> ErrorBasis:
    power = prediction.power.delivered_kw
    reproducibility = prediction.factors.settings.reproducibility_percent
    if saving is not None and not np.isfinite(saving.size("day")).any():
        saving = None
    effects = saving or errors.power_kw.mapped(lambda kw: 100 * kw / power)
    smooth = {key: fairing for key, fairing in errors.fairings.items() if not fairing.shows_scatter}
    without_scatter = list(map(test_name, smooth))
    if prediction.model.borrows_factors and errors.saving_percent is None:
        without_scatter.append(test_name((prediction.model.name, "open-water")))
    return ErrorBasis(
        of="saving" if saving else "power",
        uncertainty=_middle(effects.uncertainty(reproducibility)),
        standard_error=_middle(effects.standard_error) if effects.is_scatter_known else None,
        borrowed=[
            test_name(key)
            for key, fairing in errors.fairings.items()
            if fairing.source == "fit" and fairing.shows_scatter
        ],
        without_scatter=without_scatter,
        assumed_scatter=[
            test_name(key) for key, fairing in smooth.items() if is_too_short(fairing)
        ],
        usual_scatter_error=_middle(np.hypot(effects.uncertainty(0), effects.size("unseen"))),
        open_water_error=_middle(effects.size("open water")),
        reproducibility_percent=float(reproducibility),
        reproducibility_assumed=isinstance(reproducibility, Assumed),
        day_error=(reproducibility or ASSUMED_REPRODUCIBILITY) * _middle(effects.size("day")),
        rests_on_open_water=prediction.model.borrows_factors,
    )


def _middle(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(known[known.size // 2]) if known.size else 0.0
