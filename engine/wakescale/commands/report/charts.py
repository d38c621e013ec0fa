"""The workbook's charts. A method has the colour, dashes and marker that it has in the plots."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.output.palette import Look
from wakescale.output.side_by_side import named
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

_BASELINE = Look("#262626", None, "", "solid", "none")
_MOST_SERIES = 250  # Excel takes 255


class Cells(NamedTuple):
    """Where a configuration's results stand. Names are taken from cells, so that they stay text."""

    sheet: str
    results: Sequence[Result]
    columns: Mapping[str, int]  # by quantity, and "label"

    def range(self, result: Result, key: str) -> list[Any]:
        first = 2 + sum(x.size for x in self.results[: self.results.index(result)])
        return [self.sheet, first, self.columns[key], first + result.size - 1, self.columns[key]]


def charts(
    book: Any, places: Mapping[str, Cells], looks: Mapping[str, Look], built: Sequence[str]
) -> Iterator[list[Any]]:
    """For each configuration its power and its saving, by the methods that have a look.

    A baseline is drawn with its devices. If ships are `built`, only these have charts.
    """
    shown = {
        name: [x for x in cells.results if x.method in looks] for name, cells in places.items()
    }
    baselines = {x.baseline for results in shown.values() for x in results}
    for name, cells in ((name, x) for name, x in places.items() if shown[name]):
        first, results = shown[name][0], list(named(shown[name]).values())[:_MOST_SERIES]
        is_drawn_elsewhere = name in baselines and not first.baseline and len(results) == 1
        if name not in built if built else is_drawn_elsewhere:
            continue
        own = [(cells, x, looks[x.method]) for x in results]
        key = (
            "delivered_power_kw" if "delivered_power_kw" in cells.columns else "effective_power_kw"
        )
        base = [
            (places[first.baseline or ""], x, _BASELINE)
            for x in shown.get(first.baseline or "", [])[:1]
        ]
        row = [_chart(book, key, [x for x in (*base, *own) if key in x[0].columns])]
        saving = "total_saving_percent" if built else "saving_percent"
        if saving in cells.columns:
            row.append(_chart(book, saving, own))
        yield row


def _marks(result: Result) -> dict[str, Any]:
    """A star above each extended point."""
    extended = result.columns.get("extended", np.zeros(0))
    labels = [{"value": "*"} if x else {"delete": True} for x in extended]
    return {"value": True, "position": "above", "custom": labels} if extended.any() else {}


def _chart(book: Any, key: str, series: Sequence[tuple[Cells, Result, Look]]) -> Any:
    chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for cells, result, look in series:
        colour = {"color": look.colour}
        marker = "circle" if look is _BASELINE and result.size == 1 else look.chart_marker
        fill = {"none": True} if marker in ("x", "plus", "star") else colour
        chart.add_series(
            {
                "name": cells.range(result, "label")[:3],
                "categories": cells.range(result, "speed_kn"),
                "values": cells.range(result, key),
                "line": {**colour, "width": 1.25, "dash_type": look.chart_dashes},
                "marker": {"type": marker, "size": 5, "border": colour, "fill": fill},
                "data_labels": _marks(result),
            }
        )
    speeds = np.concatenate([x["speed_kn"] for _, x, _ in series])
    limits = {"min": math.floor(speeds.min() - 0.01), "max": math.ceil(speeds.max() + 0.01)}
    across: dict[str, str] = {
        "name": QUANTITIES["speed_kn"].heading,
        "num_format": "0.0",
        "label_position": "low",
    }
    if any(_marks(x) for _, x, _ in series):
        across["name"] += "; * is beyond the tested speeds"
    grid = {"visible": True, "line": {"color": "#E0E0E0"}}
    up = {"name": QUANTITIES[key].heading, "num_format": "0.0", "major_gridlines": grid}
    if key.endswith("_power_kw"):
        least = min(x[key].min() for _, x, _ in series)
        step = 10.0 ** math.floor(math.log10(least / 5))
        up |= {"num_format": "#,##0", "min": step * (least // step)}
    chart.set_title({"name": [series[-1][0].sheet, 0, 0], "name_font": {"size": 11}})
    chart.set_x_axis(across | limits)
    chart.set_y_axis(up)
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 560, "height": 380})
    return chart
