"""Nominal wake fields."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from wakescale.api.arguments import FilePath, MethodsSource, methods_for, optional_path, several
from wakescale.records.results import Study
from wakescale.registry.discovery import Plugin, Registry


def scale_field(
    path: FilePath,
    methods: MethodsSource = None,
    *,
    report: FilePath | None = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Scale the nominal wake field of a field file, and write the page `report` if it is given.

    `methods` serves the case that the file names.
    """
    from wakescale.fields.job import run_field_file

    return run_field_file(
        Path(path),
        partial(methods_for, methods),
        Registry(several(plugins)),
        several(only),
        optional_path(report),
    )
