"""The forms that the public functions accept, turned into the one that studies take."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from wakescale.readers.methods import find_methods, read_methods
from wakescale.records.case import Case
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Plugin, Registry
from wakescale.studies.log import StudyLog

FilePath: TypeAlias = str | PathLike[str]
MethodsSource: TypeAlias = FilePath | Methods | None
Targets: TypeAlias = float | Sequence[float] | None


def methods_for(methods: MethodsSource, case: Case | None) -> Methods:
    if methods is None:
        return find_methods(case)
    return methods if isinstance(methods, Methods) else read_methods(Path(methods))


def open_log(
    methods: MethodsSource,
    plugins: Iterable[Plugin],
    only: Iterable[str] = (),
    case: Case | None = None,
) -> StudyLog:
    return StudyLog(methods_for(methods, case), Registry(several(plugins)), several(only))


def several(values: Any) -> list[Any]:
    """One name or path, where a list was expected, is a list of one."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def listed(values: Targets) -> list[float]:
    return [] if values is None else list(np.atleast_1d(np.array(values, dtype=object)))


def optional_path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)
