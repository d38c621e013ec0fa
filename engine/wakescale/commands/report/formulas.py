"""A declaration's `formula` in the report's notation, which `notation.py` reads."""

import ast
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.output.symbols import own_symbol
from wakescale.plugin.formula import Formula

# How tightly a part binds. A part gets brackets where it binds less tightly than its place asks.
_SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(5)
_FUNCTIONS = {"log10": "log", "sqrt": "√", "exp": "exp", "minimum": "min", "maximum": "max"}
_FUNCTIONS |= {"kt_at": "K_T", "kq_at": "K_Q", "j_at_kt": "J_T", "j_at_kq": "J_Q"}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "="}
_NUMBER = re.compile(r"−?[\d.]+")
_MOST_REPEATS = 40  # each is a row of the sheet
ZERO = "0"


class _Part(NamedTuple):
    text: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        if self.binding >= binding:
            return self.text
        is_outer = "(" in self.text and "[" not in self.text
        return f"[{self.text}]" if is_outer else f"({self.text})"


@attrs.define
class FormulaWriter:
    """Writes the results of one call, and collects the names that they need.

    `symbols` has the inputs for which the report has a symbol. Any other name keeps its own
    spelling, and `owner` keeps it apart from the same name in another formula.
    """

    formula: Formula
    input: Any
    parameters: Mapping[str, Any]
    symbols: Mapping[str, str]
    owner: str
    taken: Collection[str]  # symbols of the report, which a formula's own name must not look like
    lines: dict[str, str] = attrs.Factory(dict)  # the named lines, by symbol, in the order of use
    values: dict[str, Any] = attrs.Factory(dict)  # of the lines and of the names without a symbol
    is_live: bool = True  # a spreadsheet can compute it
    repeats: int = 0  # that an implicit result needs

    def result(self, index: int, symbol: str) -> tuple[str, str]:
        """The right-hand side. If it holds its own `symbol`, a first value comes with it."""
        node = self.formula.results[index]
        while isinstance(node, ast.Name) and node.id in self.formula.definitions:
            node = self.formula.definitions[node.id]
        match node:
            case ast.Call(ast.Name("iterate"), [ast.Name(name), start, step]):
                self.symbols = {**self.symbols, name: symbol}
                self._count_repeats(name, start, step)
                return self._part(step).text, self._part(start).text
        return self._part(node).text, ""

    def _count_repeats(self, name: str, start: ast.expr, step: ast.expr) -> None:
        value = self._value(start)
        for count in range(1, _MOST_REPEATS + 1):
            before, value = value, self._value(step, {name: value})
            if np.allclose(value, before, rtol=1e-10, atol=0, equal_nan=True):
                self.repeats = count
                return
        self.is_live = False

    def _value(self, node: ast.expr, known: Mapping[str, Any] = {}) -> Any:
        with np.errstate(all="ignore"):
            return self.formula.value(node, self.input, {**self.parameters, **known})

    def _part(self, node: ast.expr) -> _Part:
        match node:
            case ast.Constant(float() | int() as number):
                return _Part(np.format_float_positional(number, trim="-"))
            case ast.UnaryOp(sign, operand):
                part = self._part(operand)
                return _negative(part) if isinstance(sign, ast.USub) else part
            case ast.BinOp(left, sign, right):
                return _combined(self._part(left), sign, self._part(right))
            case ast.Call(ast.Name(name), arguments):
                return self._call(name, arguments)
        return self._name(node)

    def _name(self, node: ast.expr) -> _Part:
        name = ast.unparse(node)
        is_own = name in self.parameters or name in self.formula.definitions
        if name in self.symbols and not is_own:
            text = self.symbols[name]
            return _Part(text, _QUOTIENT if "/" in text else _ATOM)
        symbol = own_symbol(self.owner, f"own.{name}" if name in self.taken else name)
        if name in self.formula.definitions and symbol not in self.lines:
            self.lines[symbol] = self._part(self.formula.definitions[name]).text
        try:
            self.values[symbol] = self._value(node)
        except (AttributeError, LookupError):  # it is absent, so its branch was not computed
            self.values[symbol] = np.nan
        return _Part(symbol)

    def _call(self, name: str, arguments: list[ast.expr]) -> _Part:
        match name, arguments:
            case "where", [ast.Compare(_, _, [ast.Constant(str())]) as test, yes, no]:
                return self._part(yes if self._value(test) else no)  # a choice between words
            case "where", [ast.Compare(left, [sign], [right]), yes, no]:
                a, b, c, d = (self._part(x).text for x in (left, right, yes, no))
                return _Part(f"if({a} {_COMPARISONS[type(sign)]} {b}, {c}, {d})")
            case "iterate", [ast.Name(unknown), _, step]:
                self.is_live = False
                symbol = own_symbol(self.owner, unknown)
                self.symbols = {**self.symbols, unknown: symbol}
                return _Part(f"the solution of {symbol} = {self._part(step).text}", _SUM)
        parts = [self._part(x) for x in arguments]
        if name == "scale_wake":
            t, ratio, rudder = (x.within(_PRODUCT) for x in parts[1:])
            return _Part(f"({t} + {rudder}) + ({parts[0].text} − {t} − {rudder}) {ratio}", _SUM)
        if name == "log10" and isinstance(arguments[0], ast.Name) and parts[0].binding == _ATOM:
            return _Part(f"log {parts[0].text}", _QUOTIENT)
        return _Part(f"{_FUNCTIONS[name]}({', '.join(x.text for x in parts)})")


def _negative(part: _Part) -> _Part:
    return _Part(f"−{part.within(_POWER)}", _PRODUCT)


def _combined(left: _Part, sign: ast.operator, right: _Part) -> _Part:
    """A term that is zero is left out."""
    is_signed = right.text.startswith("−")
    right = right._replace(binding=_SUM) if is_signed and not isinstance(sign, ast.Pow) else right
    match sign:
        case ast.Add() | ast.Sub() if right.text == ZERO:
            return left
        case ast.Add():
            return _Part(f"{left.text} + {right.within(_QUOTIENT)}", _SUM)
        case ast.Sub():
            return _Part(f"{left.text} − {right.within(_QUOTIENT)}", _SUM)
        case ast.Mult() if ZERO in (left.text, right.text):
            return _Part(ZERO)
        case ast.Mult():
            is_log = right.binding == _QUOTIENT and re.fullmatch(r"log \S+", right.text)
            second = right.text if is_log else right.within(_PRODUCT)
            times = " × " if second[0].isdigit() else " "
            return _Part(
                f"{left.within(_PRODUCT)}{times}{second}", _QUOTIENT if is_log else _PRODUCT
            )
        case ast.Div():
            return _Part(f"{left.within(_PRODUCT)}/{right.within(_POWER)}", _QUOTIENT)
    # Only a number or a fraction can be raised in print, as a symbol may have a subscript.
    power = f"({right.text})" if re.fullmatch(r"[−\d./]+", right.text) else f"[{right.text}]"
    power = right.text if _NUMBER.fullmatch(right.text) else power
    return _Part(f"{left.within(_ATOM)}^{power}", _POWER)
