"""From a command's log to its `Study`, with the warnings in words and the provenance."""

from collections.abc import Iterable
from functools import cache
from pathlib import PurePath

import attrs
import numpy as np

from wakescale.checks.findings import note_texts, warning_texts
from wakescale.comparison.log import StudyLog
from wakescale.output.study import Outcome, Study
from wakescale.records.case import Case
from wakescale.records.methods import title_of
from wakescale.records.results import Result, unfinished
from wakescale.registry.sources import source_root, source_sha256
from wakescale.version import __version__


def finish_study(
    log: StudyLog, outcome: Outcome, results: Iterable[Result] = (), case: Case | None = None
) -> Study:
    results = tuple(_titled(log, result) for result in results)
    if case:
        log.refuse_unfit(results, case)
    methods_file, included = log.methods.file, log.methods.included
    files = [*log.files, *filter(None, [methods_file]), *included, *log.registry.files]
    inputs = {(PurePath(file.name).name, file.sha256): None for file in files}
    of_plugins = list(log.registry.findings())
    findings = log.titled(log.findings)
    errors = [*(x.error for x in log.registry.problems), *log.errors]
    return Study(
        command=outcome.command,
        case=case.name if case else None,
        case_notes=case.notes if case else "",
        results=results,
        details=outcome.details(),
        outcome=outcome,
        provenance={
            "wakescale": __version__,
            "source_sha256": _engine_sha256(),
            "numpy": np.__version__,
            "methods": log.methods.origin,
            "methods_file": PurePath(methods_file.name).name if methods_file else None,
            "included": [PurePath(file.name).name for file in included],
            "inputs": [{"file": name, "sha256": digest} for name, digest in inputs],
        },
        warnings=(
            *(x.text for x in of_plugins if not x.is_note),
            *warning_texts(findings),
        ),
        notes=tuple(dict.fromkeys([*note_texts(findings), *note_texts(of_plugins)])),
        findings=(*of_plugins, *findings),
        inputs=tuple(files),
        errors=tuple({str(error): error for error in errors}.values()),
        incomplete=log.registry.given_plugin_failed,
    )


def _titled(log: StudyLog, result: Result) -> Result:
    if (causes := tuple(log.titled(result._causes))) != result._causes:
        result = unfinished(attrs.evolve(result, causes=()), result.status, *causes)
    title = title_of(log.methods, result.method)
    if title == result.method:
        return result
    return attrs.evolve(result, details={**result.details, "title": title})


@cache
def _engine_sha256() -> str | None:
    """The hash of the engine's source, which tells two states of one version apart."""
    root = source_root("wakescale")
    return source_sha256(root) if root else None
