"""Every workbook format gives its cells as they look on the screen."""

import struct

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readers import books
from readers.books import ERROR, WRITERS, Formula, Shown, rewritten
from support import DATA
from wakescale import InputError
from wakescale.readers.tables.formats.sheet import is_percent
from wakescale.readers.tables.grid import UNCALCULATED, Percent
from wakescale.readers.tables.workbook import is_workbook, workbook_grids

ROWS = [["V [m/s]", "R [N]"], [0.95, 22.5], [1.25, 38]]
every_format = pytest.mark.parametrize("writer", WRITERS)


def only_grid(raw, sheet=None):
    assert is_workbook(raw)
    (grid,) = workbook_grids(raw, "runs.xls", sheet)
    return grid


def shown(raw, sheet=None):
    """The rows that hold anything, with percentages as text."""
    rows = [row for row in only_grid(raw, sheet).rows if set(row) - {""}]
    return [[f"{x:.1%}" if isinstance(x, Percent) else x for x in row] for row in rows]


@every_format
def test_percentages_errors_and_uncalculated_formulas(writer):
    rows = [[Shown(0.208), Shown(20.8, '0.0"%"')], [ERROR, ERROR], [Formula(), 0]]
    assert shown(writer({"Runs": rows})) == [["20.8%", 20.8], [ERROR, ERROR], [UNCALCULATED, 0]]


@every_format
def test_a_hidden_sheet_is_given_only_by_name(writer):
    raw = writer({"Old": [["old", 1]], "Runs": ROWS}, ["Old"], [2])
    grid = only_grid(raw)
    assert (grid.sheet, grid.rows, grid.hidden_sheets) == ("Runs", ROWS, ("Old",))
    assert [x for x in grid.numbers if x in grid.hidden_rows] == [2]
    assert shown(raw, " old") == [["old", 1]]


def test_a_workbook_whose_sheets_are_all_hidden():
    raw = rewritten(
        books.xlsx({"Runs": ROWS}), "workbook.xml", "<sheet ", '<sheet state="veryHidden" '
    )
    with pytest.raises(InputError, match=r"all its sheets are hidden.*Runs"):
        only_grid(raw)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_a_workbook_that_a_spreadsheet_has_saved(ending):
    raw = (DATA / "workbooks" / f"screen.{ending}").read_bytes()
    assert shown(raw)[1:] == [
        [2, "21.0%", "14.7%", 1.011],
        ["#DIV/0!", "#N/A", "#DIV/0!", "#VALUE!"],
        [2.196, "20.8%", "0.0%", 1.011],
    ]
    assert (only_grid(raw).hidden_rows, only_grid(raw).hidden_sheets) == ({4}, ("First try",))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        *((x, True) for x in ("0%", "0.00 %", "[Red]0.0%;-0.0%", '"w = "0%', r"0.0\ %")),
        *((x, False) for x in ("General", '0" %"', r"0\%", "0_%", "[$%-409]0")),
    ],
)
def test_which_formats_multiply_by_100(code, expected):
    assert is_percent(code) == expected


@pytest.mark.parametrize("writer", [books.xlsx, books.xlsb])
def test_a_zero_is_believed_where_the_same_formula_has_other_results(writer):
    rows = [[Formula("C1*2"), Formula("C1*3")], [Formula("C2*2", 4.0), 5]]
    assert shown(writer({"Runs": rows})) == [[0, UNCALCULATED], [4, 5]]


def test_another_formulas_result_does_not_vouch_for_a_zero():
    rows = [[Formula("3*9.8", 29.4)], [Formula("4*9.8")]]
    assert shown(books.xlsx({"Runs": rows})) == [[29.4], [UNCALCULATED]]


def test_an_xls_formula_whose_placeholder_is_zero():
    raw, empty = books.xls({"Runs": [[1, Formula()]]}), struct.pack("<Q", 0xFFFF000000000003)
    assert raw.count(empty) == 1
    assert shown(raw.replace(empty, bytes(8))) == [[1, UNCALCULATED]]
    assert shown(raw.replace(empty, struct.pack("<d", 29.4))) == [[1, 29.4]]


def test_a_formula_without_a_stored_result():
    book = openpyxl.Workbook()
    book.active.append([1, "=3*9.8"])
    assert shown(books.saved(book.save)) == [[1, UNCALCULATED]]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("worksheets/", 'ref="A1:B3"', 'ref="A1"'),
        ("worksheets/", ' r="\\w+"', ""),
        ("worksheets/", '(<row r="2".*?</row>)(<row r="3".*?</row>)', r"\2\1"),
        ("worksheets/", "<sheetView ", '<sheetView synchVertical="1" '),
        ("worksheets/", "</sheetData>", '<row r="1048576"><c r="XFD1048576" s="0"/></row>\\g<0>'),
        ("styles", '<color theme="1"/>', '<color rgb="red"/>'),
        ("workbook.xml", "windowWidth", "WindowWidth"),
        ("workbook.xml.rels", 'Target="worksheets/s', 'Target="/xl/worksheets/S'),
        ("core.xml", r"\d{4}-\d\d-\d\dT", "yesterday"),
        ("sharedStrings", r"R \[N\]", "R [N]_x000D_"),
    ],
)
def test_flaws_of_other_programs_that_leave_the_cells_whole(part, old, new):
    assert shown(rewritten(books.xlsx({"Runs": ROWS}), part, old, new)) == ROWS


def test_a_bad_value_a_date_or_a_truth_value_is_text():
    raw = books.xlsx({"Runs": [[7, Shown(45000, "dd.mm.yy"), Shown(0.5, "mm:ss.0"), True, 2]]})
    ((*texts, last),) = shown(rewritten(raw, "worksheets/", "<v>7</v>", "<v>NaN</v>"))
    assert (texts, last) == (["NaN", "2023-03-15", "12:00", "True"], 2)


def test_an_xls_file_whose_formats_cannot_be_read_gives_a_note():
    font, palette = (struct.pack("<HH", kind, 21) for kind in (0x31, 0x92))
    grid = only_grid(books.xls({"Runs": ROWS}).replace(font, palette, 1))
    assert grid.rows == ROWS
    assert "formats in runs.xls cannot be read" in grid.remarks[0].cause


def test_a_stray_cell_far_away_in_an_xlsb_file_is_refused():
    parts = books.unzipped(books.xlsb({"Runs": ROWS}))
    sheet = parts[name := "xl/worksheets/sheet0.bin"]
    sheet = sheet.replace(struct.pack("<IIH", 2, 0, 300), struct.pack("<IIH", 900_000, 0, 300))
    sheet = sheet.replace(struct.pack("<IId", 1, 0, 38), struct.pack("<IId", 16_000, 0, 38))
    with pytest.raises(InputError, match="20,000,000 cells"):
        only_grid(books.zipped(parts | {name: sheet}))


PARTS = [
    books.unzipped(x({"Runs": [*ROWS, [Shown(0.2), ERROR]]})) for x in WRITERS if x != books.xls
]


@settings(max_examples=200)
@given(st.data())
def test_damage_inside_a_part_gives_cells_or_a_message(data):
    parts = PARTS[data.draw(st.integers(0, len(PARTS) - 1))]
    name = data.draw(st.sampled_from([x for x in parts if "sheet" in x or "content" in x]))
    at = data.draw(st.integers(0, len(parts[name])))
    spoilt = parts[name][:at] + data.draw(st.binary(max_size=2)) + parts[name][at + 1 :]
    try:
        grids = list(workbook_grids(books.zipped(parts | {name: spoilt}), "runs", None))
        is_valid = all(
            isinstance(x, str | float) for grid in grids for row in grid.rows for x in row
        )
    except InputError as error:
        is_valid = error.file == "runs" and error.remedy
    assert is_valid


PAGE = """<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head>
<meta http-equiv=Content-Type content="text/html; charset=windows-1251"><style>td {}</style></head>
<TABLE><tr><th rowspan=2>Опыт<th colspan="2">Model &amp; ship
<tr><th>V<br>[m/s]<th>w&nbsp;[%]
<tr><td>1<td x:num="0.9504">0,95<td>20,8 %</TABLE>
<table><td x:num="45000">15.03.2023<td>#N/A<td>1.25"""


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_a_web_page_under_the_name_xls(encoding):
    assert shown(PAGE.encode(encoding)) == [
        ["Опыт", "Model & ship"],
        ["", "V [m/s]", "w [%]"],
        ["1", 0.9504, "20.8%"],
        ["15.03.2023", "#N/A", "1.25"],
    ]
    assert only_grid(PAGE.encode(encoding)).numbers[-1] == 4


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'<html><frameset><frame src="runs_files/sheet001.htm">', "web page .HTML. that holds no"),
        (
            b'<?xml version="1.0"?>\n'
            b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Table>',
            "XML Spreadsheet 2003",
        ),
        (b"MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=x", "web archive"),
        (b'<?xml version="1.0"?><office:document xmlns:office="x">', "flat OpenDocument"),
        (books.zipped({"runs.csv": "1,2"}), "a zip file, but not a workbook"),
    ],
)
def test_what_only_looks_like_a_workbook_is_named(content, words):
    with pytest.raises(InputError, match=words):
        only_grid(content)


@pytest.mark.parametrize("text", ["<Run 7>\nV [m/s],R [N]\n1,2", "<html><pre>\nV R\n1 2\n</pre>"])
def test_text_that_starts_with_a_bracket_stays_text(text):
    assert not is_workbook(text.encode())
