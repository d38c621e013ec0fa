"""How methods are told apart, in plots and in a workbook's charts, and also in grey print."""

from collections.abc import Iterable
from typing import Any, NamedTuple

# Okabe and Ito's colours. The three lists differ in length, so that combinations rarely repeat.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#5B3A96")
_DASHES = (
    ("-", "solid"),
    ((0, (5, 2)), "long_dash"),
    ((0, (1, 1.4)), "round_dot"),
    ((0, (6, 1.5, 1, 1.5)), "dash_dot"),
    ((0, (3, 1.2)), "dash"),
    ((0, (5, 1, 1, 1, 1, 1)), "long_dash_dot_dot"),
)
_MARKERS = "os^Dx+vP<*h"
_CHART_MARKERS = ("circle", "square", "triangle", "diamond", "x", "plus", "star", "long_dash")


class Look(NamedTuple):
    colour: str
    dashes: Any  # matplotlib's
    marker: str
    chart_dashes: str  # XlsxWriter's
    chart_marker: str


def looks(names: Iterable[str]) -> dict[str, Look]:
    found = {}
    for i, name in enumerate(dict.fromkeys(names)):
        dashes, chart_dashes = _DASHES[i % len(_DASHES)]
        found[name] = Look(
            _COLOURS[i % len(_COLOURS)],
            dashes,
            _MARKERS[i % len(_MARKERS)],
            chart_dashes,
            _CHART_MARKERS[i % len(_CHART_MARKERS)],
        )
    return found
