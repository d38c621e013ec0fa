"""Converting the arguments of the public functions to the forms that the calculations take."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import attrs
import numpy as np

from wakescale.base.errors import InputError, located
from wakescale.base.validation import FilePath, check_choice
from wakescale.comparison.log import StudyLog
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
    if isinstance(methods, str | PathLike):
        return load_methods(Path(methods))
    if not isinstance(methods, Methods):
        raise InputError(
            f"it is {type(methods).__name__}, and not a methods file or a Methods record",
            'Give the path of a file, or Methods(entries={"NAME": Entry(wake="ittc1978")}).',
            place="methods",
        )
    return methods


def open_log(
    methods: MethodsSource,
    plugins: Iterable[Plugin],
    only: Iterable[str] = (),
    case: Case | None = None,
    primary: str | None = None,
) -> StudyLog:
    """`primary` overrides that of the methods file, and runs even if `only` leaves it out."""
    chosen, names = methods_for(methods, case), tuple(several(only))
    if primary is not None:
        places = {**chosen._places, "primary": ("", "primary")}
        chosen = attrs.evolve(chosen, primary=primary, places=places)
        names = tuple(dict.fromkeys((primary, *names))) if names else ()
    devices = [x.device for x in case.configurations.values() if x.device] if case else []
    return StudyLog(chosen, Registry.discover(several(plugins)), names, devices=tuple(devices))


def with_configurations(case: Case, names: Iterable[str]) -> Case:
    """The case with these configurations, and those that they rest on. No names mean all."""
    wanted = several(names)
    if not wanted:
        return case
    with located(case.file):
        for name in wanted:
            check_choice(name, list(case.configurations), "configuration")
    return case._only(wanted)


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
    "mcr_percent": "One or more brake powers, in percent of the engine's `mcr_kw`, in place of "
    "speeds.",
    "configurations": "The names of the configurations to run, with their baselines. The default "
    "is all of them.",
    "primary": "The name of the method that gives the answer. The default is the `primary` of the "
    "methods file.",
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
