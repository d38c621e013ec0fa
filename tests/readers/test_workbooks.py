"""From a workbook to a result: what the screen shows is what counts."""

import shutil

import pytest

import wakescale
from readers.books import ERROR, WRITERS, Formula, Shown
from support import DATA, first, run, with_table, write

RESISTANCE, PROPULSION = (f"configurations.bare.{x}" for x in ("resistance", "propulsion"))
REDUCED_KCS_KW = 26_337  # from a separate implementation, for w = 0.208 and t = 0.147
HEADINGS = ["Vm [m/s]", "RTm [N]"]
every_format = pytest.mark.parametrize("writer", WRITERS)


def case(key, content, more=""):
    """`content` is a workbook's bytes, or a stored workbook's name."""
    if isinstance(content, str):
        shutil.copy(DATA / "workbooks" / content, "runs.xls")
    else:
        write("runs.xls", content)
    return with_table("kcs", key, f'file = "runs.xls"\n{more}')


def power_kw(path):
    return pytest.approx(first(path).points[0]["delivered_power_kw"], abs=0.5)


def forces(path):
    return wakescale.load_case(path).configurations["bare"].resistance.resistance_n.tolist()


def test_percentages_are_divided_by_100_once():
    assert power_kw(case(PROPULSION, "percent.xlsx")) == REDUCED_KCS_KW


@every_format
@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["w [%]", "t [%]"], [Shown(0.208), 14.7]),
        (["w", "t [%]"], [Shown(0.208), Shown(14.7, '0.0"%"')]),
    ],
)
def test_percentages_under_any_heading(writer, headings, cells):
    raw = writer({"Runs": [["Vm [m/s]", *headings, "eta_R"], [2.196, *cells, Shown(1.011)]]})
    assert power_kw(case(PROPULSION, raw)) == REDUCED_KCS_KW


def test_a_hidden_sheet_is_read_only_when_named():
    with pytest.raises(wakescale.InputError, match=r'(?s)sheet "Final".*hidden sheet "First try"'):
        forces(case(RESISTANCE, "hidden-sheet.xlsx"))
    assert forces(case(RESISTANCE, "hidden-sheet.xlsx", 'sheet = "First try"')) == [83.1]


@every_format
def test_a_hidden_sheet_is_no_rival_and_a_hidden_row_gives_a_note(writer):
    sheets = {"Old": [HEADINGS, [2.196, 83.1]], "Runs": [HEADINGS, [2.196, 80.94]]}
    path = case(RESISTANCE, writer(sheets, ["Old"], [2]))
    assert forces(path) == [80.94]
    assert "row 2 is hidden" in run("compare", path, "--method", "ittc1978").stderr


def test_an_uncalculated_formula_is_refused_by_its_cell():
    outcome = run("compare", case(PROPULSION, "uncalculated.xlsx"))
    assert outcome.exit_code == 2
    for words in ('row 2, column E ("FD [N]")', "no spreadsheet has calculated", "recalculate"):
        assert words in outcome.stderr


@every_format
@pytest.mark.parametrize(("bad", "words"), [(ERROR, "#DIV/0!"), (Formula(), "formula")])
@pytest.mark.parametrize("row", [3, 4])
def test_a_row_of_errors_or_formulas_never_vanishes(writer, bad, words, row):
    rows = [HEADINGS, [2.1, 73.0], [2.196, 80.94]]
    rows.insert(row - 1, [bad, bad])
    raw = writer({"Runs": rows})
    with pytest.raises(wakescale.InputError, match=f"row {row}, column A.*{words}"):
        forces(case(RESISTANCE, raw))
    assert forces(case(RESISTANCE, raw, f"skip_rows = [{row}]")) == [73, 80.94]


@every_format
def test_faults_in_an_unused_column_do_no_harm(writer):
    raw = writer({"Runs": [[*HEADINGS, "check", "sum"], [2.196, 80.94, ERROR, Formula()]]})
    assert forces(case(RESISTANCE, raw)) == [80.94]


def test_an_xls_file_that_is_a_web_page():
    page = b"<table><tr><th>Vm [m/s]<th>RTm [N]<tr><td>2,196<td>80,94</table>"
    assert forces(case(RESISTANCE, page)) == [80.94]
    with pytest.raises(wakescale.InputError, match="really a web page"):
        forces(case(RESISTANCE, page, 'sheet = "Runs"'))
