"""Following a refusal's advice once gives the clean numbers."""

import shutil

import pytest

from readers.books import xlsx
from readers.clean import (
    OPEN_WATER,
    RESISTANCE,
    advice_in,
    assert_clean,
    case_with,
    columns,
    read_with_advice,
    refusal,
    text,
)
from readers.generated import generated_case
from support import DATA, with_table, write

STATOR = "configurations.stator.resistance"
V, R = columns(RESISTANCE)


def rows(key, headings=("V [m/s]", "R [N]")):
    return [list(headings), *columns(key).T.tolist()]


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("kind", [OPEN_WATER, "resistance", "propulsion"])
def test_over_generated_headings_and_layouts(kind, seed):
    assert_clean(read_with_advice(generated_case(seed, kind)))


def test_the_generated_files_need_every_kind_of_advice():
    cases = (generated_case(seed, "resistance") for seed in range(1, 6))
    assert {key for x in cases for key in advice_in(refusal(x))[1]} == {
        "sheet",
        "range",
        "columns",
        "skip_rows",
    }


def test_the_advice_for_a_workbook_is_for_its_visible_sheet():
    shutil.copy(DATA / "workbooks" / "hidden-sheet.xlsx", ".")
    case = read_with_advice(with_table("kcs", RESISTANCE, 'file = "hidden-sheet.xlsx"'))
    assert case.configurations["bare"].resistance.resistance_n.tolist() == [80.94]


@pytest.mark.parametrize(
    "keys",
    [
        {"sheet": "Bare hul"},
        {"sheet": "Cover"},
        {"sheet": "Bare hull", "range": "A2:B12"},
        {"sheet": "Bare hull", "range": "A1:A12"},
        {"sheet": "Bare hull", "columns": {"Drag cel [N]": "resistance"}},
    ],
    ids=str,
)
def test_advice_replaces_a_key_with_a_typing_error(keys):
    sheets = {"Cover": [["Report"]], "With stator": rows(STATOR), "Bare hull": rows(RESISTANCE)}
    write("runs.xlsx", xlsx(sheets))
    assert_clean(read_with_advice(case_with({RESISTANCE: {"file": "runs.xlsx", **keys}})))


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        (["V [m/s]", "Side force [N]"], "no column is headed resistance"),
        (["V [m/s]", "Residuary resistance [N]"], "no column is headed resistance"),
        (["Wind speed [m/s]", "R [N]"], "no column is headed speed"),
        (["V [m/s]", "R [oz]"], '"oz" is not a unit'),
        (["V [m/s]", "Gauge 1 [N]", "Gauge 2 [N]"], 'Either "Gauge 1 [N]" or "Gauge 2 [N]"'),
    ],
)
def test_where_no_line_would_do_the_message_says_what_is_missing(headings, words):
    content = text(headings, [V, R, 1.02 * R][: len(headings)])
    message = refusal(case_with({RESISTANCE: {"data": content}}))
    assert words in message
    assert not advice_in(message)


def test_two_configurations_that_get_one_table_by_accident_give_a_note():
    unknown = rows(STATOR, ["Carriage [m/s]", "Drag cell [N]"])
    write("runs.xlsx", xlsx({"Monday": rows(RESISTANCE), "Tuesday": unknown}))
    tables = {key: {"file": "runs.xlsx"} for key in (RESISTANCE, STATOR)}
    (note,) = read_with_advice(case_with(tables)).remarks
    assert note.startswith(STATOR)
    assert 'sheet "Tuesday"' in note
    write("runs.xlsx", xlsx({"Monday": rows(RESISTANCE)}))
    assert not read_with_advice(case_with(tables)).remarks
