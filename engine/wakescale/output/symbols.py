"""Typeset symbols. Only text that has gone through `typeset` has any, so users' text stays text."""

import re
from collections.abc import Iterator

# Unicode keeps these three for a program's own use, so no name holds them.
SUB, SUP, _END = "\ufdd0", "\ufdd1", "\ufdd2"
_MARKED = re.compile(f"([{SUB}{SUP}])([^{SUB}{SUP}{_END}]*){_END}")
_BEFORE_UNIT = re.compile(
    r"(?<=\d) (?=(?:%|°C|k[nNW]|rpm|[µm]?m[²³]?|N|t|kg|percentage|points)(?![\w-]))"
    r"|(?<=\d) (?=[±×] )|(?<=[±×]) (?=\d)"
)
OWN_SYMBOL = re.compile(r"⟨([\w.]+):([\w.]+)⟩")
_UNDERSCORE = "\ufdd3"  # one that starts no subscript
_SPELT = (
    (r"\bd(?=C_|w_C|V/V)", "Δ"),
    (r"\beta(?=_)", "η"),
    (r"\bxi(?=_)", "ξ"),
    (r"\bsqrt\b", "√"),
    (r"\bm2\b", "m²"),
    (r"\bm3\b", "m³"),
    (r"\+/-", "±"),
    (r"(?<=[A-Z])'(?![a-z])", "′"),
    (r"(?<=[\s(^])-(?=[\s\d])", "−"),
    (r"_([A-Za-z0-9]+(?:,O|,base)?)", rf"{SUB}\1{_END}"),
    (r"\^(?:\(([^()]*)\)|(−?\d+(?:\.\d+)?))", rf"{SUP}\1\2{_END}"),
)


def typeset(text: str) -> str:
    """The product's own text, such as "dC_F" or "Re^(-1/3)", with its symbols marked."""
    text = OWN_SYMBOL.sub(_own_name, text)
    for pattern, replacement in _SPELT:
        text = re.sub(pattern, replacement, text)
    return text.replace(_UNDERSCORE, "_")


def own_symbol(owner: str, name: str) -> str:
    """A name in a plugin's formula, as one symbol. It prints as the name alone."""
    return f"⟨{owner}:{'f_ax' if name == 'factor_axial' else name}⟩"


def _own_name(symbol: re.Match[str]) -> str:
    """A short name such as C_M has a subscript. A long one stays as its author wrote it."""
    name = symbol[2]
    return name if re.fullmatch(r"Δ?\w_\w{1,3}", name) else name.replace("_", _UNDERSCORE)


def with_units_attached(text: str) -> str:
    """Running text in which no line can break between a number and its unit."""
    return _BEFORE_UNIT.sub("\u00a0", text)


def unmarked(text: str) -> str:
    return text.translate(dict.fromkeys(map(ord, (SUB, SUP, _END))))


def pieces(text: str) -> Iterator[tuple[str, str]]:
    """Each run of the text, after SUB, SUP or "" for the level on which it stands."""
    parts = _MARKED.split(text)
    for i, run in enumerate(parts):
        if run and i % 3 != 1:
            yield parts[i - 1] if i % 3 else "", run
