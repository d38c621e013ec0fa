"""A declaration's `formula`: read once, computed on arrays, and never passed to `eval`."""

import ast
import operator
from collections.abc import Callable, Collection, Mapping
from inspect import cleandoc
from typing import Any

import numpy as np

from wakescale.base.errors import suggest
from wakescale.physics.wake import scale_wake

OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
}
# Each with its number of arguments. `where` and `iterate` decide which of theirs are computed.
_FUNCTIONS: dict[str, tuple[Any, int]] = {
    "log10": (np.log10, 1),
    "sqrt": (np.sqrt, 1),
    "exp": (np.exp, 1),
    "minimum": (np.minimum, 2),
    "maximum": (np.maximum, 2),
    "scale_wake": (scale_wake, 4),
    "where": (None, 3),
    "iterate": (None, 3),
}
_TABLES = ("extra", "bare")  # the inputs whose parts are read with a dot
_MOST_REPEATS = 1000
_CONVERGED = 1e-14  # relative


class Formula:
    """Lines of the form `name = expression`, and then the result. It is called as `compute` is.

    `known` names the inputs and parameters, and `methods` the input's functions of one argument.
    """

    def __init__(self, text: str, known: Collection[str], methods: Collection[str] = ()) -> None:
        self.text, self._methods = cleandoc(text), methods
        try:
            *lines, last = ast.parse(self.text).body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise ValueError(
                f"it cannot be read ({getattr(error, 'msg', 'it is empty')})"
            ) from None
        self.definitions: dict[str, ast.expr] = {}
        for line in lines:
            match line:
                case ast.Assign([ast.Name(name)], value) if name not in (*known, *self.definitions):
                    self._check(value, (*known, *self.definitions))
                    self.definitions[name] = value
                case _:
                    raise ValueError(f"`{ast.unparse(line)}` must be of the form NEW_NAME = ...")
        if not isinstance(last, ast.Expr):
            raise ValueError("its last line must be the result alone, with no `=`")
        self.results = last.value.elts if isinstance(last.value, ast.Tuple) else [last.value]
        for result in self.results:
            self._check(result, (*known, *self.definitions))

    def _check(self, node: ast.expr, known: Collection[str]) -> None:
        parts: list[ast.expr] = []
        match node:
            case ast.Constant(int() | float()):
                pass
            case ast.Name(name):
                if name not in known or name in _TABLES:
                    raise ValueError(
                        f"no input or parameter is called {name}. {suggest(name, known)}"
                    )
            case ast.Attribute(ast.Name("extra"), _) if "extra" in known:
                pass
            case ast.Attribute(ast.Name("bare"), name) if "device" in known:
                parts = [ast.Name(name)]
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                parts = [operand]
            case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
                parts = [left, right]
            case ast.Call(ast.Name("where"), [ast.Compare(left, [sign], [right]), yes, no], []) if (
                type(sign) in OPERATORS
            ):
                is_word = isinstance(right, ast.Constant) and isinstance(right.value, str)
                parts = [left, yes, no] if is_word else [left, right, yes, no]
            case ast.Call(ast.Name("iterate"), [ast.Name(name), start, step], []):
                self._check(step, (*known, name))
                parts = [start]
            case ast.Call(ast.Name("where" | "iterate")):
                raise ValueError(
                    f"`{ast.unparse(node)}` is not allowed. Write where(A < B, YES, NO) with one "
                    "of < <= > >= ==, or iterate(NAME, FIRST_VALUE, EXPRESSION)"
                )
            case ast.Call(ast.Name(name), arguments, []):
                counts = {x: y for x, (_, y) in _FUNCTIONS.items()} | dict.fromkeys(
                    self._methods, 1
                )
                if name not in counts:
                    raise ValueError(f"no function is called {name}. {suggest(name, counts)}")
                if len(arguments) != counts[name]:
                    raise ValueError(f"the number of arguments of {name} is {counts[name]}")
                parts = arguments
            case _:
                raise ValueError(
                    f"`{ast.unparse(node)}` is not allowed. Use numbers, names, + - * / **, and "
                    f"the functions {', '.join(_FUNCTIONS)}"
                )
        for part in parts:
            self._check(part, known)

    def __call__(self, x: Any, /, **parameters: Any) -> Any:
        if isinstance(x, np.ndarray | float | int):  # a friction line's input is one array
            parameters["reynolds"] = x
        results = tuple(self.value(result, x, parameters) for result in self.results)
        return results if results[1:] else results[0]

    def value(self, node: ast.expr, x: Any, known: dict[str, Any]) -> Any:
        """A part of the formula. `known` has the parameters, and keeps the named lines' values."""
        if isinstance(node, ast.BinOp):  # the usual parts come first, because `match` is slow
            left, right = self.value(node.left, x, known), self.value(node.right, x, known)
            return OPERATORS[type(node.op)](left, right)
        if isinstance(node, ast.Name):
            name = node.id
            if name in self.definitions and name not in known:
                known[name] = self.value(self.definitions[name], x, known)
            return known[name] if name in known else getattr(x, name)
        if isinstance(node, ast.Constant):
            return float(node.value) if isinstance(node.value, int) else node.value
        match node:
            case ast.Compare(one, [sign], [other]):
                return OPERATORS[type(sign)](self.value(one, x, known), self.value(other, x, known))
            case ast.UnaryOp(prefix, operand):
                return (-1 if isinstance(prefix, ast.USub) else 1) * self.value(operand, x, known)
            case ast.Attribute(ast.Name(table), name):
                return x.extra[name] if table == "extra" else getattr(x.bare, name)
            case ast.Call(ast.Name("where"), [condition, yes, no]):
                holds = self.value(condition, x, known)
                if np.ndim(holds) == 0:  # the other branch may read an input that is absent
                    return self.value(yes if holds else no, x, known)
                return np.where(holds, self.value(yes, x, known), self.value(no, x, known))
            case ast.Call(ast.Name("iterate"), [ast.Name(name), start, step]):
                return self._iterated(name, self.value(start, x, known), step, x, known)
            case ast.Call(ast.Name(name), arguments):
                function = _FUNCTIONS[name][0] if name in _FUNCTIONS else getattr(x, name)
                return function(*[self.value(argument, x, known) for argument in arguments])
        raise AssertionError(node)  # `_check` has refused everything else

    def _iterated(
        self, name: str, value: Any, step: ast.expr, x: Any, known: Mapping[str, Any]
    ) -> Any:
        """The fixed point of an implicit formula. It is NaN where the repeats do not converge."""
        for _ in range(_MOST_REPEATS):
            before, value = value, self.value(step, x, {**known, name: value})
            is_moving = np.abs(value - before) > _CONVERGED * np.abs(value)
            if not np.any(is_moving):
                return value
        return np.where(is_moving, np.nan, value)
