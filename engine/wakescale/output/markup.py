"""Blocks as HTML, with every text escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from wakescale.output.blocks import Answer, Block, Heading, Table, Text, printable_lines
from wakescale.output.symbols import SUB, SUP, pieces

_LEVELS = {"": "{}", SUB: "<sub>{}</sub>", SUP: "<sup>{}</sup>"}
_WIDE = 11  # more columns than this are set in smaller type
_NARROW = 4  # so few columns of numbers are set on half the width; a column of words counts three


def to_html(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def notebook(blocks: Iterable[Block], warnings: Iterable[str], notes: Iterable[str]) -> str:
    remarks = [*(Text(f"Warning: {x}") for x in warnings), *(Text(f"Note: {x}") for x in notes)]
    # These classes keep a notebook from reading $...$ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{to_html([*blocks, *remarks])}</div>'


def inline(text: str) -> str:
    runs = (_LEVELS[level].format(escape(printable_lines(run))) for level, run in pieces(text))
    return "".join(runs).replace("\n", "<br>")


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h3>{inline(block.text)}</h3>"
    if isinstance(block, Answer):
        return f'<p class="answer">{inline(block.text)}</p>'
    if not isinstance(block, Table):
        return f"<p>{inline(block.text)}</p>"

    def cell(tag: str, column: int, text: str) -> str:
        styles = ["text-align:left"] if column < block.words else []
        is_name = " " not in text and len(text) <= 20  # such as ittc1999-a, which must not break
        is_name |= tag == "td" and not column and len(text) <= 26
        styles += (
            ["white-space:nowrap"] if is_name or (tag == "td" and column >= block.words) else []
        )
        style = f' style="{";".join(styles)}"' if styles else ""
        return f"<{tag}{style}>{inline(text)}</{tag}>"

    def row(tag: str, cells: Sequence[str]) -> str:
        if len(cells) == 1 < len(block.headings):
            across = f'colspan="{len(block.headings)}" style="text-align:left"'
            return f"<tr><th {across}>{inline(cells[0])}</th></tr>"
        return f"<tr>{''.join(cell(tag, i, text) for i, text in enumerate(cells))}</tr>"

    caption = f"<caption>{inline(block.caption)}</caption>\n" if block.caption else ""
    spans = "".join(
        f'<th colspan="{count}" class="{"span" if text else "blank"}">{inline(text)}</th>'
        for text, count in block.spans
    )
    head = (f"<tr>{spans}</tr>" if spans else "") + row("th", block.headings)
    body = "\n".join(row("td", cells) for cells in block.rows)
    is_narrow = len(block.headings) + 2 * block.words <= _NARROW and bool(block.caption)
    kind = ' class="wide"' if len(block.headings) > _WIDE else ""
    kind += ' class="narrow"' if is_narrow else ""
    return f"<table{kind}>\n{caption}<thead>{head}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
