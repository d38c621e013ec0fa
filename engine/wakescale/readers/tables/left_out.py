"""Rows with numbers that are no runs: those that the tank struck through, and its summaries."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from wakescale.readers.tables.body import rows_below
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.header import Header, text_of
from wakescale.readers.tables.headings import tidy
from wakescale.readers.tables.selection import is_remarks

STRUCK, SUMMARY = "struck through", "a summary of other rows"
_MEAN = r"average|avg|ave|mean|median|mittel(wert)?|moyenne|平均[値值]?|평균"
_OTHERS = (
    r"totals?|sum(me)?|(std|st|standard)[. _]*(dev(iation)?|abw(eichung)?)?|sd|stdev|σ"
    r"|min(imum)?|max(imum)?|合[計计]|总计|標準偏差|标准差|最[大小][値值]?|합계|표준편차|최[대소]"
)
_SUMMARY = re.compile(
    rf"(overall )?((?P<mean>{_MEAN})|{_OTHERS})\.?( values?| of .*| \(.*\)| \d+ ?- ?\d+)? ?[:=]?",
    re.I,
)


def rows_left_out(
    header: Header, columns: list[int], skip: Collection[int], labels: Collection[int]
) -> dict[int, str]:
    """The reason for each such row of the grid.

    `columns` are those that hold the readings, and `labels` those by which `where` selects.
    """
    grid, found = header.grid, dict(_summaries(header, columns, skip, labels))
    for row in rows_below(header, columns, skip) if grid.struck else ():
        if any((grid.numbers[row], grid.first_column + i) in grid.struck for i in columns):
            found[row] = STRUCK
    return found


def _summaries(
    header: Header, columns: list[int], skip: Collection[int], labels: Collection[int]
) -> Iterator[tuple[int, str]]:
    """A word such as "max" may also name a test. It then stands in half of the rows or more."""
    rows, (left, right) = header.grid.rows, header.span
    for position in range(max(left - 1, header.bounds[0]), min(right + 1, left + 200)):
        is_label = position not in labels and (position in columns or position not in header.keys)
        if not is_label or is_remarks(header, position) or position in columns[1:]:
            continue
        cells = {cell_at(row, position) for row in rows[header.first_data :]}
        words = (cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit())
        matches = {word: match for word in words if (match := _SUMMARY.fullmatch(tidy(word)))}
        if not matches:
            continue
        own = {row: cell_at(rows[row], position) for row in rows_below(header, columns, skip)}
        counts = Counter(own.values())
        has_only_summaries = all(label in matches for label in counts)
        has_means = any(match["mean"] for word, match in matches.items() if counts[word])
        for row, label in own.items():
            if not (isinstance(label, str) and label in matches):
                continue
            if has_only_summaries:  # each run is given by its statistics, and its mean is the run
                is_summary = has_means and not matches[label]["mean"]
            else:
                is_summary = 2 * counts[label] < len(own)
            if is_summary:
                yield row, f'{SUMMARY} ("{text_of(label)}")'
