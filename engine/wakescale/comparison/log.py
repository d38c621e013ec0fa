"""The parts of every study: its plugins and methods, its warnings, and its provenance."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import auto
from typing import Any

import attrs
import numpy as np

from wakescale.base.devices import ALL_OTHERS, KNOWN_DEVICES, device_key
from wakescale.base.errors import (
    InputError,
    NotApplicableError,
    PluginError,
    UnfitCaseError,
    located,
)
from wakescale.base.findings import Finding, FindingKind, Reason, analyst_note
from wakescale.checks.findings import of_case, warning_texts
from wakescale.checks.kinds import Check
from wakescale.plugin import WakeMethod
from wakescale.records.campaign import Campaign
from wakescale.records.case import Case
from wakescale.records.links import label_key
from wakescale.records.methods import Entry, InputFile, Methods, source_of
from wakescale.records.results import Result, unfinished
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import (
    BrokenEntry,
    PredictionMethod,
    choose_entries,
    prepare,
    settings_used,
    sharing_extrapolations,
    uses,
)


class MethodsFinding(FindingKind):
    MISLEADING_TITLE = auto()
    REPLACED_ENTRY = auto()


@attrs.define(eq=False)
class StudyLog:
    """Collects the findings and the input files of a command."""

    methods: Methods
    registry: Registry
    only: tuple[str, ...] = ()
    findings: list[Finding] = attrs.Factory(list)
    files: list[InputFile] = attrs.Factory(list)
    errors: list[BaseException] = attrs.Factory(list)  # of plugins, for --debug
    devices: tuple[str, ...] = ()  # of the whole case, of which a study may take only a part
    campaign: Campaign | None = None  # gives the titles of the configurations
    _unfit: dict[str | None, Finding] = attrs.Factory(dict)  # by configuration

    def note(self, kind: FindingKind, text: str) -> None:
        """Add a note for the analyst."""
        self.findings.append(analyst_note(kind, text))

    def add_case(self, case: Case) -> None:
        """Add the files of a case, and the findings of its reader."""
        self.files += case.files
        self.campaign = case._campaign
        for finding in case._findings:
            about = self.campaign.resting_on(finding.about or case.configurations)
            self.findings.append(
                finding if finding.is_note else finding._replace(of_case=True, about=about)
            )
        self.findings += [analyst_note(Check.CASE_REMARK, remark) for remark in case.remarks]

    def titled(self, findings: Iterable[Finding]) -> list[Finding]:
        """The findings as they are shown, with the configurations' titles."""
        return list(map(self.campaign.titled, findings) if self.campaign else findings)

    @property
    def primary(self) -> str | None:
        """The method that gives the answer, if one is named and it runs."""
        name = self.methods.primary
        return name if not self.only or name in self.only else None

    def chosen(self) -> dict[str, Entry]:
        """The entries to run, with the primary method first."""
        first = {}
        if self.primary is not None:
            with located(*self.methods._places.get("primary", ("", "primary"))):
                first = choose_entries(self.methods, self.registry, [self.primary])
        return first | choose_entries(self.methods, self.registry, self.only)

    def entries(self, case: Case | None = None) -> list[PredictionMethod | BrokenEntry]:
        entries = self.chosen()
        for name, earlier in self.methods._replaced.items():
            if name in entries:
                text = f"[methods.{name}] of {earlier} is replaced by a later entry of that name"
                self.note(MethodsFinding.REPLACED_ENTRY, text)
        self._check_titles(entries)
        if self.methods.entries and not self.only:
            idle = [
                item.declaration.name
                for item in self.registry.all(WakeMethod)
                if not (item.provider.built_in or item.provider.for_this_run)
                and not uses(self.methods, item.declaration.name)
            ]
            if idle:
                self.note(
                    Check.IDLE_METHODS, f"installed, but not in the methods file: {', '.join(idle)}"
                )
        if case:
            self.add_case(case)
        prepared = [self.prepared(name, entry, case) for name, entry in entries.items()]
        for name, entry in entries.items() if case else ():
            self.check_devices(entry.parameters, f"methods.{name}.parameters", case)
        return sharing_extrapolations(prepared)

    def _check_titles(self, entries: Mapping[str, Entry]) -> None:
        """Warn of a title under which a reader would expect the results of another method."""
        names = [*self.methods.entries]
        names += [item.declaration.name for item in self.registry.all(WakeMethod)]
        for name, entry in entries.items():
            title = label_key(entry.title or name)
            is_own = title in (label_key(name), label_key(entry.wake))
            if not is_own and title in map(label_key, names):
                self.findings.append(
                    Finding(
                        MethodsFinding.MISLEADING_TITLE,
                        f'the title "{entry.title}" is the name of another method, but the results '
                        f"under this title are those of {entry.wake}",
                        "Give the entry another title.",
                        f"methods.{name}.title",
                    )
                )

    def prepared(
        self, name: str, entry: Entry, case: Case | None
    ) -> PredictionMethod | BrokenEntry:
        """An entry that is ready to run. An error names the file in which its key was written."""
        analysis, file = (case.analysis, case.file) if case else ({}, "")
        try:
            return prepare(name, entry, self.methods, self.registry, analysis, file)
        except InputError as error:
            if source := source_of(self.methods, error.place):
                error.file, error.place = source
            raise

    def check_devices(self, parameters: Mapping[str, Any], place: str, case: Case | None) -> None:
        """Warn of a misspelt device, which would leave the default value in use."""
        tested = (
            [configuration.device or "" for configuration in case.configurations.values()]
            if case
            else []
        )
        known = set(map(device_key, (ALL_OTHERS, *KNOWN_DEVICES, *self.devices, *tested)))
        for name, value in parameters.items():
            for device in value if isinstance(value, Mapping) else ():
                if device_key(device) not in known:
                    cause = "a parameter is given for a device that the case does not have"
                    remedy = "The value is not used. Check the spelling of the device."
                    self.findings.append(
                        Finding(Check.UNKNOWN_DEVICE, cause, remedy, f"{place}.{name}.{device}")
                    )

    def attempt(
        self,
        method: PredictionMethod | BrokenEntry,
        blank: Result,
        compute: Callable[[PredictionMethod, Result], Result],
    ) -> Result:
        """Fill in `blank`. A skip or a plugin's failure affects only this result."""
        if isinstance(method, BrokenEntry):
            return unfinished(blank, "failed", Finding(Reason.PLUGIN_FAILED, str(method.error)))
        settings = settings_used(method, method.parameters, blank.loading)
        blank = attrs.evolve(blank, settings=settings, plugins=method.credits())
        return self.guarded(blank, lambda: compute(method, blank))

    def guarded(self, blank: Result, compute: Callable[[], Result]) -> Result:
        start = len(self.findings)
        try:
            with np.errstate(all="ignore"):
                result = compute()
        except NotApplicableError as skip:
            if isinstance(skip, UnfitCaseError):
                self._unfit.setdefault(blank.configuration, skip.finding)
            return unfinished(blank, "skipped", skip.finding)
        except PluginError as error:
            self.errors.append(error)
            return unfinished(blank, "failed", Finding(Reason.PLUGIN_FAILED, str(error)))
        found = [*of_case(self.findings[:start], blank.configuration), *self.findings[start:]]
        return attrs.evolve(result, warnings=warning_texts(self.titled(found)))

    def refuse_unfit(self, results: Sequence[Result], case: Case) -> None:
        for configuration, error in self._unfit.items():
            own = [result.status for result in results if result.configuration == configuration]
            if own and set(own) == {"skipped"}:
                raise InputError(error.cause, error.remedy, file=case.file)


def blank_result(case: Case, configuration: str, method: str) -> Result:
    setup = case._campaign[configuration]
    return Result(
        configuration=configuration,
        method=method,
        device=setup.device,
        devices=setup.fitting.devices,
        loading=setup.loading,
        as_built=setup.as_built,
        baseline=setup.baseline,
        campaign=case._campaign,
    )
