"""The forms that the public functions accept, turned into the one that studies take."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from wakescale.base.validation import FilePath
from wakescale.commands.common.log import StudyLog
from wakescale.readers.methods import find_methods, load_methods
from wakescale.records.case import Case
from wakescale.records.methods import Methods
from wakescale.registry.discovery import Registry
from wakescale.registry.loading import Plugin

MethodsSource: TypeAlias = FilePath | Methods | None
Targets: TypeAlias = float | Sequence[float] | None


def methods_for(methods: MethodsSource, case: Case | None) -> Methods:
    if methods is None:
        return find_methods(case)
    return methods if isinstance(methods, Methods) else load_methods(Path(methods))


def open_log(
    methods: MethodsSource,
    plugins: Iterable[Plugin],
    only: Iterable[str] = (),
    case: Case | None = None,
) -> StudyLog:
    return StudyLog(
        methods_for(methods, case), Registry.discover(several(plugins)), tuple(several(only))
    )


def several(values: Any) -> list[Any]:
    """One name or path, where a list was expected, is a list of one."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def as_list(values: Targets) -> list[float]:
    return [] if values is None else list(np.atleast_1d(np.array(values, dtype=object)))


def optional_path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)


_Function = TypeVar("_Function", bound=Callable[..., Any])
_SHARED = {
    "case": "The model tests, from `load_case` or built in Python.",
    "methods": "A methods file or a `Methods` record. The default is methods.toml beside the case, "
    "then in the working folder, then every installed wake method.",
    "only": "The names of the methods to run. The default is all of them.",
    "speed_kn": "One or more ship speeds, in knots. The default is the tested speeds.",
    "power_kw": "One or more delivered powers, in kW, in place of speeds.",
    "seed": "The seed of the random samples.",
    "plugins": "Python files, modules or declarations to register for this call only.",
}


def documented(function: _Function) -> _Function:
    """Add the arguments that many functions share to the `Args:` at the end of a docstring."""
    text = inspect.cleandoc(function.__doc__ or "")
    lines = [text] if "Args:" in text else [text, "", "Args:"]
    for name in inspect.signature(function).parameters:
        if name in _SHARED and f" {name}: " not in text:
            lines.append(
                textwrap.fill(f"    {name}: {_SHARED[name]}", 88, subsequent_indent=" " * 8)
            )
    function.__doc__ = "\n".join(lines)
    return function
