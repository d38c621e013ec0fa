"""What any step may return in place of its value."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from wakescale.base.arrays import Real


@attrs.frozen(eq=False, slots=False)
class Output:
    """A step's value, with intermediate values and warnings.

    Args:
        value: What the step would otherwise return.
        values: Intermediate values by name, which results and reports show. Each is one number, or
            an array in the shape of the input.
        warnings: Texts that the user sees as warnings.
    """

    value: Any
    values: Mapping[str, Real] = attrs.field(factory=dict, kw_only=True)
    warnings: Sequence[str] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_remarks(self.values, self.warnings)


def check_remarks(values: Any, warnings: Any) -> None:
    if not isinstance(values, Mapping) or not all(isinstance(x, str) for x in values):
        raise TypeError("`values` must map names to numbers")
    if not isinstance(warnings, list | tuple) or not all(isinstance(x, str) for x in warnings):
        raise TypeError("`warnings` must be a list of str")
