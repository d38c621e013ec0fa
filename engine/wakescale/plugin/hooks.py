"""The hooks, one for each step. A hook only returns declarations, which the engine then calls."""

from types import SimpleNamespace
from typing import Any

import pluggy

from wakescale.records.steps import STEPS, Step

PROJECT = "wakescale"  # also the entry-point group

hookimpl = pluggy.HookimplMarker(PROJECT)

HOOKS: dict[str, Step] = {step.hook: step for step in STEPS}


def specifications() -> SimpleNamespace:
    """For pluggy. Each hook takes no argument, and returns a list of declarations or None."""
    mark = pluggy.HookspecMarker(PROJECT)
    found: dict[str, Any] = {hook: mark(lambda: None) for hook in HOOKS}
    return SimpleNamespace(**found)
