"""A field file from end to end: read it, scale its field, and write the page."""

from collections.abc import Callable
from pathlib import Path

from wakescale.fields import reader, study
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Registry
from wakescale.studies.log import StudyLog


def run_field_file(
    path: Path,
    methods_for: Callable[[Case], Methods],
    registry: Registry,
    only: list[str],
    report: Path | None,
) -> Study:
    job = reader.read_field_file(path, registry, only)
    methods = methods_for(job.case) if job.case else Methods(origin=f"those of {path.name}")
    scaled = study.scale_field(job, StudyLog(methods, registry))
    if report is not None:
        from wakescale.fields.report import field_page
        from wakescale.writers.files import write_file

        write_file(report, field_page(scaled, job.model.field).encode(), scaled._inputs)
    return scaled
