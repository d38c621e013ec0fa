"""Saving a calibrated entry to the methods file."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from wakescale.base.devices import ALL_OTHERS, device_key
from wakescale.base.errors import InputError
from wakescale.base.wording import some
from wakescale.commands.calibrate.outcome import CalibrationOutcome
from wakescale.commands.calibrate.parameters import WAKE, chosen_parameters, with_stages_named
from wakescale.commands.common.methods_file import add_entry, fitted_inputs, with_saved
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Study
from wakescale.registry.entries import PredictionMethod, choose_entries

_RECORDED = (
    "parameter",
    "device",
    "unbounded",
    "standard_error",
    "leave_one_out_error",
    "published_error",
)


def save_calibration(study: Study, name: str, log: StudyLog, folder: Path) -> Study:
    """Save the calibrated entry. Devices that were not fitted keep their values."""
    outcome = CalibrationOutcome.of(study)
    fits = [fit for fit in outcome.fits if fit["value"] is not None]
    if not fits:
        cause = "nothing is saved, as no value could be fitted"
        raise InputError(cause, " ".join([*study.warnings, study.results[0].reason or ""]))

    if confounded := [
        x["parameter"] for x in outcome.fits if x["confounded_with"] and x not in fits
    ]:
        raise InputError(
            f"nothing is saved, as the data cannot tell {some(confounded)} from other parameters",
            "Fit fewer parameters, or add ships on which their effects differ.",
        )
    (method,) = log.entries()
    assert isinstance(method, PredictionMethod)  # it has given values
    (base,) = choose_entries(log.methods, log.registry, log.only).values()
    chosen = chosen_parameters(method, outcome.parameters)
    settings, parameters = (
        dict(with_stages_named(base, method, chosen).settings),
        {**base.parameters},
    )
    for fitted in chosen:
        own = {fit["device"]: fit["value"] for fit in fits if fit["parameter"] == fitted.name}
        key = fitted.declared.name
        if own and fitted.stage == WAKE:
            parameters[key] = _for_other_devices(parameters.get(key, {}), own) | own
        elif own:
            settings[fitted.stage] = {**settings[fitted.stage], key: own[None]}

    record = {
        "parameter": outcome.parameter,
        "target": outcome.target,
        "inputs": fitted_inputs(study),
        "fits": [
            {key: fit[key] for key in _RECORDED} | {"ships": [x["ship"] for x in fit["ships"]]}
            for fit in fits
        ],
    }
    entry = {"wake": base.wake, **settings, "parameters": parameters or None, "calibration": record}
    path = add_entry(log, name, entry, folder)
    return with_saved(study, path, f"saved as [methods.{name}] in {path}")


def _for_other_devices(before: Any, fitted: Iterable[str]) -> dict[str, Any]:
    values = before if isinstance(before, Mapping) else {ALL_OTHERS: before}
    replaced = set(map(device_key, fitted))
    return {device: x for device, x in values.items() if device_key(device) not in replaced}
