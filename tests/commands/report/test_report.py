import base64
import io
import os
import re
import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import attrs
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import wakescale
from commands.report.pages import Page, report, value
from support import EXAMPLES, NASTY, ROOT, edited, find, run, run_json, run_process, write
from tank import FULL

ENGINE = "[engine]\nmcr_kw = 24000\nmcr_rpm = 72.5\nncr_percent = 85\n"
TITLE_BLOCK = """
[report]
title = "Powering of hull 7"
client = "A Yard"
organisation = "A Tank"
number = "R-7"
date = 2026-03-04
author = "Test department"
"""


def scattered(fairing="smooth", **more):
    return FULL.campaign(FULL.evenly(11), np.random.default_rng(3), fairing, **more)


def nasty_case():
    write(
        "methods.toml",
        f"[methods.'{NASTY}']\nwake = 'ittc2021'\n[methods._hidden]\nwake = 'ittc1978'",
    )
    return edited(
        "tanker",
        "Constructed 320 m tanker",
        NASTY,
        "configurations.stator",
        f"configurations.'{NASTY}'",
        "Constructed, not",
        NASTY,
    )


@pytest.mark.usefixtures("_unprinted_plots")
def test_the_page_opens_with_the_jsons_numbers():
    options = ("--example", "tanker", "--speed", 15.3, "--samples", 500)
    page, document = report(*options), run_json("uncertainty", *options)
    points = [x["points"][0] for x in document["results"] if x["points"]][5:]  # the bare hull once
    (values,), (ends,) = page.find("The prediction at 15.30"), page.find("The 95")
    for heading, key, step in (
        ("Delivered power [kW]", "delivered_power_kw", 1),
        ("Propeller speed [rpm]", "rpm", 0.01),
        ("Saving [%]", "saving_percent", 0.01),
    ):
        shown = [
            values.column(*(("", heading) if key == "rpm" else (heading, "value"))),
            *(ends.column(heading, x) for x in ("from", "to")),
        ]
        for point, cells in zip(points, zip(*shown, strict=True), strict=True):
            wanted = [point[key], *(point.get(f"{key}_interval") or [None, None])]
            assert list(map(value, cells)) == pytest.approx(wanted, abs=step / 2)
    wanted = ["Skipped ittc1999-a for duct", "Constructed, not measured", "illustrative"]
    assert [x for x in wanted if x not in page.client] == []
    assert document["provenance"]["inputs"][0]["sha256"] in page.text
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert len(page.ids) == len(set(page.ids))


@pytest.mark.usefixtures("_unprinted_plots")
def test_the_clients_part_holds_every_speed_and_typesets_its_symbols():
    speeds = [f"--speed={x / 2}" for x in range(25, 36)]
    page = report("--example", "tanker")
    document = run_json("compare", "--example", "tanker", *speeds)
    assert re.findall("<h2>(.*)</h2>", page.source) == [
        "1 Summary",
        "2 Particulars",
        "3 Power and propeller speed",
        "4 Savings",
        "5 Model tests",
        "6 Comparison of methods",
        "7 Method and assumptions",
        "Appendix A: Calculation sheet",
        "Appendix B: Measured runs",
        "Appendix C: Provenance",
        "Appendix D: Further results",
    ]
    # The reference savings at 15 kn are -0.72 % by ITTC 1978 and 3.03 % by the JBC's factor.
    assert "is −0.72 to 3.03 % against bare" in page.client
    assert "The spread between methods is 3.75 percentage points" in page.client
    points = find(document, "duct", "ittc2021")["points"]
    (powers,), (savings,) = page.find("duct (PSD): delivered"), page.find("duct (PSD) against")
    for cells, key, form in (
        (powers.column("ittc2021", "P_D\n[kW]"), "delivered_power_kw", ",.0f"),
        (powers.column("ittc2021", "n\n[rpm]"), "rpm", ".2f"),
        (savings.column("ittc2021\n[%]"), "saving_percent", ".2f"),
    ):
        del cells[5]  # it prints like the design point of 14.9996 kn, and has that point's values
        assert cells == [format(x[key], form) for x in (*points[:5], *points[6:])]
    assert ["Length on the waterline", "L", "m", "325.5", "7.011"] in page.find("Ship and")[0]
    assert "_" not in page.client.replace("friction_ratio", "")  # neither in a symbol, nor in a key
    assert page.source.count("0.075/(log Re<sub>M</sub> − 2)<sup>2</sup>") == 1


def test_the_unfaired_savings_are_drawn_beside_the_faired_curve():
    case = scattered()
    _, curve, markers, *_ = (
        wakescale.figures(case, only=["ittc2021"])["saving-stator"].axes[0].lines
    )
    for line, fairing in ((curve, "smooth"), (markers, "none")):
        other = attrs.evolve(case, analysis={**case.analysis, "fairing": fairing})
        result = wakescale.compare(other, only=["ittc2021"]).result("stator")
        np.testing.assert_allclose(line.get_ydata(), result["saving_percent"], atol=1e-6)


def test_a_back_end_that_is_not_installed(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "not_installed")
    outcome = run_process("report", "--example", "kcs", "--output", "report.html")
    assert outcome.returncode == 0, outcome.stderr
    direct = re.compile(r"^(from|import) matplotlib", re.M)
    sources = (ROOT / "engine" / "wakescale").rglob("*.py")
    assert [x.name for x in sources if direct.search(x.read_text("utf-8"))] == []


def test_the_runs_are_drawn_over_the_faired_curves():
    case = scattered()
    figures, bare = wakescale.figures(case), wakescale.compare(case).result("bare", "ittc1978")
    curve, runs = figures["resistance"].axes[0].lines[:2]
    measured = case.configurations["bare"].resistance.resistance_n
    np.testing.assert_array_equal(runs.get_ydata(), measured)
    speed = FULL.evenly(11)
    misses = [
        x / FULL.at(speed).resistance(speed) - 1
        for x in (np.interp(speed, *curve.get_data()), measured)
    ]
    assert np.std(misses[0]) < np.std(misses[1])
    curve, runs = figures["self-propulsion"].axes[0].lines[:2]
    np.testing.assert_allclose(runs.get_ydata(), bare["w_model_measured"])
    np.testing.assert_allclose(np.interp(bare["speed_kn"], *curve.get_data()), bare["w_model"])


@pytest.mark.parametrize(
    ("case", "told"),
    [
        (lambda: scattered("none"), "their scatter moves the saving"),
        (lambda: scattered(mistake=("stator", "torque", 4, 1.08)), "the torque seems"),
        (lambda: wakescale.load_example("kcs-pss"), "capped"),
        (lambda: wakescale.load_case(edited("tanker", more=ENGINE)), "stands in for brake power"),
    ],
)
@pytest.mark.usefixtures("_unprinted_plots")
def test_a_client_is_told_the_finding_and_not_the_remedy(case, told):
    study = wakescale.report(case(), "report.html")
    text = Page("report.html").client
    assert told in text
    assert re.search(
        r"\w_\w|\[analysis|\[configurations", " ".join([*study.warnings, *study.notes])
    )
    text = text.replace('friction_ratio = "flat-plate"', "")  # the one setting that is named
    assert re.findall(r"\w+_\w+|\[(?:analysis|configurations)|= [\"{]|toml", text) == []


@pytest.mark.usefixtures("_unprinted_plots")
def test_the_title_block_and_its_logo():
    picture = io.BytesIO()
    Figure(figsize=(1, 0.3)).savefig(picture, format="png")
    write("logo.png", picture.getvalue())
    path = edited("kcs", more=f'{TITLE_BLOCK}logo = "logo.png"')
    page, words = report(path), {"Powering of hull 7", "A Yard", "A Tank", "R-7", "2026-03-04"}
    assert words < set(page.text)
    assert f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}" in page.links
    assert 'content: "Report R-7"' in page.source
    assert words < {x for row in report(path, output="r.xlsx")["Summary"].values for x in row}


@pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")), reason="it prints the page"
)
@pytest.mark.parametrize(("example", "most"), [("tanker", 11), ("bulk-carrier", 10)])
def test_the_clients_part_is_short_and_the_answer_is_on_page_1(example, most):
    if example == "tanker":
        ship = "form_factor = 0.2\nshaft_efficiency = 0.99\nsea_margin_percent = 15"
        path = edited("tanker", "form_factor = 0.2", ship, more=ENGINE + TITLE_BLOCK)
        page, answers = report(path, "--primary", "ittc2021"), ["the ship takes"]
    else:
        page = report("--example", example, "--methods", EXAMPLES / example / "house.toml")
        answers = ["13.88", "15.29", "The total saving is 6.6"]
    options = ["--headless", "--disable-gpu", "--no-pdf-header-footer", "--no-first-run"]
    options += [
        f"--disable-{x}" for x in ("background-networking", "component-update", "sync", "quic")
    ]
    options += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    files = [f"--user-data-dir={Path('profile').resolve()}", "--print-to-pdf=report.pdf"]
    address = Path("report.html").resolve().as_uri()
    subprocess.run(
        ["chromium", *options, *files, address], check=True, capture_output=True, timeout=120
    )
    subprocess.run(["pdftotext", "-layout", "-enc", "UTF-8", "report.pdf"], check=True)
    sheets = [" ".join(x.split()) for x in Path("report.txt").read_text("utf-8").split("\f")[:-1]]
    assert next(i for i, x in enumerate(sheets) if x.startswith("Appendix A")) <= most
    assert [x for x in answers if x not in sheets[0]] == []
    for i, sheet in enumerate(sheets, 1):
        assert sheet.endswith(f"Page {i} of {len(sheets)}")
    for table in (x for x in page.tables if x.caption):
        (sheet,) = (
            x
            for x in sheets
            if table.caption.partition(" ")[2].split()[0] in re.findall(r"Table (\d+\.)", x)
        )
        assert all(x in sheet for x in table[-1] if value(x) is not None and "^" not in x)


@pytest.mark.usefixtures("_unprinted_plots")
def test_a_table_too_long_for_a_page_is_continued():
    wakescale.report(FULL.campaign(FULL.evenly(60)), "report.html", only=["ittc1978"])
    tables = Page("report.html").tables
    first = next(i for i, x in enumerate(tables) if "bare: resistance." in x.caption)
    assert [len(x) for x in tables[first : first + 2]] == [31, 31]
    assert ", continued. bare: resistance" in tables[first + 1].caption


def test_the_same_input_gives_the_same_bytes(monkeypatch):
    for folder in ("here", "there"):
        path = edited("kcs-pss", name=f"{folder}/case.toml").resolve()
        monkeypatch.setenv("PYTHONHASHSEED", str(len(folder)))
        assert (
            run_process("report", path, "--samples", 200, "--output", f"{folder}.html").returncode
            == 0
        )
    assert Path("here.html").read_bytes() == Path("there.html").read_bytes()


def test_the_workbook_holds_the_jsons_numbers():
    book, document = (
        report("--example", "tanker", output="report.xlsx"),
        run_json("compare", "--example", "tanker"),
    )
    assert book.sheetnames[0] == "Summary"
    assert book.sheetnames[-5:] == ["bare", "stator", "duct", "Inputs", "Provenance"]
    assert all(sheet.freeze_panes for sheet in book)
    headings, *rows = list(book["duct"].values)[1:]
    points = [
        x
        for result in document["results"]
        if result["configuration"] == "duct"
        for x in result["points"]
    ]
    for heading, key in (
        ("Delivered power [kW]", "delivered_power_kw"),
        ("Saving [%]", "saving_percent"),
    ):
        assert [row[headings.index(heading)] for row in rows] == pytest.approx(
            [x[key] for x in points], rel=1e-14
        )
    power = find(document, "duct", "ittc2021")["points"][5]["delivered_power_kw"]
    (cell,) = (x for row in book["Summary"] for x in row if x.value == pytest.approx(power))
    assert cell.number_format == "#,##0"


@pytest.mark.usefixtures("_unprinted_plots")
def test_the_workbook_has_the_pages_tables_and_the_plots_colours():
    path = edited("tanker", more=ENGINE)
    page, book = report(path), report(path, output="report.xlsx")
    rows = [[x for x in row if x not in (None, "")] for sheet in book for row in sheet.values]
    rows = iter(rows)
    for table in (x for x in page.tables if x.caption):
        caption = table.caption.split(" ", 2)[2].replace("_", "").replace("\u00a0", " ")
        caption = re.sub(r"\^\((.*?)\)", r"\1", caption)
        assert [caption] in rows  # and reads on from there
        for shown in (x for x in table if any(value(y) is not None for y in x) and x[0] != "Curve"):
            numbers = [x for x in shown if value(x) is not None]
            cells = next(y for x in rows if (y := [z for z in x if not isinstance(z, str)]))
            for text, cell in zip(numbers, cells, strict=True):
                step = 1e-5 * abs(cell) if "^" in text else 10.0 ** -len(text.partition(".")[2])
                assert cell == pytest.approx(value(text), abs=0.501 * step)
    lines = wakescale.figures(wakescale.load_case(path))["power-stator"].axes[0].lines
    colours = {x.get_label(): to_hex(x.get_color())[1:].upper() for x in lines}
    seen = []
    with zipfile.ZipFile("report.xlsx") as archive:
        for name in (x for x in archive.namelist() if x.startswith("xl/charts/chart")):
            for series in re.findall("<c:ser>.*?</c:ser>", archive.read(name).decode()):
                configuration, method = re.search("<c:v>(.*?), (.*?)<", series).groups()
                seen.append(method)
                wanted = colours["bare" if configuration == "bare" else method]
                assert set(re.findall('srgbClr val="(.*?)"', series)) == {wanted}
    assert len(seen) == 2 * (6 + 4) + 2


def test_a_name_stays_text_in_the_page():
    path = nasty_case()
    words = '</style><b>K_T" x^2 \\'
    keys = ("title", "client", "organisation", "number", "date", "author")
    write(
        path, path.read_text("utf-8") + "[report]\n" + "".join(f"{x} = '{words}'\n" for x in keys)
    )
    page = report(path)
    assert not {"script", "b"} & set(page.tags)
    assert page.text.count(words) == len(keys) + 1  # and in the window's title
    assert re.search(r'@bottom-left { content: "[\w\\ /]*"; font', page.source)
    assert f"{NASTY} (PSS): delivered power and propeller speed" in page.text
    assert " _hidden" in page.text


def test_a_name_stays_text_in_the_workbook():
    cells = [
        cell
        for sheet in report(nasty_case(), output="report.xlsx")
        if sheet.title != "Check"
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert NASTY in [cell.value for cell in cells]


def test_plots_as_files():
    for form, start in (("png", b"\x89PNG"), ("svg", b"<?xml")):
        assert run("report", nasty_case(), "--plots", form, "--plot-format", form).exit_code == 0
        files = list(Path(form).iterdir())
        assert len(files) == 10
        assert all(x.read_bytes().startswith(start) for x in files)


def test_figures_show_the_results_and_keep_each_methods_style():
    case = wakescale.load_case(edited("tanker", "form_factor = 0.2", 'form_factor = "prohaska"'))
    figures, study = wakescale.figures(case), wakescale.compare(case)
    assert {
        "power-duct",
        "axial-factor-duct",
        "open-water-bare",
        "self-propulsion",
        "prohaska-bare",
        "load-variation-bare",
    } < set(figures)
    assert all(isinstance(x, Figure) for x in figures.values())
    assert all(
        "[" in axes.get_xlabel() and "[" in axes.get_ylabel()
        for x in figures.values()
        for axes in x.axes
    )
    lines = [
        (name, line)
        for name, x in figures.items()
        for line in x.axes[0].lines
        if line.get_label() == "ittc2021"
    ]
    assert len({(line.get_color(), line.get_marker()) for _, line in lines}) == 1
    result = study.result("duct", "ittc2021")
    np.testing.assert_array_equal(dict(lines)["saving-duct"].get_ydata(), result["saving_percent"])
    assert dict(lines)["axial-factor-duct"].get_xydata().tolist() == [[0.8, result["w_ship"][5]]]
    curve = figures["axial-factor-duct"].axes[1].lines[0]
    assert np.interp(0.8, *curve.get_data()) == pytest.approx(result["saving_percent"][5])


def test_one_speed_gets_no_curves_over_speed():
    figures = wakescale.figures(wakescale.load_example("kcs-pss"))
    assert not any("[kn]" in axes.get_xlabel() for x in figures.values() for axes in x.axes)
    assert len(figures) == 4


@pytest.mark.parametrize("output", ["report.html", "report.xlsx"])
def test_a_report_shows_what_failed(output):
    made = report(edited("kcs-pss", "34.11", "134.11", "35.04", "135.04"), output=output, status=1)
    text = made.client if output.endswith("html") else str(list(made["Summary"].values))
    assert "outside the open-water table" in text
    assert "Check the" not in text


@pytest.mark.parametrize("output", ["report.html", "report.xlsx"])
def test_a_method_that_crashes_costs_its_own_entry(output):
    plugin = write(
        "crash.py",
        "from wakescale.plugin import WakeMethod, hookimpl\n@hookimpl\n"
        "def wakescale_wake_methods():\n"
        "    return [WakeMethod(name='crash', source='A test', compute=lambda x: 1 / 0)]",
    )
    options = [edited("kcs-pss", more=ENGINE), "--plugin", plugin, "--method", "crash"]
    for more, has_power in (([], False), (["--method", "ittc1978"], True)):
        made = report(*options, *more, output=output, status=1)
        text = made.client if output.endswith("html") else str(list(made["Summary"].values))
        assert "Failed crash for stator" in text
        assert ("the ship takes" in text) == has_power


def test_a_comparison_is_a_table_in_a_notebook():
    html = wakescale.compare(wakescale.load_example("kvlcc2-psd"))._repr_html_()
    assert ["ittc2021", "0.3691", "71.13", "19,790 ± 180", "1.9 ± 1.3"] in Page(
        write("out.html", html)
    ).tables[1]


def test_plots_in_several_threads_leave_the_hosts_settings_alone():
    import matplotlib

    case = wakescale.load_example("kcs")

    def draw(number):
        wakescale.report(case, f"{number}.html", only="ittc1978")
        return re.findall(r"<svg.*?</svg>", Path(f"{number}.html").read_text("utf-8"), re.S)

    with matplotlib.rc_context({"font.size": 23}):
        before = dict(matplotlib.rcParams)
        with ThreadPoolExecutor(3) as pool:
            pages = list(pool.map(draw, range(3)))
        assert dict(matplotlib.rcParams) == before
    assert pages == [draw(3)] * 3
