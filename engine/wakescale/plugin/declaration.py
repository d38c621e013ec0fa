"""What every kind of plugin declares."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from inspect import cleandoc
from typing import Any, ClassVar

import attrs

from wakescale.base.errors import suggest
from wakescale.base.frozen import frozen_tree
from wakescale.plugin.formula import Formula
from wakescale.plugin.inputs import ABSENT, INPUT_RECORDS, input_names
from wakescale.plugin.parameters import Parameter
from wakescale.records.steps import STEPS, Step

CONTRACT_VERSION = 4
_ARGUMENTS = """
    name: The name by which users choose the method.
    source: Where the formula comes from. Reports print it.
    formula: The formula as text, in the names of the inputs and the parameters. Reports print it,
        and the sheet Check recalculates it.
    compute: The formula as a function. It receives the input, and then each parameter by keyword.
        It may be left out if `formula` is given.
    description: The method in words. Reports print it.
    caveat: A limit that every reader of a result should know, in full sentences. Reports print
        each caveat once, also that of a confidential method.
    parameters: The values that users may set.
    needs: The inputs that a case may lack, and without which the method is skipped.
    limits: By input, the lowest and highest value for which the formula holds, in the input's
        own unit. Outside them the user gets a warning.
    confidential: Whether reports omit the formula, description, parameters and intermediate values.
    is_unchecked: Whether the formula was not checked against its source. Reports mark it with †.
    is_neutral: Whether the method leaves its input as it is, so that the step is switched off.
"""


DECLARATIONS: "dict[Step, type[Declaration]]" = {}  # each class enters itself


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

    step: ClassVar[Step]
    kind: ClassVar[str]
    functions: ClassVar[tuple[str, ...]] = ()  # of its input, which a formula may call

    name: str
    source: str
    formula: str | None = None
    compute: Callable[..., Any] = ABSENT
    description: str = ""
    parameters: Sequence[Parameter] = ()
    needs: Sequence[str] = ()
    limits: Mapping[str, tuple[float, float]] = attrs.field(factory=dict, converter=frozen_tree)
    confidential: bool = False
    is_unchecked: bool = False
    is_neutral: bool = False
    caveat: str = ""

    def __init_subclass__(cls) -> None:
        for step in STEPS:
            if step.declaration == cls.__name__ and cls.__module__.startswith("wakescale.plugin"):
                cls.step, cls.kind, DECLARATIONS[step] = step, step.kind, cls
        own = cleandoc(cls.__doc__ or "")
        cls.__doc__ = own + ("" if "Args:" in own else "\n\nArgs:") + _ARGUMENTS

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.name, str) or not re.fullmatch(
            r"[A-Za-z0-9][\w.-]*", self.name, re.A
        ):
            raise ValueError(f"the name {self.name!r} may hold only ASCII letters, digits and ._-")
        if not all(isinstance(text, str) for text in (self.source, self.description, self.caveat)):
            raise TypeError(f"{self.name}: `source`, `description` and `caveat` must be text")
        for field in attrs.fields(type(self)):
            if field.type is bool and not isinstance(getattr(self, field.name), bool):
                raise TypeError(f"{self.name}: `{field.name}` must be True or False")
        self._check_list("needs", str)
        self._check_list("parameters", Parameter)
        if self.parsed and (self.compute is None or isinstance(self.compute, Formula)):
            vars(self)["compute"] = self.parsed
        if not callable(self.compute):
            raise TypeError(f"{self.name}: `compute` must be a function, or `formula` be given")
        for name in (*self.needs, *self.limits):
            if name not in self.inputs and not name.startswith("extra."):
                raise ValueError(
                    f"{self.name}: no input is called {name}. {suggest(name, self.inputs)}"
                )
        for name, (low, high) in self.limits.items():
            if not float(low) <= high:
                raise ValueError(f"{self.name}: the limits of {name} must be (low, high)")

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names that `formula`, `needs` and `limits` may use."""
        record: type = INPUT_RECORDS[self.step.input]
        names = input_names(record)
        return tuple(name for name in names if name not in self.step.withheld)

    @cached_property
    def parsed(self) -> Formula | None:
        if self.formula is None:
            return None
        if not isinstance(self.formula, str):
            raise TypeError(f"{self.name}: `formula` must be text")
        known = (*self.inputs, *(parameter.name for parameter in self.parameters))
        try:
            formula = Formula(self.formula, known, self.functions)
        except ValueError as error:
            raise ValueError(f"{self.name}: in `formula`, {error}") from None
        if len(formula.results) != len(self.step.results):
            symbols = ", ".join(result.symbol for result in self.step.results)
            raise ValueError(f"{self.name}: the last line of `formula` must give {symbols}")
        return formula

    def _check_list(self, name: str, kind: type) -> None:
        items = getattr(self, name) or ()
        if not isinstance(items, list | tuple) or not all(isinstance(x, kind) for x in items):
            raise TypeError(f"{self.name}: `{name}` must be a list of {kind.__name__}")
