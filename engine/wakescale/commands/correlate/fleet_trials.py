"""Going through an archive: which cases count as ships, and why the others do not."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding
from wakescale.base.wording import counted, some
from wakescale.checks.kinds import Check
from wakescale.commands.common.case_book import CaseBook, error_text, left_out_results
from wakescale.commands.common.sea_trials import NO_CORRELATION
from wakescale.commands.correlate.outcome import CorrelateFinding
from wakescale.commands.correlate.ships import (
    NO_DEVICE,
    ShipTrials,
    on_trial,
    ship_trials,
)
from wakescale.comparison.log import StudyLog
from wakescale.records.case import Case
from wakescale.records.methods import Entry
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod, choose_entries


@attrs.define
class FleetTrials:
    """Takes the cases one by one, and keeps their trials alone."""

    log: StudyLog
    book: CaseBook
    _devices: Sequence[str]
    entries: dict[str, Entry]
    _own_correlation: list[str]
    ships: dict[str, ShipTrials] = attrs.Factory(dict)
    results: list[Result] = attrs.Factory(list)
    broken: dict[str, str] = attrs.Factory(dict)
    _without_trial: list[str] = attrs.Factory(list)
    _without_power: list[str] = attrs.Factory(list)
    _other_devices: dict[str, list[str]] = attrs.Factory(dict)

    @classmethod
    def start(cls, log: StudyLog, devices: Sequence[str]) -> "FleetTrials":
        correlated = [
            x.name
            for x in log.entries()  # a fault in the methods file is raised once, not for each case
            if isinstance(x, PredictionMethod) and _is_correlated(vars(x.extrapolation.settings))
        ]
        # An entry's settings win over all others, so no correlation is left to count twice.
        entries = {
            name: attrs.evolve(entry, settings={**entry.settings, **NO_CORRELATION})
            for name, entry in choose_entries(log.methods, log.registry, log.only).items()
        }
        return cls(log, CaseBook(log), devices, entries, correlated)

    def add(self, file: str, case: Case | InputError) -> None:
        if isinstance(case, InputError):
            self._leave_out(file, case)
            return
        self.log.files += case.files
        if not (trials := on_trial(case, ())):
            self._without_trial.append(file)
        elif not (chosen := on_trial(case, self._devices)):
            self._other_devices[file] = [case._campaign[x].last_device or NO_DEVICE for x in trials]
        elif not (usable := self.book.with_power(case, chosen, file)):
            self._without_power.append(file)
        elif not self.book.is_copy(case, file):
            try:
                self._add(file, case, list(usable))
            except InputError as error:
                self._leave_out(file, error)

    def _add(self, file: str, case: Case, configurations: Sequence[str]) -> None:
        comparison = self.book.compare(case, self.entries)
        ship = ship_trials(self._name(case, file), comparison, configurations)
        self.book.keep(ship.name, comparison)
        self.ships[ship.name] = ship
        self.results += ship.results
        if _is_correlated(case.analysis):
            self._own_correlation.append(ship.name)

    def _name(self, case: Case, file: str) -> str:
        name = self.book.name(case)
        if name not in self.ships:
            return name
        cause = "several cases have the same name, and each counts as a ship"
        remedy = "Put one ship's trials in one case, or give each ship its own name."
        self.log.findings.append(Finding(CorrelateFinding.SAME_NAME, cause, remedy, file))
        own = f"{name} ({case.file})"
        return own if case.file and own not in self.ships else f"{name} ({len(self.ships) + 1})"

    def _leave_out(self, file: str, error: InputError) -> None:
        self.broken[file] = error_text(file, error)
        self.results += left_out_results(file, error, self.entries)

    def refusal(self) -> InputError:
        """Why no ship counts."""
        reasons = {x.reason: f"{x.configuration}: {x.reason}." for x in self.results}
        lines = ["Give cases whose full_scale tables hold ship_speed, delivered_power and rate."]
        if self._without_trial:
            lines.append(f"There is no such table in {some(self._without_trial)}.")
        if self._without_power:
            lines.append(
                f"There are resistance tests only in {some(self._without_power)}. A power needs a "
                "self-propulsion test, [propeller] and [open_water]."
            )
        if others := [x for devices in self._other_devices.values() for x in devices]:
            lines.append(f"Other devices went on trial: {some(others)}.")
        lines += list(reasons.values())[:8]
        return InputError("there is no trial that a method can predict", "\n".join(lines))

    def remark(self) -> None:
        for file in self._without_trial:
            cause = "a case has no trial, and is left out"
            remedy = "Add a full_scale table with ship_speed, delivered_power and rate."
            self.log.findings.append(Finding(CorrelateFinding.NO_TRIAL, cause, remedy, file))
        if self._own_correlation:
            self.log.note(
                Check.NO_CORRELATION,
                "a trial correlation that is already set is not applied, so as not to count it "
                f"twice: {some(self._own_correlation)}",
            )
        if self._devices:
            self.log.note(
                Check.LEFT_OUT,
                f"only trials with the device {' or '.join(self._devices)} count, which leaves "
                f"out {counted(len(self._other_devices), 'case')}",
            )
        if mixed := _mixed_settings(self.results):
            self.log.note(
                CorrelateFinding.MIXED_SETTINGS,
                f"the cases' [analysis] differ in {', '.join(mixed)}, so a method's factors are "
                "a mean over several procedures; to use one for all, set it in the method's entry",
            )


def _is_correlated(settings: Mapping[str, Any]) -> bool:
    return any(settings.get(key, x) != x for key, x in NO_CORRELATION.items())


def _mixed_settings(results: Iterable[Result]) -> list[str]:
    first: dict[tuple[str, str | None], Mapping[str, Any]] = {}
    mixed = {
        key: None
        for result in results
        if result.size
        for key, value in result.settings.items()
        if value != first.setdefault((result.method, result.loading), result.settings)[key]
    }
    return [key for key in mixed if key != "parameters"]
