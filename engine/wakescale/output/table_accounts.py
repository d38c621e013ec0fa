"""The account of each table that a case has read: its rows, and the role of each column."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from wakescale.output.blocks import Block, Heading, Text

_MOST_STRETCHES = 12


def table_accounts(tables: Sequence[Mapping[str, Any]]) -> Iterator[Block]:
    """`tables` are those of the JSON."""
    for table in tables:
        yield Heading(f"Table {table['table']}")
        yield Text(f"From {table['file']}, {table['place']}.")
        if table["rows"]:
            days = ", ".join(list(dict.fromkeys(filter(None, table["dates"])))[:_MOST_STRETCHES])
            yield Text(f"Used: {_rows(table['rows'])}{days and f', of {days}'}.")
        for own in table["left_out"]:
            runs = ", ".join(filter(None, own["runs"][:_MOST_STRETCHES]))
            runs = f" (run {runs})" if runs[:1].isdigit() else ""
            yield Text(f"Left out: {_rows(own['rows'])}{runs}, {own['reason']}.")
        roles = (f'"{heading}": {role}' for heading, role in table["roles"].items())
        yield Text(f"Columns: {'; '.join(roles)}.")


def _rows(numbers: Sequence[int]) -> str:
    """Such as "rows 7 to 8, 10 to 16"."""
    stretches = []
    for _, group in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in group)
        stretches.append(f"{first} to {others[-1]}" if others else str(first))
    more = " and more" if stretches[_MOST_STRETCHES:] else ""
    return f"row{'s' if numbers[1:] else ''} {', '.join(stretches[:_MOST_STRETCHES])}{more}"
