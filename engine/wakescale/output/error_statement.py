"""The statement of what a printed ± includes, and what it leaves out."""

from collections.abc import Iterable, Iterator, Sequence

from wakescale.base.wording import some
from wakescale.comparison.error_sources import ILLUSTRATIVE_REPRODUCIBILITY, ErrorBasis
from wakescale.records.results import VANISHING, Result, has_earlier_steps


def error_statement(results: Iterable[Result], for_client: bool = False) -> str:
    """The statement for these results, or "" if they have no power."""
    results = list(results)
    bases: list[ErrorBasis] = [
        x.details["error_basis"] for x in results if "error_basis" in x.details
    ]
    chosen = [x for x in bases if x["of"] == "saving"] or bases
    if not chosen:
        return ""
    basis = max(chosen, key=lambda x: (bool(x["without_scatter"]), x["day_error"]))
    sentences = [*_scatter(basis, chosen), *_days(basis, chosen, for_client)]
    if any(x["rests_on_open_water"] for x in bases):
        in_total = ", and a total saving's ± leaves them out" * any(map(has_earlier_steps, results))
        sentences.append(
            "A saving that comes from another open-water curve has no ±, because the errors of "
            f"the open-water tests are not known{in_total}."
        )
    return " ".join(sentences)


def _amount(basis: ErrorBasis, size: float) -> str:
    unit = "percentage points in the saving" if basis["of"] == "saving" else "% in the power"
    return f"± {size:.{1 if size >= 0.2 else 2}f} {unit}"


def _has_scatter(basis: ErrorBasis) -> bool:
    return (basis["standard_error"] or 0) >= VANISHING


def _scatter(basis: ErrorBasis, every: Sequence[ErrorBasis]) -> Iterator[str]:
    included = ["the scatter of the runs"] if any(map(_has_scatter, every)) else []
    if given := sorted({x["reproducibility_percent"] for x in every} - {0}):
        sizes = " or ".join(f"{x:g}" for x in given)
        included.append(f"a reproducibility of {sizes} % between test days")
    if included:
        yield f"The ± is one standard deviation, and includes only {' and '.join(included)}."
    if any(x["borrowed"] for x in every):
        yield "A short test borrows the scatter of a longer test."
    if basis["without_scatter"]:
        usual = f"the usual scatter would mean {_amount(basis, basis['usual_scatter_error'])}"
        if not included:
            yield (
                "No error can be given, because the runs are too few or too smooth to show "
                f"their scatter; {usual}."
            )
        else:
            tests = some((y for x in every for y in x["without_scatter"]), 2)
            yield f"No scatter shows in {tests}, so the ± includes none from there; {usual}."


def _days(basis: ErrorBasis, every: Sequence[ErrorBasis], for_client: bool) -> Iterator[str]:
    if unknown := [x for x in every if not x["reproducibility_percent"]]:
        worst = max(unknown, key=lambda x: x["day_error"])
        lead = f"No {'reproducibility' if for_client else 'reproducibility_percent'} is given"
        if basis["of"] == "saving" and worst["day_error"] < 0.05:
            yield (
                f"{lead}, but the tests share one day, so it would add almost nothing to the "
                "saving."
            )
        else:
            yield (
                f"{lead}; {ILLUSTRATIVE_REPRODUCIBILITY:g} % between test days would add "
                f"{_amount(worst, worst['day_error'])}."
            )
