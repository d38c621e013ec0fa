"""Saving a fleet's best entry, with its trial correlation."""

from collections.abc import Mapping
from typing import Any

from wakescale.base.errors import InputError
from wakescale.base.findings import note
from wakescale.base.wording import counted, some
from wakescale.checks.kinds import Check
from wakescale.commands.common.methods_file import add_entry, fitted_inputs
from wakescale.commands.common.sea_trials import NO_CORRELATION
from wakescale.commands.correlate.outcome import CorrelationOutcome
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Study, with_findings
from wakescale.registry.entries import choose_entries

_RECORDED = ("power_scatter_percent", "rate_scatter_percent", "leave_one_out_percent")


def save_correlation(
    study: Study, name: str, log: StudyLog, calibrations: Mapping[str, Mapping[str, Any]]
) -> Study:
    """The entry states all four correlation settings, so that none of a case's, a method's or
    the file's defaults is applied on top.
    """
    outcome = CorrelationOutcome.of(study)
    best, *others = outcome.correlations
    if best["rank"] is None and others:
        raise InputError(
            "nothing is saved, as one ship gives no ranking", "Choose the method with --method."
        )
    base = choose_entries(log.methods, log.registry, log.only)[best["method"]]
    factors = {key: best[key] for key in ("power_correction", "rate_correction")}
    ships = [x for x in outcome.fleet if x["ranked"]]
    used = {x for ship in ships for x in ship["sha256"]} | {x.sha256 for x in log.registry.files}
    far = [x["ship"] for x in ships if x["ship"] in {y["ship"] for y in outcome.outliers}]
    earlier = calibrations.get(best["method"], {})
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
    path = add_entry(log, name, entry)
    saved = (
        f"saved as [methods.{name}] in {path}: {best['method']} with "
        f"C_P = {best['power_correction']:.4f} and C_N = {best['rate_correction']:.4f}, "
        f"from {counted(best['ships'], 'ship')}"
    )
    if far:
        saved += f", with {some(far)} far from the rest"
    notes = [saved]
    covers = next(x["ships"] for x in outcome.coverage if x["method"] == best["method"])
    if covers > best["ships"]:
        notes.append(f"--method {best['method']} would fit it to all {covers} ships that it covers")
    return with_findings(study, *(note(Check.SAVED, x) for x in notes))
