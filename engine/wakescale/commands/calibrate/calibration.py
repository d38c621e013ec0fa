"""Fitting a wake method's parameter to full-scale data, for each device type."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key, for_device
from wakescale.base.errors import InputError, NotApplicableError, located, suggest
from wakescale.base.findings import Finding
from wakescale.base.validation import check_choice
from wakescale.base.wording import some
from wakescale.checks.findings import note_texts
from wakescale.checks.kinds import Check
from wakescale.commands.calibrate.fitting import SMALLEST_EFFECT, Fitter, Residuals, usual_value
from wakescale.commands.calibrate.observations import (
    TARGETS,
    Aim,
    Observations,
    from_configuration,
    from_records,
)
from wakescale.commands.calibrate.outcome import CalibrateFinding, CalibrationOutcome
from wakescale.commands.common.case_book import CaseBook, NamedSource
from wakescale.commands.common.log import StudyLog
from wakescale.output.study import Study
from wakescale.pipeline.sharing import shared_work
from wakescale.plugin import Parameter
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.results import Result
from wakescale.registry.entries import BrokenEntry, PredictionMethod, choose_entries

_NO_RESULT = 1.0  # the miss where a value leaves the open-water table: worse than any other


def fit_parameter(
    sources: Iterable[NamedSource], log: StudyLog, parameter: str | None, target: str
) -> Study:
    """The log holds the one entry to calibrate."""
    check_choice(target, TARGETS, "target")
    (entry,) = log.entries()
    book = CaseBook(log)
    fits: list[dict[str, Any]] = []

    def compute(method: PredictionMethod, blank: Result) -> Result:
        nonlocal parameter
        declared = _numeric_parameter(method, parameter)
        parameter = declared.name
        aim = Aim(declared.name, usual_value(declared), target)
        by_device: dict[str, list[Observations]] = {}
        for item in _observe(sources, method, aim, book):
            by_device.setdefault(device_key(item.device), []).append(item)
        if not by_device:
            lines = ["Give records, or a case whose device has a full_scale table."]
            lines += [f"Note: {x}." for x in note_texts(log.findings)[:8]]
            raise InputError("there is no full-scale data to fit to", "\n".join(lines))
        try:
            fits[:] = [_fit(items, declared, target, log) for items in by_device.values()]
        except NotApplicableError as skip:
            remedy = "Records hold wakes, thrust deductions and r only; cases hold the rest."
            raise InputError(f"{method.name} cannot be fitted: {skip}", remedy) from None
        return blank

    result = log.attempt(entry, Result(method=entry.name), compute)
    outcome = CalibrationOutcome(
        method=entry.name, parameter=parameter, target=target, fits=fits, cases=book.cases()
    )
    return book.finish(outcome, [result])


def _numeric_parameter(method: PredictionMethod, name: str | None) -> Parameter:
    numeric = {x.name: x for x in method.wake.declaration.parameters if x.is_numeric}
    if name is None and len(numeric) == 1:
        (name,) = numeric
    if name is None or name not in numeric:
        cause = f'has no numeric parameter "{name}"' if name else "needs a numeric parameter named"
        raise InputError(f"{method.wake} {cause}", suggest(name or "", numeric))
    return numeric[name]


def _observe(
    sources: Iterable[NamedSource], method: PredictionMethod, aim: Aim, book: CaseBook
) -> Iterator[Observations]:
    log, without_device = book.log, []
    for file, source in sources:
        if isinstance(source, InputError):
            raise source
        if isinstance(source, WakeRecords):
            log.files.append(source.file)
            log.findings += source.remarks
            yield from from_records(source, method, aim, log.findings)
            continue
        known = [x for x in source.configurations.values() if x.full_scale]
        log.files += source.files
        if not known:
            cause, remedy = "a case adds nothing to the fit", "Its device needs a full_scale table."
            log.findings.append(
                Finding(CalibrateFinding.NO_FULL_SCALE_DATA, cause, remedy, source.name)
            )
        elif not any(x.device for x in known):
            without_device.append(book.name(source))
        elif not book.is_copy(source, file):
            yield from _from_case(source, aim, book)
    if without_device:
        log.note(Check.LEFT_OUT, f"left out, as no device went on trial: {some(without_device)}")


def _from_case(case: Case, aim: Aim, book: CaseBook) -> list[Observations]:
    log, ship, found = book.log, book.name(case), []
    comparison = book.compare(case, choose_entries(log.methods, log.registry, log.only))
    (method,) = comparison.entries  # with the case's [analysis]
    if isinstance(method, BrokenEntry):
        raise method.error
    with located(case.file), shared_work(comparison.work):
        for name, model in comparison.models.items():
            if model.device and model.configuration.full_scale:
                try:
                    found.append(
                        from_configuration(ship, model, method, aim, comparison.log.findings)
                    )
                except NotApplicableError as skip:
                    log.note(Check.LEFT_OUT, f'"{name}" of {ship} is left out: {skip}')
    book.keep(ship, comparison)
    return found


def _fit(
    items: list[Observations], parameter: Parameter, target: str, log: StudyLog
) -> dict[str, Any]:
    device = items[0].device
    ships = np.array([ship for item in items for ship in item.ships])
    names = list(dict.fromkeys(ships.tolist()))
    default = parameter.default
    published = for_device(default, device) if isinstance(default, Mapping) else default
    fitter = Fitter(parameter, published)

    @cache  # every fit that leaves a ship out scans the same values
    def exact(value: float) -> Array:
        return np.concatenate([item.miss(value) for item in items])

    def residuals(value: float) -> Array:
        return np.nan_to_num(exact(value), nan=_NO_RESULT)

    report: dict[str, Any] = {
        "device": device,
        "value": None,
        "unbounded": None,
        "standard_error": None,
    }
    misses: dict[str, Array | None] = {
        "": None,
        "leave_one_out_": None,
        "published_": None if published is None else exact(published),
    }

    def warn(cause: str, remedy: str, found: str = "") -> None:
        log.findings.append(Finding(CalibrateFinding.DOUBTFUL_FIT, cause, remedy, device, found))

    effect = fitter.effect(residuals)
    if effect < SMALLEST_EFFECT:
        remedy = "No value is fitted. Add ships whose device changes the wake more."
        if effect < 1e-12 and target != "power":
            remedy += " If it acts on t, eta_R or C_TS alone, use --target power."
        warn(
            f"the data cannot identify {parameter.name}",
            remedy,
            f"it moves the {'power' if target == 'power' else 'wake'} by {effect:.1g}",
        )
    else:
        fit = fitter.fit(residuals, ships.tolist())
        report |= fit._asdict()
        misses[""] = exact(fit.value)
        if (lost := np.isnan(exact(fit.value))).any():
            raise InputError(
                f"at the best {parameter.name}, {fit.value:.4g}, there is no operating point for "
                + some(ships[lost].tolist()),
                "`wakescale compare` on that case says why.",
            )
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
    if any(item.exceeds_model for item in items):
        warn(
            "a full-scale wake exceeds the model's",
            "The fit ignores the cap, and `compare` does not.",
        )
    if ships.size > len(names) == 1:
        log.note(
            Check.ONE_SHIP, "with one ship, the standard error counts its points as independent"
        )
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
