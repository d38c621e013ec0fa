"""The messages for a file with no table of the wanted kind, or with several."""

import json
from collections.abc import Sequence

from wakescale.base.errors import InputError
from wakescale.readers.tables.extract import Candidate
from wakescale.readers.tables.header import Header, example_label, text_of
from wakescale.readers.tables.headings import name_key, split_heading
from wakescale.readers.tables.layouts import KNOWN_NAMES, SERIES, TEXT, Layout
from wakescale.readers.tables.table import Origin
from wakescale.readers.tables.units import find_unit


def several_tables(candidates: Sequence[Candidate]) -> InputError:
    first = candidates[0]
    origin, sheets = first.origin, [x.header.grid.sheet for x in candidates]
    places = [
        f'sheet "{sheet}" {x.area}' if sheet is not None else x.area
        for sheet, x in zip(sheets, candidates, strict=True)
    ]
    lines = [f"sheet = {json.dumps(sheets[0], ensure_ascii=False)}"] * (len(set(sheets)) > 1)
    lines += [f'range = "{first.area}"'] * (sheets.count(sheets[0]) > 1)
    joined = "skip_rows can leave out headings that repeat within one table. " * (
        sheets[0] == sheets[1]
    )
    remedy = f"{joined}To take the first, " + origin.adding("\n    ".join(lines))
    cause = f"several tables could be {first.layout.title}: {', '.join(places)}"
    return origin.error(first.header, first.header.row, None, cause, remedy)


def no_table(origin: Origin, layout: Layout, nearest: Header | None) -> InputError:
    forms = "; or ".join(
        ", ".join(min(need, key=len)[0] for need in form if need != [[SERIES]])
        for form in layout.forms
        if [[SERIES]] not in form
    )
    missing = [x for x in nearest.missing if x != SERIES] if nearest else []
    if nearest is None or not missing or not nearest.named:
        place = f"{origin.key}.data" if origin.pasted else ""
        remedy = f"It needs a row of headings with: {forms}. `columns` relabels other headings."
        return InputError(
            f"no table of {layout.title} is found", remedy, file=origin.file, place=place
        )
    claimed = {column.position for x in nearest.wanted for column in nearest.offers.get(x, ())}
    spare = [i for i, cell in enumerate(nearest.headings) if cell != "" and i not in claimed]
    remedy = f"The table needs: {forms}."
    if spare:
        labels = {i: _label(missing[0], text_of(nearest.headings[i]), layout) for i in spare}
        index = min(spare, key=lambda i: labels[i][0])
        line = nearest.columns_line({index: labels[index][1]})
        remedy += (
            f" If another column holds it, name that column as here, and {origin.adding(line)}"
        )
    cause = f"no column is headed {' or '.join(missing)}"
    return origin.error(nearest, nearest.row, None, cause, remedy)


def _label(quantity: str, heading: str, layout: Layout) -> tuple[tuple[bool, bool], str]:
    """How unlikely a spare column is to hold the quantity, and the label that would say it does."""
    name, notes = split_heading(heading)
    dimension = layout.columns[quantity].dimension
    units = [note for note in notes if dimension != TEXT and find_unit(note, dimension)]
    label = f"{quantity} [{units[0]}]" if units else example_label(quantity, layout)
    return (name_key(name) in KNOWN_NAMES, not units), label
