"""The manual's code runs, and says what the product does."""

import re
import shlex

import pytest

import wakescale
from support import ROOT, blocks, manual, run, run_json, with_keys, write
from wakescale.records.quantities import QUANTITIES

DOCS = ROOT / "engine" / "docs"
README = (ROOT / "README.md").read_text("utf-8")
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.glob("*.md"))]


def test_the_readme_shows_real_output():
    command = blocks(README, "sh")[0].rpartition("&& wakescale ")[2]
    (table,) = blocks(README, "text")
    assert table in run(*command.split()).stdout
    assert command in blocks(README, "bat")[0]


def test_the_readmes_methods_file():
    path = write("methods.toml", blocks(README, "toml")[0])
    study = wakescale.compare(wakescale.load_example("tanker"), path)
    assert study.result("stator", "ours").settings["parameters"]["factor_axial"] == 0.22


def tanker_with(*texts):
    """The example tanker, with the keys of these TOML texts added."""
    study = wakescale.compare(wakescale.load_case(with_keys("tanker", texts)), only=["ittc2021"])
    assert (study.ok, study.warnings) == (True, ())
    return study


def test_the_page_on_test_days():
    """The stator shares its day with the bare hull, and the duct does not."""
    study = tanker_with(*blocks(manual("fairing", "Test days and retests"), "toml"))
    same, other = (study.result(x)["saving_percent_uncertainty"] for x in ("stator", "duct"))
    assert (same.max() < 0.05, other.min() > 0.6) == (True, True)


@pytest.mark.parametrize(("count", "baseline"), [(1, "bare"), (2, "duct")])
def test_the_page_on_propellers(count, baseline):
    """The constructed curve has about 2 % less torque than the tanker's."""
    fins = tanker_with(*blocks(manual("propellers"), "toml")[:count]).result("fins")
    assert fins.baseline == baseline
    assert fins["saving_percent"] == pytest.approx(2, abs=1)


def test_the_page_on_resistance_tests_alone():
    page = manual("campaign", "Resistance tests alone")
    write("towed.toml", blocks(page, "toml")[0])
    document = run_json(*blocks(page, "sh")[0].split()[1:])
    assert document["warnings"] == []
    assert document["results"][0]["points"][0]["form_factor"] == pytest.approx(0.2, abs=0.02)


def test_the_index_lists_every_page():
    index = (DOCS / "index.md").read_text("utf-8")
    assert [x.name for x in DOCS.glob("*.md") if f"({x.name})" not in index] == ["index.md"]


@pytest.mark.parametrize("code", blocks(manual("commands"), "python"), ids=["example", "arrays"])
def test_the_python_examples(code):
    names = {}
    exec(code, names)
    assert (names["study"].ok, names["study"].warnings) == (True, ())


@pytest.mark.parametrize(
    "place",
    [("correlation", "Calibration"), ("campaign",), ("fields",), ("report",), ("fairing",)],
    ids=lambda place: place[0],
)
def test_the_commands_run(place):
    write("records.csv", blocks(manual("correlation", "Calibration"), "text")[0])
    write("towed.toml", blocks(manual("campaign", "Resistance tests alone"), "toml")[0])
    lines = "".join(blocks(manual(*place), "sh")).splitlines()
    assert {run(*shlex.split(line)[1:]).exit_code for line in lines} == {0}


def test_the_methods_file_example():
    path = write("ours.toml", blocks(manual("methods-file"), "toml")[0])
    assert wakescale.compare(wakescale.load_example("tanker"), path).ok


def test_the_theory_lists_every_quantity():
    theory = manual("theory", "Symbols")
    for key, quantity in QUANTITIES.items():
        if not key.endswith(("_uncertainty", "_standard_error", "_measured")):
            meaning = ", ".join(filter(None, (quantity.heading, quantity.symbol)))
            assert f"| `{key}` | {meaning} |" in theory


def test_the_savings_that_show_how_far_the_methods_differ():
    lines = manual("choosing-a-method", "How far they differ").splitlines()
    head, _, *rows = (x.replace("`", "").split("|")[1:-1] for x in lines if x.startswith("|"))
    for example, configuration, speed, *cells in ([x.strip() for x in row] for row in rows):
        study = wakescale.compare(wakescale.load_example(example), speed_kn=float(speed))
        results = [study.result(configuration, method.strip()) for method in head[3:]]
        assert cells == [f"{x['total_saving_percent'][0]:.1f}" if x.size else "-" for x in results]


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [x.lower().replace(" ", "-") for x in headings]
