"""What every kind of plugin declares."""

import re
from collections.abc import Callable, Mapping, Sequence
from inspect import cleandoc
from typing import Any, ClassVar

import attrs

from wakescale.base.errors import suggest
from wakescale.base.frozen import frozen_tree
from wakescale.plugin.parameters import Parameter

CONTRACT_VERSION = 3
_ARGUMENTS = """
    name: The name by which users choose the method.
    source: Where the formula comes from. Reports print it.
    compute: The formula. It receives the input, and then each parameter by keyword.
    description: The formula in words or symbols. Reports print it.
    parameters: The values that users may set.
    needs: The inputs that a case may lack, and without which the method is skipped.
    limits: By input, the lowest and highest value for which the formula holds, in the input's
        own unit. Outside them the user gets a warning.
    confidential: Whether reports omit the description, parameters and intermediate values.
"""


def name_key(name: str) -> str:
    """Names that differ only in case or punctuation are one name."""
    return re.sub(r"[._-]", "", name.lower())


@attrs.frozen(eq=False, slots=False)
class Identity:
    """A claim that a wake method gives the same ship wake as the method `same_as`.

    Args:
        same_as: The name of the other wake method.
        without_device: Whether the claim holds for a bare hull only.
        at: The values of this method's parameters at which the claim holds.
        other_at: The values of the other method's parameters.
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
    """A named formula. The documentation of each kind ends with the arguments that all share."""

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

    def __init_subclass__(cls) -> None:
        own = cleandoc(cls.__doc__ or "")
        cls.__doc__ = own + ("" if "Args:" in own else "\n\nArgs:") + _ARGUMENTS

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
