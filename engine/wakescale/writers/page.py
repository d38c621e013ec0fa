"""A self-contained HTML page from blocks and plots."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import jinja2

from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, Text, printable, printable_lines
from wakescale.writers.markup import to_html
from wakescale.writers.plotting import Plot, inline_svg

_TEMPLATE = Path(__file__).parent.parent / "templates" / "page.html"


def page(title: str, subtitle: str, sections: Mapping[str, Iterable[Block | Plot]]) -> str:
    plots = 0
    filled = {}
    for heading, items in sections.items():
        parts = []
        for item in items:
            if isinstance(item, Plot):
                plots += 1
                svg = inline_svg(item.figure, f"f{plots}")
                parts.append({"html": svg, "caption": f"Figure {plots}. {printable(item.caption)}"})
            else:
                parts.append({"html": to_html([item])})
        if parts:
            filled[heading] = parts
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(_TEMPLATE.read_text("utf-8"))
    return template.render(title=printable_lines(title), subtitle=subtitle, sections=filled) + "\n"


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
        (
            stage.replace("_", " "),
            x["name"],
            f"{x['distribution']} {x['version']}",
            x["source"],
        ): None
        for result in study.results
        for stage, x in result.plugins.items()
    }
    yield Heading("Plugins")
    yield Table(["stage", "name", "from", "source"], sorted(plugins), 4)
    yield Heading("Inputs")
    record = study.provenance
    yield Text(
        f"wakescale {record['wakescale']} with numpy {record['numpy']}. "
        f"Methods: {record['methods']}."
    )
    if record["inputs"]:
        yield Table(["file", "SHA-256"], [[x["file"], x["sha256"]] for x in record["inputs"]], 2)
