"""`compare` on an archive: what another method would have changed in past projects."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from wakescale.base.errors import InputError
from wakescale.checks.kinds import Check
from wakescale.commands.common.arguments import with_configurations
from wakescale.commands.common.case_book import CaseBook, error_text, left_out_results
from wakescale.commands.compare.archive_tables import QUANTITIES, ArchiveOutcome, Row
from wakescale.comparison.as_built import design_speed, steps_to
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import Comparison
from wakescale.output.study import Study, with_inputs
from wakescale.readers.archive import Archive
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.results import Result, label_of, point_at


def compare_archive(
    archive: Archive,
    log: StudyLog,
    configurations: Sequence[str],
    targets: list[list[float]],
    progress: Callable[[int], None] | None,
) -> Study:
    """One case is in memory at a time. Only its results at the compared speeds are kept."""
    if not archive.sources:
        raise InputError("no case was found", "Give case files, or a folder that has .toml cases.")
    log.findings += archive.notes(log.methods)
    log.entries()  # a fault in the methods file is raised once, and not for each case
    entries, book = log.chosen(), CaseBook(log, ignored=[Check.METHODS_WITHIN_ERROR])
    results: list[Result] = []
    differences: list[Row] = []
    left_out: dict[str, str] = {}
    names: set[str] = set()
    for file, case in archive.read(progress):
        assert not isinstance(case, WakeRecords)
        try:
            if isinstance(case, InputError):
                raise case
            log.files += case.files
            shown = list(configurations) or _shown(case)
            comparison = book.compare(with_configurations(case, shown), entries, *targets)
            name = book.name(case)
            name = f"{name} ({file})" if name in names else name
            book.keep(name, comparison)
        except InputError as error:
            left_out[file] = error_text(file, error)
            failed = left_out_results(file, error, entries)
            results += [attrs.evolve(x, details={"case": file}) for x in failed]
            continue
        names.add(name)
        for configuration in shown:
            own = _results(comparison, configuration)
            results += [attrs.evolve(x, details={**x.details, "case": name}) for x in own]
            differences += _differences(name, own, comparison.power_kw.tolist())
    outcome = ArchiveOutcome(
        differences=differences,
        summary_of_differences=[_summary(differences, name) for name in list(entries)[1:]],
        left_out=[{"file": file, "reason": reason} for file, reason in left_out.items()],
        cases=book.cases(),
    )
    return with_inputs(book.finish(outcome, results), archive.unread_files())


def _shown(case: Case) -> list[str]:
    """At each loading the ship as built, or else every configuration."""
    setups = [case._campaign[name] for name in case.configurations]
    built = {setup.loading for setup in setups if setup.as_built}
    return [setup.name for setup in setups if setup.as_built or setup.loading not in built]


def _results(comparison: Comparison, name: str) -> list[Result]:
    """A configuration by every method: where it was asked for, or else at one speed."""
    speeds = []
    if not (comparison.speed_kn.size or comparison.power_kw.size):
        speeds = design_speed(comparison, steps_to(comparison.case._campaign, name))
    if speeds:
        comparison = comparison.at_speed([name], speeds[0])
    found = []
    for result in comparison.results:
        if result.configuration == name:
            if speeds and result.size:
                chosen = np.isclose(result["speed_kn"], speeds[0], rtol=1e-7)
                columns = {key: values[chosen] for key, values in result.columns.items()}
                result = attrs.evolve(result, columns=columns)
            found.append(result)
    return found


def _differences(case: str, results: Sequence[Result], powers: Sequence[float]) -> Iterator[Row]:
    """A row for each speed or power, and each method. The first method is the reference."""
    key = "delivered_power_kw" if powers else "speed_kn"
    computed = (result[key].tolist() for result in results if result.size)
    places = powers or max(computed, key=len, default=[np.nan])
    for place in places:
        points = [point_at(result, key, place) for result in results]
        for result, point in zip(results, points, strict=True):
            row: dict[str, Any] = {
                "case": case,
                "configuration": result.configuration,
                "title": label_of(result),
                "loading": result.loading,
                "method": result.method,
                "against": results[0].method,
                "status": result.status,
                "at": key,
            }
            for name, quantity in QUANTITIES.items():
                ours, theirs = point.get(name), points[0].get(name)
                is_known = ours is not None and theirs is not None
                row[name] = ours
                row[quantity.difference] = quantity.change(ours, theirs) if is_known else None
            yield row | {"reason": result.reason}


def _summary(rows: Sequence[Row], method: str) -> Row:
    """For each quantity the mean difference, and the row with the largest one."""
    own = [row for row in rows if row["method"] == method]
    found: dict[str, Any] = {"method": method}
    for key in (quantity.difference for quantity in QUANTITIES.values()):
        if known := [row for row in own if row[key] is not None]:
            sizes = np.array([row[key] for row in known])
            largest = known[int(np.abs(sizes).argmax())]
            found[key] = {"rows": len(known), "mean": float(sizes.mean()), "largest": largest[key]}
            found[key] |= {x: largest[x] for x in ("case", "configuration", "title", "loading")}
    return found
