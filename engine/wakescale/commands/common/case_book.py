"""Many cases in one study: each ship once, each with its own warnings, and a digest of them all."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple, TypeAlias, TypedDict

import attrs

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, FindingKind, Reason, note
from wakescale.base.wording import MOST_NAMES, counted, some
from wakescale.checks.findings import likely_first, note_texts, warning_texts
from wakescale.checks.kinds import Check
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import Comparison, compare_case
from wakescale.output.finishing import finish_study
from wakescale.output.study import Outcome, Study
from wakescale.pipeline.configurations import ModelConfiguration, resolve
from wakescale.records.case import Case
from wakescale.records.measurements import FullScale, WakeRecords
from wakescale.records.methods import Entry
from wakescale.records.results import Result, unfinished

NamedSource: TypeAlias = tuple[str, Case | WakeRecords | InputError]  # with its name in messages
_MOST_CAUSES = 3
# Findings about savings, the engine and standard errors, none of which a trial is compared with.
_NOT_ABOUT_TRIALS = {
    Check.GAP,
    Check.NO_BASELINE,
    Check.METHODS_WITHIN_ERROR,
    Check.NO_STANDARD_ERROR,
    Check.ENGINE_INPUT,
    Check.ENGINE_GAP,
    Check.ENGINE_RATE,
    Check.LIGHT_RUNNING,
}
# Notes that many cases have, each with its own figures. One sentence stands for them all.
_GENERAL: dict[FindingKind, Finding] = {
    kind: note(kind, text)
    for kind, text in {
        Check.SCATTER_MATTERS: 'the runs scatter and are not faired; fairing = "smooth" under '
        "[defaults] fairs every case",
        Check.PROHASKA_DIFFERS: "Prohaska's fit gives another k than the case does; `predict` "
        "shows the effect",
    }.items()
}


class _Remarks(NamedTuple):
    file: str
    findings: list[Finding]
    suspect_runs: list[dict[str, Any]]


class CaseFindings(TypedDict):
    ship: str
    file: str | None
    warnings: Sequence[str]
    notes: Sequence[str]
    suspect_runs: Sequence[Mapping[str, Any]]


class CaseBook:
    """Keeps each case's findings apart from the study's own log, which gets a digest."""

    def __init__(self, log: StudyLog, ignored: Collection[FindingKind] = _NOT_ABOUT_TRIALS) -> None:
        self.log = log
        self._ignored = ignored
        self._remarks: dict[str, _Remarks] = {}
        self._tables: dict[bytes, tuple[str, str]] = {}  # the name and the file of its first case
        self._files: dict[str, str] = {}

    def name(self, case: Case) -> str:
        """A case without a `name` is called after its file, which may be case.toml for all."""
        path = PurePath(case.file)
        if case.name != path.stem:
            return case.name
        name = (path.stem == "case" and path.parent.name) or case.name
        return name if self._files.setdefault(name, case.file) == case.file else case.file

    def is_copy(self, case: Case, file: str) -> bool:
        """Whether this ship's full-scale data has been met before. If so, a warning says it."""
        keys = [_key(x.full_scale) for x in case.configurations.values() if x.full_scale]
        first, where = next((self._tables[x] for x in keys if x in self._tables), (None, ""))
        if first == case.name:
            cause = "a case has the name and the full-scale data of an earlier one, and is left out"
            self._warn(Check.COPIED_CASE, cause, "Keep one of the two.", f"{file}, as {where}")
            return True
        if first is not None:
            cause = "two ships have identical full-scale data, and both count"
            remedy = "One is probably a copy: remove it, or give it its own table."
            self._warn(Check.COPIED_TRIAL, cause, remedy, f"{file}, as {where}")
        self._tables |= {x: (case.name, file) for x in keys if x not in self._tables}
        return False

    def with_power(
        self, case: Case, names: Sequence[str], file: str
    ) -> dict[str, ModelConfiguration]:
        """Those of these configurations whose tests give a power. A warning names the others."""
        models = resolve(case)
        for name in (x for x in names if x not in models):
            self._warn(
                Check.LEFT_OUT,
                "a configuration with full-scale data has a resistance test only, and is left out",
                "To predict its power, add a self-propulsion test, [propeller] and [open_water].",
                f'"{name}" in {file}',
            )
        return {name: models[name] for name in names if name in models}

    def _warn(self, kind: Check, cause: str, remedy: str, where: str) -> None:
        self.log.findings.append(Finding(kind, cause, remedy, where))

    def compare(
        self, case: Case, entries: Mapping[str, Entry], *targets: Sequence[float]
    ) -> Comparison:
        """The case as `compare` runs it, with a log of its own."""
        methods = attrs.evolve(self.log.methods, entries=entries)
        return compare_case(case, StudyLog(methods, self.log.registry, tuple(entries)), *targets)

    def keep(self, ship: str, comparison: Comparison) -> None:
        """Keep the findings of a case under the ship's name."""
        own = comparison.log
        own.refuse_unfit(comparison.results, comparison.case)
        self.log.errors += own.errors
        remarks = self._remarks.setdefault(ship, _Remarks(comparison.case.file, [], []))
        remarks.findings.extend(
            _GENERAL.get(x.kind, x) for x in own.titled(own.findings) if x.kind not in self._ignored
        )
        remarks.suspect_runs.extend(comparison.runs.suspect_runs)

    def cases(self) -> list[CaseFindings]:
        """All the warnings and notes of each case."""
        self._drop_known_devices()
        return [
            CaseFindings(
                ship=ship,
                file=x.file or None,
                warnings=warning_texts(x.findings),
                notes=list(dict.fromkeys(note_texts(x.findings))),
                suspect_runs=x.suspect_runs,
            )
            for ship, x in self._remarks.items()
        ]

    def finish(self, outcome: Outcome, results: Iterable[Result]) -> Study:
        """The study, with a digest of the cases' warnings and notes."""
        cases = self.cases()
        self.log.findings = list(_with_short_lists(self.log.findings))
        study = finish_study(self.log, outcome, results)
        warnings, is_whole = self._warnings()
        notes = self._notes(cases)
        if not is_whole or len(notes) < len({x for case in cases for x in case["notes"]}):
            notes.append('the JSON has all warnings and notes of each case, under "cases"')
        return attrs.evolve(
            study, warnings=(*warnings, *study.warnings), notes=(*study.notes, *notes)
        )

    def _drop_known_devices(self) -> None:
        """A parameter for a device that one case lacks may serve another."""
        unknown = [
            {x for x in y.findings if x.kind == Check.UNKNOWN_DEVICE}
            for y in self._remarks.values()
        ]
        everywhere = set.intersection(*unknown) if unknown else set()
        for remarks, own in zip(self._remarks.values(), unknown, strict=True):
            remarks.findings[:] = [x for x in remarks.findings if x not in own - everywhere]

    def _warnings(self) -> tuple[list[str], bool]:
        """Of each kind the first few in full, and the names of the other ships that have it."""
        kinds: dict[FindingKind, dict[tuple[str, str], dict[str, list[Finding]]]] = {}
        for ship, remarks in self._remarks.items():
            for x in (x for x in likely_first(remarks.findings) if not x.is_note):
                causes = kinds.setdefault(x.kind, {})
                causes.setdefault((x.cause, x.remedy), {}).setdefault(ship, []).append(x)
        texts, is_whole = [], True
        for causes in kinds.values():
            groups = list(causes.values())
            for ships in groups[:_MOST_CAUSES]:
                names = list(ships)
                shown = names if len(names) <= _MOST_CAUSES else names[:1]
                texts += [f"{x}: {warning_texts(ships[x])[0]}" for x in shown]
                if rest := names[len(shown) :]:
                    texts.append(f"{len(rest)} more ships have the same warning: {some(rest)}.")
                    is_whole = False
            if rest := list({x: None for ships in groups[_MOST_CAUSES:] for x in ships}):
                texts.append(
                    f"similar warnings concern {counted(len(rest), 'more ship')}: {some(rest)}."
                )
                is_whole = False
        return texts, is_whole

    def _notes(self, cases: Sequence[CaseFindings]) -> list[str]:
        ships: dict[str, list[str]] = {}
        for case in cases:
            for text in case["notes"]:
                ships.setdefault(text, []).append(case["ship"])
        commonest = sorted(ships, key=lambda text: -len(ships[text]))[:MOST_NAMES]
        return [f"{some(ships[text], _MOST_CAUSES)}: {text}" for text in commonest]


def error_text(file: str, error: InputError) -> str:
    return str(error).removeprefix(f"{file}: ")


def left_out_results(file: str, error: InputError, methods: Iterable[str]) -> list[Result]:
    """A failed result under each method, for a case with an input error."""
    text = error_text(file, error)
    reason = text + ("\n" if "\n" in text else " ") + "The case is left out"
    finding = Finding(Reason.BAD_INPUT, reason)
    return [unfinished(Result(method=x, configuration=file), "failed", finding) for x in methods]


def _key(table: FullScale) -> bytes:
    columns = (table.speed_kn, table.wake, table.delivered_power_kw, table.rpm)
    return b"".join(x.tobytes() for x in columns if x is not None)


def _with_short_lists(findings: Iterable[Finding]) -> Iterator[Finding]:
    """A warning lists its places; past the first few, they are only counted."""
    places: dict[tuple[str, str], list[Finding]] = {}
    for x in findings:
        places.setdefault((x.cause, x.remedy), []).append(x)
    for group in places.values():
        distinct = list({x.where: x for x in reversed(group)}.values())[::-1]
        if len(distinct) > MOST_NAMES + 1:
            rest = group[0]._replace(where=f"{len(distinct) - MOST_NAMES} more", size="")
            group = [*distinct[:MOST_NAMES], rest]
        yield from group
