"""The look of every plot, and plots as files. Nothing here touches pyplot or the user's style."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wakescale.records.settings import InputFile
from wakescale.writers.blocks import printable
from wakescale.writers.files import make_folder, write_file

WIDTH = 7.2  # inches: the text width of an A4 page
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "legend.handlelength": 3.4,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "text.parse_math": False,
    "svg.fonttype": "none",  # the viewer draws the text, so any script works
    "svg.hashsalt": "wakescale",
}
# Okabe and Ito's colours. The three lists differ in length, so that combinations rarely repeat.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#5B3A96")
_DASHES = (
    "-",
    (0, (5, 2)),
    (0, (1, 1.4)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (3, 1.2)),
    (0, (5, 1, 1, 1, 1, 1)),
)
_MARKERS = "os^DvP<X>*h"
REFERENCE: dict[str, Any] = {"color": "0.15", "linestyle": "-", "linewidth": 0.9}


class Plot(NamedTuple):
    name: str
    caption: str
    figure: Figure


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]):
        yield


def line_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Colour, dashes and marker for each name, so that it can be told apart in grey print too."""
    return {
        name: {
            "color": _COLOURS[i % len(_COLOURS)],
            "linestyle": _DASHES[i % len(_DASHES)],
            "marker": _MARKERS[i % len(_MARKERS)],
            "markerfacecolor": "none",
        }
        for i, name in enumerate(dict.fromkeys(names))
    }


def label(text: str, longest: int = 40) -> str:
    """A user's text for a plot. A legend would drop a label that starts with an underscore."""
    text = printable(text if len(text) <= longest else f"{text[: longest - 1]}…")
    return f" {text}" if text.startswith("_") else text


def panels(
    title: str, count: int, height: float = 3.1, **options: Any
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    figure.suptitle(label(title, 90), fontweight="bold", fontsize=10)
    return figure, list(figure.subplots(1, count, squeeze=False, **options)[0])


def legend(figure: Figure, axes: Axes) -> None:
    handles, names = axes.get_legend_handles_labels()
    if names:
        columns = max(1, min(4, 100 // (max(map(len, names)) + 9)))
        width, height = figure.get_size_inches()
        figure.set_size_inches(width, height + 0.19 * -(-len(names) // columns))
        figure.legend(handles, names, loc="outside lower center", ncols=columns)


def image(figure: Figure, form: str) -> bytes:
    """The figure as SVG or PNG, the same bytes each time."""
    stream = io.BytesIO()
    blank = dict.fromkeys(["Date", "Creator", "Format", "Type"] if form == "svg" else ["Software"])
    with house_style(), warnings.catch_warnings():
        if form == "svg":
            warnings.filterwarnings(
                "ignore", "Glyph .* missing|Matplotlib currently does not support"
            )
        figure.savefig(stream, format=form, dpi=150, metadata=blank)
    return stream.getvalue()


def inline_svg(figure: Figure, prefix: str) -> str:
    """For a page with several plots, whose ids must not clash."""
    svg = image(figure, "svg").decode()

    def rename(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", tag[0])

    return re.sub(r"<[^<>]+>", rename, svg[svg.index("<svg") :])


def save_plots(
    figures: Mapping[str, Figure], folder: Path, form: str, inputs: Iterable[InputFile]
) -> None:
    make_folder(folder)
    for name, figure in figures.items():
        write_file(folder / f"{name}.{form}", image(figure, form), inputs)
