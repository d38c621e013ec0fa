"""The kinds of layout that the reader takes, and those that it refuses."""

import io
import re
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

import wakescale
from support import DATA, edited, first, with_table, write
from wakescale.readers.tables import Options, layouts, parse_table
from wakescale.readers.tables.table import Origin

CLEAN = "speed [m/s],resistance [N]\n0.95,22.5\n1.25,38\n1.5,55.25\n"
ROWS = [["speed [m/s]", "resistance [N]"], [0.95, 22.5], [1.25, 38], [1.5, 55.25]]
BODY = CLEAN.split("\n", 1)[1]


def read(content, layout=layouts.RESISTANCE, **options):
    raw = content if isinstance(content, bytes) else content.encode()
    return parse_table(raw, Origin("test", "runs", False), layout, Options(**options), []).values


def assert_clean(values):
    assert {key: x.tolist() for key, x in values.items()} == {
        "speed": pytest.approx([0.95, 1.25, 1.5]),
        "resistance": pytest.approx([22.5, 38, 55.25]),
    }


def xlsx(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def xls(rows):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Runs")
    for i, row in enumerate(rows):
        for k, cell in enumerate(row):
            sheet.write(i + 2, k + 1, cell)
    book.save(stream)
    return stream.getvalue()


def ods(rows, gap=1):
    book, sheet, stream = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="Runs"),
        io.BytesIO(),
    )
    sheet.addElement(table.TableRow(numberrowsrepeated=gap))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            kind = (
                {"valuetype": "string"}
                if isinstance(value, str)
                else {"valuetype": "float", "value": value}
            )
            line.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.save(stream)
    return stream.getvalue()


ORDINARY = {
    **{
        code: CLEAN.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "japanese": f"抵抗試験 水温15℃\n{CLEAN}備考：良好".encode("cp932"),
    "korean": f"저항 시험\n{CLEAN}\n비고 없음".encode("cp949"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", ";;\r\n"),
    "tabs with decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": 'V (m/s),RT (N)\n"0,95","22,5"\n"1,25",38\n"1,5","55,25"',
    "spaces": CLEAN.replace(",", "   "),
    "spaces and phrases": "Model speed (m/s) Total resistance (N)\n" + BODY.replace(",", " "),
    "spaces and unknown phrases": "Run no  Vm [m/s]  RTm [N]\n1 0.95 22.5\n2 1.25 38\n3 1.5 55.25",
    "aligning tabs": "Vm [m/s]\t\tRTm [N]\n" + BODY.replace(",", "\t"),
    "commented header": "# a test\n# Vm RTm\n# m/s N\n" + BODY.replace(",", " "),
    "markdown": "| V [m/s] | R [N] |\n|---|---|\n| 0.95 | 22.5 |\n| 1.25 | 38 |\n| 1.5 | 55.25 |",
    "tecplot": 'TITLE = "a"\nVARIABLES = "V [m/s]",\n"RT [N]"\nZONE T="b", I=3\nF=POINT\n'
    + BODY.replace(",", " "),
    "row of units": "VM,rtm\n\nm/s,(N)\n" + BODY,
    "units after the name": "speed_m_s,resistance in N\n" + BODY,
    "heading on two lines": '"speed\n[m/s]","resistance\n[N]"\n' + BODY,
    "stray quote in the title": f'"Hull 5\n{CLEAN}the 8" sensor',
    "titles and remarks": (
        f"Resistance test\nSpeed,1.5\n\n{CLEAN}Remark: calm, no waves\n\nWater temperature,15"
    ),
    "empty rows and columns": ",V [m/s],,R [N]\n,0.95,,22.5\n,,,\n,1.25,,38\n\n,1.5,,55.25",
    "extra columns": (
        "#,R [N],t [s],T [m],V [m/s],note\n"
        "#1,22.5,9,1,0.95,ok\n#2,38,,1,1.25,\n#3,55.25,x,1,1.5,redo"
    ),
    "one quantity in two units": (
        "V [m/s],R [kN],R [N]\n0.95,0.0225,22.5\n1.25,0.038,38\n1.5,0.0553,55.25"
    ),
    "thousands": "V [m/s]\tR [gf]\n0.95\t2,294.3615\n1.25\t3,874.9216\n1.5\t5,633.932",
    "odd digits": "V [m/s],R [N]\n０．９５,2.25D+01\n+1.25,38.\n1.5,5525e-2",
    "another table below": f"{CLEAN}\nJ,KT,10KQ\n0.1,0.3,0.4\n0.2,0.2,0.3",
    "an unknown table below": f"{CLEAN}\nsinkage,trim\n0.1,0.3\n0.2,0.2",
    "another table above": f"J,KT,10KQ\n0.1,0.3,0.4\n{CLEAN}",
    "another table beside": (
        "V [m/s],n [1/s],,V [m/s],R [N]\n1,7,,0.95,22.5\n,,,1.25,38\n,,,1.5,55.25"
    ),
    "xlsx": xlsx(Cover=[["Report", 7]], Runs=[["Title"], [], *([None, *row] for row in ROWS)]),
    "numbers stored as text": xlsx(Runs=[[str(x).replace(".", ",") for x in row] for row in ROWS]),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_file_gives_the_clean_files_values(name):
    assert_clean(read(ORDINARY[name]))


@pytest.mark.parametrize(
    ("heading", "quantity", "si"),
    [
        ("Vm [kn]", "speed", 1852 / 3600),
        ("T [kN]", "thrust", 1e3),
        ("t [KGF]", "thrust", 9.80665),
        ("Tm (lbf)", "thrust", 4.4482216152605),
        ("N [rpm]", "rate", 1 / 60),
        ("RPM", "rate", 1 / 60),
        ("nm [Hz]", "rate", 1),
        ("n [s⁻¹]", "rate", 1),
        ("Qm [N·cm]", "torque", 0.01),
        ("Q [kgf cm]", "torque", 0.0980665),
        ("SFC [N]", "tow_force", 1),
        ("T [°C]", "temperature", 1),
        ("temp [°F]", "temperature", -15),
    ],
)
def test_symbols_and_units(heading, quantity, si):
    others = {
        "speed": "V [m/s]",
        "rate": "n [1/s]",
        "thrust": "T [N]",
        "torque": "Q [Nm]",
        "tow_force": "FD [N]",
    }
    headings = {**others, quantity: heading}
    reading = 5 if "°F" in heading else 1
    values = read(
        ",".join(headings.values()) + "\n" + ",".join([str(reading)] * len(headings)),
        layouts.PROPULSION,
    )
    assert values[quantity] == pytest.approx(si)


def test_t_is_the_thrust_deduction_without_a_unit():
    values = read("Vs [kn],W,T,η_R,t [°C]\n15,0.4,0.2,1.01,17", layouts.PROPULSION)
    assert (values["thrust_deduction"], values["eta_r"], values["temperature"]) == (0.2, 1.01, 17)


def test_metric_horsepower():
    values = read("VS [kn],PD [PS],N [rpm]\n15,1000,70", layouts.FULL_SCALE)
    assert values["delivered_power"] == pytest.approx(735498.75)


@pytest.mark.parametrize(
    "bad", ["", "n/a", "NaN", "inf", "#DIV/0!", "1.2.3", "l.25", "1.25 N", "-", "failed", "1e999"]
)
@pytest.mark.parametrize("row", [1, 2, 3])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("form", [",", " ", "xlsx"])
def test_a_bad_cell_is_never_a_dropped_row(bad, row, column, form):
    rows = [list(x) for x in ROWS]
    rows[row][column] = bad
    content = xlsx(Runs=rows) if form == "xlsx" else "\n".join(form.join(map(str, x)) for x in rows)
    with pytest.raises(
        wakescale.InputError, match=rf"(?s)(row|line) {row + 1}\b.*skip_rows = \[{row + 1}\]"
    ):
        read(content)


@pytest.mark.parametrize("bad", ["#DIV/0!", "#N/A", "=1/0"])
@pytest.mark.parametrize("row", [2, 3])
def test_a_row_of_errors_is_not_an_empty_row(bad, row):
    rows = [[bad, bad] if i == row else x for i, x in enumerate(ROWS)]
    with pytest.raises(wakescale.InputError, match=f"row {row + 1}, column A.*is not a number"):
        read(xlsx(Runs=rows))


def test_a_row_of_errors_in_an_xls_file_is_not_an_empty_row():
    raw = (DATA / "errors.xls").read_bytes()
    with pytest.raises(wakescale.InputError, match=r"row 3, column A.*#DIV/0!.*is not a number"):
        read(raw)
    assert_clean(read(raw, skip_rows=frozenset([3])))


@pytest.mark.parametrize(("value", "form"), [(38, "DD.MM.YY"), (True, "General")])
def test_a_date_or_a_truth_value_in_an_xls_file_is_not_a_number(value, form):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Runs", cell_overwrite_ok=True)
    for i, row in enumerate(ROWS):
        for k, cell in enumerate(row):
            sheet.write(i, k, cell)
    sheet.write(2, 1, value, xlwt.easyxf(num_format_str=form))
    book.save(stream)
    with pytest.raises(wakescale.InputError, match=r"row 3, column B.*is not a number"):
        read(stream.getvalue())


def test_a_damaged_xls_file_neither_hangs_nor_exhausts_memory():
    chain = struct.pack("<4i", 1, 2, 3, 4)
    looped = (DATA / "errors.xls").read_bytes().replace(chain, struct.pack("<4i", 1, 2, 3, 0))
    number = struct.pack("<4H", 0x203, 14, 2, 1)  # a record's type and size, a row and a column
    far = xls([[1.23456789], [1]]).replace(number, struct.pack("<4H", 0x203, 14, 65535, 65535))
    for content in (looped, far):
        with pytest.raises(wakescale.InputError, match="workbook cannot be read"):
            read(content)


@pytest.mark.parametrize(
    ("content", "words", "remedy"),
    [
        (
            "speed,resistance [N]\n" + BODY,
            'column A ("speed"): speed has no unit',
            {"columns": {"speed": "speed [m/s]"}},
        ),
        (
            "V [m/s],R [stone]\n" + BODY,
            '"stone" is not a unit',
            {"columns": {"R [stone]": "resistance [N]"}},
        ),
        (
            "V [m/s],Fx [N]\n" + BODY,
            '{ "Fx [N]" = "resistance [N]" }',
            {"columns": {"Fx": "resistance"}},
        ),
        (
            CLEAN.replace("\n", ",R [N]\n", 1).replace("5\n", "5,1\n").replace("38", "38,1"),
            "could each be",
            {"columns": {"column C": "ignore"}},
        ),
        (f"{CLEAN}\n{CLEAN.replace('38', '39')}", 'range = "A1:B4"', {"range": "A1:B4"}),
        (xlsx(Bare=ROWS, Stator=ROWS[:2]), 'sheet = "Bare"', {"sheet": "bare"}),
        (
            CLEAN.replace("1.25", "second day\n1.25"),
            "skip_rows = [3]",
            {"skip_rows": frozenset([3])},
        ),
        (CLEAN.replace("1.25", "V [m/s],R [N]\n1.25"), "repeat", {"skip_rows": frozenset([3])}),
        (CLEAN + "Lost,38.6", "skip_rows = [5]", {"skip_rows": frozenset([5])}),
        ("V [m/s];R [N]\n0.95;22.5\n1,250;38\n1.5;55.25", 'decimal = "."', None),
        ("V [m/s]\tR [N]\n1,250\t38", 'decimal = "."', None),
        ("V [m/s],R [N]\n0,95,22,5", "decimal commas need semicolons", None),
        ("Run no V [m/s] R [N] trim\n1 0.95 22.5 0.1", "4 values under 5 headings", None),
        ("V [m/s],R [N]\n[kn],[N]\n" + BODY, "two units", None),
        ("V [m/s],R [N],temperature\n1,2,15", "temperature has no unit", None),
        (xlsx(Runs=ROWS)[:900], "workbook cannot be read", None),
    ],
)
def test_an_unclear_file_is_refused_until_the_line_is_added(content, words, remedy):
    with pytest.raises(wakescale.InputError, match=re.escape(words)):
        read(content)
    if remedy is not None:
        assert_clean(read(content, **remedy))


@pytest.mark.parametrize(
    "options", [{"skip_rows": frozenset([9])}, {"columns": {"RA": "resistance [N]"}}]
)
def test_an_option_that_matches_nothing_is_refused(options):
    with pytest.raises(wakescale.InputError, match=r"9 is not a row|no column has that heading"):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Müller’s Rümpfe, 15 °C", "cp1252"),
        ("It’s", "cp1252"),
        ("模型船の試験", "cp932"),
        ("試験", "cp932"),
        ("模型船の試験", "euc_jp"),
        ("모형선 시험", "cp949"),
        ("선박", "utf-16"),
    ],
)
def test_case_files_in_other_encodings(name, code):
    path = edited("kcs", "KCS at 24 kn", name)
    assert wakescale.load_case(write(path, path.read_text("utf-8").encode(code))).name == name


@pytest.mark.parametrize(
    ("rate", "words"), [("rate [1/s]", "rate [rpm]"), ("rate [rpm]", "rate [1/s]")]
)
def test_a_rate_in_the_wrong_unit_is_refused(rate, words):
    value = 570 if "1/s" in rate else 9.5
    data = (
        f'data = "speed [m/s], {rate}, T [N], Q [Nm], F [N]\\n2.196, {value}, 59.88, 2.536, 30.3"'
    )
    with pytest.raises(wakescale.InputError, match=re.escape(words)):
        first(with_table("kcs", "configurations.bare.propulsion", data))


def test_limits():
    path = with_table("kcs", "open_water", 'file = "big.csv"')
    with open("big.csv", "wb") as stream:
        stream.truncate(50_000_001)
    with pytest.raises(wakescale.InputError, match="limit of 50 MB"):
        wakescale.load_case(path)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(50_000_001))
    sparse, stream = openpyxl.Workbook(), io.BytesIO()
    sparse.active["A1"] = sparse.active["XFD900000"] = 1
    sparse.save(stream)
    for content, words in (
        (packed.getvalue(), "unpacked workbook is larger"),
        (stream.getvalue(), "20,000,000 cells"),
        (ods(ROWS, gap=2_000_000), "1,000,000 rows"),
        (CLEAN + "1,2\n" * 1_001_000, "1,000,000 rows"),
    ):
        with pytest.raises(wakescale.InputError, match=words):
            read(content)


PIECES = [
    *',;\t \n\r"#|[]()-.=',
    "V",
    "R",
    "T",
    "J",
    "KT",
    "10KQ",
    "[N]",
    "m/s",
    "1",
    "2.5",
    "1,5",
    "é",
    "VARIABLES=",
    "ZONE",
]


@st.composite
def damaged(draw):
    raw = ORDINARY[draw(st.sampled_from(sorted(ORDINARY)))]
    raw = raw if isinstance(raw, bytes) else raw.encode()
    at = draw(st.integers(0, len(raw)))
    piece = draw(st.binary(max_size=3) | st.sampled_from(PIECES).map(str.encode))
    return raw[:at] + piece + raw[at + draw(st.integers(0, 4)) :]


@settings(max_examples=1000)
@given(
    st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join) | damaged(),
    st.sampled_from([layouts.RESISTANCE, layouts.OPEN_WATER]),
)
def test_any_bytes_give_a_table_or_a_clear_error(content, layout):
    try:
        values, message = read(content, layout), None
    except wakescale.InputError as error:
        values, message = None, error
    if message is None:
        assert len({x.size for x in values.values()}) == 1
        assert all(x.size and np.isfinite(x).all() for x in values.values())
    else:
        assert (message.file, bool(message.cause), bool(message.remedy)) == ("runs", True, True)


def test_source_counts_rows_as_skip_rows_does():
    content = "Run log\n\n" + CLEAN.replace("1.25,38", "1.1,failed\n\n1.25,38")
    options = Options(skip_rows=frozenset({5}))
    source = parse_table(content, Origin("t", "f", True), layouts.RESISTANCE, options, []).source
    assert (source.rows, source.skip_rows) == ((4, 7, 8), (5,))
