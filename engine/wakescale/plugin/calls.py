"""The record of one call of a plugin's formula: which inputs it read, and which methods it ran."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask

# Runs the method of this name, on this input, with these parameters.
Runner: TypeAlias = Callable[[str, Any, Mapping[str, Any]], Any]


class InnerCall(NamedTuple):
    """A method that another method ran with `x.run`."""

    plugin: Any  # an `Installed`, with the parameters that it was given
    input: Any


@attrs.define(eq=False)
class Call:
    """`read` names the inputs whose values, as the engine gave them, the formula read.

    An inner method's reading counts too. `gaps` marks the points for which the engine itself
    answered with NaN, because they lie outside the open-water table.
    """

    given: Mapping[str, Any]
    run: Runner
    read: set[str] = attrs.Factory(set)
    inner: list[InnerCall] = attrs.Factory(list)
    gaps: list[Mask] = attrs.Factory(list)
    depth: int = 0
    value: Any = None  # what the formula returned, without any `Output` around it
    values: dict[str, Any] = attrs.Factory(dict)  # from its `Output`
    warnings: list[str] = attrs.Factory(list)
    note_file: Callable[[Path], None] = lambda path: None  # for the provenance

    def has_gap(self, shape: tuple[int, ...]) -> Mask:
        """For each point of a result with this shape, whether the formula was given a NaN."""
        found = np.zeros(shape, bool)
        for gap in self.gaps:
            try:
                found |= gap
            except ValueError:  # the formula asked for points of its own choice
                found[...] = True
        return found


CURRENT_CALL: ContextVar[Call | None] = ContextVar("call", default=None)


def with_gaps_noted(values: Array) -> Array:
    """`values`, on their way from the engine to the formula that is running."""
    if (call := CURRENT_CALL.get()) and (gap := np.isnan(values)).any():
        call.gaps.append(gap)
    return values
