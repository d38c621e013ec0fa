"""Delimited, space-separated and Tecplot text, as grids."""

import csv
import re
from collections.abc import Collection, Iterator

from wakescale.readers.tables.grid import MOST_ROWS, SPACES, Grid, Row, too_many_rows
from wakescale.readers.tables.headings import name_key
from wakescale.readers.tables.layouts import KNOWN_NAMES
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.tecplot import VARIABLES, tecplot_grids

_TOKEN = re.compile(r'"[^"]{0,200}"|[\[(][^\])]{0,40}[\])]|[^\s\[(]+|\S')
_PLAIN_ROW = re.compile(r"[-+0-9.,eE\s]*")
_COMPLEMENT = re.compile(r"\(?\b1 ?[-−–] ?([wt]\w{0,3})\b\)?", re.I)


def text_grids(text: str, name: str, skip: Collection[int] = ()) -> Iterator[list[Grid]]:
    """The text split in each way that it might be meant, the likeliest first.

    Each way gives one grid, or one for each of a Tecplot file's zones.
    """
    if text.count("\n") > MOST_ROWS + 100:
        raise too_many_rows(name)
    lines = text.split("\n")
    if any(map(VARIABLES.match, lines[:100])):
        yield tecplot_grids(lines, name, skip, _words)
    else:
        yield from ([grid] for grid in _splits(text, lines))


def _splits(text: str, lines: list[str]) -> Iterator[Grid]:
    numbers = range(1, len(lines) + 1)
    for delimiter in "\t;,|":
        if delimiter in text:
            yield Grid(_delimited(lines, delimiter), numbers, delimiter=delimiter)
    for wide, delimiter in ("；;", "，,"):  # as East Asian keyboards type them
        if wide in text:
            narrow = text.replace(wide, delimiter).split("\n")
            yield Grid(_delimited(narrow, delimiter), numbers, delimiter=delimiter)
    if re.search(r"^[#%!] ", text, re.M):  # a heading written as a comment
        unmarked = (re.sub(r"^[#%!] +(?![-+.\d ])", "", line) for line in lines)
        yield Grid([_words(line) for line in unmarked], numbers, delimiter=SPACES)
    yield Grid([_words(line) for line in lines], numbers, delimiter=SPACES)
    if "  " in text:
        yield Grid([_wide_words(line) for line in lines], numbers, delimiter=SPACES)


def _delimited(lines: list[str], delimiter: str) -> list[Row]:
    """A row for each line. A quoted cell that spans lines stands in the row where it starts."""
    rows: list[Row] = []
    while len(rows) < len(lines):
        record, spanned = lines[len(rows)], 0
        if '"' not in record:
            rows.append([cell.strip() for cell in record.split(delimiter)])
            continue
        if record.count('"') % 2:
            record, spanned = _joined(lines[len(rows) : len(rows) + 20], delimiter)
        try:
            cells = next(csv.reader([record], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = record.split(delimiter)
        rows += [[cell.strip() for cell in cells], *[()] * spanned]
    return rows


def _joined(lines: list[str], delimiter: str) -> tuple[str, int]:
    """Close an open quote from the next lines, unless that would swallow a row of numbers."""
    record = lines[0]
    for spanned, line in enumerate(lines[1:], start=1):
        if sum(is_number(x.strip()) for x in line.split('"')[0].split(delimiter)) > 1:
            break
        record += " " + line
        if record.count('"') % 2 == 0:
            return record, spanned
    return lines[0], 0


def _words(line: str) -> Row:
    if _PLAIN_ROW.fullmatch(line):
        return line.split()
    words: list[str] = []
    for token in _TOKEN.findall(_COMPLEMENT.sub(r"1-\1", line)):
        last = words[-1] if words else ""
        is_name = bool(last) and last[0] not in "[(" and len(last) < 60
        has_unit = token[0] in "[(" and not is_number(last)
        is_phrase = len(token) > 1 and len(last) > 1 and name_key(last + token) in KNOWN_NAMES
        if is_name and (has_unit or (is_phrase and last[-1] not in "])")):
            words[-1] += " " + token
        else:
            words.append(token.strip('"'))
    return words


def _wide_words(line: str) -> Row:
    """Headings of several words, set apart by wider gaps."""
    words = line.split()
    if words and is_number(words[0]):
        return words
    return [cell.strip() for cell in re.split(r"\s{2,}|\t", line.strip())]
