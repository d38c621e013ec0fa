"""Blocks as HTML, with every text escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, Text, printable_lines


def to_html(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def notebook(study: Study, blocks: list[Block]) -> str:
    remarks = [Text(f"Warning: {x}") for x in study.warnings] + [
        Text(f"Note: {x}") for x in study.notes
    ]
    # These classes keep a notebook from reading $...$ in a name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{to_html([*blocks, *remarks])}</div>'


def _text(text: str) -> str:
    return escape(printable_lines(text)).replace("\n", "<br>")


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h3>{_text(block.text)}</h3>"
    if not isinstance(block, Table):
        return f"<p>{_text(block.text)}</p>"

    def cell(tag: str, column: int, text: str) -> str:
        styles = ["text-align:left"] * (column < block.words)
        is_name = " " not in text and len(text) <= 20  # such as ittc1999-a, which must not break
        styles += ["white-space:nowrap"] * (is_name or (tag == "td" and column >= block.words))
        style = f' style="{";".join(styles)}"' if styles else ""
        return f"<{tag}{style}>{_text(text)}</{tag}>"

    def row(tag: str, cells: Sequence[str]) -> str:
        if len(cells) == 1 < len(block.headings):
            across = f'colspan="{len(block.headings)}" style="text-align:left"'
            return f"<tr><th {across}>{_text(cells[0])}</th></tr>"
        return f"<tr>{''.join(cell(tag, i, text) for i, text in enumerate(cells))}</tr>"

    body = "\n".join(row("td", cells) for cells in block.rows)
    return (
        f"<table>\n<thead>{row('th', block.headings)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )
