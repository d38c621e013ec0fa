"""Tables with a row for each speed, and with several results side by side."""

from collections.abc import Callable, Iterator, Sequence

from wakescale.commands.report.cells import (
    PrintedColumn,
    in_parts,
    numerals,
    quantity_cells,
    symbol_over_unit,
    table,
    titled,
)
from wakescale.output.blocks import Table
from wakescale.records.quantities import show
from wakescale.records.results import Point, Result, label_of


def _by_speed(result: Result) -> dict[str, Point]:
    return {show("speed_kn", x["speed_kn"]): x for x in result.points}


def sharing_speeds(results: Sequence[Result], most: int) -> Iterator[Sequence[Result]]:
    """The results that have points, in groups of at most `most` that fit the same rows."""
    groups: list[tuple[set[str], list[Result]]] = []
    for result in (x for x in results if x.size):
        own = set(_by_speed(result))
        for speeds, members in groups:
            if 2 * len(own & speeds) > min(len(own), len(speeds)):
                speeds |= own
                members.append(result)
                break
        else:
            groups.append((own, [result]))
    for _, members in groups:
        yield from in_parts(members, most)


def stacked(
    caption: str, results: Sequence[Result], columns: Callable[[list[Point]], list[PrintedColumn]]
) -> Iterator[Table]:
    """One table with the results below each other, for results that have speeds of their own."""
    if points := [point for result in results for point in result.points]:
        speeds = PrintedColumn(symbol_over_unit("speed_kn"), quantity_cells(points, "speed_kn"))
        titles = [label_of(result) for result in results for _ in range(result.size)]
        yield titled(table(caption, [speeds, *columns(points)], 0), titles)


def aligned(results: Sequence[Result]) -> tuple[PrintedColumn, list[list[Point]]]:
    """The column of speeds, and each result's point at each speed. A missing point is empty."""
    own = [_by_speed(x) for x in results]
    speeds = {text: point["speed_kn"] for x in reversed(own) for text, point in x.items()}
    order = sorted(speeds, key=speeds.__getitem__)
    column = PrintedColumn(
        symbol_over_unit("speed_kn"), numerals([speeds[x] for x in order], ".2f")
    )
    return column, [[x.get(text, {}) for text in order] for x in own]
