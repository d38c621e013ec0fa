import math
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

import wakescale
from support import NASTY, edited, find, run, run_json, run_process, write


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.tables, self.text, self.links, self.ids = [], [], [], [], []
        self._cell = None
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key.endswith(("src", "href"))]
        self.ids += [value for key, value in attributes if key == "id"]
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self._cell = []

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[-1][-1].append(" ".join(self._cell))
            self._cell = None

    def handle_data(self, data):
        self.text.append(data)
        if self._cell is not None:
            self._cell.append(data)


def report(*arguments, output="report.html"):
    outcome = run("report", *arguments, "--output", output)
    assert outcome.exit_code == 0, outcome.stderr
    return Page(output) if output.endswith("html") else openpyxl.load_workbook(output)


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


def test_the_page_opens_with_the_jsons_numbers():
    options = ("--example", "tanker", "--speed", 15.3, "--samples", 500)
    page, document = report(*options), run_json("uncertainty", *options)
    for table, name in zip(page.tables, ("stator", "duct"), strict=False):
        results = [x for x in document["results"] if x["configuration"] == name and x["points"]]
        for row, result in zip(table[1:], results, strict=True):
            (point,), cells = result["points"], []
            for key, form in (
                ("rpm", ".2f"),
                ("delivered_power_kw", ",.0f"),
                ("saving_percent", ".2f"),
            ):
                cells += [
                    format(point[key], form),
                    " to ".join(format(x, form) for x in point[f"{key}_interval"]),
                ]
            assert row == [result["method"], f"{point['w_ship']:.4f}", *cells]
    text = " ".join(page.text)
    wanted = [
        "Skipped ittc1999-a",
        "Constructed, not measured",
        "illustrative",
        document["provenance"]["inputs"][0]["sha256"],
    ]
    assert [x for x in wanted if x not in text] == []
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert len(page.ids) == len(set(page.ids))


def test_the_calculation_sheet_can_be_followed_with_a_calculator():
    page = report("--example", "kcs")
    ship = {
        key: float(x)
        for key, x in zip(*next(x for x in page.tables if x[0][0] == "λ"), strict=True)
    }
    steps = (
        row for table in page.tables if table[0][1:3] == ["formula", "source"] for row in table[1:]
    )
    v = {row[1].split(" = ")[0]: float(row[3]) for row in steps}
    curves = dict(next(x for x in page.tables if x[0][0] == "Open water")[1:])

    def curve(name, j):
        terms = re.findall(r"[-+]?\d\.\d+", curves[name].replace("− ", "-"))
        return sum(float(term) * j**order for order, term in enumerate(terms))

    d, k = ship["D [m]"], 1 + v["k"]
    by_hand = {
        "C_FM": 0.075 / (math.log10(v["V_M"] * ship["L [m]"] / ship["λ"] / v["ν_M"]) - 2) ** 2,
        "C_TS": k * v["C_FS"] + v["ΔC_F"] + v["C_A"] + v["C_R"],
        "K_TM": curve("K_T(J)", v["J_M"]),
        "w_M": 1 - v["J_M"] * v["n_M"] * d / ship["λ"] / v["V_M"],
        "t": (v["T_M"] + v["F"] - v["R_C"]) / v["T_M"],
        "w_S": v["t"] + 0.04 + (v["w_M"] - v["t"] - 0.04) * v["r"],
        "K_T/J²": curve("K_TS(J)", v["J_S"]) / v["J_S"] ** 2,
        "n": 60 * (1 - v["w_S"]) * v["V_S"] / (v["J_S"] * d),
        "P_D": 2e-3
        * math.pi
        * v["ρ_S"]
        * d**5
        * (v["n"] / 60) ** 3
        * curve("K_QS(J)", v["J_S"])
        / v["η_R"],
    }
    assert {key: v[key] for key in by_hand} == pytest.approx(by_hand, rel=3e-5)  # from six figures
    assert v["P_D"] == pytest.approx(26370.9, rel=1e-4)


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
    assert book.sheetnames == ["Summary", "bare", "stator", "duct", "Inputs", "Provenance"]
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
    row = next(
        x for x in book["Summary"].iter_rows() if (x[0].value, x[2].value) == ("duct", "ittc2021")
    )
    assert row[6].value == pytest.approx(
        find(document, "duct", "ittc2021")["points"][5]["delivered_power_kw"]
    )
    assert row[6].number_format == "#,##0"
    with zipfile.ZipFile("report.xlsx") as archive:
        assert "duct!$E$3:$E$13" in archive.read("xl/charts/chart1.xml").decode()


def test_a_name_stays_text_in_the_page():
    page = report(nasty_case())
    assert "script" not in page.tags
    assert f"{NASTY} (PSS): power and rpm" in page.text
    assert " _hidden" in page.text


def test_a_name_stays_text_in_the_workbook():
    cells = [
        cell
        for sheet in report(nasty_case(), output="report.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert NASTY in [cell.value for cell in cells]


def test_plots_as_files():
    for form, start in (("png", b"\x89PNG"), ("svg", b"<?xml")):
        assert run("report", nasty_case(), "--plots", form, "--plot-format", form).exit_code == 0
        files = list(Path(form).iterdir())
        assert len(files) == 9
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
    assert not any("speed [kn]" in axes.get_xlabel() for x in figures.values() for axes in x.axes)
    assert len(figures) == 4


@pytest.mark.parametrize("output", ["report.html", "report.xlsx"])
def test_a_report_shows_what_failed(output):
    outcome = run(
        "report", edited("kcs-pss", "34.11", "134.11", "35.04", "135.04"), "--output", output
    )
    assert outcome.exit_code == 1
    if output.endswith("html"):
        text = " ".join(Page(output).text)
    else:
        text = str(list(openpyxl.load_workbook(output)["Summary"].values))
    assert "outside the open-water table" in text


def test_a_comparison_is_a_table_in_a_notebook():
    html = wakescale.compare(wakescale.load_example("kvlcc2-psd"))._repr_html_()
    assert ["ittc2021", "0.3716", "72.34", "21,181", "1.84"] in Page(
        write("out.html", html)
    ).tables[1]
