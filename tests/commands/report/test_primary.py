"""A report with one answer, on tidy and on untidy campaigns."""

import re

import attrs
import numpy as np
import openpyxl
import pytest

import busy
import wakescale
from commands.report.pages import Page, report, value
from support import edited, run, write
from tank import FULL

SECRET = """
from wakescale.plugin import Parameter, RoughnessAllowance, WakeMethod, WakeOutput, hookimpl

def compute(x, factor_axial, hidden_gain):
    wake = hidden_gain * x.run("ittc2021", factor_axial=factor_axial)
    return WakeOutput(wake=wake, values={"hidden_value": 0.65432}, warnings=["hidden remark"])

@hookimpl
def wakescale_wake_methods():
    parameters = [
        Parameter("factor_axial", default=0.54321, low=0, high=1),
        Parameter("hidden_gain", default=0.98765, low=0.9, high=1.1),
    ]
    return [WakeMethod(
        name="house", source="Our archive", description="hidden words", compute=compute,
        parameters=parameters, confidential=True,
        settings={"rudder_wake": 0.04321, "power_correction": 1.01234},
    )]

@hookimpl
def wakescale_roughness_allowances():
    return [RoughnessAllowance(
        name="paint", source="Our archive", description="hidden words", confidential=True,
        compute=lambda x, hidden_size: hidden_size * x.froude / 1000,
        parameters=[Parameter("hidden_size")],
    )]
"""


def text_of(book):
    return " ".join(str(x) for sheet in book for row in sheet.values for x in row if x is not None)


def test_the_busy_case_names_the_best_design_and_shows_other_methods_once():
    path = busy.write_busy(seed=None, speeds={"stator-a": busy.SPEEDS[3:8:2]})
    chosen = ("--configuration", "stator-a", "--configuration", "stator-b")
    page = report(path, *chosen, "--method", "house", "--method", "ittc1978", "--method", "yard")
    first, rest = page.client.split("2 Particulars")[0], page.client.split("2 Particulars")[-1]
    assert "Of the 2 designs on bare, stator-b has the largest saving" in first
    assert "by the method House 2024" in first
    before, _, after = re.split(r"\d (Sensitivity to the method|Method and assumptions)", rest)[::2]
    assert "Yard" not in first + before + after
    assert "ballast" not in page.client
    (table,) = page.find("by each method")
    row = [x[0] for x in table[2:]].index("ittc1978")
    saving = value(table.column("stator-b", "Saving\n[%]")[row])
    assert saving == pytest.approx(busy.saving("stator-b", busy.SPEEDS[5:6])[0], abs=0.011)
    (causes,) = page.find("The causes of the saving")
    for _, *parts, total in causes[1:]:
        assert sum(map(value, parts)) == pytest.approx(value(total), abs=0.021)
    case = wakescale.load_case(path)
    at_rating = wakescale.compare(case, only=["house"], mcr_percent=75, configurations=["bare"])
    assert page.tables[0][2][-2] == f"{at_rating.results[0]['speed_kn'][0]:.2f}"
    captions = [x.caption.split(" ", 2)[2] for x in page.tables if x.caption]
    assert len(captions) == len(set(captions))
    assert re.findall('<a href="#(.*?)">', page.source) == re.findall(
        '<section.*id="(.*)"', page.source
    )


def test_without_a_primary_the_terminal_says_how_to_name_one():
    options = ("report", "--example", "kcs-pss", "--output", "report.xlsx")
    assert "--primary NAME" in " ".join(run(*options).stderr.split())
    assert "primary" not in run(*options, "--primary", "ittc2021").stderr


def test_a_skipped_primary_is_never_replaced():
    book = report("--example", "tanker", "--primary", "ittc2021-jbc", output="report.xlsx")
    summary = text_of([book["Summary"]])
    assert "Skipped ittc2021-jbc for duct" in summary
    assert "has the largest saving" not in summary


def test_one_quantity_has_one_value_and_each_statement_is_true():
    case = FULL.campaign(FULL.evenly(11), np.random.default_rng(3), "smooth")
    entry = wakescale.Entry(wake="ittc2021", parameters={"factor_axial": 0.45})
    tested = wakescale.compare(case, only=["ittc1978"]).result("bare")["speed_kn"][5]
    methods = wakescale.Methods(entries={"ours": entry}, primary="ours")
    study = wakescale.report(case, "report.html", methods, speed_kn=round(tested, 2))
    page, (point,) = Page("report.html"), study.result("stator").points
    power = f"{point['delivered_power_kw']:,.0f}"
    assert f"takes {power} ± {point['delivered_power_kw_uncertainty']:.0f} kW" in page.client
    (speeds,) = page.find("The faired and the unfaired")
    assert speeds.column("Delivered power [kW]", "faired")[11 + 5] == power
    assert page.tables[0].column("Saving [%]", "unfaired")[1] == (
        f"{point['saving_percent_measured']:.2f}".replace("-", "−")
    )
    text = " ".join(page.text)
    assert "from the scatter of the runs" in page.client
    assert "Gaussian-process" in page.client
    assert "axial factor 0.45; this value was chosen" in page.client
    assert not re.search("Kim|Table 1[,;]|our (own )?reading", text)
    assert (text.count("wakescale's own reading"), "†" in page.client) == (1, False)
    assert not re.search(r"\d (kn|kW|rpm|%)", " ".join(re.findall("<p.*</p>", page.source)))
    for name, configuration in case.configurations.items():
        (runs,) = (x for x in page.find(": self-propulsion.") if name in x.caption)
        shown = list(map(value, runs.column("Thrust per shaft\nT_M [N]")))
        assert shown == pytest.approx(configuration.propulsion.thrust_n, rel=1e-5)
    (curve,) = page.find("Propeller: open water")
    assert list(map(value, curve.column("K_T\n[–]"))) == pytest.approx(case.open_water.kt, abs=1e-6)


def test_an_untidy_campaign():
    """A short test, fins added to it without a propulsion test, a retest and a towed hull."""
    speeds = FULL.evenly(11)
    case = FULL.campaign(speeds, np.random.default_rng(1), "smooth", device_at=speeds[4:7])
    bare, curve = case.configurations["bare"], case.open_water
    fins = attrs.evolve(curve, kq=0.98 * curve.kq)
    more = {
        "fins": wakescale.Configuration(baseline="stator", device="PBCF", open_water=fins),
        "again": attrs.evolve(bare, retest_of="bare", test_day="Friday"),
        "towed": wakescale.Configuration(resistance=bare.resistance),
    }
    analysis = {**case.analysis, "fairing": "smooth", "device_speeds": "baseline"}
    case = attrs.evolve(case, configurations={**case.configurations, **more}, analysis=analysis)
    options = {"only": ["ittc2021"], "primary": "ittc2021", "speed_kn": 12.5}
    study = wakescale.report(case, "report.html", **options)
    page = Page("report.html")
    (table,) = page.find("stator (PSS): power")
    marks = [x.startswith("*") for x in table.column("Delivered power [kW]", "value")]
    own = case.configurations["stator"].propulsion.speed_m_s * case.ship.scale**0.5 * 3600 / 1852
    speeds = [value(row[0]) for row in table[2:]]
    assert marks == [not 0.995 * own.min() <= x <= 1.005 * own.max() for x in speeds]
    assert set(marks) == {True, False}
    assert all("* marks" in x.caption for x in page.tables if any("*" in "".join(y) for y in x))
    assert "beyond the tested speeds" in page.text
    assert "The retest again takes 0.00 % " in page.client
    assert "towed has an effective power" in page.client
    wakescale.report(case, "report.xlsx", **options)
    check = openpyxl.load_workbook("report.xlsx", data_only=True)["Check"]
    row = next(x for x in check.values if x[0] == "fins\u00a0*")
    assert row[8] == pytest.approx(study.result("fins")["saving_percent"][0], rel=1e-8)


def test_resistance_tests_alone():
    full = FULL.campaign(FULL.evenly(5))
    towed = {k: attrs.evolve(x, propulsion=None) for k, x in full.configurations.items()}
    case = attrs.evolve(full, configurations=towed, propeller=None, open_water=None)
    entries = {
        x: wakescale.Entry(wake="ittc1978", settings={"friction_line": x})
        for x in ("hughes", "katsui")
    }
    study = wakescale.report(case, "report.html", wakescale.Methods(entries=entries))
    page, power = Page("report.html"), study.result("bare", "katsui")["effective_power_kw"][2]
    assert f"{power:,.0f}" in page.tables[0].column("Effective power [kW]")
    assert not re.search("[Pp]ropeller|wake", page.client.replace("wakescale", ""))
    wakescale.report(case, "report.xlsx", wakescale.Methods(entries=entries, primary="katsui"))
    check = openpyxl.load_workbook("report.xlsx", data_only=True)["Check"]
    assert next(x[4] for x in check.values if x[0] == "bare") == pytest.approx(power, rel=1e-9)


@pytest.mark.parametrize("primary", ["house", None])
def test_a_confidential_method_keeps_its_coefficients(primary):
    more = '[analysis]\nroughness = { name = "paint", hidden_size = 0.76543 }\n'
    more += "[uncertainty]\nparameters = { hidden_gain = [0.97654, 0.99876] }"
    case = wakescale.load_case(edited("kcs-pss", more=more))
    options = {
        "plugins": [write("secret.py", SECRET)],
        "only": ["house", "ittc1978"],
        "samples": 50,
    }
    study = wakescale.report(case, "report.html", primary=primary, **options)
    wakescale.report(case, "report.xlsx", primary=primary, **options)
    assert "hidden remark" in " ".join(study.warnings)
    book = openpyxl.load_workbook("report.xlsx")
    for text in (" ".join(Page("report.html").text), text_of(book)):
        assert (
            re.findall(r"hidden.*?\b|\.(?:54321|98765|65432|04321|01234|76543|97654)0*\b", text)
            == []
        )
        assert "Our archive" in text
    assert (
        f"{study.result('stator', 'house')['delivered_power_kw'][0]:,.0f}"
        in Page("report.html").client
    )


def test_long_text_and_long_tables_in_the_workbook():
    notes = " ".join(f"word{i}" for i in range(6000))
    case = attrs.evolve(FULL.campaign(FULL.evenly(70)), notes=notes)
    wakescale.report(case, "report.xlsx", only=["ittc1978"], configurations=["bare"])
    book = openpyxl.load_workbook("report.xlsx")
    assert [x for x in book.sheetnames if "Summary" in x] == ["Summary"]
    assert max(x.height or 0 for sheet in book for x in sheet.row_dimensions.values()) <= 409
    assert notes in "".join(x[0] for x in book["Inputs"].values if isinstance(x[0], str))
    assert book["bare"].print_title_rows == "$1:$2"
    sheet = book["Measured runs"]
    assert sheet.row_breaks.brk
    assert not any(isinstance(sheet.cell(x.id + 1, 1).value, float) for x in sheet.row_breaks.brk)
