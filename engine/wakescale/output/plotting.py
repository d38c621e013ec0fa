"""The look of every plot, and plots as files. Nothing here touches pyplot or the user's style."""

import io
import re
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from wakescale.output.blocks import printable
from wakescale.output.files import make_folder, write_file
from wakescale.output.palette import looks
from wakescale.output.safe_matplotlib import Axes, Figure, style
from wakescale.output.symbols import SUB, pieces, typeset
from wakescale.records.methods import InputFile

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
    "legend.handlelength": 3.2,
    "legend.fontsize": 8.5,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "text.parse_math": False,
    "svg.fonttype": "none",  # the viewer draws the text, so any script works
    "svg.hashsalt": "wakescale",
}
# matplotlib has one set of settings for the whole program. Two threads that change and restore it
# together would leave it changed.
ONE_AT_A_TIME = threading.RLock()
REFERENCE: dict[str, Any] = {"color": "0.15", "linestyle": "-", "linewidth": 0.9}


class Plot(NamedTuple):
    name: str
    caption: str
    figure: Figure


@contextmanager
def house_style() -> Iterator[None]:
    with ONE_AT_A_TIME, style.context(["default", _STYLE]):
        yield


def line_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Colour, dashes and marker for each name, so that it can be told apart in grey print too."""
    return {
        name: {
            "color": x.colour,
            "linestyle": x.dashes,
            "marker": x.marker,
            "markerfacecolor": "none",
        }
        for name, x in looks(names).items()
    }


def symbolic(text: str, key: str = "text") -> dict[str, Any]:
    """Arguments that set the product's own text, under `key`, with real subscripts."""
    runs = (
        rf"${'_' if level == SUB else '^'}{{\mathrm{{{run}}}}}$" if level else run
        for level, run in pieces(typeset(text))
    )
    return {key: "".join(runs), "parse_math": True}


def name_axes(axes: Axes, x: str, y: str = "") -> None:
    axes.set_xlabel(**symbolic(x, "xlabel"))
    axes.set_ylabel(**symbolic(y, "ylabel"))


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
        columns = max(1, min(5, 108 // (max(map(len, names)) + 7)))
        rows, (width, height) = -(-len(names) // columns), figure.get_size_inches()
        figure.set_size_inches(width, height + 0.17 * rows)
        figure.legend(handles, names, loc="outside lower center", ncols=-(-len(names) // rows))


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
