"""The parts of a table that holds the tests of several configurations."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise, permutations
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.readers.tables.advice import Spec
from wakescale.readers.tables.body import rows_below
from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import Cell, cell_at
from wakescale.readers.tables.groups import difference_between_groups
from wakescale.readers.tables.header import IGNORE, Header, text_of
from wakescale.readers.tables.headings import claims
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.numbers import is_number, number_in
from wakescale.readers.tables.selection import (
    configuration_columns,
    is_remarks,
    label_as_title,
    label_key,
    run_labels,
    selection_text,
)
from wakescale.readers.tables.signals import rest_test
from wakescale.readers.tables.titles import device_in, is_bare, loading_in

_OWN_READINGS = ({"resistance"}, {"ct"}, {"wake"}, {"rate", "torque"})  # each makes a test
_RUN_QUALITY = re.compile(r"ok|good|bad|valid|invalid|repeat\w*|check\w*|zero|tare")
_DEVICE_EFFECT = 0.002  # the least change in a reading for which a table is divided


class Part(NamedTuple):
    """One configuration's share of a table."""

    title: str  # what the table calls the configuration
    keys: Spec  # those that select the part
    place: str = ""  # the selection, in words


_WHOLE = Part("", {})


def parts_of_table(
    header: Header, layout: Layout, titles: Sequence[str], may_fit: bool
) -> list[Part]:
    """A table may be divided by a column of labels, by titles between runs, or by headings.

    `titles` holds what stands above each of the headings. `may_fit` says whether the headings,
    as they stand, could be those of this layout.
    """
    by_columns = _by_headings(header, layout, titles)
    if not (by_columns or may_fit):
        return []
    by_rows = _by_labels(header, layout) or _by_titles(header) or [_WHOLE]
    return [
        Part(f"{a.title} {b.title}".strip(), {**a.keys, **b.keys}, a.place + b.place)
        for a in by_rows
        for b in by_columns or [_WHOLE]
    ]


def _names_configuration(text: str) -> bool:
    return is_bare(text) or device_in(text) is not None or loading_in(text) is not None


def _numeric(header: Header) -> list[int]:
    """The positions of the columns that hold the runs' readings."""
    named = {x.position for columns in header.offers.values() for x in columns}
    rows = header.grid.rows[header.first_data :][:5]
    first = max(rows, key=lambda row: sum(map(is_number, row)), default=())
    return sorted(named) or [i for i, cell in enumerate(first) if is_number(cell)]


def _by_labels(header: Header, layout: Layout) -> list[Part]:
    rows, numeric = header.grid.rows, _numeric(header)
    usable = {x: header.usable(x)[0] for x in header.wanted if header.usable(x)}
    is_at_rest = rest_test(usable, layout)
    known = {x.position for name in header.offers for x in header.usable(name)}
    labelled: dict[int, dict[int, Cell]] = {}
    for i in (x for x in range(*header.bounds)[:200] if x not in known):
        if len({cell_at(row, i) for row in rows[header.first_data :][:2000]}) > 500:
            continue  # readings or run numbers, in a table so long that the search would be slow
        labels = run_labels(header, i, numeric, ())
        labelled[i] = {row: label for row, label in labels.items() if not is_at_rest(rows[row])}
    chosen = [
        position
        for position, is_proven in configuration_columns(header, labelled)
        if is_proven or _divides_into_tests(header, labelled[position])
    ]
    chosen = (
        chosen or [i for i, labels in labelled.items() if _tells_tests_apart(header, i, labels)][:1]
    )
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in labelled[chosen[0]] if chosen else ():
        key = tuple(_group_of(labelled[i], row) for i in chosen)
        groups.setdefault(key, []).append(row)
    every = {row for group in groups.values() for row in group}
    return [
        _labelled_part(header, {i: labelled[i] for i in chosen}, group, every)
        for group in groups.values()
    ]


def _group_of(labels: Mapping[int, Cell], row: int) -> str:
    """Labels that differ in every run, such as "PSS-07", are grouped without their numbers."""
    key = label_key(labels.get(row, ""))
    is_run_name = len(labels) < 1000 and len(set(labels.values())) == len(labels) > 3
    return re.sub(r"[\W\d_]+$", "", key) if is_run_name else key


def _divides_into_tests(header: Header, labels: Mapping[int, Cell]) -> bool:
    """False for labels that judge the runs, or that only number the speeds."""
    if any(_RUN_QUALITY.fullmatch(label_key(x)) for x in labels.values()):
        return False
    speeds = [x for name in ("speed", "ship_speed", "froude") for x in header.offers.get(name, ())]
    if not speeds:
        return True
    by_label: dict[Cell, list[float]] = {}
    for row, label in labels.items():
        speed = number_in(cell_at(header.grid.rows[row], speeds[0].position))
        by_label.setdefault(label, []).extend([speed] if speed else [])
    ranges = sorted((min(x), max(x)) for x in by_label.values() if x)
    return len(ranges) == 1 or any(b[0] <= 1.005 * a[1] for a, b in pairwise(ranges))


def _tells_tests_apart(header: Header, position: int, labels: Mapping[int, Cell]) -> bool:
    """For labels in any language: their groups share the speeds, and differ in the readings."""
    distinct = set(labels.values())
    is_label = all(isinstance(x, str) and x and not isinstance(x, Date) for x in distinct)
    is_repeated = 1 < len(distinct) <= len(labels) / 3
    if not (is_label and is_repeated and _divides_into_tests(header, labels)) or is_remarks(
        header, position
    ):
        return False

    def numbers(column: int) -> Array:
        cells = (number_in(cell_at(header.grid.rows[row], column)) for row in labels)
        return as_array([np.nan if x is None else x for x in cells])

    keys = list(map(label_key, labels.values()))
    values = {name: numbers(columns[0].position) for name, columns in header.offers.items()}
    if values.keys() & {"speed", "ship_speed", "froude", "j"} and len(values) > 1:
        return difference_between_groups(keys, values) > _DEVICE_EFFECT
    # The headings are in that language too, so any two columns may be the speed and a reading.
    columns = [numbers(i) for i in range(*header.bounds)[:12] if i != position]
    pairs = ({"speed": x, "resistance": y} for x, y in permutations(columns, 2))
    return any(difference_between_groups(keys, pair) > _DEVICE_EFFECT for pair in pairs)


def _labelled_part(
    header: Header, labelled: Mapping[int, Mapping[int, Cell]], rows: list[int], every: set[int]
) -> Part:
    labels = {i: column.get(rows[0], "") for i, column in labelled.items()}
    title = " ".join(label_as_title(text_of(header.headings[i]), x) for i, x in labels.items())
    if len(rows) == len(every):
        return Part(title, {})
    if any(label_key(labelled[i].get(rows[-1], "")) != label_key(x) for i, x in labels.items()):
        title = title.rstrip("0123456789-_ ")
        return _without_rows(header, title, every - set(rows))
    where = {header.name_of(i): _as_written(x) for i, x in labels.items()}
    return Part(title, {"where": where}, selection_text(where))


def _as_written(label: Cell) -> Any:
    if isinstance(label, str):
        return str(label)
    return int(label) if label.is_integer() else label


def _without_rows(header: Header, title: str, rows: Collection[int]) -> Part:
    skipped = sorted(header.grid.numbers[row] for row in rows)
    return Part(title, {"skip_rows": skipped}, f', the runs of "{title}"' if title else "")


def _by_titles(header: Header) -> list[Part]:
    """Where a row of words, such as "With stator", starts each configuration's runs."""
    grid, numeric = header.grid, _numeric(header)
    sections: list[tuple[str, list[int]]] = [("", [])]
    rows = rows_below(header, numeric, ())
    for row in rows:
        text = " ".join(text_of(x) for x in grid.rows[row] if x != "")
        if any(is_number(cell_at(grid.rows[row], i)) for i in numeric):
            sections[-1][1].append(row)
        elif _names_configuration(text):
            sections.append((text, []))
    sections = [x for x in sections if x[1]]
    if not any(title for title, _ in sections):
        return []
    rows = [row for row in rows if row <= sections[-1][1][-1]]
    return [_without_rows(header, title, set(rows) - set(own)) for title, own in sections]


def _by_headings(header: Header, layout: Layout, titles: Sequence[str]) -> list[Part]:
    """Where headings such as "R bare [N]" and "R stator [N]" stand beside one speed."""
    groups: dict[str, dict[int, tuple[str, str]]] = {}
    for i in range(*header.bounds):
        heading = text_of(header.headings[i])
        title, label = _title_and_label(heading, layout)
        title = title or titles[i]
        for claim in claims(label, text_of(cell_at(header.units, i)), layout)[:1]:
            own = title if _names_configuration(title) else ""
            groups.setdefault(own, {})[i] = claim.quantity, label
    forces = {title: _resistance(header, group, layout) for title, group in groups.items()}
    tests = {
        title: group
        for title, group in groups.items()
        if any(x <= _quantities(group) for x in _OWN_READINGS)
        and not 0 < forces[title] < max(forces.values()) / 3  # the drag of the device itself
    }
    if not set(tests) - {""}:
        return []
    parts = []
    for title, group in tests.items():
        others = {i: x for other in tests.values() if other is not group for i, x in other.items()}
        labels = {
            i: IGNORE for i, (quantity, _) in others.items() if quantity in _quantities(group)
        }
        labels |= {i: x for i, (_, x) in group.items() if x != text_of(header.headings[i])}
        keys = {"columns": {header.name_of(i): x for i, x in sorted(labels.items())}}
        parts.append(Part(title, keys, f', the columns of "{title}"' if title else ""))
    return parts


def _resistance(header: Header, group: Mapping[int, tuple[str, str]], layout: Layout) -> float:
    """The largest resistance in the first rows of these columns, in N; 0 if they have none."""
    rows = header.grid.rows[header.first_data :][:20]
    sizes = [
        abs(number_in(cell_at(row, i)) or 0.0) * claim.unit.factor
        for i, (quantity, label) in group.items()
        if quantity == "resistance"
        for claim in claims(label, text_of(cell_at(header.units, i)), layout)[:1]
        for row in rows
    ]
    return max(sizes, default=0.0)


def _quantities(group: Mapping[int, tuple[str, str]]) -> set[str]:
    return {quantity for quantity, _ in group.values()}


def _title_and_label(heading: str, layout: Layout) -> tuple[str, str]:
    """The heading "R with stator [N]" has the title "with stator" and the label "R [N]"."""
    name, unit = re.split(r"(?=\[[^\[]*$|\([^(]*$)|$", heading, maxsplit=1)
    if _names_configuration(unit):
        name, unit = heading, ""
    words = re.findall(r"[^\s_,()]+", name)
    if _names_configuration(name):
        for cut in range(len(words) - 1, 0, -1):
            start, end = " ".join(words[:cut]), " ".join(words[cut:])
            for title, label in ((end, start), (start, end)):
                label = f"{label} {unit}".strip()
                if _names_configuration(title) and claims(label, "", layout):
                    return title, label
    return "", heading
