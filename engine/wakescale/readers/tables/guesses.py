"""Labels worth trying for columns whose headings leave the quantity or its unit open."""

import math
import re
from collections.abc import Iterator

from wakescale.readers.tables.advice import Fix
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.header import IGNORE, Header, text_of
from wakescale.readers.tables.headings import COMPLEMENT, bare_unit, name_key, split_heading
from wakescale.readers.tables.layouts import SERIES, TEXT, Layout
from wakescale.readers.tables.table import AS_LABELLED, Origin, spot_of
from wakescale.readers.tables.titles import is_full_scale, is_repeated, mismatch, title_over
from wakescale.readers.tables.units import find_unit, is_unit

_SPEED = "speed|veloc|carriage|geschw|vitesse|速|속도"
_THRUST, _TORQUE = (
    "thrust|schub|pouss|推力|スラスト|추력",
    "torque|moment|couple|トルク|토크|[扭转轉]矩",
)
_RESISTANCE = "resist|résist|drag|widerst|抵抗|저항|阻力"
_TOW = r"\btow|pull|frict|abzug|\bra\b|曳航|예인|[强強]制力|拖曳力"
_NOT_AHEAD = r"side|lateral|lift|vertical|heave|pitch|roll|yaw|\b[fm][yz]\b|rudder|blade"
_PART = r"duct\b|nozzle|düse|\bhub|stator|\bport|stb|starb|\b[ps][sb]\b"
_NOT_OURS = re.compile(
    r"\b(std|dev|sd|rms|sigma|err|error|uncert\w*|delta|diff\w*|zero|tare|min|max|air|wind|set)\b"
    r"|[δσ±/]"
)
# For each quantity: words that speak for it, and words that rule it out.
_WORDS = {
    "speed": (_SPEED, "shaft|prop|rot|current|[转轉]速|系数"),
    "ship_speed": (_SPEED, r"shaft|prop|rot|current|carriage|model"),
    "rate": (
        r"\brev|\brate|\brot|drehz|\brp[ms]|shaft|回転|회전|[转轉]速",
        r"sampl|encounter|\bport|stb|starb",
    ),
    "thrust": (_THRUST, rf"{_NOT_AHEAD}|{_PART}|{_TOW}|{_RESISTANCE}|\brt?[ms]?\b|deduc|coef|tot"),
    "torque": (_TORQUE, f"{_NOT_AHEAD}|{_PART}|trim|coef|frict|tot"),
    "resistance": (
        rf"{_RESISTANCE}|\bfx\b",
        rf"{_NOT_AHEAD}|{_THRUST}|\b(r[frwva]m?|rts|tm?|fd)\b|resid|frict|wave|visc|added|coef",
    ),
    "tow_force": (rf"{_TOW}|\bfx\b", rf"{_NOT_AHEAD}|{_THRUST}|{_RESISTANCE}|{_PART}|\brt?[ms]?\b"),
    "froude": ("froude|フルード", r"pp\b|lbp|loa|vol|depth|displ|∇|\b(f[rn])?[bdhv]\b"),
    "j": ("advance|fortschritt|前進|전진|[进進]速系数", "speed|veloc"),
    "kt": (f"{_THRUST}", rf"{_PART}|deduc|\bprop\b"),
    "kq": (_TORQUE, _PART),
    "ct": (r"(total|resist|drag).*coef", r"resid|frict|wave|visc|circ|©|coef\w* c$"),
    "wake": (
        "wake|nachstrom|mitstrom|sillage|伴流|반류",
        r"nominal|factor|\bw[nq]|\bwt?s\b|torque",
    ),
    "thrust_deduction": ("deduc|sog", "^$"),
    "eta_r": (r"rotati|\brel.*eff|\beta ?r", "^$"),
    "temperature": ("temp|water|wasser|水温|수온", "room|luft"),
    "delivered_power": ("deliver", r"effective|brake|\bp[ebs]\b"),
    "brake_power": ("brake|engine|power", r"effective|deliver|\bp[ed]\b"),
    "radius": ("radi(us|i)", "^$"),
    "angle": ("angle|theta|phi|winkel|position", "pitch|flow|drift"),
}
# The units tried where a column has none, each with its cost.
_UNITS = {
    "speed": {"m/s": 0.0, "kn": 2.0, "ft/s": 2.5},
    "force": {"N": 0.0, "kgf": 0.6, "lbf": 0.9, "kN": 1.2, "gf": 1.5},
    "torque": {"Nm": 0.0, "Ncm": 0.3, "kgf cm": 0.6, "kgf m": 0.6, "Nmm": 0.9, "lbf in": 1.5},
    "rate": {"1/s": 0.0, "rpm": 0.1},
    "temperature": {"deg C": 0.0, "deg F": 1.0, "K": 1.0},
    "angle": {"deg": 0.0, "rad": 1.0},
}
_RESISTANCE_PART = re.compile(r"residua|wave resist|(?<![a-z])[cr] ?[rw]m?(?![a-z])")
# The symbols of the ship's values, which must never stand in for the model's.
_OF_THE_MODEL = {
    "wake": "wt?s|wship",
    "resistance": "rt?s",
    "ct": "cts",
    "thrust": "ts",
    "torque": "qs",
}
_SYMBOLS = {"j": "J", "kt": "KT", "kq": "KQ", "ct": "CT"}
_GARBLED_CELSIUS = re.compile(r"[^\w\s]{1,3} ?C|[^\x00-\x7f]{1,3} ?C?")
_UNITS_SUIT = "the missing units are those below (they suit the size of the values)"


class Heading:
    """A column's heading, taken apart as far as can be without knowing its name."""

    def __init__(self, header: Header, position: int) -> None:
        self.text = text_of(cell_at(header.headings, position))
        name, notes = split_heading(self.text)
        notes.append(bare_unit(text_of(cell_at(header.units, position))))
        tail = re.fullmatch(r"(.{2,}?)(?: in |, ?|_| / ?| )(\S{2,}|N)", name)
        if tail and not any(map(is_unit, notes)) and is_unit(tail[2].replace("m_s", "m/s")):
            name, notes = tail[1], [*notes, tail[2].replace("m_s", "m/s")]
        self.units = [x for x in notes if is_unit(x)]
        self.remarks = [x for x in notes if x and not is_unit(x)]
        self.name = " ".join([name, *self.remarks])
        self.words = re.sub(r"(?<=\b\w)_(?=\w{1,2}\b)", "", self.name.lower()).replace("_", " ")

    def unit(self, dimension: str) -> str | None:
        return next((x for x in self.units if find_unit(x, dimension)), None)

    @property
    def is_temperature(self) -> bool:
        """Also where a wrong code page has garbled the degree sign."""
        garbled = any(map(_GARBLED_CELSIUS.fullmatch, self.remarks))
        named = re.search(r"\btemp|^t ?w(ater)?\b|^t\b", self.words)
        ends_in_c = any(x.endswith("C") for x in self.remarks)
        return bool(self.unit("temperature") or (garbled and (named or ends_in_c)))


def label_of(quantity: str, unit: str | None = None) -> str:
    return _SYMBOLS.get(quantity, quantity) + (f" [{unit}]" if unit else "")


def completions(header: Header, layout: Layout, origin: Origin) -> Iterator[Fix]:
    """For each form that the columns could fill, labels for its first missing quantity."""

    def is_there(quantity: str) -> bool:
        return quantity in header.offers if quantity != SERIES else bool(header.series)

    for rank, form in enumerate(layout.forms):
        steps = []
        for need in form:
            if not any(all(map(is_there, x)) and _is_usable(header, x) for x in need):
                single = [x[0] for x in need if len(x) == 1 and x != [SERIES]]
                steps.append([y for x in single for y in _labels(header, x, layout, origin)])
        if steps and all(steps):
            yield from (fix._replace(cost=fix.cost + rank / 100) for fix in steps[0])


def _is_usable(header: Header, choice: list[str]) -> bool:
    return choice == [SERIES] or all(header.usable(quantity) for quantity in choice)


def labels_for(header: Header, quantity: str, layout: Layout, origin: Origin) -> Iterator[Fix]:
    """The ways to say which column holds a quantity, and in which unit."""
    fixes = list(_labels(header, quantity, layout, origin))
    if quantity == "speed" and "ship_speed" in layout.columns:
        fixes += _labels(header, "ship_speed", layout, origin)
    yield from fixes
    offered = [Heading(header, x.position) for x in header.offers.get(quantity, ())]
    if (
        quantity not in header.wanted
        and offered
        and all(_is_ruled_out(x, quantity, layout) for x in offered)
    ):
        labels = dict.fromkeys((x.position for x in header.offers[quantity]), IGNORE)
        yield Fix(header.relabelling(labels), AS_LABELLED)


def _labels(header: Header, quantity: str, layout: Layout, origin: Origin) -> Iterator[Fix]:
    dimension = layout.columns[quantity].dimension
    kin = {quantity, "speed"} if quantity == "ship_speed" else {quantity}
    named = [x.position for name in kin for x in header.offers.get(name, ())]
    others = {x.position for name in set(header.offers) - kin for x in header.usable(name)}
    left, right = header.bounds
    for position in range(left, min(right, left + 200)):
        heading = Heading(header, position)
        is_named = position in named
        if dimension == TEXT or not heading.text or (not is_named and position in others):
            continue
        if position in header.keys and not is_named:
            continue
        if position not in header.keys and _is_ruled_out(heading, quantity, layout):
            continue
        cost = (
            sorted(named).index(position) / 50
            if is_named
            else _guess_cost(heading, quantity, layout)
        )
        if cost > 1 and quantity == "resistance" and _has_propeller(header):
            continue
        if quantity not in layout.optional:
            whose = f"{title_over(header, position)} {heading.name}"
            cost += mismatch(whose, origin.key, origin.subject)
            cost += 0.75 * (
                is_repeated(header, position) and spot_of(header, position) in origin.taken
            )
            cost -= mismatch("", origin.key, origin.subject) - 1  # so that no cost is negative
        cost += 0.5 * (quantity == "ship_speed" and not is_full_scale(heading.name))
        if cost == math.inf:
            continue
        guess = None if is_named else (quantity, heading.text)
        for unit, more in _units(header, heading, quantity, layout).items():
            changes = header.relabelling({position: _label(heading, quantity, unit, layout)})
            unsure = unit is not None and heading.unit(dimension) is None
            yield Fix(changes, _UNITS_SUIT if unsure else AS_LABELLED, cost + more, guess, unsure)


def hints_at(header: Header, quantity: str, layout: Layout) -> bool:
    """Whether the words of any heading speak for this quantity."""
    headings = (Heading(header, i) for i in range(*header.bounds))
    return any(
        _guess_cost(x, quantity, layout) == 1 and not _is_ruled_out(x, quantity, layout)
        for x in headings
    )


def resistance_part(header: Header) -> str | None:
    """The heading of a column with the residuary or the wave resistance, if there is one."""
    headings = (Heading(header, i) for i in range(*header.bounds))
    return next((x.text for x in headings if _RESISTANCE_PART.search(x.words)), None)


def ships_column(header: Header, quantity: str, layout: Layout) -> tuple[int, str, str] | None:
    """If the table has this quantity for the ship alone: that column, the cause and the remedy."""
    if layout.scale != "model" or quantity not in _OF_THE_MODEL:
        return None
    own = [
        i for i in range(*header.bounds) if _guess_cost(Heading(header, i), quantity, layout) == 1
    ]
    ships = [
        i
        for i in range(*header.bounds)
        if re.fullmatch(_OF_THE_MODEL[quantity], Heading(header, i).words)
    ]
    ships += [i for i in own if is_full_scale(Heading(header, i).name)]
    if not ships or set(own) - set(ships):
        return None
    name = quantity.replace("_", " ")
    cause = f"this column holds the ship's {name}, and the model's {name} is needed"
    return ships[0], cause, "Add the model's values. wakescale scales those to the ship itself."


def _has_propeller(header: Header) -> bool:
    return any(Heading(header, i).unit("torque") for i in range(*header.bounds))


def _is_ruled_out(heading: Heading, quantity: str, layout: Layout) -> bool:
    against = _WORDS.get(quantity, ("", "^$"))[1]
    if quantity not in ("wake", "thrust_deduction") and COMPLEMENT.search(heading.name):
        return True
    if layout.scale == "model" and quantity != "ship_speed" and is_full_scale(heading.name):
        return True
    words = heading.words.replace("w/o", "without").replace("r/r", "radius")
    if "ratio" in layout.columns[quantity].dimension or quantity == "angle":
        words = words.replace("/", " ") if layout.series else words
    if COMPLEMENT.search(heading.name):  # then "wake factor" is unambiguous
        words = words.replace("factor", "")
    is_part = quantity in ("thrust", "torque", "tow_force", "kt", "kq")
    if is_part:  # "thrust with stator" is the propeller's
        words = re.sub(r"\b(with|without|mit|ohne) \w+", "", words)
    return bool(re.search(against, words) or _NOT_OURS.search(words))


def _guess_cost(heading: Heading, quantity: str, layout: Layout) -> float:
    """The cost of taking a column for a quantity that its heading does not name."""
    if quantity not in _WORDS:
        return math.inf
    if complement := COMPLEMENT.search(heading.name):
        is_wake = heading.name[complement.end()] in "wW"
        return 1 if is_wake == (quantity == "wake") else math.inf
    symbols = re.findall(r"[^\W\d]+", heading.words)
    is_hinted = re.search(_WORDS[quantity][0], heading.words) or any(
        quantity in layout.by_name.get(name_key(x), ()) for x in symbols
    )
    if quantity == "temperature":
        return 1 if heading.is_temperature or (is_hinted and not heading.units) else math.inf
    dimension = layout.columns[quantity].dimension
    return 1 if is_hinted else 2 if dimension != "ratio" and heading.unit(dimension) else math.inf


def _units(
    header: Header, heading: Heading, quantity: str, layout: Layout
) -> dict[str | None, float]:
    """The column's own unit, or else those to try."""
    dimension = layout.columns[quantity].dimension
    real = {x for x in heading.units if not find_unit(x, "ratio")}
    if dimension == "ratio":
        return {} if real else {heading.unit(dimension) if "%" in heading.units else None: 0.0}
    if any(re.search(r"\b10+\b|1e|\^", x) for x in heading.remarks):
        return {}  # a multiplier that is not understood
    if own := heading.unit(dimension):
        return {own: 0.0} if len({find_unit(x, dimension) for x in real}) == 1 else {}
    if quantity == "temperature" and heading.is_temperature:
        return {"deg C": 0.0}
    if real or "%" in heading.units or any(len(x) < 6 for x in heading.remarks if x != "model"):
        return {}  # it has a unit, though none that is known here
    if quantity == "ship_speed":
        return {"kn": 0.0}
    units = _UNITS.get(dimension, {})
    if dimension == "force" and (thrust := header.usable("thrust")):  # one dynamometer, one unit
        factor = thrust[0].claim.unit.factor
        return {x: 0.0 for x in units if find_unit(x, dimension) == (factor, 0.0)}
    return dict(units.items())


def _label(heading: Heading, quantity: str, unit: str | None, layout: Layout) -> str:
    if COMPLEMENT.search(heading.name):
        return label_of("1-w" if quantity == "wake" else "1-t", unit)
    ten = re.search(r"^(10{1,4})(?![\d^])|[*x×·] ?(10{1,4})(?![\d^])", heading.name)
    return (ten[1] or ten[2] if ten else "") + label_of(quantity, unit)
