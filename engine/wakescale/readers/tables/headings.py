"""What a column's heading says: its quantity, its unit and any multiplier such as in 10KQ."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from wakescale.readers.tables.layouts import TEXT, Layout
from wakescale.readers.tables.units import USUAL, Unit, find_unit, is_unit

LONGEST = 100  # characters; longer text is prose
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_TEN = r"(10{1,4}|10\^[1-4]|1e\+?0?[1-4])"
_MULTIPLIED = (re.compile(rf"{_TEN}[*x×·]?([a-z]+0?)"), re.compile(rf"([a-z]+0?)[*x×·]{_TEN}"))
# Words in brackets that leave the quantity as it is. Of two columns, the higher standing wins.
_STANDING = dict.fromkeys(("", "faired", "pershaft"), 0)
_STANDING |= dict.fromkeys(
    ("model", "measured", "actual", "effective", "eff", "mean", "average"), 1
)
_STANDING |= dict.fromkeys(("nominal", "nom", "set", "setpoint", "target", "planned"), -1)
_MEASURED = re.compile(
    r"(?i)^(measured|actual|effective)[ _]"
    r"|,?[ _](measured|meas|actual|act|effective|eff)\.?(?![^\W_])|(?<=^w)eff\b"
)
_OFTEN_SET = ("speed", "rate", "wake")  # a plain column beside the measured one is the set one
_SYMBOLS = str.maketrans(
    {"η": "eta", "θ": "theta", "φ": "phi", "º": "°", "˚": "°", "²": "^2", "³": "^3", "⁴": "^4"}
    | dict.fromkeys("−–—‐‑", "-")
)
COMPLEMENT = re.compile(r"(?<![\w.])(?:1(?:\.0)? ?-|(?:one|1)[ _]?minus)[ _]?(?=[wt])", re.I)
_QUALIFIERS = {"model": "modell?|measured", "ship": "ship|full[ _-]?scale"}


class Claim(NamedTuple):
    """A column's claim to be a quantity. With a `problem`, the user has to label it."""

    quantity: str
    unit: Unit = Unit(1.0)
    problem: str = ""
    rival: bool = False  # makes another column that claims the quantity ambiguous
    sure: bool = False  # the name can mean nothing else, so the column must not be passed over
    loose: bool = False  # it counts only where there is no complete table without it
    percent: bool = False
    standing: int = 0  # 1 for a measured, effective or model value; -1 for a set or nominal one


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(_SYMBOLS)).replace("∕", "/")
    return " ".join(text.replace("\u200b", "").replace("\ufeff", "").split()).strip("\"'")


def name_key(text: str) -> str:
    return re.sub(r"[\s_.\-${}\\#:]", "", text.lower())


def split_heading(text: str) -> tuple[str, list[str]]:
    """A heading's name, and what stands in brackets."""
    text = tidy(text)
    return _BRACKETS.sub(" ", text).strip().rstrip("/ "), [
        x.strip() for x in _BRACKETS.findall(text)
    ]


def bare_unit(text: str) -> str:
    """A cell from a row of units, without its brackets."""
    return tidy(text).strip("[]() ")


@lru_cache(maxsize=4096)
def claims(heading: str, unit_cell: str, layout: Layout) -> tuple[Claim, ...]:
    if len(heading) > LONGEST:
        return ()
    found = _claims(heading, unit_cell, layout)
    if found and not (COMPLEMENT.search(tidy(heading)) and all(x.problem for x in found)):
        return found
    plain = tidy(heading)
    measured = (
        _claims(_MEASURED.sub("", plain), unit_cell, layout) if _MEASURED.search(plain) else ()
    )
    if layout.scale == "model" and (
        measured := tuple(x for x in measured if x.quantity in _OFTEN_SET)
    ):
        return tuple(x._replace(standing=1) for x in measured)
    if words := _QUALIFIERS.get(layout.scale):  # "10KQ model", "Model RT [N]"
        plain = re.sub(rf"(?i)^({words})[ _]|,?[ _]({words})(?![^\W_])", "", plain)
    loose = _complements(plain, unit_cell, layout) or _claims(plain, unit_cell, layout)
    return tuple(x._replace(loose=True) for x in loose)


def _complements(heading: str, unit_cell: str, layout: Layout) -> tuple[Claim, ...]:
    """For 1-w and 1-t, also in brackets or after their names in words."""
    heading = re.sub(r"^[^(\[]*[(\[](1 ?- ?\w+)[)\]]", r"\1", heading)
    if not (match := COMPLEMENT.match(heading)):
        return ()
    return tuple(
        x._replace(unit=Unit(-x.unit.factor, 1.0))
        for x in _claims(heading[match.end() :], unit_cell, layout)
        if x.quantity in ("wake", "thrust_deduction")
    )


def _claims(heading: str, unit_cell: str, layout: Layout) -> tuple[Claim, ...]:
    name, notes = split_heading(heading)
    key = name_key(name)
    for note in notes:  # "speed (ship)", "thrust (port)"
        if key + name_key(note) in layout.by_name and name_key(note) and not is_unit(note):
            key += name_key(note)
            notes = [other for other in notes if other is not note]
    multiplier = 1.0
    if key not in layout.by_name:
        key, multiplier = _without_multiplier(key)
    if key not in layout.by_name:
        key, trailing = _without_unit(name, layout)
        notes.append(trailing)
    if unit_cell:
        notes.append(bare_unit(unit_cell))
    standing = min((x for note in notes if (x := _STANDING.get(name_key(note)))), default=0)
    is_ships = layout.scale == "model" and any(
        re.fullmatch(_QUALIFIERS["ship"], x, re.I) for x in notes
    )
    notes = [note for note in notes if note and (name_key(note) not in _STANDING or is_unit(note))]
    if key in ("rpm", "rps"):
        notes = [key, *(note for note in notes if not find_unit(note, "ratio"))]
    found = [
        _claim(quantity, layout.columns[quantity].dimension, notes, multiplier, len(key) > 3)
        for quantity in layout.by_name.get(key, ())
    ]
    found = [x._replace(standing=standing, rival=x.rival and not is_ships) for x in found]
    if key in layout.loose:
        found = [x._replace(loose=True) for x in found if x.rival or x.sure or not x.problem]
    # A unit decides which of its meanings a symbol such as T has.
    return tuple([x for x in found if not x.problem and notes] or found)


def _without_multiplier(key: str) -> tuple[str, float]:
    if match := _MULTIPLIED[0].fullmatch(key):
        ten, key = match.groups()
    elif match := _MULTIPLIED[1].fullmatch(key):
        key, ten = match.groups()
    else:
        return key, 1.0
    return key, float(ten.replace("10^", "1e"))


def _without_unit(name: str, layout: Layout) -> tuple[str, str]:
    """For "speed m/s", "thrust, N" or "thrust_N": the name and the unit. R_n is no such heading."""
    for match in re.finditer(r" in |[,/_ ]", name):
        key, unit = name_key(name[: match.start()]), name[match.end() :].strip()
        unit = unit.replace("m_s", "m/s").replace("1_s", "1/s")
        is_subscript = match[0] == "_" and len(key) < 3 and len(unit) < 2
        if key in layout.by_name and is_unit(unit) and not is_subscript:
            return key, unit
    return "", ""


def _claim(quantity: str, dimension: str, notes: list[str], multiplier: float, long: bool) -> Claim:
    if dimension == TEXT:
        return Claim(quantity)
    if dimension != "ratio":  # a dash says only that no unit is given
        notes = [note for note in notes if find_unit(note, "ratio") != Unit(1.0)]
    units = {note: find_unit(note, dimension) for note in notes}
    found = {unit for unit in units.values() if unit}
    unknown = [note for note, unit in units.items() if not unit]
    usual = ", ".join(USUAL[dimension])
    if unknown:
        problem = f'"{unknown[0]}" is not a unit of {quantity} (such as {usual})'
        is_remark = not is_unit(unknown[0]) and (bool(found) or dimension == "ratio")
        if is_remark:
            problem = f'it is unclear what "{unknown[0]}" says about {quantity}'
        return Claim(quantity, problem=problem, rival=is_remark, sure=long or is_remark)
    if len(found) > 1:
        return Claim(quantity, problem=f"it has two units, {' and '.join(units)}", sure=True)
    if not found and dimension != "ratio":
        return Claim(quantity, problem=f"{quantity} has no unit (such as {usual})", sure=long)
    unit = found.pop() if found else Unit(1.0)
    return Claim(quantity, Unit(unit.factor / multiplier, unit.offset), percent="%" in units)
