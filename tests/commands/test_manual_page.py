"""`manual`: one page with all pages, pictures and links."""

import base64
import re
import tempfile
import webbrowser
from html.parser import HTMLParser
from pathlib import Path

import pytest

import wakescale
from support import EXAMPLES, ROOT, run, write
from wakescale.commands.manual.page import manual_page


@pytest.fixture(autouse=True)
def opened(monkeypatch, tmp_path):
    addresses = []
    monkeypatch.setattr(webbrowser, "open", addresses.append)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return addresses


def attributes(html, name, tag=None):
    found = []

    class Parser(HTMLParser):
        def handle_starttag(self, this, pairs):
            found.extend(value for key, value in pairs if key == name and tag in (None, this))

    Parser().feed(html)
    return found


def content(url):
    return base64.b64decode(url.partition(";base64,")[2])


def test_the_manual_is_complete_and_needs_no_other_file(opened):
    html = wakescale.manual("manual.html").read_text("utf-8")
    pages = [x.stem for x in (ROOT / "engine/docs").glob("*.md")]
    assert sorted(attributes(html, "id", "section")) == sorted(pages)
    names, links = attributes(html, "id"), attributes(html, "href")
    assert len(names) == len(set(names))
    assert {x[1:] for x in links if x[0] == "#"} - set(names) == set()
    assert [x for x in links if not x.startswith(("#", "data:", "https:"))] == []
    assert [x for x in attributes(html, "src") if not x.startswith("data:")] == []
    assert opened == []


def test_without_output_the_browser_gets_the_page(opened):
    outcome = run("manual")
    (page,) = Path.cwd().glob("*/manual.html")
    assert (outcome.exit_code, opened) == (0, [page.as_uri()])
    assert str(page) in outcome.stdout
    assert "<h1" in page.read_text("utf-8")


def test_only_a_page_is_written():
    case = write("case.toml", "ours")
    outcome = run("manual", "--output", case)
    assert (outcome.exit_code, case.read_bytes()) == (2, b"ours")
    assert "ends in .html" in outcome.stderr


def test_the_index_gives_the_order_and_other_pages_follow():
    index = "# M\nSee [b](b.md).\n## First\n[z](z.md#x), [z](z.md)\n## Second\n[b](b.md)"
    write("docs/index.md", index)
    for name in "abz":
        write(f"docs/{name}.md", f"# Page `{name}` & more")
    html = manual_page(Path("docs"))
    assert attributes(html, "id", "section") == ["index", "z", "b", "a"]
    contents = re.sub(r"<.*?>", "", html[html.index("<nav") : html.index("</nav>")])
    assert [x for x in contents.splitlines() if x][1:] == [
        *("First", "Page z &amp; more", "Second", "Page b &amp; more"),
        *("Other pages", "Page a &amp; more"),
    ]


def test_links_reach_the_heading_on_the_right_page():
    write("docs/index.md", "# M\n## Limits\n[1](#limits) [2](a.md#limits-1) [3](a.md#η_r-in-2d)")
    write("docs/a.md", "# A\r\n## Limits\r\n## Limits\r\n## η_R, in `2d`\r\n")
    html = manual_page(Path("docs"))
    first, _, *others = attributes(html, "id", "h2")
    assert attributes(html, "href", "a")[-3:] == [f"#{x}" for x in (first, *others)]
    assert len(set(attributes(html, "id", "h2"))) == 4


def test_pictures_and_example_files_are_inside_the_page():
    write("docs/plots/a b.png", b"picture")
    write(
        "docs/index.md",
        "![p](plots/a%20b.png) [w](../wakescale/examples/campaign.xlsx) [m](../../methods.toml) "
        "[the `tank`](../../plugins/example-tank).",
    )
    html = manual_page(Path("docs"))
    assert list(map(content, attributes(html, "src"))) == [b"picture"]
    assert list(map(content, attributes(html, "href", "a")[1:])) == [
        (EXAMPLES / "campaign.xlsx").read_bytes(),
        (ROOT / "methods.toml").read_bytes(),
    ]
    assert attributes(html, "download") == ["campaign.xlsx", "methods.toml"]
    assert " the <code>tank</code> (in the source repository: plugins/example-tank)." in html
