"""Reading a file's bytes, within the size limit, and turning them into text."""

import codecs
import hashlib
import os
import re
from itertools import islice
from pathlib import Path

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.records.methods import InputFile

LARGEST_FILE = 50_000_000  # bytes; for a workbook, also when unpacked
_PIECE = 50_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# The first bytes of each code page's everyday characters: symbols, kana, hangul, common kanji.
_EVERYDAY = {
    "cp949": {0xA1, 0xA2, 0xA3, 0xA5, 0xA7, *range(0xB0, 0xC9)},
    "cp932": {0x81, 0x82, 0x83, *range(0x87, 0x99)},
    "euc_jp": {*range(0xA1, 0xA7), *range(0xB0, 0xD0)},
    "gb18030": {0xA1, 0xA3, 0xA6, *range(0xB0, 0xD8)},
    "cp950": {*range(0xA1, 0xC7)},
}
# Several code pages read the same bytes as everyday characters. The words of a tank decide.
_TANK_LETTERS = set(
    "速度阻力推扭矩转轉試试験驗验水温溫船模型航数數自敞螺旋桨槳载載工况況备備注序号號日期平均压设计裸导管状态"
    "抵抗回転曳単独状態条件結果満喫番考付値装置有無裸殻スラトルクダフィンプロペ"
    "속도저항추력토크회전수온시험모형선자단독예인상태조건결과번호비고날짜평균나덕트"
)


def read_file(path: Path, name: str) -> tuple[bytes, InputFile]:
    try:
        with path.open("rb") as stream:
            # A pipe has no size to ask for.
            pieces = iter(lambda: stream.read(_PIECE), b"")
            raw = b"".join(islice(pieces, LARGEST_FILE // _PIECE + 1))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        remedy = _reading_remedy(path, error)
        raise InputError(f"the file cannot be read ({cause})", remedy, file=name) from None
    if len(raw) > LARGEST_FILE:
        raise too_large(name, "file")
    return raw, InputFile(name=name, path=path.resolve(), sha256=hashlib.sha256(raw).hexdigest())


def _reading_remedy(path: Path, error: Exception) -> str:
    if re.search(r"[\b\t\n\f\r]", str(path)):  # as TOML reads "data\tests.csv"
        return "Write a Windows path with / or in 'single quotes'."
    if os.path.isdir(path):
        return "It is a folder: name a file in it."
    if isinstance(error, PermissionError):
        return "If a program such as Excel has it open, close it there."
    for ending in (".txt", path.suffix):
        if ending and os.path.isfile(f"{path}{ending}"):
            return f"There is {path.name}{ending}; Windows hides the last ending of a name."
    return "Check the path."


def too_large(name: str, what: str) -> InputError:
    cause = f"the {what} is larger than the limit of {LARGEST_FILE // 1_000_000} MB"
    return InputError(cause, "Save the table alone in a new file.", file=name)


def unicode_form(raw: bytes) -> str | None:
    """The encoding that a byte-order mark or the zeros of UTF-16 show."""
    marked = next((codec for mark, codec in _MARKS if raw.startswith(mark)), None)
    if marked is None and raw[:2000].count(0) > len(raw[:2000]) / 4:
        return "utf-16-le" if raw[1:2000:2].count(0) > raw[:2000:2].count(0) else "utf-16-be"
    return marked


def code_page_notes(name: str, code_page: str | None) -> list[Finding]:
    """A note if `decode` had to work out the file's code page."""
    text = f'"{Path(name).name}" is not UTF-8, and was read as {code_page}'
    return [analyst_note(Reading.CODE_PAGE, text)] if code_page else []


def decode(raw: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if it had to be worked out."""
    known = encoding or unicode_form(raw)
    guessed = None
    try:
        text = raw.decode(known or "utf-8")
    except (LookupError, ValueError) as error:
        if known:
            remedy = "Save it as UTF-8" + (", or correct `encoding`." if encoding else ".")
            raise InputError(f"it cannot be read as {known} ({error})", remedy, file=name) from None
        text = raw.decode("utf-8", "replace")
        damaged, foreign = text.count("\ufffd"), len(re.findall(r"[^\x00-\x7f]", text))
        guessed = "utf-8 with damaged letters" if 3 * damaged < foreign else _code_page(raw)
        text = text if guessed.startswith("utf-8") else raw.decode(guessed)
    if "\0" in text:
        raise InputError("it is neither text nor a workbook", "Save it as CSV or .xlsx.", file=name)
    return re.sub("\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a")), guessed


def _code_page(raw: bytes) -> str:
    """Statistical detectors need long prose, and a tank's file has a few words among numbers.

    So this asks under which code page those words are everyday characters.
    """
    scores = {}
    for codec, everyday in _EVERYDAY.items():
        try:
            words = re.findall(r"[^\x00-\x7f]+", raw.decode(codec))[:2000]
            pairs = [letter.encode(codec) for word in words for letter in word[:50]]
        except UnicodeError:
            continue
        lowest = 0x40 if codec in ("cp932", "cp950") else 0xA1
        hits = [x for x in pairs if len(x) == 2 and x[0] in everyday and x[1] >= lowest]
        # A Western apostrophe and the letter after it make one lone kanji in cp932.
        known = sum(letter in _TANK_LETTERS for word in words for letter in word[:50])
        if codec in ("gb18030", "cp950") and known < 2:
            continue  # nearly any pair of bytes is a letter in these
        if codec != "cp932" or len(pairs) > len(words) or any(x[0] <= 0x83 for x in hits):
            scores[codec] = (len(hits) + known) / max(len(pairs), 1)
    best = max(scores, key=lambda codec: scores[codec], default=None)
    if best is not None and scores[best] >= 0.6:
        return best
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", raw) else "cp1252"
