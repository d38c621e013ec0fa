"""What a sheet's name, a title or a heading says about whose test a table is."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.header import Header, is_blank, text_of
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.stated import without_stated

_DEVICES = {
    "PSS": r"pss\d*|stators?\d*|swirl|preswirl",
    "PSD": r"psd\d*|ducts?\d*|mewis",
    "WED": "wed|schneekluth",
    "": r"esd\d*|devices?|fins?|pbcf|vanes?|rudderbulb|costa|vortex",
}
_ANY_DEVICE = "|".join(_DEVICES.values())
_DEVICE_WORDS = rf"(pre |wake equali[sz]ing )?({_ANY_DEVICE})( ({_ANY_DEVICE}))*"
_NO_DEVICE = (
    rf"\b((without|w o|wo|no|ohne)( the| any)? {_DEVICE_WORDS}|{_DEVICE_WORDS} (removed|off))\b"
)
_BARE = rf"\b(bare|naked|baseline|(without|w o|ohne)$)\b|{_NO_DEVICE}"
_WITH_DEVICE = rf"\b(with|mit|plus)( \w+)? ({_ANY_DEVICE})\b"
_SHIP = r"\b(ship|schiff|full ?scale|f ?s|prediction|predicted|extrapolated)\b"
_SHIP_NAME = (
    r"\b(container|cargo|passenger|cruise|research|supply|ro ?ro|naval) ship\b"
    r"|\b(ship|schiff) (no|nr|number|name|type|id|\d{2,})\b"
)
_LOADING = re.compile(r"ballast|scantling|design|laden|loaded|trial")
_OTHER_DESIGN = (
    r"\bdesign (prop\w*|screw|speed|point|[a-z]|\d{1,2}(?! \d| ?m\b))\b"  # not a draught
)
_MODEL = re.compile(r"\bmodell?\b")
_VARIANTS = {"low", "unit", "unappended", "overload", "variation"}


class Subject(NamedTuple):
    """The configuration that a table is wanted for."""

    name: str
    device: str | None
    others: tuple[str, ...]  # the case's other configurations
    inherits: bool = False  # it names no device, and may have those of another configuration


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"rudder[\W_]bulb", "rudderbulb", spaced))


def is_bare(text: str) -> bool:
    """Whether the text names the hull without a device. "Bare hull with stator" does not."""
    words = " ".join(words_of(text.replace("+", " plus ")))
    with_device = re.search(_WITH_DEVICE, re.sub(_NO_DEVICE, "", words))
    return re.search(_BARE, words) is not None and not with_device


def device_words(text: str) -> list[str]:
    """The words that name a device, other than one that is said to be absent."""
    words = re.sub(_NO_DEVICE, "", " ".join(words_of(text))).split()
    return [word for word in words if re.fullmatch(_ANY_DEVICE, word)]


def loading_in(text: str) -> str | None:
    """The loading condition that the text names, such as "ballast"."""
    words = re.sub(_OTHER_DESIGN, "", " ".join(words_of(text))).split()
    return next((word for word in words if _LOADING.fullmatch(word)), None)


def device_in(text: str) -> str | None:
    """The kind of device that the text names; "" for one of no known kind."""
    words = [] if is_bare(text) else device_words(text)
    kinds = (kind for kind, x in _DEVICES.items() if any(re.fullmatch(x, w) for w in words))
    return next(kinds, None)


def is_full_scale(text: str) -> bool:
    """Whether the text speaks of full scale. A ship's type or number does not."""
    words = re.sub(_SHIP_NAME, "", " ".join(words_of(text)))
    return re.search(_SHIP, words) is not None and _MODEL.search(words) is None


def title_of(header: Header) -> str:
    """The sheet's name, and the words just above the headings."""
    return " ".join([header.grid.sheet or "", *title_lines(header)]).strip()


def title_lines(header: Header) -> list[str]:
    """The one or two lines of words just above the headings."""
    grid = header.grid
    left, right = header.span
    lines: list[str] = []
    is_shared = len({title_over(header, i) for i in range(left, right + 1)} - {""}) > 1
    reach = 4 - is_shared  # in rows. One that only states a date or a temperature does not count
    for row in reversed(grid.rows[max(header.row - 10, 0) : header.row - is_shared]):
        cells = row if is_blank(row[left : right + 1]) else row[left : right + 1]
        line = "" if is_blank(cells) else " ".join(text_of(x) for x in cells if x != "")[:200]
        if line and not (line := without_stated(line)):
            continue
        if sum(map(is_number, row)) > 1 or len(lines) == 2 or not reach:
            break
        lines[:0], reach = filter(None, [line]), reach - 1
    return lines


def is_repeated(header: Header, position: int) -> bool:
    headings = header.headings
    return cell_at(headings, position) != "" and headings.count(headings[position]) > 1


def title_over(header: Header, position: int) -> str:
    """Where headings repeat under titles such as "Model" and "Ship", this column's title."""
    if not is_repeated(header, position):
        return ""
    rows = header.grid.rows
    top = rows.index(header.headings)  # a later page has no titles of its own
    below = rows[top + 1] if top + 1 < len(rows) else ()
    if is_full_scale(str(cell_at(below, position))):
        return str(below[position])
    above = rows[top - 1] if top else ()
    starts = [i for i, cell in enumerate(above) if cell != "" and not is_number(cell)]
    if len(starts) < 2:
        return ""
    first = next(i for i in range(position + 1) if is_repeated(header, i))
    shift = max(starts[0] - first, 0)  # a title may stand over the middle of its columns
    return next((text_of(above[i]) for i in reversed(starts) if i - shift <= position), "")


def distinctive(titles: Sequence[str]) -> list[str]:
    """Each title without the words that all of them start or end with."""
    split = [words_of(title) for title in titles]
    for end in (0, -1):
        while all(split) and len({words[end] for words in split}) == 1:
            if end == -1 and len(split) > 1 and re.fullmatch(_ANY_DEVICE, split[0][end]):
                break  # "with stator" and "without stator"
            for words in split:
                words.pop(end)
    return [" ".join(words) for words in split]


def mismatch(text: str, key: str, subject: Subject | None) -> float:
    """How much speaks against this being the table at `key`: infinite if it is another's."""
    words, wanted = set(words_of(text)), set(words_of(key.rpartition(".")[2]))
    cost = 1.5 * len((words ^ wanted) & _VARIANTS)
    cost += 3 * (is_full_scale(text) and not wanted & {"ship", "full", "limit"})
    cost += 3 * ("ship" in wanted and "model" in words)
    device = device_in(text)
    if subject is None:
        return cost + (device is not None)
    own = set(words_of(subject.name))
    if subject.inherits:
        agrees = contradicts = False
    elif subject.device is None:
        agrees, contradicts = is_bare(text), device is not None and not own <= words
    else:
        agrees = device == subject.device
        contradicts = is_bare(text) or (
            bool(device) and subject.device in _DEVICES and not agrees and not own <= words
        )
    foreign = words & {x for name in subject.others for x in words_of(name)} - own
    if contradicts or (foreign and not own & words and not agrees):
        return math.inf
    return cost + len(foreign) + (len(own - words) / max(len(own), 1) + (not agrees)) / 2
