"""For plugin authors: Hypothesis strategies for plausible ships, and the conformance checks."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hypothesis import configuration

from wakescale.pipeline.configurations import resolve
from wakescale.plugin.declaration import Declaration
from wakescale.records.case import Case
from wakescale.registry.discovery import Registry
from wakescale.registry.guard import Installed
from wakescale.registry.loading import Plugin, object_provider
from wakescale.testing.checks import Outcome, outcomes
from wakescale.testing.strategies.fields import field_inputs
from wakescale.testing.strategies.propulsion import (
    propeller_inputs,
    propulsion_inputs,
    trial_inputs,
    wake_inputs,
)
from wakescale.testing.strategies.resistance import (
    allowance_inputs,
    blockage_inputs,
    form_factor_inputs,
    resistance_inputs,
)
from wakescale.testing.strategies.ships import ships
from wakescale.testing.subjects import Fitting, Subject

__all__ = [
    "Outcome",
    "allowance_inputs",
    "assert_conforms",
    "blockage_inputs",
    "field_inputs",
    "form_factor_inputs",
    "propeller_inputs",
    "propulsion_inputs",
    "resistance_inputs",
    "run_checks",
    "ships",
    "trial_inputs",
    "wake_inputs",
]


def run_checks(
    method: str | Declaration,
    *,
    plugins: Iterable[Plugin] = (),
    extra: Mapping[str, Any] | None = None,
    case: Case | None = None,
) -> list[Outcome]:
    """Check a declaration, an installed method, or everything that a distribution registers.

    If the method reads an extra that is not given, a value is invented for it.

    Args:
        method: A declaration, the name of an installed method, or the name of a distribution.
        plugins: Files, modules or declarations to load for this run only.
        extra: Values that stand in for a case's `[extra]` table, in the method's own units.
        case: A case from which the names, devices and extras of the configurations are taken.
            The ships are still generated.
    """
    fittings = [
        Fitting(name, x.device, x.propulsor.extras.extra)
        for name, x in (resolve(case) if case else {}).items()
    ]
    with _leaving_no_files():
        registry = Registry.discover(plugins)
        for problem in registry.problems:
            # An impostor is not checked in place of the built-in, nor the built-in in its place.
            if problem.provider.for_this_run:
                raise problem.error
        if isinstance(method, Declaration):
            found = [Installed(method, object_provider(method), registry)]
        else:
            found = registry.find(method)
        folder = case.files[0].path.parent if case and case.files else Path()
        subjects = [Subject(item, extra or {}, fittings, folder=folder) for item in found]
        return [outcome for subject in subjects for outcome in outcomes(subject, registry)]


def assert_conforms(
    method: str | Declaration,
    *,
    plugins: Iterable[Plugin] = (),
    extra: Mapping[str, Any] | None = None,
    case: Case | None = None,
) -> None:
    """`run_checks` for pytest: raises AssertionError with every failure, and warns of a skip.

    Args:
        method: A declaration, the name of an installed method, or the name of a distribution.
        plugins: Files, modules or declarations to load for this run only.
        extra: Values that stand in for a case's `[extra]` table, in the method's own units.
        case: A case from which the names, devices and extras of the configurations are taken.
            The ships are still generated.
    """
    found = run_checks(method, plugins=plugins, extra=extra, case=case)
    for outcome in found:
        if outcome.skipped:
            warnings.warn(f"{outcome.subject}\n{outcome}", stacklevel=2)
    if failures := [x for x in found if not x.passed]:
        raise AssertionError("\n".join(f"{x.subject}\n{x}" for x in failures))


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Hypothesis would keep a cache in the working folder."""
    home = vars(configuration).get("__hypothesis_home_directory")  # it has no getter
    with TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(home)
