"""For plugin authors: Hypothesis strategies for plausible ships, and the conformance checks."""

from collections.abc import Iterable, Mapping
from typing import Any

from wakescale.plugin.declaration import Declaration
from wakescale.registry.discovery import Plugin, Registry
from wakescale.registry.guard import Installed
from wakescale.registry.loading import object_provider
from wakescale.testing.checks import Outcome, outcomes
from wakescale.testing.strategies import (
    allowance_inputs,
    field_inputs,
    propeller_inputs,
    ships,
    wake_inputs,
)
from wakescale.testing.subjects import Subject

__all__ = [
    "Outcome",
    "allowance_inputs",
    "assert_conforms",
    "field_inputs",
    "propeller_inputs",
    "run_checks",
    "ships",
    "wake_inputs",
]


def run_checks(
    method: str | Declaration,
    *,
    plugins: Iterable[Plugin] = (),
    extra: Mapping[str, Any] | None = None,
) -> list[Outcome]:
    """Check a declaration, an installed method, or everything that a distribution registers.

    `extra` stands in for a case's `[extra]` table.
    """
    registry = Registry(plugins)
    for problem in registry.problems:
        # An impostor is not checked in place of the built-in, nor the built-in in its place.
        if problem.provider.trial:
            raise problem.error
    if isinstance(method, Declaration):
        found = [Installed(method, object_provider(method))]
    else:
        found = registry.find(method)
    return [x for item in found for x in outcomes(Subject(item, extra or {}), registry)]


def assert_conforms(
    method: str | Declaration,
    *,
    plugins: Iterable[Plugin] = (),
    extra: Mapping[str, Any] | None = None,
) -> None:
    """`run_checks` for pytest: raises AssertionError with every failure."""
    failures = [x for x in run_checks(method, plugins=plugins, extra=extra) if not x.passed]
    if failures:
        raise AssertionError("\n".join(f"{x.subject}\n{x}" for x in failures))
