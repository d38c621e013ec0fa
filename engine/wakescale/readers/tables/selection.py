"""Columns of labels that divide a table's runs, and the `where` key that selects by them."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise

from wakescale.readers.tables.body import rows_below
from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import Cell, cell_at
from wakescale.readers.tables.guesses import Heading
from wakescale.readers.tables.header import Header, key_for_column, text_of
from wakescale.readers.tables.headings import tidy
from wakescale.readers.tables.numbers import is_number, number_in
from wakescale.readers.tables.titles import device_in, is_bare, loading_in, words_of
from wakescale.readers.tables.units import find_unit
from wakescale.records.links import BARE

_CONFIGURATION = re.compile(
    r"\b(condition|cond|config\w*|konfig\w*|variante?|zustand|loading|draught|draft|tiefgang"
    r"|case|setup|arrangement|appendages?|hull|version)\b|^model( no| name| id)?$"
    r"|状態|条件|상태|조건"
)
_MEASURED_LOADING = re.compile(r"draught|draft|tiefgang")
_REMARKS = re.compile(r"remark|note|comment|bemerk|備考|备注|비고")
_SETTING = re.compile(r"angle|pitch|winkel|deg|°|\bno\b|number", re.I)
_ABSENT = {"", "-", "0", "no", "none", "off", "without", "w/o", "false", "nein", "ohne"}
_PRESENT = {"1", "x", "yes", "on", "with", "fitted", "true", "ja", "mit"}
_DITTO = {
    *'"“”„″〃〞＂々',
    '""',
    "''",
    ",,",
    '-"-',
    '- " -',
    "-//-",
    "do.",
    "dto.",
    "ditto",
    "Ditto",
    "同上",
}
_MOST_CONFIGURATIONS = 50


def label_key(cell: Cell) -> str:
    """Labels with one key are equal: letter case and spacing do not count."""
    return tidy(cell).casefold() if isinstance(cell, str) else f"{cell:.12g}"


def selected(value: Cell, labels: Collection[Cell]) -> set[Cell]:
    """The labels that a value of `where` names.

    Text in quotes names the labels that are written so, as series "1.1" is not "1.10". If there
    are none, numbers are compared by value. A day names all of its times.
    """
    key, number = label_key(value), number_in(value)
    written = {x for x in labels if label_key(x) == key or (isinstance(x, Date) and x.day == key)}
    if number is None or (written and isinstance(value, str)):
        return written
    return {
        x
        for x in labels
        if (own := number_in(x)) is not None and label_key(own) == label_key(number)
    }


def is_remarks(header: Header, position: int) -> bool:
    return _REMARKS.search(text_of(cell_at(header.headings, position)).lower()) is not None


def selection_text(where: Mapping[str, Cell]) -> str:
    """The words that follow a table's place, such as `, where Condition is "stator"`."""
    terms = " and ".join(f'{key} is "{text_of(value)}"' for key, value in where.items())
    return terms and f", where {terms}"


def column_of(header: Header, key: str) -> int | None:
    """The position of the column that a key of `where` names."""
    for i in range(len(header.headings)):
        heading, unit = (text_of(cell_at(row, i)) for row in (header.headings, header.units))
        is_ours = header.bounds[0] <= i < header.bounds[1]
        letter = header.grid.letter(i)
        if is_ours and key_for_column([key], heading, unit, letter, header.headings):
            return i
    return None


def labels_of(header: Header, position: int, rows: Iterable[int]) -> dict[int, Cell]:
    """The label of each of these rows.

    A label that is written once for each group of rows, as in merged cells, holds for its group.
    A ditto mark repeats the label above it.
    """
    labels = {row: cell_at(header.grid.rows[row], position) for row in rows}
    for above, row in pairwise(labels):
        labels[row] = labels[above] if labels[row] in _DITTO else labels[row]
    written = [x for x in labels.values() if x != ""]
    is_remark = is_remarks(header, position)
    starts_with_label = next(iter(labels.values()), "") != ""
    if starts_with_label and not is_remark and all(a != b for a, b in pairwise(written)):
        for above, row in pairwise(labels):
            labels[row] = labels[above] if labels[row] == "" else labels[row]
    return labels


def run_labels(
    header: Header, position: int, numeric: list[int], skip: Collection[int]
) -> dict[int, Cell]:
    """The label of each run below a header, failed runs included.

    `numeric` holds the positions of the columns in which a run has numbers.
    """
    rows = header.grid.rows
    labels = labels_of(header, position, rows_below(header, numeric, skip))
    runs = {i for i in labels if any(is_number(cell_at(rows[i], k)) for k in numeric)}
    known = {labels[i] for i in runs} - {""}
    return {i: label for i, label in labels.items() if i in runs or label in known}


def label_as_title(heading: str, label: Cell) -> str:
    """What a label says of the configuration: "no" under "Stator" says "without stator"."""
    key = label_key(label)
    if device_in(heading) is None:
        return BARE if key == "none" else text_of(label)
    is_switch = not _SETTING.search(heading)
    if key in _ABSENT and (is_switch or key != "0"):
        return BARE
    if key in _PRESENT and is_switch:
        return heading
    is_complete = is_bare(key) or device_in(key) is not None
    return text_of(label) if is_complete else f"{heading} {text_of(label)}"


def configuration_columns(
    header: Header, labelled: Mapping[int, Mapping[int, Cell]]
) -> Iterator[tuple[int, bool]]:
    """The columns whose labels name configurations, each with whether the labels prove it.

    `labelled` holds the runs' labels by the position of their column.
    """
    for position, labels in labelled.items():
        distinct = set(labels.values())
        if len(distinct) > _MOST_CONFIGURATIONS:
            continue
        heading = Heading(header, position)
        words = " ".join(words_of(heading.text))
        repeats = len(labels) >= 2 * len(distinct)
        is_reading = any(not find_unit(x, "angle") for x in heading.units) or not repeats
        numbers = [x for x in map(number_in, distinct) if x is not None]
        is_numeric = len(numbers) == len(distinct - {""})
        if _REMARKS.search(words) and ("" in distinct or not repeats):
            continue
        if is_numeric and (is_reading or len(numbers) < 2):
            continue
        is_named = _CONFIGURATION.search(words) is not None or device_in(words) is not None
        if is_numeric and _MEASURED_LOADING.search(words):
            is_named = max(numbers) > 1.1 * min(numbers)
        titles = [label_as_title(heading.text, x) for x in distinct]
        devices = {device_in(x) for x in titles}
        loadings = {loading_in(x) for x in titles}
        is_proven = len(devices) > 1 or (len(loadings) > 1 and (is_named or None not in loadings))
        if is_proven or (is_named and repeats) or None not in devices:
            yield position, is_proven


def unread_labels(header: Header, rows: list[int]) -> dict[int, dict[int, Cell]]:
    """The labels of these rows, by the position of each column that holds no known quantity."""
    known = {x.position for name in header.offers for x in header.usable(name)} | set(header.keys)
    left, right = header.bounds
    return {
        i: labels_of(header, i, rows) for i in range(left, min(right, left + 200)) if i not in known
    }
