"""Blocks as HTML, with every text escaped."""

from collections.abc import Iterable
from html import escape

from wakescale.results import Study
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

    def row(tag: str, cells: Iterable[str]) -> str:
        opening = {True: f'<{tag} class="word" style="text-align:left">', False: f"<{tag}>"}
        inner = (f"{opening[i < block.words]}{_text(x)}</{tag}>" for i, x in enumerate(cells))
        return f"<tr>{''.join(inner)}</tr>"

    body = "\n".join(row("td", cells) for cells in block.rows)
    return (
        f"<table>\n<thead>{row('th', block.headings)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )
