"""A self-contained HTML page from blocks and plots."""

import base64
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import jinja2

from wakescale.output.blocks import Block, Heading, Table, Text, printable, printable_lines
from wakescale.output.credits import provided_by
from wakescale.output.markup import inline, to_html
from wakescale.output.plotting import Plot, inline_svg
from wakescale.output.study import Study
from wakescale.output.symbols import with_units_attached
from wakescale.records.equipment import TitleBlock

_TEMPLATE = Path(__file__).parent.parent / "templates" / "page.html"
_LONGEST = 50  # rows that fit a printed page
_SENTENCE = 30  # characters; a cell with fewer holds a name or a value
_NO_TITLE_BLOCK = TitleBlock()


class _Section(NamedTuple):
    heading: str
    parts: list[str]
    holds: str  # the numbers of its tables and figures


def page(
    title: str,
    subtitle: str,
    sections: Mapping[str, Iterable[Block | Plot]],
    block: TitleBlock = _NO_TITLE_BLOCK,
    contents: bool = False,
) -> str:
    """The page as HTML. Figures, and tables that have a caption, are numbered.

    With `contents`, a table of contents follows the first section.
    """
    counts = {"Table": 0, "Figure": 0}
    filled = []
    for heading, items in sections.items():
        before = dict(counts)
        if parts := [_numbered(item, counts) for item in items]:
            ranges = (_range(name, before[name] + 1, counts[name]) for name in counts)
            filled.append(_Section(heading, parts, ", ".join(filter(None, ranges))))
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    html = environment.from_string(_TEMPLATE.read_text("utf-8")).render(
        title=printable_lines(title),
        subtitle=printable_lines(subtitle),
        organisation=printable_lines(block.organisation),
        fields={name: printable_lines(text) for name, text in title_fields(block).items()},
        logo=block.logo
        and f"data:{block.logo_type};base64,{base64.b64encode(block.logo).decode()}",
        footer=_css_text(f"Report {block.number}" if block.number else title[:90]),
        sections=filled,
        contents=contents,
    )
    return html + "\n"


def _numbered(item: Block | Plot, counts: dict[str, int]) -> str:
    if isinstance(item, Plot):
        counts["Figure"] += 1
        caption = inline(with_units_attached(f"Figure {counts['Figure']}. {item.caption}"))
        svg = inline_svg(item.figure, f"f{counts['Figure']}")
        return f"<figure>\n{svg}<figcaption>{caption}</figcaption>\n</figure>"
    if not isinstance(item, Table):
        return to_html([item._replace(text=with_units_attached(item.text))])
    rows = [[x if len(x) < _SENTENCE else with_units_attached(x) for x in row] for row in item.rows]
    table = item._replace(rows=rows, caption=with_units_attached(item.caption))
    if not table.caption:
        return to_html([table])
    counts["Table"] += 1
    return to_html(_by_page(table, f"Table {counts['Table']}"))


def _range(name: str, first: int, last: int) -> str:
    if first > last:
        return ""
    if first == last:
        return f"{name} {first}"
    return f"{name}s {first} {'and' if last == first + 1 else 'to'} {last}"


def title_fields(block: TitleBlock) -> dict[str, str]:
    fields = {
        "Client": block.client,
        "Report number": block.number,
        "Date": block.date,
        "Author": block.author,
    }
    return {name: text for name, text in fields.items() if text}


def _css_text(text: str) -> str:
    """For a string in the style sheet, which nothing in it can end."""
    return "".join(x if x.isalnum() or x in " -./" else f"\\{ord(x):06x} " for x in printable(text))


def _by_page(table: Table, name: str) -> Iterator[Table]:
    """A table too long for a page goes on in another, under the title of the rows that it cuts."""
    size = -(-len(table.rows) // max(-(-len(table.rows) // _LONGEST), 1))
    rows, caption = list(table.rows), f"{name}. {table.caption}"
    while len(rows) > size + 1:
        cut = size - (len(rows[size - 1]) == 1)
        yield table._replace(rows=rows[:cut], caption=caption)
        titles = [row for row in rows[:cut] if len(row) == 1 < len(rows[cut])]
        rows, caption = [*titles[-1:], *rows[cut:]], f"{name}, continued. {table.caption}"
    yield table._replace(rows=rows, caption=caption)


def remarks(study: Study) -> Iterator[Block]:
    for heading, texts in (("Warnings", study.warnings), ("Notes", study.notes)):
        if texts:
            yield Heading(heading)
            yield from (Text(f"• {text.rstrip('.')}.") for text in texts)


def about(study: Study) -> Iterator[Block]:
    if notes := study.case_notes.strip():
        yield Heading("About the data")
        yield from (Text(paragraph.replace("\n", " ")) for paragraph in notes.split("\n\n"))


def provenance(study: Study) -> Iterator[Block]:
    plugins = {
        (stage.replace("_", " "), x["name"], provided_by(x), x["source"]): None
        for result in study.results
        for stage, x in result.plugins.items()
    }
    yield Heading("Plugins")
    yield Table(["stage", "name", "from", "source"], sorted(plugins), 4)
    yield Heading("Inputs")
    record = study.provenance
    source = f" (source {record['source_sha256'][:12]})" if record.get("source_sha256") else ""
    yield Text(
        f"wakescale {record['wakescale']}{source} with numpy {record['numpy']}. "
        f"Methods: {record['methods']}."
    )
    if record["inputs"]:
        yield Table(["file", "SHA-256"], [[x["file"], x["sha256"]] for x in record["inputs"]], 2)
