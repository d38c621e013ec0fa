"""Reading a formula as the appendix prints it, to give a spreadsheet formula and its result.

The notation is that of a textbook. Symbols side by side are multiplied, square brackets group as
round ones do, and `log` and `√` need no brackets round a single symbol.
"""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

_SYMBOL = r"⟨[^⟩]*⟩|K_T/J²|P/D|Δ?[A-Za-zα-ω][A-Za-z]*(?:_[A-Za-z0-9]+(?:,base)?)?'?"
_TOKEN = re.compile(rf"{_SYMBOL}|\d+(?:\.\d+)?|\S")
_COMPARISONS = {"<": "<", "≤": "<=", ">": ">", "≥": ">=", "=": "="}
_CLOSING = {"(": ")", "[": "]"}
_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
}


class Term(NamedTuple):
    """A part of a spreadsheet formula, and its value."""

    text: str
    value: float

    def bracketed(self) -> "Term":
        return Term(f"({self.text})", self.value)


Function = Callable[..., Term]
Scope = Mapping[str, Term | Function]


def _function(name: str, compute: Callable[..., float]) -> Function:
    def call(*terms: Term) -> Term:
        arguments = ",".join(x.text for x in terms)
        return Term(f"{name}({arguments})", float(compute(*(x.value for x in terms))))

    return call


def _within(x: Term, low: Term, high: Term) -> Term:
    """No value outside the range, because nothing may be extrapolated."""
    text = f"IF(AND({x.text}>={low.text},{x.text}<={high.text}),{x.text},NA())"
    return Term(text, x.value if low.value <= x.value <= high.value else np.nan)


_KNOWN: Scope = {
    "½": Term("0.5", 0.5),
    "π": Term("PI()", np.pi),
    "log": _function("LOG10", np.log10),
    "√": _function("SQRT", np.sqrt),
    "exp": _function("EXP", np.exp),
    "min": _function("MIN", min),
    "max": _function("MAX", max),
    "if": _function("IF", lambda test, yes, no: yes if test else no),
    "within": _within,
}


def symbols(formula: str) -> list[str]:
    """The quantities and functions that a formula needs, apart from those of mathematics."""
    return [x for x in dict.fromkeys(re.findall(_SYMBOL, formula)) if x not in _KNOWN]


def translate(formula: str, scope: Scope) -> Term:
    """The right-hand side of a formula, with each symbol replaced by its cell in `scope`."""
    reader = _Reader(_TOKEN.findall(formula.replace("−", "-"))[::-1], {**_KNOWN, **scope})
    with np.errstate(all="ignore"):
        term = reader.sum()
    assert not reader.tokens, formula
    return term


def _combined(left: Term, sign: str, right: Term) -> Term:
    return Term(f"{left.text}{sign}{right.text}", float(_OPERATIONS[sign](left.value, right.value)))


class _Reader(NamedTuple):
    tokens: list[str]  # the next one last
    scope: Scope

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def sum(self) -> Term:
        term = self.product()
        while sign := self.take("+", "-"):
            term = _combined(term, sign, self.product())
        sign = self.take(*_COMPARISONS)
        return _combined(term, _COMPARISONS[sign], self.sum()) if sign else term

    def product(self) -> Term:
        term = self.power()
        while self.tokens and self.tokens[-1] not in (*"+-)],", *_COMPARISONS):
            self.take("×")
            term = _combined(term, self.take("/") or "*", self.power())
        return term

    def power(self) -> Term:
        if self.take("-"):
            term = self.power()
            term = term.bracketed() if "^" in term.text else term  # a spreadsheet's -2^2 is 4
            return Term(f"-{term.text}", -term.value)
        term = self.atom()
        return _combined(term, "^", self.power()) if self.take("^") else term

    def atom(self) -> Term:
        token = self.tokens.pop()
        if token in _CLOSING:
            return self.arguments(token)[0].bracketed()
        if token[0].isdigit():
            return Term(token, float(token))
        found = self.scope[token]
        if isinstance(found, Term):
            return found
        return found(*(self.arguments("(") if self.take("(") else [self.atom()]))

    def arguments(self, opening: str) -> list[Term]:
        terms = [self.sum()]
        while self.take(","):
            terms.append(self.sum())
        closing = self.take(_CLOSING[opening])
        assert closing
        return terms
