"""Each row is a run or is left out for a reason. Each column is used, checked or listed."""

import datetime
import re
import shutil
from pathlib import Path

import attrs
import numpy as np
import pytest
import tomli

import wakescale
from readers.books import xlsx
from readers.clean import refusal
from support import DATA, EXAMPLES, run, write
from tank import Tank
from wakescale.readers.files import decode
from wakescale.readers.kinds import Reading

FILES = DATA / "accounts"
RUNS = [
    (0.9431, 11.692),
    (1.0289, 13.79),
    (1.1146, 16.096),
    (1.2004, 18.635),
    (1.2861, 21.437),
    (1.3719, 24.541),
]
SHIP = "format = 1\n[ship]\nscale = 36.0\nlength_m = 181.0\nwetted_surface_m2 = 7900.0\n"
SHIP += "form_factor = 0.22\n"


def stored(name):
    return wakescale.load_case(FILES / f"{name}.toml")


def towed(content, name="runs.csv", **keys):
    """A case with this resistance test. A list of rows is written as text with commas."""
    if isinstance(content, list):
        content = "\n".join(",".join(map(str, row)) for row in content)
    write(name, content)
    lines = "".join(f"{key} = {value}\n" for key, value in keys.items())
    table = f'[configurations.bare.resistance]\ntemperature_c = 17\nfile = "{name}"\n{lines}'
    return write("case.toml", SHIP + table)


def read(*arguments, **keys):
    case = wakescale.load_case(towed(*arguments, **keys))
    return case, case.configurations["bare"].resistance


def warnings(case):
    return [finding for finding in case._findings if not finding.is_note]


def kinds(case):
    return [finding.kind for finding in warnings(case)]


def assert_runs(test):
    assert np.column_stack([test.speed_m_s, test.resistance_n]) == pytest.approx(np.array(RUNS))


@pytest.mark.parametrize(
    "name",
    [
        "ok",
        "average-row",
        "nominal-wake",
        "two-row-repeats",
        "unit-mN",
        "unit-square",
        "unit-slash",
        "fullwidth-comma",
    ],
)
def test_a_file_gives_the_power_of_the_clean_case(name):
    study = wakescale.compare(stored(name), only=["ittc1978"], speed_kn=[13.5, 14])
    assert study.result()["delivered_power_kw"] == pytest.approx([4323, 4851], abs=1)
    assert study.warnings == ()


@pytest.mark.parametrize(
    ("name", "knots", "power"),
    [
        ("set-speed", 14, 3636),
        ("where-series", 15.5, 13_998),
        ("where-date", 15.5, 13_998),
        ("where-ditto", 15.5, 13_998),
    ],
)
def test_a_file_gives_its_effective_power(name, knots, power):
    study = wakescale.compare(stored(name), only=["ittc1978"], speed_kn=knots)
    assert study.result("bare")["effective_power_kw"] == pytest.approx(power, abs=1)
    assert study.warnings == ()


@pytest.mark.parametrize(
    ("name", "kind", "sizes"),
    [
        ("efficiency-column", Reading.STATED_EFFICIENCY, ["8.0 % higher"]),
        ("hub-and-blades", Reading.MIXED_CONFIGURATIONS, ['"forces" holds']),
        ("where-typo", Reading.UNSELECTED_ROWS, ['"statr" is near "stator"', '"stator." is near']),
    ],
)
def test_a_file_gives_a_warning(name, kind, sizes):
    found = warnings(stored(name))
    assert [finding.kind for finding in found] == [kind] * len(sizes)
    assert all(size in finding.size for size, finding in zip(sizes, found, strict=True))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("ship-wake", "the model's wake is needed"),
        ("transposed", "the runs stand side by side in columns"),
        ("two-row-devices", 'the columns B ("R [N]") and D ("R [N]") could each be resistance'),
        ("gbk", '"阻力(N)" = "resistance [N]"'),
    ],
)
def test_a_file_is_refused_for_its_real_cause(name, words):
    assert words in refusal(FILES / f"{name}.toml")


@pytest.mark.parametrize("heading", ["w (ship)", "w ship", "wTS", "wake (full scale)"])
def test_no_advice_turns_the_ships_wake_into_the_models(heading):
    for name in ("ship-wake.toml", "ship-wake.csv"):
        write(name, (FILES / name).read_text("utf-8").replace("w (ship)", heading))
    message = refusal("ship-wake.toml")
    assert "the model's wake is needed" in message
    assert "columns =" not in message


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods", "html"])
def test_a_struck_run_is_left_out_and_the_runs_keep_their_numbers(ending):
    case, test = read((FILES / f"struck.{ending}").read_bytes(), f"runs.{ending}")
    assert_runs(test)
    assert test.source.left_out == (("struck through", (4,), ("103",)),)
    assert test.source.runs == ("101", "102", "104", "105", "106", "107")
    assert set(test.source.dates) == {"02.03.2026" if ending == "html" else "2026-03-02"}
    assert any("row 4 is struck through" in note for note in case.remarks)


def test_a_stored_case_may_still_skip_its_struck_run():
    assert_runs(read((FILES / "struck.xlsx").read_bytes(), "runs.xlsx", skip_rows=[4])[1])


@pytest.mark.parametrize("day", ['"2026-03-02"', "2026-03-02", '"(date or time 46083)"'])
def test_where_names_a_day(day):
    assert_runs(
        read((FILES / "struck.xlsx").read_bytes(), "runs.xlsx", where=f"{{ Date = {day} }}")[1]
    )


@pytest.mark.parametrize(
    "word",
    ["Mean", "TOTAL", "Std. dev.", "standard deviation", "min", "Maximum:", "Mittelwert", "平均"],
)
def test_a_summary_is_no_run(word):
    rows = [[i, *own] for i, own in enumerate(RUNS)]
    case, test = read([["Run", "V [m/s]", "R [N]"], *rows, [word, 1.1575, 17.698]])
    assert_runs(test)
    assert [finding.kind for finding in case._findings] == [Reading.ROWS_LEFT_OUT]


def test_where_each_run_has_statistics_its_mean_is_the_run():
    rows = [
        row for v, r in RUNS for row in (["mean", v, r], ["std", 0.001, 0.2], ["max", v, r + 1])
    ]
    assert_runs(read([["", "V [m/s]", "R [N]"], *rows])[1])


def test_a_word_that_describes_runs_is_no_summary():
    remarks = [[*own, "max" if own == RUNS[-1] else ""] for own in RUNS]
    assert_runs(read([["V [m/s]", "R [N]", "Remarks"], *remarks])[1])
    assert_runs(read([["Draught", "V [m/s]", "R [N]"], *(["max", *own] for own in RUNS)])[1])


@pytest.mark.parametrize(
    ("remark", "is_void"),
    [
        ("void", True),
        ("Invalid - gauge fault", True),
        ("waves: void", True),
        ("repeats the void run", False),
        ("valid", False),
    ],
)
def test_a_run_that_is_only_remarked_void_is_used_with_a_warning(remark, is_void):
    rows = [[*own, remark if own == RUNS[2] else ""] for own in RUNS]
    case, test = read([["V [m/s]", "R [N]", "Remarks"], *rows])
    assert_runs(test)
    assert [finding.remedy[-15:] for finding in warnings(case)] == ["skip_rows = [4]"] * is_void


@pytest.mark.parametrize(
    "headings",
    [
        ("V (set) [m/s]", "V [m/s]"),
        ("V [m/s]", "V measured [m/s]"),
        ("V (target) [m/s]", "V (actual) [m/s]"),
        ("V set [m/s]", "Vm [m/s]"),
    ],
)
def test_the_measured_speed_wins_over_the_set_one(headings):
    assert_runs(read([[*headings, "R [N]"], *([1.012 * v, v, r] for v, r in RUNS)])[1])


def test_two_columns_of_equal_standing_are_asked_about():
    rows = [["V actual [m/s]", "V measured [m/s]", "R [N]"], *([1.012 * v, v, r] for v, r in RUNS)]
    assert "could each be speed" in refusal(towed(rows))


def test_a_nominal_wake_alone_gives_a_warning():
    for name in ("ship-wake.toml", "ship-wake.csv"):
        write(name, (FILES / name).read_text("utf-8").replace("w (ship)", "w (nominal)"))
    assert kinds(wakescale.load_case("ship-wake.toml")) == [Reading.NOMINAL_WAKE]


@pytest.mark.parametrize(("gain", "is_mixed"), [(1.0, False), (1.004, False), (1.03, True)])
def test_repeats_under_a_label_are_not_taken_for_two_tests(gain, is_mixed):
    rng = np.random.default_rng(0)
    rows = [
        [k, v, r * own * rng.normal(1, 0.003)] for k, own in ((1, 1), (2, gain)) for v, r in RUNS
    ]
    case, _ = read([["Pass", "V [m/s]", "R [N]"], *rows])
    assert kinds(case) == [Reading.MIXED_CONFIGURATIONS] * is_mixed


def test_a_number_in_where_that_takes_two_series_gives_a_warning():
    case, _ = read((FILES / "where-series.csv").read_text("utf-8"), where="{ Series = 1.1 }")
    assert Reading.MIXED_CONFIGURATIONS in kinds(case)


@pytest.mark.parametrize(
    ("heading", "factor", "is_wrong"),
    [
        ("Rn", 1, False),
        ("Re*10^-6", 1e-6, False),
        ("Rn", 0.97, False),
        ("Rn", 1.3, True),
        ("Rn x 1e6", 0.8e-6, True),
    ],
)
def test_a_reynolds_number_is_checked(heading, factor, is_wrong):
    per_speed = 181 / 36 / 1.0811e-6  # fresh water at 17 °C, by the ITTC's table
    case, test = read(
        [["V [m/s]", "R [N]", heading], *([v, r, factor * v * per_speed] for v, r in RUNS)]
    )
    assert kinds(case) == [Reading.STATED_REYNOLDS] * is_wrong
    assert dict(test.source.roles)[heading] == "checked"


def test_repeats_in_columns_without_a_mean_are_refused_for_that():
    rows = [["V [m/s]", "R [N]", ""], ["", "run 1", "run 2"], *([v, r, r] for v, r in RUNS)]
    assert "the repeats of resistance stand side by side" in refusal(towed(rows))


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("阻力试验\n速度(m/s),阻力(N)", "gbk"),
        ("阻力試驗\n速度(m/s),阻力(N)", "big5"),
        ("抵抗試験\n速度(m/s),抵抗(N)", "shift_jis"),
        ("抵抗試験\n速度(m/s),抵抗(N)", "euc_jp"),
        ("저항 시험\n속도(m/s),저항(N)", "euc_kr"),
        ("Prüfung bei 17 °C, Länge", "cp1252"),
    ],
)
def test_east_asian_text_in_its_usual_encodings(text, codec):
    assert decode(text.encode(codec), "runs.csv")[0] == text


def test_predict_shows_the_account_of_each_table():
    text = " ".join(
        run("predict", "--example", "bulk-carrier", "--method", "ittc2021").stdout.split()
    )
    assert (
        "Used: rows 7 to 8, 10 to 16, of 2026-11-02. Left out: row 9 (run 103), struck through."
        in text
    )
    assert (
        '"Run": run number; "Vs": checked; "Vm": speed; "Rm": resistance; "Remarks": not used'
        in text
    )


def test_a_suspect_run_is_named_by_the_tanks_number():
    v = np.linspace(0.95, 1.35, 11)
    force = 13 * v**2 * np.where(np.arange(11) == 5, 1.08, 1)
    case, _ = read([["Run", "V [m/s]", "R [N]"], *zip(range(101, 112), v, force, strict=True)])
    assert any("row 7, run 106" in warning for warning in wakescale.compare(case).warnings)


def test_the_projects_workbook_leaves_only_particulars_and_links_to_fill_in():
    shutil.copy(EXAMPLES / "bulk-carrier" / "tests.xlsx", ".")
    text = wakescale.new_case(".", from_files="tests.xlsx").read_text("utf-8")
    blanks = set(re.findall(r"^# (\w+) = +# FILL IN", text, re.M))
    ship = {"scale", "length_m", "wetted_surface_m2", "form_factor"}
    assert blanks == ship | {
        "propeller",
        "diameter_m",
        "blades",
        "pitch_ratio",
        "chord_m",
        "thickness_m",
    }
    drafted = tomli.loads(text)
    ballast = drafted["configurations"]["ballast-as-built"]
    assert (ballast["test_day"], ballast["resistance"]["temperature_c"]) == ("2026-11-05", 16.4)
    assert drafted["open_water"]["reynolds"] == 4e5
    assert drafted["configurations"]["fins"]["baseline"] == "duct-b-design"
    assert drafted["configurations"]["duct-b-design"]["open_water"]["sheet"] == "Open water design"
    assert 'CHECK: from cell B3 of sheet "Resistance bare"' in text
    assert "skip_rows" not in text + (EXAMPLES / "bulk-carrier" / "case.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["Ballast, water 16.3 °C, 14.03.2026"], (16.3, "14.03.2026")),
        (["Ballast", "Air temperature 25 °C", "Water temperature [°C]: 16,3"], (16.3, None)),
        (["Ballast", "Printed 2026-05-01", "Temp. 61.3 °F"], (None, None)),
        ([datetime.date(2026, 3, 14).isoformat(), "Ballast 水温 16.3℃"], (16.3, "2026-03-14")),
    ],
)
def test_stated_values_are_taken_and_stay_out_of_the_names(lines, expected):
    table = [["V [m/s]", "R [N]"], *map(list, RUNS)]
    write(
        "t.xlsx", xlsx({"1": [["Bare hull"], *table], "2": [*([line] for line in lines), *table]})
    )
    drafted = tomli.loads(wakescale.new_case(".", from_files="t.xlsx").read_text("utf-8"))
    (name,) = set(drafted["configurations"]) - {"bare"}
    own = drafted["configurations"][name]
    assert (own["resistance"].get("temperature_c"), own.get("test_day")) == expected
    assert not re.search("16|14|03", name)


@pytest.mark.parametrize("headings", ["Вариант,V [m/s],R [N]", "工况,速度(m/s),阻力(N)"])
def test_new_case_splits_by_labels_in_any_language(headings):
    rows = [
        f"{label},{v},{gain * r:.3f}"
        for label, gain in (("裸船", 1), ("导管", 1.01))
        for v, r in RUNS
    ]
    write("t.csv", "\n".join([headings, *rows]))
    drafted = tomli.loads(wakescale.new_case(".", from_files="t.csv").read_text("utf-8"))
    chosen = [own["resistance"]["where"] for own in drafted["configurations"].values()]
    assert [list(where.values()) for where in chosen] == [["裸船"], ["导管"]]


def test_new_case_reads_headings_over_two_rows():
    drafted = wakescale.new_case(".", from_files=FILES / "two-row-devices.xlsx").read_text("utf-8")
    text = re.sub(r"\[ship\].*?\n\n", SHIP[11:], drafted, flags=re.S)
    write("case.toml", text.replace("# temperature_c =", "temperature_c = 17"))
    bare, duct = wakescale.load_case(Path("case.toml")).configurations.values()
    assert_runs(bare.resistance)
    assert duct.resistance.resistance_n[0] == 12.043


def test_a_two_dimensional_method_needs_no_prohaska_fit():
    assert wakescale.compare(stored("prohaska-unused")).ok


def test_a_small_crafts_powers_have_three_figures():
    printed = run("compare", FILES / "small-craft.toml", "--all-speeds").stdout
    powers = [line.split()[-1] for line in printed.splitlines() if re.match(r" +\d+\.\d\d ", line)]
    assert min(len(re.sub(r"\D", "", power).lstrip("0")) for power in powers) >= 3


def test_a_numeric_roughness_is_told_where_it_belongs():
    path = towed([["V [m/s]", "R [N]"], *RUNS])
    write(path, f"{path.read_text('utf-8')}[analysis]\nroughness = 0.0002")
    assert "belongs in correlation_allowance" in refusal(path)


@pytest.mark.parametrize(("given", "has_note"), [(0.2, False), (0.15, True)])
def test_a_given_form_factor_is_compared_with_prohaskas(given, has_note):
    v, tank = np.linspace(0.85, 1.5, 9), Tank(cr=0.0)
    case = tank.case(v)
    case = attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor=given))
    study = wakescale.compare(case, only=["ittc1978"])
    notes = [note for note in study.notes if "gives k = 0.200" in note]
    assert len(notes) == has_note
    change = 100 * np.median(tank.ship(v)[1] / study.result()["delivered_power_kw"] - 1)
    assert all(f"{-change:.1f} % lower" in note for note in notes)
