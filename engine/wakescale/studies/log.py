"""What every study shares: its plugins and entries, its warnings, and its provenance."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath
from typing import Any

import attrs
import numpy as np

from wakescale.base.errors import InputError, NotApplicableError, PluginError, UnfitCaseError
from wakescale.checks.findings import Finding, note_texts, of_case, warning_texts
from wakescale.plugin import WakeMethod
from wakescale.plugin.parameters import KNOWN_DEVICES, device_key
from wakescale.records.case import Case
from wakescale.records.results import Result, Study
from wakescale.records.settings import InputFile, Methods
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
from wakescale.version import __version__


class StudyLog:
    """Collects what a study meets on its way, and ends by making the `Study`."""

    def __init__(self, methods: Methods, registry: Registry, only: Iterable[str] = ()) -> None:
        self.methods = methods
        self.registry = registry
        self.only = tuple(only)
        self.findings: list[Finding] = []
        self.notes: list[str] = []
        self.files: list[InputFile] = []
        self._unfit: dict[tuple[str | None, str], UnfitCaseError] = {}
        self._errors: list[BaseException] = [problem.error for problem in registry.problems]

    def entries(self, case: Case | None = None) -> list[PredictionMethod | BrokenEntry]:
        entries = choose_entries(self.methods, self.registry, self.only)
        if self.methods.entries and not self.only:
            idle = [
                item.declaration.name
                for item in self.registry.all(WakeMethod)
                if not (item.provider.built_in or item.provider.trial)
                and not uses(self.methods, item.declaration.name)
            ]
            if idle:
                self.notes.append(f"installed, but not in the methods file: {', '.join(idle)}")
        analysis, file = (case.analysis, case.file) if case else ({}, "")
        if case:
            self.files += case.files
            self.notes += case.remarks
        prepared = [
            prepare(name, entry, self.methods, self.registry, analysis, file)
            for name, entry in entries.items()
        ]
        for name, entry in entries.items() if case else ():
            self.check_devices(entry.parameters, f"methods.{name}.parameters", case)
        return sharing_extrapolations(prepared)

    def check_devices(self, parameters: Mapping[str, Any], place: str, case: Case | None) -> None:
        """A misspelt device would leave the default in force, unnoticed."""
        tested = [x.device or "" for x in case.configurations.values()] if case else []
        known = set(map(device_key, (*KNOWN_DEVICES, *tested)))
        for name, value in parameters.items():
            for device in value if isinstance(value, Mapping) else ():
                if device_key(device) not in known:
                    cause = "a parameter is given for a device that the case does not have"
                    remedy = "It is not used; check its spelling."
                    self.findings.append(
                        Finding("unknown-device", cause, remedy, f"{place}.{name}.{device}")
                    )

    def attempt(
        self,
        method: PredictionMethod | BrokenEntry,
        blank: Result,
        compute: Callable[[PredictionMethod, Result], Result],
    ) -> Result:
        """Fill in `blank`. A skip or a plugin's failure costs this result alone."""
        if isinstance(method, BrokenEntry):
            return attrs.evolve(blank, status="failed", reason=str(method.error))
        settings = settings_used(method, method.parameters)
        blank = attrs.evolve(blank, settings=settings, plugins=method.credits())
        return self.guarded(blank, lambda: compute(method, blank))

    def guarded(self, blank: Result, compute: Callable[[], Result]) -> Result:
        start = len(self.findings)
        try:
            with np.errstate(all="ignore"):
                result = compute()
        except NotApplicableError as skip:
            if isinstance(skip, UnfitCaseError):
                self._unfit[blank.configuration, blank.method] = skip
            return attrs.evolve(blank, status="skipped", reason=str(skip))
        except PluginError as error:
            self._errors.append(error)
            return attrs.evolve(blank, status="failed", reason=str(error))
        found = [*of_case(self.findings[:start], blank.configuration), *self.findings[start:]]
        return attrs.evolve(result, warnings=warning_texts(found))

    def finish(
        self,
        command: str,
        results: Iterable[Result],
        case: Case | None = None,
        details: Mapping[str, Any] | None = None,
    ) -> Study:
        results = tuple(results)
        if case:
            self._refuse_unfit(results, case)
        methods_file = self.methods.file
        files = [*self.files, *filter(None, [methods_file]), *self.registry.files]
        inputs = {(PurePath(file.name).name, file.sha256): None for file in files}
        return Study(
            command=command,
            case=case.name if case else None,
            case_notes=case.notes if case else "",
            results=results,
            details=details or {},
            provenance={
                "wakescale": __version__,
                "numpy": np.__version__,
                "methods": self.methods.origin,
                "methods_file": PurePath(methods_file.name).name if methods_file else None,
                "inputs": [{"file": name, "sha256": digest} for name, digest in inputs],
            },
            warnings=(*self.registry.complaints(), *warning_texts(self.findings)),
            notes=tuple(
                dict.fromkeys([*self.notes, *note_texts(self.findings), *self.registry.notes()])
            ),
            inputs=tuple(files),
            errors=tuple({str(error): error for error in self._errors}.values()),
            incomplete=self.registry.trial_failed,
        )

    def _refuse_unfit(self, results: tuple[Result, ...], case: Case) -> None:
        for (configuration, _), error in self._unfit.items():
            own = [x.status for x in results if x.configuration == configuration]
            if own and set(own) == {"skipped"}:
                raise InputError(error.cause, error.remedy, file=case.file)


def blank_result(case: Case, configuration: str, method: str) -> Result:
    return Result(
        configuration=configuration,
        method=method,
        device=case.configurations[configuration].device,
        baseline=case.baseline(configuration),
    )
