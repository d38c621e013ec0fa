"""Saving a fleet's best entry, with its trial correlation."""

from pathlib import Path

from wakescale.base.errors import InputError
from wakescale.base.findings import note
from wakescale.base.wording import counted, some
from wakescale.checks.kinds import Check
from wakescale.commands.common.methods_file import add_entry, fitted_inputs, with_saved
from wakescale.commands.common.sea_trials import NO_CORRELATION
from wakescale.commands.correlate.outcome import CorrelationOutcome, factor_words, unranked
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Study, with_findings
from wakescale.readers.archive import calibrations
from wakescale.records.links import DESIGN
from wakescale.registry.entries import choose_entries

_RECORDED = ("power_scatter_percent", "rate_scatter_percent", "leave_one_out_percent")


def save_correlation(study: Study, name: str, log: StudyLog, folder: Path) -> Study:
    """The entry states all four correlation settings, so that none of a case's, a method's or
    the file's defaults is applied on top.
    """
    outcome = CorrelationOutcome.of(study)
    best, *others = outcome.correlations
    if best["rank"] is None and others:
        raise InputError(
            f"nothing is saved, as {unranked(best)}", "Choose the method with --method."
        )
    base = choose_entries(log.methods, log.registry, log.only)[best["method"]]
    loadings = best["loadings"]
    factors = {
        key: {x["loading"]: x[key] for x in loadings} if loadings[1:] else best[key]
        for key in ("power_correction", "rate_correction")
    }
    ships = [x for x in outcome.fleet if x["ranked"]]
    used = {x for ship in ships for x in ship["sha256"]} | {x.sha256 for x in log.registry.files}
    far = [x["ship"] for x in ships if x["ship"] in {y["ship"] for y in outcome.outliers}]
    earlier = calibrations(log.methods).get(best["method"], {})
    record = {
        "method": best["method"],
        "ships": [x["ship"] for x in ships],
        **{key: best[key] for key in _RECORDED},
        "left_out": [x["file"] for x in outcome.left_out] or None,
        "far_from_the_rest": far or None,
        "inputs": [x for x in fitted_inputs(study) if x["sha256"] in used],
        "earlier": {key: x for key, x in earlier.items() if key != "inputs"} or None,
    }
    entry = {
        "wake": base.wake,
        **{**base.settings, **NO_CORRELATION, **factors},
        "parameters": base.parameters or None,
        "calibration": record,
    }
    path = add_entry(log, name, entry, folder)
    saved = (
        f"saved as [methods.{name}] in {path}: {best['method']} with "
        f"C_P = {factor_words(best, 'power_correction')} and "
        f"C_N = {factor_words(best, 'rate_correction')}, "
        f"from {counted(best['ships'], 'ship')}"
    )
    if far:
        saved += f", with {some(far)} far from the rest"
    notes = []
    if not loadings[1:] and (loading := loadings[0]["loading"]) != DESIGN:
        notes.append(
            f"all trials were at the loading {loading}, but the saved factors apply at every "
            "loading; a table by loading would limit them"
        )
    covers = next(x["ships"] for x in outcome.coverage if x["method"] == best["method"])
    if covers > best["ships"]:
        notes.append(f"--method {best['method']} would fit it to all {covers} ships that it covers")
    return with_findings(with_saved(study, path, saved), *(note(Check.SAVED, x) for x in notes))
