"""The report on a whole project: its first page, its tables, and what it says of its sources."""

import re

import attrs
import numpy as np
import pytest

import projects
import wakescale
from commands.report.pages import Page, report, value
from support import EXAMPLES, run
from wakescale.plugin import WakeMethod

HOUSE = EXAMPLES / "bulk-carrier" / "house.toml"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    study = wakescale.report(wakescale.load_example("bulk-carrier"), path, HOUSE)
    assert (study.ok, study.warnings) == (True, ())
    return Page(path)


def test_the_first_table_has_the_values_behind_the_scatter(page):
    """The expected values are from a separate implementation."""
    rows = {row[0].split(" [")[0].replace("\u00a0", " "): row[1:] for row in page.tables[0][2:]}
    for label, truths in {
        "Speed at NCR on trial, in calm water": (14.44, 15.29),
        "Speed at NCR in service, with the sea margin": (13.87, 14.74),
        "Speed at 75 % of MCR, in calm water": (14.18, 15.04),
        "Design point: delivered power": (0.98 * 7000, 1.04 * 5313),
        "Design point: total saving in delivered power": (6.62,),
    }.items():
        cells = list(map(value, rows[label]))
        for truth, found, error in zip(truths, cells[::2], cells[1::2], strict=False):
            assert found == pytest.approx(truth, abs=2 * error)
    steps = ["Bare hull", "Duct B", "Design propeller", "Boss cap fins"]
    assert [row[0] for row in page.tables[1][2:]] == steps
    summary = page.client.partition("Contents")[0]
    assert "Duct B is ahead of Duct A" in summary
    assert not re.search("duct-[ab]|as-built|design-propeller|under house", page.client)


def test_the_loadings_stand_side_by_side_at_half_knots(page):
    (table,) = page.find("The ship as built at each loading")
    assert [value(row[0]) for row in table[2:]] == np.arange(12, 16.6, 0.5).tolist()
    laden, ballast = (table.column(x, "P_D\n[kW]") for x in ("Design loading", "Ballast"))
    assert [x != "–" for x in laden] == [True] * 7 + [False] * 3  # tested from 12 to 15 kn
    assert [x != "–" for x in ballast] == [False] * 2 + [True] * 8
    assert "axial factor at" not in page.client
    assert "unfaired" not in " ".join(x for table in page.tables[:15] for x in table[0] + table[1])


def test_the_runs_have_numbers_and_dates_and_the_struck_ones_are_listed(page):
    (left_out,) = page.find("The runs that were left out")
    assert [row[3:] for row in left_out[1:]] == [
        ["103", "struck through"],
        ["137", "struck through"],
    ]
    (runs,) = page.find("Bare hull: resistance.")
    assert runs.column("Run")[:3] == ["101", "102", "104"]
    assert set(runs.column("Date")) == {"2026-11-02"}


def test_the_departure_from_the_guideline_has_its_size_and_each_caveat_stands_once(page):
    case, house = wakescale.load_example("bulk-carrier"), wakescale.load_methods(HOUSE)
    printed = attrs.evolve(house, defaults={"friction_ratio": "flat-plate"})
    ours, theirs = (wakescale.compare(case, x, only="house", speed_kn=14) for x in (house, printed))
    for name in ("as-built", "ballast-as-built"):
        powers = [x.result(name)["delivered_power_kw"][0] for x in (theirs, ours)]
        assert f"{100 * (powers[0] / powers[1] - 1):+.2f}".replace("-", "−") in page.client
    for words in (
        "departs from the source",
        "need verification",
        "is not one of",
        "boss cap fins,",
    ):
        assert page.client.count(words) == 1
    assert "not conclusive" not in page.client  # neither of those methods is in use
    assert "No formula here was checked against the text" in " ".join(page.text)


@pytest.mark.usefixtures("_unprinted_plots")
def test_a_plugin_states_its_own_caveat_and_the_printed_form_is_no_departure():
    own = WakeMethod(name="own", source="Ours", formula="0.8 * w_device", caveat="It is <new>.")
    entries = {
        "own": wakescale.Entry(wake="own"),
        "printed": wakescale.Entry(wake="ittc2021", settings={"friction_ratio": "flat-plate"}),
    }
    methods = wakescale.Methods(entries=entries, primary="own")
    wakescale.report(wakescale.load_example("kvlcc2-psd"), "a.html", methods, plugins=[own])
    text = Page("a.html").client
    assert (text.count("It is <new>."), "departs" in text) == (1, False)


def test_methods_states_the_departure_and_the_caveat():
    text = " ".join(run("methods", "ittc2021-dtc").stdout.split())
    for words in ('friction_ratio = "flat-plate"', "not conclusive", "is not a fit"):
        assert words in text


@pytest.mark.usefixtures("_unprinted_plots")
def test_skipped_methods_take_one_line_and_no_method_is_chosen_in_silence():
    page = report("--example", "bulk-carrier")
    assert page.client.count("Skipped") == 1
    assert page.tables[0][1][1:3] == ["lowest", "highest"]


@pytest.mark.parametrize("output", ["a.html", "a.xlsx"])
def test_a_project_without_an_engine_whose_loadings_share_no_speed(output):
    fast = projects.at_loading(projects.BALLAST, "9.5 m", np.array([1.35, 1.4]), fitted_as="both")
    case = projects.project(np.array([1.0, 1.1, 1.2]), light=fast)
    study = wakescale.report(case, output, attrs.evolve(projects.ITTC2021, primary="2021"))
    assert study.ok
    assert not any("formulas" in warning for warning in study.warnings)
