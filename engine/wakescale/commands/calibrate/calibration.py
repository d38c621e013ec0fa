"""Fitting a method's parameters to full-scale data."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, NotApplicableError, located
from wakescale.base.findings import Finding
from wakescale.base.validation import check_choice
from wakescale.base.wording import some
from wakescale.checks.findings import note_texts, warning_texts
from wakescale.checks.kinds import Check
from wakescale.commands.calibrate.joint_fit import fit_together
from wakescale.commands.calibrate.observations import (
    TARGETS,
    Aim,
    Observations,
    from_configuration,
    from_records,
)
from wakescale.commands.calibrate.outcome import CalibrateFinding, CalibrationOutcome
from wakescale.commands.calibrate.parameters import WAKE, chosen_parameters, with_stages_named
from wakescale.commands.common.case_book import CaseBook, NamedSource
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Study
from wakescale.pipeline.sharing import shared_work
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.results import Result
from wakescale.registry.entries import BrokenEntry, PredictionMethod, choose_entries


def fit_parameters(
    sources: Iterable[NamedSource], log: StudyLog, parameters: Sequence[str], target: str
) -> Study:
    """The log holds the one entry to calibrate."""
    check_choice(target, TARGETS, "target")
    (entry,) = log.entries()
    book, names = CaseBook(log), list(parameters)
    fits: list[dict[str, Any]] = []

    def compute(method: PredictionMethod, blank: Result) -> Result:
        aim = Aim(chosen_parameters(method, parameters), target)
        names[:] = [x.name for x in aim.parameters]
        groups: dict[str, list[Observations]] = {}
        for item in _observe(sources, method, aim, book):  # without a shared value, by device
            groups.setdefault("" if aim.stages else device_key(item.device or ""), []).append(item)
        _require_data([x for items in groups.values() for x in items], aim, log)
        try:
            fits[:] = [
                x for y in groups.values() for x in fit_together(y, method, aim, log.findings)
            ]
        except NotApplicableError as skip:
            remedy = "Records hold wakes, thrust deductions and r only. Give cases instead."
            raise InputError(f"{method.name} cannot be fitted: {skip}", remedy) from None
        return blank

    result = log.attempt(entry, Result(method=entry.name), compute)
    outcome = CalibrationOutcome(
        method=entry.name,
        parameter=", ".join(names) or None,
        parameters=names,
        target=target,
        fits=fits,
        cases=book.cases(),
    )
    return book.finish(outcome, [result])


def _require_data(items: Sequence[Observations], aim: Aim, log: StudyLog) -> None:
    by_device = [x.name for x in aim.parameters if x.stage == WAKE]
    if items and (not by_device or any(x.device for x in items)):
        return
    lines = ["Give records, or a case whose device has a full_scale table."]
    lines += [*warning_texts(log.findings), *(f"Note: {x}." for x in note_texts(log.findings))][:8]
    cause = f"no ship has a device, so {some(by_device)} cannot be fitted"
    raise InputError(cause if items else "there is no full-scale data to fit to", "\n".join(lines))


def _observe(
    sources: Iterable[NamedSource], method: PredictionMethod, aim: Aim, book: CaseBook
) -> Iterator[Observations]:
    log, without_device, overridden = book.log, [], []
    for file, source in sources:
        if isinstance(source, InputError):
            raise source
        if isinstance(source, WakeRecords):
            log.files.append(source.file)
            log.findings += source.remarks
            yield from from_records(source, method, aim, log.findings)
            continue
        known = [name for name, x in source.configurations.items() if x.full_scale]
        log.files += source.files
        if not known:
            cause = "a case has no full_scale table, and adds nothing to the fit"
            remedy = "Add the table under the configuration that went on trial."
            log.findings.append(
                Finding(CalibrateFinding.NO_FULL_SCALE_DATA, cause, remedy, source.name)
            )
        elif not book.is_copy(source, file) and (models := book.with_power(source, known, file)):
            if names := [name for name, x in models.items() if x.device or aim.takes_bare_hulls]:
                overridden += [book.name(source)] if aim.stages & set(source.analysis) else []
                yield from _from_case(source, names, method, aim, book)
            else:
                without_device.append(book.name(source))
    if without_device:
        log.note(Check.LEFT_OUT, f"left out, as no device went on trial: {some(without_device)}")
    if overridden:
        log.note(
            CalibrateFinding.STAGE_OF_THE_ENTRY,
            f"a stage that is fitted is the same for all ships, so {some(sorted(aim.stages))} in "
            f"the [analysis] of these cases is not applied: {some(overridden)}",
        )


def _from_case(
    case: Case, names: Sequence[str], fitted: PredictionMethod, aim: Aim, book: CaseBook
) -> list[Observations]:
    log, ship, found = book.log, book.name(case), []
    entry = choose_entries(log.methods, log.registry, log.only)[fitted.name]
    comparison = book.compare(case, {fitted.name: with_stages_named(entry, fitted, aim.parameters)})
    (method,) = comparison.entries  # with the case's [analysis]
    if isinstance(method, BrokenEntry):
        raise method.error
    with located(case.file), shared_work(comparison.work):
        for name in names:
            model = comparison.models[name]
            try:
                found.append(from_configuration(ship, model, method, aim, comparison.log.findings))
            except NotApplicableError as skip:
                log.note(Check.LEFT_OUT, f'"{name}" of {ship} is left out: {skip}')
    book.keep(ship, comparison)
    return found
