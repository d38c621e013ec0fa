"""`new-case --from`: from a tank's files to the clean result, by filling in the blanks alone."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import tomli

import wakescale
from readers.books import xlsx
from readers.campaign_books import campaign
from readers.clean import (
    CLEAN,
    LAYOUTS,
    OPEN_WATER,
    PROPULSION,
    RESISTANCE,
    assert_clean,
    at,
    case_with,
    columns,
    refusal,
)
from readers.generated import tank_file
from support import DATA, EXAMPLES, NASTY, first, run, write
from wakescale.readers.documents import read_document
from wakescale.readers.tables import Tables, layouts
from wakescale.readers.tables.titles import loading_in

KCS = tomli.loads((EXAMPLES / "kcs.toml").read_text("utf-8"))
FILES = [DATA / "tables" / x for x in ("preamble.txt", "semicolons.csv")]
CASE = Path("new/case.toml")
STORED = DATA / "files"


def blanks(path):
    """Each line to fill in, with its table and key."""
    for line in path.read_text("utf-8").splitlines():
        if line.startswith("["):
            table = line.strip("[]")
        match = re.match(r"# (\w+) = +# FILL IN", line)
        yield line, match and (table, match[1])


def filled(path, source):
    """Fill in the blanks from another case, where every device has the bare hull's conditions."""

    def value(table, key):
        return at(source, re.sub(r"\.[\w-]+\.", ".bare.", table))[key]

    lines = [f"{x[1]} = {value(*x)!r}" if x else line for line, x in blanks(path)]
    return write(path, "\n".join(lines))


def rows(key, headings):
    return [headings, *columns(key).T.tolist()]


def sheets(name="bare", title=""):
    measured = ["V [m/s]", "n [1/s]", "T [N]", "Q [Nm]", "FD [N]"]
    return {
        f"Resistance {title}": rows(f"configurations.{name}.resistance", ["V [m/s]", "R [N]"]),
        f"Propulsion {title}": rows(f"configurations.{name}.propulsion", measured),
    }


CURVES = {"Open water": rows(OPEN_WATER, ["J", "KT", "10KQ"])}


def test_the_three_tables_in_two_text_files_give_the_shipped_cases_result():
    outcome = run("new-case", "new", "--from", *FILES)
    assert outcome.exit_code == 0
    assert "open_water: preamble.txt, line 8 (21 runs)" in outcome.stdout
    expected = first(EXAMPLES / "kcs.toml").points[0]["delivered_power_kw"]
    assert first(filled(CASE, KCS)).points[0]["delivered_power_kw"] == pytest.approx(expected)


def test_the_particulars_are_unfilled_and_one_message_lists_them_all():
    document = tomli.loads(wakescale.new_case("new", from_files=FILES).read_text("utf-8"))
    assert document["ship"] == document["propeller"] == {}
    outcome = run("compare", CASE)
    assert outcome.exit_code == 2
    listed = re.findall(r"^- (\S+):", outcome.stderr, re.M)
    assert listed == [".".join(x) for _, x in blanks(CASE) if x]
    assert {"ship.scale", "propeller.chord_m", "open_water.reynolds"} < set(listed)


@pytest.mark.parametrize("files", [[], FILES], ids=len)
def test_every_new_case_is_faired(files):
    document = tomli.loads(wakescale.new_case("new", from_files=files).read_text("utf-8"))
    assert document["analysis"] == {"fairing": "smooth"}


@pytest.mark.parametrize("seed", range(25))
def test_over_generated_files(seed):
    files = [tank_file(seed, x, True)[0] for x in (OPEN_WATER, "resistance", "propulsion")]
    case = wakescale.load_case(filled(wakescale.new_case("new", from_files=files), CLEAN))
    assert len(case.configurations) == 2
    assert_clean(case)


def test_what_is_unsure_or_left_out_is_marked():
    book = {**sheets("stator", "with stator"), **CURVES, **sheets("bare", "bare hull")}
    book["Resistance bare hull"][0] = ["Carriage [m/s]", "Drag cell [N]"]
    book |= {"Old": book["Propulsion bare hull"], "Waves": [["x [m]", "h [mm]"], [1, 2], [2, 3]]}
    path = wakescale.new_case("new", from_files=write("tests.xlsx", xlsx(book, ["Old"])))
    content = path.read_text("utf-8")
    assert f"[{RESISTANCE}]\n# CHECK" in content
    assert f"[{PROPULSION}]\nfile" in content
    assert re.search(r'device = "PSS" +# CHECK', content)
    assert 'Not used: tests.xlsx: the sheet "Old" is hidden' in content
    assert re.search('Not used: .*"Waves"', content)
    assert_clean(wakescale.load_case(filled(path, CLEAN)))


def test_a_test_that_is_not_found_is_a_blank():
    assert f"{RESISTANCE}: not found" in run("new-case", "new", "--from", FILES[0]).stdout
    assert f"- {RESISTANCE}: a resistance test" in refusal(CASE)


def test_a_rate_above_the_table_is_taken_up_and_marked():
    path = wakescale.new_case("new", from_files=LAYOUTS / "constant-rate.csv")
    assert tomli.loads(path.read_text("utf-8"))[OPEN_WATER]["rate_rps"] == 12
    assert "[open_water]\n# CHECK" in path.read_text("utf-8")


def test_the_case_moves_with_its_files_whatever_their_names():
    book = {**sheets(title='o\'ø "x"'), **CURVES}
    book["Open water"] = [[f"{NASTY}\nformat = 2 at 15 °C"], *book["Open water"]]
    wakescale.new_case("job/new", from_files=write("job/Prüfung #1.xlsx", xlsx(book)))
    shutil.move("job", "moved")
    assert_clean(wakescale.load_case(filled("moved" / CASE, CLEAN)))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["new", "--from", "letter.txt"], "no open-water, resistance or propulsion test is found"),
        (["new", "--from", "absent.csv"], "absent.csv: the file cannot be read"),
        (["new", FILES[0]], "Put --from before"),
        (["old", "--from", FILES[0]], "is not overwritten"),
    ],
)
def test_a_refusal_writes_nothing(arguments, words):
    write("letter.txt", "Dear colleague,\nthe results follow.")
    old = write("old/case.toml", "# mine")
    outcome = run("new-case", *arguments)
    assert (outcome.exit_code, CASE.exists(), old.read_bytes()) == (2, False, b"# mine")
    assert words in outcome.stderr


def drafted(*files):
    """The case that is drafted for these files, as text and as a document."""
    content = wakescale.new_case("new", from_files=files).read_text("utf-8")
    shutil.rmtree("new")
    return content, tomli.loads(content)


def drafted_book(book, name="tests.xlsx"):
    return drafted(write(name, xlsx(book)))


def sheets_in(document):
    """The sheet of each test, by its configuration and its kind."""
    return {
        (name, kind): table.get("sheet")
        for name, tables in document["configurations"].items()
        for kind, table in tables.items()
        if isinstance(table, dict)
    }


@pytest.mark.parametrize("seed", range(60))
def test_no_test_is_dropped_or_misplaced(seed):
    files, expected, strays = campaign(seed)
    path = wakescale.new_case("new", from_files=files)
    tables, found = Tables(read_document(path)), {}
    for name, spec in tables.document.root["configurations"].items():
        assert (name == "bare") == ("device" not in spec)
        for kind, layout in (
            ("resistance", layouts.RESISTANCE),
            ("propulsion", layouts.PROPULSION),
        ):
            if spec.get(kind):
                assert (spec.get("device"), kind) not in found
                values = tables.read(f"{name}.{kind}", spec[kind], layout).values
                found[spec.get("device"), kind] = np.column_stack([*values.values()]).tolist()
    assert found == expected
    reasons = re.findall(r'^# Not used: [^"]*"([^"]*)"', path.read_text("utf-8"), re.M)
    assert sorted(reasons) == sorted(strays)


@pytest.mark.parametrize("name", ["container ship.xlsx", "condition-column.xlsx"])
def test_the_same_campaign_filed_in_another_way(name):
    def result(name):
        path = wakescale.new_case(Path(name).stem, from_files=STORED / name)
        (point,) = first(filled(path, CLEAN), "ittc2021", "stator", speed_kn=15.5).points
        return point

    assert result(name) == result("ok-tanker.xlsx")


def test_a_devices_sheet_does_not_replace_the_empty_sheet_of_the_bare_hull():
    content, document = drafted(STORED / "bare-sheet-empty.xlsx")
    assert sheets_in(document) == {
        ("bare", "resistance"): "Resistance bare",
        ("bare", "propulsion"): None,
        ("stator", "resistance"): "Resistance stator",
        ("stator", "propulsion"): "Propulsion stator",
    }
    assert re.search(rf"\[{PROPULSION}\]\n# file = +# FILL IN", content)
    assert re.search('Not used: .*"Propulsion bare": it has no rows of numbers', content)


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("tow-force-parts.csv", PROPULSION, 'Either "RA [N]" or "RA hull [N]"'),
        ("two-resistances.csv", RESISTANCE, "could hold resistance"),
        ("negative-kt.csv", OPEN_WATER, "the whole column is negative"),
        ("negative-resistance.csv", RESISTANCE, "the whole column is negative"),
        ("residuary.csv", RESISTANCE, "add the model's C_T as CT, or the force"),
        ("no-units.csv", PROPULSION, "speed has no unit"),
    ],
)
def test_a_table_that_nearly_fits_is_taken_with_its_diagnosis(name, key, words):
    content, document = drafted(STORED / name)
    assert at(document, key)["file"].endswith(name)
    checks = content.split(f"[{key}]\n")[1].split("file =")[0].replace("\n#  ", "")
    assert checks.startswith("# CHECK")
    assert words in checks


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("raw-log.csv", "time signal"),
        ("circle-c.csv", "no model test"),
        ("no-headings.txt", "no headings"),
    ],
)
def test_a_file_that_is_no_test_is_listed_with_the_reason(name, words):
    content, document = drafted(STORED / name, STORED / "factors.csv")
    assert at(document, RESISTANCE) == {}
    assert re.search(f"Not used: {name}.*{words}", content)


def test_a_yaw_test_is_no_resistance_test():
    content, document = drafted(STORED / "yaw-sheet.xlsx")
    assert set(sheets_in(document).values()) == {"Resistance", "Propulsion"}
    assert re.search('Not used: .*"Pure yaw"', content)


def test_a_chart_sheet_is_passed_over():
    with_chart, without = (drafted(STORED / f"{x}.xlsb")[0] for x in ("chart-sheet", "ok-no-chart"))
    assert with_chart.replace("chart-sheet", "ok-no-chart") == without


def test_a_ships_table_and_side_tests_are_listed_with_their_reasons():
    book = {**CURVES, **sheets()}
    book |= {"Open water ship": CURVES["Open water"], "Overload": book["Propulsion "]}
    book["Full scale"] = [["VS [kn]", "1000CT"], [14, 2.1], [15, 2.2]]
    book["Prediction"] = [["VS [kn]", "RT [kN]"], [14, 1400], [15, 1600]]
    content, document = drafted_book(dict(reversed(book.items())))
    assert set(sheets_in(document).values()) == {"Resistance ", "Propulsion "}
    assert document[OPEN_WATER]["sheet"] == "Open water"
    unwrapped = content.replace("\n#  ", "")
    for sheet, words in (
        ("Overload", "overload"),
        ("Full scale", "full scale"),
        ("Prediction", "too large"),
    ):
        assert re.search(f'ot used: [^"]*"{sheet}", row 1: .*{words}', unwrapped)


def test_a_device_at_a_second_draught_gets_that_baseline():
    names = ["design", "design stator", "ballast", "ballast stator"]
    _, document = drafted_book(
        {k: x for name in names[::-1] for k, x in sheets(title=name).items()}
    )
    found = {
        x["propulsion"]["sheet"][11:]: (x["resistance"]["sheet"][11:], x.get("baseline"))
        for x in document["configurations"].values()
    }
    assert found == {x: (x, "ballast" if x == "ballast stator" else None) for x in names}
    assert at(document, PROPULSION)["sheet"] == "Propulsion design"


def test_numbers_outside_every_table_are_listed():
    book = sheets()
    book["Resistance "] = [[0.8, 16.4], [], *book["Resistance "]]
    assert 'sheet "Resistance ", row 1: these numbers belong' in drafted_book(book)[0]


def test_resistance_tests_alone_give_a_case_without_a_propeller():
    book = {**sheets("bare", "bare"), **sheets("stator", "stator")}
    book = {title: rows for title, rows in book.items() if title.startswith("Resistance")}
    path = wakescale.new_case("new", from_files=write("tests.xlsx", xlsx(book)))
    assert not {"propeller", OPEN_WATER} & set(tomli.loads(path.read_text("utf-8")))
    listed = re.findall(r"^- (\S+):", refusal(path), re.M)
    assert listed == [".".join(x) for _, x in blanks(path) if x]
    whole = write("whole.toml", case_with({}).read_text().replace("transverse_area_m2", "# "))
    found, whole = (first(x, "ittc2021", "stator") for x in (filled(path, CLEAN), whole))
    assert found["effective_power_kw"] == pytest.approx(whole["effective_power_kw"], rel=1e-3)


def with_column(heading, labels):
    head, *runs = sheets()["Resistance "]
    return [[heading, *head], *([label, *run] for label in labels for run in runs)]


@pytest.mark.parametrize(
    ("heading", "labels", "devices"),
    [
        ("Stator", ["yes", "no"], [None, "PSS"]),
        ("Device", ["duct", "none"], [None, "PSD"]),
        ("Stator angle [deg]", [0, 5], [None, "PSS", "PSS"]),
        ("Draught [m]", [20.8, 10], [None, None]),
        ("Model", ["M101", "M102"], [None, None]),
        ("Draught [m]", [20.8, 20.81], [None]),
        ("Condition", ["ok", "repeat"], [None]),
        ("Hull temperature [°C]", [17, 18], [None]),
    ],
)
def test_which_columns_divide_a_table(heading, labels, devices):
    _, document = drafted_book({"Runs": with_column(heading, labels)})
    assert [x.get("device") for x in document["configurations"].values()] == devices


def test_titles_over_repeated_headings_divide_a_table_and_a_devices_own_drag_does_not():
    head, *runs = sheets()["Resistance "]
    over = [["", "stator", "bare"], [*head, "R [N]"], *([*x, x[1] - 0.2] for x in runs)]
    configurations = drafted_book({"Runs": over})[1]["configurations"]
    assert {name: x["resistance"]["columns"] for name, x in configurations.items()} == {
        "bare": {"column B": "ignore"},
        "stator": {"column C": "ignore"},
    }
    drag = [[*head, "Stator drag [N]"], *([*x, 0.2] for x in runs)]
    assert list(drafted_book({"Runs": drag})[1]["configurations"]) == ["bare"]


def test_a_sheet_that_names_a_loading_gives_it_and_a_design_propeller_does_not():
    path = wakescale.new_case("new", from_files=EXAMPLES / "bulk-carrier" / "tests.xlsx")
    configurations = tomli.loads(path.read_text("utf-8"))["configurations"].values()
    loadings = {x["propulsion"]["sheet"]: x["loading"] for x in configurations if "loading" in x}
    assert loadings == {"Propulsion ballast as built": "ballast"}
    assert "wetted_surface_m2" in [x[1] for _, x in blanks(path) if x and "ballast" in x[0]]


@pytest.mark.parametrize(
    ("title", "loading"),
    [
        ("Resistance, design draught", "design"),
        ("Design 12.2 m", "design"),
        ("SCANTLING duct", "scantling"),
        ("Ballast, design propeller", "ballast"),
        ("Stator design 2", None),
        ("Duct design B", None),
    ],
)
def test_the_words_for_a_loading(title, loading):
    assert loading_in(title) == loading
