"""What every kind of plugin declares."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import attrs

from wakescale.base.errors import suggest
from wakescale.base.frozen import frozen_tree
from wakescale.plugin.parameters import Parameter

CONTRACT_VERSION = 3


def name_key(name: str) -> str:
    """Names that differ only in case or punctuation are one name."""
    return re.sub(r"[._-]", "", name.lower())


@attrs.frozen(eq=False, slots=False)
class Identity:
    """A claim that a wake method gives the same ship wake as the method `same_as`.

    `at` fixes this method's parameters and `other_at` the other's.
    """

    same_as: str
    without_device: bool = attrs.field(default=False, kw_only=True)
    at: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, kw_only=True)
    other_at: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, kw_only=True)

    def __str__(self) -> str:
        def listed(values: Mapping[str, Any]) -> str:
            return ", ".join(f"{name} = {value}" for name, value in values.items())

        text = f"is {self.same_as}"
        text += f" (with {listed(self.other_at)})" if self.other_at else ""
        text += f" at {listed(self.at)}" if self.at else ""
        return text + (" without a device" if self.without_device else "")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Declaration:
    """A named formula.

    `parameters` are values that users may set; `compute` gets them by keyword.
    `needs` lists the inputs that a case may lack and the formula cannot do without. `limits`
    gives, by input, the range in which it holds; outside it the user gets a warning.
    """

    kind: ClassVar[str]
    inputs: ClassVar[tuple[str, ...]]

    name: str
    source: str
    compute: Callable[..., Any]
    description: str = ""
    parameters: Sequence[Parameter] = ()
    needs: Sequence[str] = ()
    limits: Mapping[str, tuple[float, float]] = attrs.field(factory=dict, converter=frozen_tree)
    confidential: bool = False

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.name, str) or not re.fullmatch(
            r"[A-Za-z0-9][\w.-]*", self.name, re.A
        ):
            raise ValueError(f"the name {self.name!r} may hold only ASCII letters, digits and ._-")
        if not isinstance(self.source, str) or not isinstance(self.description, str):
            raise TypeError(f"{self.name}: `source` and `description` must be text")
        if not callable(self.compute):
            raise TypeError(f"{self.name}: `compute` must be a function")
        if not isinstance(self.confidential, bool):
            raise TypeError(f"{self.name}: `confidential` must be True or False")
        self._check_list("needs", str)
        self._check_list("parameters", Parameter)
        for name in (*self.needs, *self.limits):
            if name not in self.inputs and not name.startswith("extra."):
                raise ValueError(
                    f"{self.name}: no input is called {name}. {suggest(name, self.inputs)}"
                )
        for name, (low, high) in self.limits.items():
            if not float(low) <= high:
                raise ValueError(f"{self.name}: the limits of {name} must be (low, high)")

    def _check_list(self, name: str, kind: type) -> None:
        items = getattr(self, name) or ()
        if not isinstance(items, list | tuple) or not all(isinstance(x, kind) for x in items):
            raise TypeError(f"{self.name}: `{name}` must be a list of {kind.__name__}")
