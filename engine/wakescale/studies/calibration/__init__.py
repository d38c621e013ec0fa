"""Fitting a wake method's parameter to full-scale wakes, for each device type."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, located, suggest
from wakescale.base.validation import check_choice
from wakescale.checks import plausibility
from wakescale.checks.findings import Finding
from wakescale.pipeline.configurations import resolve
from wakescale.pipeline.sharing import shared_work
from wakescale.pipeline.wake import method_output
from wakescale.plugin import Parameter
from wakescale.plugin.parameters import device_key, for_device, parameter_values
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.results import Result, Study
from wakescale.registry.entries import BrokenEntry, PredictionMethod
from wakescale.studies.calibration.fitting import SMALLEST_EFFECT, Fitter, Residuals
from wakescale.studies.calibration.observations import Observations, from_case, from_records
from wakescale.studies.log import StudyLog


def calibrate(
    sources: Iterable[Case | WakeRecords], log: StudyLog, parameter: str | None, target: str
) -> Study:
    """The session holds the one entry to calibrate."""
    check_choice(target, ("wake", "increment"), "target")
    (entry,) = log.entries()
    details: dict[str, Any] = {
        "method": entry.name,
        "parameter": parameter,
        "target": target,
        "fits": [],
    }

    def compute(method: PredictionMethod, blank: Result) -> Result:
        declared = _numeric_parameter(method, parameter)
        details["parameter"] = declared.name
        by_device: dict[str, list[Observations]] = {}
        for item in _observe(sources, method, log):
            known = item.w_ship_bare is not None and np.isfinite(item.w_ship_bare).all()
            if target == "increment" and not known:
                raise InputError(
                    f"the increment needs the full-scale wake of {item.ships[0]} as a bare hull",
                    "Add w_ship_bare, or a full_scale table for the baseline at these speeds.",
                )
            by_device.setdefault(device_key(str(item.x.device)), []).append(item)
        if not by_device:
            remedy = " ".join(
                ["Give records, or a case whose device has a full_scale table.", *log.notes]
            )
            raise InputError("there is no full-scale data to fit to", remedy)
        try:
            details["fits"] = [
                _fit(items, method, declared, target, log) for items in by_device.values()
            ]
        except NotApplicableError as skip:
            remedy = "Records hold wakes, thrust deductions and r only; cases hold the rest."
            raise InputError(f"{method.name} cannot be fitted: {skip}", remedy) from None
        return blank

    result = log.attempt(entry, Result(method=entry.name), compute)
    return log.finish("calibrate", [result], details=details)


def _numeric_parameter(method: PredictionMethod, name: str | None) -> Parameter:
    numeric = {x.name: x for x in method.wake.declaration.parameters if x.is_numeric}
    if name is None and len(numeric) == 1:
        (name,) = numeric
    if name is None or name not in numeric:
        cause = f'has no numeric parameter "{name}"' if name else "needs a numeric parameter named"
        raise InputError(f"{method.wake} {cause}", suggest(name or "", numeric))
    return numeric[name]


def _observe(
    sources: Iterable[Case | WakeRecords], method: PredictionMethod, log: StudyLog
) -> list[Observations]:
    found: list[Observations] = []
    for source in sources:
        if isinstance(source, WakeRecords):
            log.files.append(source.file)
            log.notes += source.remarks
            found += from_records(source, method, log)
            continue
        (own,) = log.entries(source)  # with the case's [analysis]
        if isinstance(own, BrokenEntry):
            raise own.error
        with located(source.file), shared_work():
            log.findings += plausibility.screen(source, resolve(source))
            observed = list(from_case(source, own, log))
        if not observed:
            cause = "a case adds nothing to the fit"
            log.findings.append(
                Finding(
                    "no-full-scale-data", cause, "Its device needs a full_scale table.", source.name
                )
            )
        found += observed
    return found


def _residuals(
    items: list[Observations], method: PredictionMethod, name: str, target: str
) -> Residuals:
    """The method's wake before the cap, less the ship's."""
    declared = method.wake.declaration.parameters

    def at(value: float) -> Array:
        parts = []
        for item in items:
            device = str(item.x.device)
            given = parameter_values(declared, {**method.parameters, name: value}, device)
            miss = method_output(method.wake, item.x, given).by_method - item.w_ship
            if target == "increment" and item.x_bare and item.w_ship_bare is not None:
                given = parameter_values(
                    declared, {**method.parameters, name: {device: value}}, None
                )
                miss = miss - (
                    method_output(method.wake, item.x_bare, given).by_method - item.w_ship_bare
                )
            parts.append(miss)
        return np.concatenate(parts)

    return at


def _fit(
    items: list[Observations],
    method: PredictionMethod,
    parameter: Parameter,
    target: str,
    log: StudyLog,
) -> dict[str, Any]:
    device = str(items[0].x.device)
    ships = np.array([ship for item in items for ship in item.ships])
    names = list(dict.fromkeys(ships.tolist()))
    default = parameter.default
    published = for_device(default, device) if isinstance(default, Mapping) else default
    residuals, fitter = (
        _residuals(items, method, parameter.name, target),
        Fitter(parameter, published),
    )
    report: dict[str, Any] = {
        "device": device,
        "value": None,
        "unbounded": None,
        "standard_error": None,
    }
    misses: dict[str, Array | None] = {
        "": None,
        "leave_one_out_": None,
        "published_": None if published is None else residuals(published),
    }

    def warn(cause: str, remedy: str, found: str = "") -> None:
        log.findings.append(Finding("doubtful-fit", cause, remedy, device, found))

    effect = fitter.effect(residuals)
    if effect < SMALLEST_EFFECT:
        remedy = "No value is fitted. Add ships whose device changes the wake more."
        warn(
            f"the data cannot identify {parameter.name}",
            remedy,
            f"it moves the wake by {effect:.1g}",
        )
    else:
        fit = fitter.fit(residuals)
        report |= fit._asdict()
        misses[""] = residuals(fit.value)
        misses["leave_one_out_"] = _leave_one_out(fitter, residuals, ships, names)
        if fit.value in (parameter.low, parameter.high):
            remedy = (
                "The data asks for a value that the method does not allow; see the unbounded one."
            )
            warn(f"the fit of {parameter.name} sits on a bound", remedy, f"{fit.value:g}")
        if effect < 10 * SMALLEST_EFFECT or (fit.standard_error or 0) > fitter.reach / 4:
            warn(
                f"the data can barely identify {parameter.name}", "Add ships before you rely on it."
            )
    if any((item.w_ship > item.x.w_device).any() for item in items):
        warn(
            "a full-scale wake exceeds the model's",
            "The fit ignores the cap, and `compare` does not.",
        )
    if ships.size > len(names):
        log.notes.append("the standard error counts a ship's several points as independent")
    report |= {
        "identifiable": effect >= SMALLEST_EFFECT,
        "at_bound": report["value"] in (parameter.low, parameter.high),
        "records": ships.size,
        "published_value": published,
        **{
            f"{key}error": None if x is None else float(np.sqrt(np.mean(x**2)))
            for key, x in misses.items()
        },
    }
    report["ships"] = [
        {"ship": name}
        | {
            f"{key}residual": None if x is None else float(x[ships == name].mean())
            for key, x in misses.items()
        }
        for name in names
    ]
    return report


def _leave_one_out(
    fitter: Fitter, residuals: Residuals, ships: Any, names: list[str]
) -> Array | None:
    """Each ship's miss under the value fitted to all the others."""
    misses = np.empty(ships.size)
    for name in names:
        others = ships != name

        def rest(value: float, others: Any = others) -> Array:
            return residuals(value)[np.flatnonzero(others)]

        if not others.any() or fitter.effect(rest) < SMALLEST_EFFECT:
            return None
        misses[~others] = residuals(fitter.bounded(rest))[~others]
    return misses
