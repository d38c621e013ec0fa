"""Saving a fleet's best entry, with its trial correlation."""

from collections.abc import Mapping
from typing import Any

import attrs

from wakescale.base.errors import InputError
from wakescale.base.wording import counted, some
from wakescale.records.results import Study
from wakescale.registry.entries import choose_entries
from wakescale.studies.log import StudyLog
from wakescale.studies.trials import NO_CORRELATION
from wakescale.writers.methods_file import add_entry, fitted_inputs

_RECORDED = ("power_scatter_percent", "rate_scatter_percent", "leave_one_out_percent")


def save_correlation(
    study: Study, name: str, log: StudyLog, calibrations: Mapping[str, Mapping[str, Any]]
) -> Study:
    """The entry states all four correlation settings, so that none of a case's, a method's or
    the file's defaults is applied on top.
    """
    details = study.details
    best, *others = details["correlations"]
    if best["rank"] is None and others:
        raise InputError(
            "nothing is saved, as one ship gives no ranking", "Choose the entry with --method."
        )
    base = choose_entries(log.methods, log.registry, log.only)[best["method"]]
    factors = {key: best[key] for key in ("power_correction", "rate_correction")}
    ships = [x for x in details["fleet"] if x["ranked"]]
    used = {x for ship in ships for x in ship["sha256"]} | {x.sha256 for x in log.registry.files}
    far = [x["ship"] for x in ships if x["ship"] in {y["ship"] for y in details["outliers"]}]
    earlier = calibrations.get(best["method"], {})
    record = {
        "method": best["method"],
        "ships": [x["ship"] for x in ships],
        **{key: best[key] for key in _RECORDED},
        "left_out": [x["file"] for x in details["left_out"]] or None,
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
    notes = [*study.notes, saved]
    covers = next(x["ships"] for x in details["coverage"] if x["method"] == best["method"])
    if covers > best["ships"]:
        notes.append(f"--method {best['method']} would fit it to all the {covers} that it covers")
    return attrs.evolve(study, notes=tuple(notes))
