"""What a table shows of itself: repeated quantities, runs at rest, signs and time signals."""

import shutil
import sys

import numpy as np
import pytest

import wakescale
from readers.books import xlsx
from readers.clean import (
    OPEN_WATER,
    PROPULSION,
    RESISTANCE,
    advice_in,
    assert_clean,
    case_with,
    columns,
    follow,
    refusal,
    text,
)
from support import DATA, EXAMPLES, edited, first, write
from wakescale.readers.kinds import Reading

FILES = DATA / "files"
SCALE, LENGTH, KNOT = 46.426, 325.5, 1852 / 3600
J, KT, KQ = columns(OPEN_WATER)
V, R = columns(RESISTANCE)
_, N, T, Q, F = columns(PROPULSION)
VS = V * SCALE**0.5 / KNOT
FR = V / np.sqrt(9.80665 * LENGTH / SCALE)
CT = R / (0.5 * 998.778 * V**2 * 27467 / SCALE**2)
MEASURED = ["V [m/s]", "n [1/s]", "T [N]", "Q [Nm]", "FD [N]"]


def case(key, headings, values, **keys):
    return case_with({key: {"data": text(headings, values), **keys}})


def warnings(path):
    return [x for x in wakescale.load_case(path)._findings if not x.is_note]


def with_speeds(speeds):
    return case(RESISTANCE, [*speeds, "R [N]"], [*speeds.values(), R])


def test_a_wrong_scale_gives_one_warning_on_the_study_and_on_its_results():
    study = wakescale.compare(wakescale.load_case(FILES / "wrong-scale.toml"), speed_kn=15.5)
    (warning,) = study.warnings
    assert "ship speed, model speed and Froude number give a scale of 46.4" in warning
    assert warning in study.results[0].warnings


@pytest.mark.parametrize("name", ["ok", "no-headings"])
def test_the_valid_case_also_without_headings(name):
    result = first(FILES / f"{name}.toml", "ittc2021", speed_kn=15.5)
    # The table is smooth, so fairing must keep the 20,109 kW that its runs give unfaired.
    assert result.points[0]["delivered_power_kw"] == pytest.approx(20_109, abs=5)
    assert not result.warnings


@pytest.mark.parametrize("stated", [40, 45, 47.5, 50])
@pytest.mark.parametrize(("heading", "unit"), [("VS [kn]", 1), ("VS [m/s]", KNOT), ("VS", 1)])
def test_the_two_speeds_give_the_scale(stated, heading, unit):
    ship = (V * stated**0.5 / KNOT * unit).round(2)
    (warning,) = warnings(with_speeds({heading: ship, "Vm [m/s]": V}))
    assert warning.kind == Reading.STATED_SCALE
    assert float(warning.cause.split("scale of ")[1].split(",")[0]) == pytest.approx(
        stated, abs=0.1
    )
    assert warning.about == ("bare",)


def test_whole_knots_that_were_set_do_not_hide_a_wrong_scale():
    ship = np.arange(8.0, 8 + V.size)
    (warning,) = warnings(
        with_speeds({"VS [kn]": ship, "Vm [m/s]": (ship * KNOT / 48**0.5).round(4)})
    )
    assert "scale of 48.0" in warning.cause


@pytest.mark.parametrize("heading", ["Fn", "Fr (Lpp)", "Froude number"])
@pytest.mark.parametrize(
    ("speed", "words"),
    [({"VS [kn]": VS}, "ship length of 390.6 m"), ({"Vm [m/s]": V}, "model length of 8.413 m")],
)
def test_the_froude_number_gives_the_length(heading, speed, words):
    (warning,) = warnings(with_speeds({**speed, heading: FR / 1.2**0.5}))
    assert words in warning.cause
    assert not warnings(case(RESISTANCE, [*speed, heading, "R [N]"], [*speed.values(), 2 * FR, R]))


def test_a_typing_error_in_one_of_two_speeds():
    typed = np.where(np.arange(V.size) == 3, V + 0.09, V)
    (warning,) = warnings(with_speeds({"VS [kn]": VS.round(1), "Vm [m/s]": typed}))
    assert (warning.kind, "line 5" in warning.where) == (Reading.STATED_SPEED, True)


def test_resistance_and_its_coefficient_give_the_wetted_surface():
    (warning,) = warnings(with_speeds({"Vm [m/s]": V, "1000CT": (1000 * CT / 1.1).round(3)}))
    assert "wetted surface of 302" in warning.cause  # 1.1 times 27,467


def test_j_and_the_readings_give_the_diameter():
    rate = np.full(J.size, 12.0)
    for diameter, count in ((9.86 / SCALE, 0), (0.25, 1)):
        values = [J, KT, KQ, (J * rate * diameter).round(3), rate]
        path = case(OPEN_WATER, ["J", "KT", "10KQ", "VA [m/s]", "n [1/s]"], values)
        notes = wakescale.load_case(path).remarks
        assert sum("model propeller of 0.250 m" in x for x in notes) == count


@pytest.mark.parametrize("seed", range(40))
def test_valid_tables_give_no_warning_however_they_are_rounded(seed):
    draw = np.random.default_rng(seed)
    step = draw.choice([0.37, 0.5, 1.0])
    ship = draw.choice([9, 10.4, 12.5]) + step * np.arange(draw.choice([1, 2, 3, 9]))
    model = ship * KNOT / SCALE**0.5 * draw.normal(1, draw.choice([0, 0.001]), ship.size)
    length = LENGTH * draw.choice([1, 320 / LENGTH, 0.95, 1.03])  # L_wl, L_pp or submerged
    ct = 3.9e-3 * draw.uniform(0.97, 1.03)  # corrected to another temperature
    table = {
        "Vm [m/s]": model.round(draw.integers(2, 5)),
        "R [N]": (3.9e-3 * 0.5 * 998.778 * model**2 * 27467 / SCALE**2).round(draw.integers(0, 3)),
        "VS [kn]": ship.round(draw.integers(0, 3)),
        "Fn": (model / np.sqrt(9.80665 * length / SCALE)).round(draw.integers(2, 5)),
        "CT": np.full(ship.size, round(ct, draw.integers(3, 7))),
    }
    assert warnings(case(RESISTANCE, list(table), table.values())) == []


def test_no_example_gives_a_warning_from_the_reader():
    for path in (*EXAMPLES.glob("*.toml"), *EXAMPLES.glob("fleet/*.toml")):
        assert warnings(path) == [], path


def test_skip_rows_does_not_hide_a_gauges_zero():
    (warning,) = first(FILES / "zero-run.toml", "ittc2021", speed_kn=15.5).warnings
    assert "reads 1.5 N at rest" in warning
    assert "zero correction" in warning
    assert "skip_rows" not in warning


@pytest.mark.parametrize("speed", [0, 0.002, -0.001])
@pytest.mark.parametrize("place", [0, 4, V.size])
def test_a_run_at_rest_is_reported_and_is_no_run(speed, place):
    values = [np.insert(V, place, speed), np.insert(R, place, 1.5)]
    path = case(RESISTANCE, ["V [m/s]", "R [N]"], values)
    assert [x.cause for x in warnings(path)] == ["the resistance gauge reads 1.5 N at rest"]
    assert_clean(wakescale.load_case(path))


def test_the_zeros_of_a_propulsion_test():
    zeros = [0, 0, 0.01, -0.02, 0]  # the thrust's is negligible
    path = case(
        PROPULSION, MEASURED, [np.r_[x, y] for x, y in zip(zeros, [V, N, T, Q, F], strict=True)]
    )
    assert [x.cause for x in warnings(path)] == ["the torque gauge reads -0.02 Nm at rest"]


def test_a_gauge_that_reads_zero_at_rest_gives_a_note_only():
    path = case(RESISTANCE, ["V [m/s]", "R [N]"], [np.r_[0, V], np.r_[0.01, R]])
    assert not warnings(path)
    assert "run at rest" in wakescale.load_case(path).remarks[0]


def test_a_bollard_run_is_not_a_run_at_rest():
    values = [np.r_[x, y] for x, y in zip([0, 7, 30, 0.6, -29], [V, N, T, Q, F], strict=True)]
    assert "0 is out of range" in refusal(case(PROPULSION, MEASURED, values))


@pytest.mark.parametrize(
    ("key", "headings", "values"),
    [
        (RESISTANCE, ["V [m/s]", "R [N]"], [V, -R]),
        (RESISTANCE, ["V [m/s]", "CT"], [V, -CT]),
        (RESISTANCE, ["V [m/s]", "Fx [N]"], [V, -R]),
        (PROPULSION, MEASURED, [V, N, T, -Q, F]),
        (OPEN_WATER, ["J", "KT", "10KQ"], [J, -KT, KQ]),
        (OPEN_WATER, ["J", "KT", "10KQ"], [J, 0.02 - KT, KQ]),
        (OPEN_WATER, ["J", "KT", "10KQ"], [J, KT, -KQ]),
    ],
)
def test_a_negative_column_is_named_as_a_whole(key, headings, values):
    message = refusal(case(key, headings, values))
    assert "the whole column is negative" in message
    assert not advice_in(message)


def test_the_stored_negative_resistance():
    assert "the whole column is negative" in refusal(FILES / "negative-resistance.toml")


@pytest.mark.parametrize(
    "keys", [{}, {"columns": {"time [s]": "ignore"}}, {"range": "B:C"}], ids=str
)
def test_a_time_signal_is_refused_without_advice_to_skip_lines(keys):
    message = refusal(case_with({RESISTANCE: {"file": str(FILES / "raw-log.csv"), **keys}}))
    assert "time signal" in message
    assert "One row for each run" in message
    assert not advice_in(message)


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("time [s]", 900.0 * np.arange(3000)),  # the start of each run
        ("time [s]", np.full(3000, 20.0)),  # its duration
        ("Time", 46_000 + np.arange(3000) / 96),  # as a spreadsheet counts days
        ("Run", np.arange(3000)),
    ],
)
def test_many_runs_are_not_a_time_signal(heading, times):
    speed = np.linspace(0.1, 1.3, times.size)
    path = case(RESISTANCE, [heading, "V [m/s]", "R [N]"], [times, speed, 25 * speed**2])
    assert wakescale.load_case(path).configurations["bare"].resistance.speed_m_s.size == times.size


@pytest.mark.parametrize("title", ["", "Resistance of the model\n"])
@pytest.mark.parametrize(("delimiter", "mark"), [(" ", "."), (",", "."), (";", ","), (" ", ",")])
def test_columns_by_letter_need_no_headings(title, delimiter, mark):
    content = title + text([], [V, R], delimiter).lstrip().replace(".", mark)
    labels = {"column A": "speed [m/s]", "column B": "resistance [N]"}
    assert_clean(wakescale.load_case(case_with({RESISTANCE: {"data": content, "columns": labels}})))


def test_a_bad_first_run_without_headings_is_not_dropped():
    content = "0.9 n/a\n" + text([], [V, R], " ").lstrip()
    labels = {"column A": "speed [m/s]", "column B": "resistance [N]"}
    path = case_with({RESISTANCE: {"data": content, "columns": labels}})
    assert_clean(wakescale.load_case(follow(path, refusal(path))))


def test_one_missing_unit_is_refused_once():
    shutil.copy(FILES / "no-units.csv", ".")
    path = case_with({key: {"file": "no-units.csv"} for key in (RESISTANCE, PROPULSION)})
    bare = wakescale.load_case(follow(path, refusal(path))).configurations["bare"]
    assert bare.resistance.speed_m_s[0] == bare.propulsion.speed_m_s[0] == 0.9438


def test_the_residuary_resistance_is_not_enough():
    message = refusal(case_with({RESISTANCE: {"file": str(FILES / "residuary.csv")}}))
    assert "The total is missing: add the model's C_T as CT, or the force" in message


@pytest.mark.parametrize("heading", ["Resistance_Coefficient_C", "Resistance coefficient", "CT"])
def test_froudes_circle_c_is_never_advised_as_ct(heading):
    assert not advice_in(refusal(case(RESISTANCE, ["Fr", heading], [FR, 0.68 + FR / 10])))


def test_a_library_that_cannot_be_loaded_is_not_a_damaged_file(monkeypatch):
    write("runs.xlsx", xlsx({"Runs": [["V [m/s]", "R [N]"], [1, 25]]}))
    monkeypatch.delitem(sys.modules, "wakescale.readers.tables.formats.xlsx", raising=False)
    monkeypatch.setitem(sys.modules, "openpyxl.reader.strings", None)
    message = refusal(case_with({RESISTANCE: {"file": "runs.xlsx"}}))
    assert "cannot be loaded" in message
    assert "password" not in message


@pytest.mark.parametrize(
    "more", [f"[extra]\n{'a.' * 900}b = 1", f"[extra]\na = {'[' * 300}{']' * 300}"], ids=len
)
def test_deep_nesting_is_refused(more):
    assert "nested more than 100 deep" in refusal(edited("kcs", more=more))


@pytest.mark.parametrize("line", ["a\u00a0= 1", "a =\u00a01", "a = 27\u202f467", "\u00a0a = 1"])
def test_a_no_break_space_is_named(line):
    assert "no-break space" in refusal(edited("kcs", more=f"[extra]\n{line}"))
