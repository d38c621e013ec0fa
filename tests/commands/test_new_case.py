"""`new-case --from`: from a tank's files to the clean result, by filling in the blanks alone."""

import re
import shutil
from pathlib import Path

import pytest
import tomli

import wakescale
from readers.books import xlsx
from readers.clean import (
    CLEAN,
    LAYOUTS,
    OPEN_WATER,
    PROPULSION,
    RESISTANCE,
    assert_clean,
    at,
    columns,
    refusal,
)
from readers.generated import tank_file
from support import DATA, EXAMPLES, NASTY, first, run, write

KCS = tomli.loads((EXAMPLES / "kcs.toml").read_text("utf-8"))
FILES = [DATA / "tables" / x for x in ("preamble.txt", "semicolons.csv")]
CASE = Path("new/case.toml")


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
    assert {"ship.scale", "propeller.chord_m", f"{PROPULSION}.temperature_c"} < set(listed)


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
