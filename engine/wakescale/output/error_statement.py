"""The statement of what a printed ± includes, and what it leaves out. It has two sentences."""

import math
from collections.abc import Iterable, Sequence

from wakescale.checks.words import listed
from wakescale.comparison.error_basis import ErrorBasis
from wakescale.records.results import VANISHING, Result


def error_statement(results: Iterable[Result]) -> str:
    """The statement for these results, or "" if they have no power."""
    bases: list[ErrorBasis] = [
        result.details["error_basis"] for result in results if "error_basis" in result.details
    ]
    if not bases:
        return ""
    if all(basis["uncertainty"] < VANISHING for basis in bases) and not _days(bases):
        return _without_errors(bases)
    text = f"The ± is one standard deviation, from {listed([*_scatter(bases), *_days(bases)])}"
    # The days dominate if they give more than half of the variance.
    savings = (basis for basis in bases if basis["of"] == "saving")
    if any(
        2 * x["day_error"] ** 2 > x["uncertainty"] ** 2 > VANISHING for x in savings if _days([x])
    ):
        text += "; the days dominate, so testing on one day, or a retest, would narrow it"
    left_out = "the far larger error of the extrapolation"
    if any(set(basis["without_scatter"]) - set(basis["assumed_scatter"]) for basis in bases):
        left_out = f"the scatter of tables that show none, and {left_out}"
    return f"{text}. It leaves out {left_out}, so it is not the accuracy of the prediction."


def _scatter(bases: Sequence[ErrorBasis]) -> list[str]:
    found = []
    if any(basis["assumed_scatter"] for basis in bases):
        found.append("the scatter of the runs (assumed for tests that are too short to show it)")
    elif any(_of_runs(basis) >= VANISHING for basis in bases):
        found.append("the scatter of the runs")
    if any(basis["open_water_error"] for basis in bases):
        found.append("the open-water fits")
    return found or ([] if _days(bases) else ["the scatter of the runs"])


def _of_runs(basis: ErrorBasis) -> float:
    return math.sqrt(abs((basis["standard_error"] or 0) ** 2 - basis["open_water_error"] ** 2))


def _days(bases: Sequence[ErrorBasis]) -> list[str]:
    sizes = {(x["reproducibility_percent"], x["reproducibility_assumed"]) for x in bases}
    words = [f"{'an assumed ' * is_assumed}{x:g} %" for x, is_assumed in sorted(sizes) if x]
    return [f"{' or '.join(words)} between test days"] if words else []


def _without_errors(bases: Sequence[ErrorBasis]) -> str:
    basis = max(bases, key=lambda x: (x["of"] == "saving", x["usual_scatter_error"]))
    unit = "percentage points in the saving" if basis["of"] == "saving" else "% in the power"
    return (
        "No ± is given, because the tables show no scatter and the test days are taken as equal. "
        f"The usual scatter would mean ± {basis['usual_scatter_error']:.1f} {unit}."
    )
