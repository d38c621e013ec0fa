"""Joining the manual's Markdown pages, with their pictures and links, into one HTML page."""

import base64
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

import jinja2
from markdown_it import MarkdownIt
from markdown_it.token import Token

from wakescale.output.files import METHODS_FILE, TEMPLATES
from wakescale.readers.case import EXAMPLES
from wakescale.version import __version__

_INDEX = "index"
_UNLISTED = "Other pages"
# The registry of Windows can give `mimetypes` wrong answers.
_PICTURES = {".png": "image/png", ".svg": "image/svg+xml", ".jpg": "image/jpeg"}


def manual_page(folder: Path) -> str:
    """The pages in `folder`, in the order in which index.md links to them."""
    markdown = MarkdownIt().enable("table")
    pages = {x.stem: markdown.parse(x.read_text("utf-8")) for x in sorted(folder.glob("*.md"))}
    parts = _parts(pages)
    titles = {name: next((x for _, x in _headings(pages[name])), name) for name in pages}
    sections = {}
    for name in [_INDEX, *(x for names in parts.values() for x in names)]:
        _name_headings(name, pages[name])
        for token in pages[name]:
            _rewrite_links(token.children or [], name, list(pages), folder)
        sections[name] = markdown.renderer.render(pages[name], markdown.options, {})
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string((TEMPLATES / "manual.html").read_text("utf-8"))
    return template.render(version=__version__, parts=parts, titles=titles, sections=sections)


def _parts(pages: dict[str, list[Token]]) -> dict[str, list[str]]:
    """The names of the pages under each heading of the index, and then all other pages."""
    remaining = [x for x in pages if x != _INDEX]
    parts: dict[str, list[str]] = {}
    heading = ""
    for before, token in pairwise(pages[_INDEX]):
        if before.type == "heading_open":
            heading = _plain_text(token)
        # A link in the introduction, before the first part, does not place its page.
        in_part = heading != next((x for _, x in _headings(pages[_INDEX])), "")
        for child in token.children or []:
            name = unquote(urlsplit(str(child.attrs.get("href", ""))).path).removesuffix(".md")
            if in_part and name in remaining:
                remaining.remove(name)
                parts.setdefault(heading, []).append(name)
    if remaining:
        parts.setdefault(_UNLISTED, []).extend(remaining)
    return parts


def _headings(tokens: Sequence[Token]) -> Iterator[tuple[Token, str]]:
    return ((x, _plain_text(text)) for x, text in pairwise(tokens) if x.type == "heading_open")


def _plain_text(token: Token) -> str:
    return "".join(x.content for x in token.children or [] if x.type in ("text", "code_inline"))


def _anchor(page: str, heading: str) -> str:
    """As GitHub names a heading, but with the name of the page before it."""
    name = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"{page}--{name}" if name else page


def _name_headings(page: str, tokens: Sequence[Token]) -> None:
    seen: Counter[str] = Counter()
    for token, text in _headings(tokens):
        anchor = _anchor(page, text)
        token.attrs["id"] = f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def _rewrite_links(tokens: Sequence[Token], page: str, pages: Sequence[str], folder: Path) -> None:
    """Pictures and example files go into the page. Other files are named in place of a link."""
    for position, token in enumerate(tokens):
        if token.type == "image":
            picture = folder / unquote(str(token.attrs["src"]))
            token.attrs["src"] = _data_url(picture, _PICTURES[picture.suffix])
        elif token.type == "link_open" and not (url := urlsplit(str(token.attrs["href"]))).scheme:
            path = PurePosixPath(unquote(url.path))
            if (target := unquote(url.path).removesuffix(".md") or page) in pages:
                token.attrs["href"] = f"#{_anchor(target, unquote(url.fragment))}"
            elif file := _example_file(path):
                token.attrs["href"] = _data_url(file, "application/octet-stream")
                token.attrs["download"] = file.name
            else:
                end = next(x for x in tokens[position:] if x.type == "link_close")
                token.type = end.type = "text"
                place = "/".join(x for x in path.parts if x != "..")
                end.content = f" (in the source repository: {place})"


def _example_file(link: PurePosixPath) -> Path | None:
    """The installed file for a link that is written for the layout of the repository."""
    if str(link) == f"../../{METHODS_FILE.name}":
        return METHODS_FILE
    if link.is_relative_to("../wakescale/examples"):
        file = EXAMPLES / link.relative_to("../wakescale/examples")
        return file if file.is_file() else None
    return None


def _data_url(file: Path, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(file.read_bytes()).decode()}"
