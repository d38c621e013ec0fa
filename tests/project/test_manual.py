"""The manual's code runs, and says what the product does."""

import re
import shlex

import pytest

import wakescale
from support import ROOT, run, write
from wakescale.records.quantities import QUANTITIES

DOCS = ROOT / "engine" / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def test_the_readme_shows_real_output():
    shown = run("compare", "--example", "kvlcc2-psd", "--methods", ROOT / "methods.toml").stdout
    (readme,) = blocks(ROOT / "README.md", "text")
    assert readme.replace(" in the working folder", "") == shown


@pytest.mark.parametrize("code", blocks(DOCS / "python.md", "python"), ids=["example", "arrays"])
def test_the_python_examples(code):
    names = {}
    exec(code, names)
    assert (names["study"].ok, names["study"].warnings) == (True, ())


@pytest.mark.parametrize("page", ["calibration", "fields", "report", "uncertainty"])
def test_the_commands_run(page):
    write("records.csv", blocks(DOCS / "calibration.md", "text")[0])
    lines = "".join(blocks(DOCS / f"{page}.md", "sh")).splitlines()
    assert {run(*shlex.split(line)[1:]).exit_code for line in lines} == {0}


def test_the_methods_file_example():
    path = write("ours.toml", blocks(DOCS / "methods-file.md", "toml")[0])
    assert wakescale.compare(wakescale.load_example("tanker"), path).ok


def test_the_symbols_are_the_glossarys():
    theory = (DOCS / "theory.md").read_text("utf-8")
    assert [
        key
        for key, x in QUANTITIES.items()
        if f"| `{key}` | {x.symbol} | {x.heading} |" not in theory
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [x.lower().replace(" ", "-") for x in headings]
