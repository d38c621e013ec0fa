"""Saving a calibrated entry to the methods file."""

from collections.abc import Mapping

from wakescale.base.devices import KNOWN_DEVICES, device_key
from wakescale.base.errors import InputError
from wakescale.base.findings import note
from wakescale.checks.kinds import Check
from wakescale.commands.calibrate.outcome import CalibrationOutcome
from wakescale.commands.common.log import StudyLog
from wakescale.commands.common.methods_file import add_entry, fitted_inputs
from wakescale.output.study import Study, with_findings
from wakescale.registry.entries import choose_entries


def save_calibration(study: Study, name: str, log: StudyLog) -> Study:
    """Save the calibrated entry. Devices that were not fitted keep their values."""
    outcome = CalibrationOutcome.of(study)
    fits = [fit for fit in outcome.fits if fit["value"] is not None]
    if not fits:
        cause = "nothing is saved, as no value could be fitted"
        raise InputError(cause, " ".join([*study.warnings, study.results[0].reason or ""]))

    (base,) = choose_entries(log.methods, log.registry, log.only).values()
    parameter = str(outcome.parameter)
    before = base.parameters.get(parameter, {})
    values = before if isinstance(before, Mapping) else dict.fromkeys(KNOWN_DEVICES, before)
    refitted = {device_key(fit["device"]) for fit in fits}
    values = {device: x for device, x in values.items() if device_key(device) not in refitted}
    values |= {fit["device"]: fit["value"] for fit in fits}

    kept = ("device", "unbounded", "standard_error", "leave_one_out_error", "published_error")
    record = {
        "parameter": parameter,
        "target": outcome.target,
        "inputs": fitted_inputs(study),
        "fits": [
            {key: fit[key] for key in kept} | {"ships": [x["ship"] for x in fit["ships"]]}
            for fit in fits
        ],
    }
    parameters = {**base.parameters, parameter: values}
    entry = {"wake": base.wake, **base.settings, "parameters": parameters, "calibration": record}
    path = add_entry(log, name, entry)
    return with_findings(study, note(Check.SAVED, f"saved as [methods.{name}] in {path}"))
