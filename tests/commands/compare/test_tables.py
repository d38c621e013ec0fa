"""What the tables of compare, predict and explain show, and the columns of the CSV."""

import csv
import io
import sys

import numpy as np
import pytest

import busy
import wakescale
from campaigns import ONE
from support import DATA, find, run, run_json
from tank import SPEEDS, Tank

BARE = Tank()
SHORT = {"stator-a": busy.SPEEDS[4:7]}
ONLY = ("--configuration", "stator-a")
TWO = ("--method", "house", "--method", "ittc1978")


def words(text):
    return " ".join(str(text).split())


@pytest.mark.parametrize(
    ("arguments", "mark"),
    [
        (("compare", *ONLY, *TWO, "--speed", 12), "House 2024 *"),
        (("compare", *ONLY, *TWO, "--all-speeds"), "11.68 *"),
        (("compare", *ONLY, "--method", "house", "--all-speeds"), "16.60 *"),
        (("predict", "--method", "ittc1978"), "11.68 *"),
        (("explain", *ONLY, "--speed", 12), "at 12.00 kn *"),
        (("explain", *ONLY, *TWO, "--speed", 12), "at 12.00 kn *"),
    ],
)
def test_extended_points_are_marked_and_the_error_is_stated_once(arguments, mark):
    path = busy.write_busy(speeds=SHORT, analysis='device_speeds = "baseline"')
    text = run(arguments[0], path, *arguments[1:]).stdout
    assert mark in text
    assert "14.14 *" not in text
    assert text.count("* Extended beyond") == 1
    assert words(text).count("The ± is one standard deviation") == 1
    assert max(map(len, text.splitlines())) <= 80


def test_the_middle_speed_is_one_that_every_method_reaches():
    case = BARE.case(stator=BARE.but(w=0.47).configuration(SPEEDS[:1], device="PSS"))
    long = wakescale.Entry(wake="ittc1978", settings={"device_speeds": "baseline"})
    text = str(wakescale.compare(case, wakescale.Methods(entries={**ONE.entries, "long": long})))
    assert f"against bare at {BARE.knots(SPEEDS[0]):.2f} kn" in text


def test_the_engines_figures_are_marked_where_they_are_extended():
    path = busy.write_busy(speeds=SHORT, analysis='device_speeds = "baseline"')
    path.write_text(path.read_text("utf-8").replace("[engine]", "[engine]\nncr_percent = 60"))
    document = run_json("compare", path, *ONLY, "--method", "ittc1978")
    engine = find(document, "stator-a", "ittc1978")["engine"]
    assert engine["trial_speed_kn"] < BARE.knots(SHORT["stator-a"][0])
    text = run("compare", path, *ONLY, "--method", "ittc1978").stdout
    assert f"ittc1978 * {engine['trial_speed_kn']:.2f}" in words(text)


def test_the_printed_error_includes_the_reproducibility():
    path = busy.write_busy(analysis="reproducibility_percent = 0.3")
    arguments = ("compare", path, *ONLY, "--method", "house", "--speed", 14)
    (point,) = find(run_json(*arguments), "stator-a", "house")["points"]
    assert point["saving_percent_uncertainty"] > 1.5 * point["saving_percent_standard_error"]
    shown = f"{point['saving_percent']:.1f} ± {point['saving_percent_uncertainty']:.1f}"
    assert shown in run(*arguments).stdout


def test_the_unfaired_savings_stand_beside_the_faired_ones():
    arguments = ("compare", busy.write_busy(), *ONLY, "--method", "house", "--all-speeds")
    raw = run_json("compare", "case.toml", *ONLY, "--method", "house")
    points = find(raw, "stator-a", "house")["points"]
    rows = [x.split() for x in run(*arguments).stdout.splitlines()]
    shown = {x[0]: x[-2] for x in rows if len(x) == 11 and x[4] == "±"}
    assert shown == {f"{x['speed_kn']:.2f}": f"{x['saving_percent_measured']:.2f}" for x in points}
    assert "Saving, unfaired" in run(*arguments, "--method", "ittc1978").stdout


def test_results_that_end_at_the_effective_power():
    case = BARE.case(bare=wakescale.Configuration(resistance=BARE.configuration().resistance))
    other = wakescale.Entry(wake="ittc1978", settings={"correlation_allowance": 0.0})
    methods = wakescale.Methods(entries={**ONE.entries, "no allowance": other})
    v = SPEEDS[2]
    ct = BARE.ct_ship(v) - np.array([2e-4, 0])
    force = 0.5 * 1025 * v**2 * BARE.scale * BARE.surface * ct / 1e3
    power = force * v * BARE.scale**0.5
    rows = [f"0.2000 {x:.4e} {y:,.2f} {z:,.0f}" for x, y, z in zip(ct, force, power, strict=True)]
    text = words(wakescale.compare(case, methods))
    assert f"1978 {rows[1]} no allowance {rows[0]}" in text
    assert f"Spread between methods: {power[1] - power[0]:,.0f} kW" in text
    assert rows[0] in words(wakescale.predict(case, "no allowance", methods))
    assert f"all 6 methods {rows[1]}" in words(wakescale.compare(case))


def test_new_columns_of_the_csv_follow_the_old_ones():
    stored = (DATA / "releases" / "65c0e19-tanker-headings.csv").read_text("utf-8").strip()
    text = run("compare", "--example", "tanker", "--format", "csv").stdout
    assert text.startswith(f"{stored},device,baseline,")


def test_the_frame_has_the_csvs_columns_and_a_row_for_each_point():
    path = busy.write_busy()
    path.write_text(path.read_text("utf-8").replace("[engine]", "[engine]\nncr_percent = 85"))
    study = wakescale.compare(
        wakescale.load_case(path), only=["yard", "ittc1999-a"], configurations="stator-b"
    )
    frame, rows = study.to_frame(), list(csv.DictReader(io.StringIO(study.to_csv())))
    assert list(frame.columns) == list(rows[0])
    assert (len(frame), len(rows)) == (33, 34)  # the stator is skipped by ITTC 1999 A
    own, result = frame[frame["device"] == "PSS"], study.result("stator-b", "yard")
    assert own["saving_percent"].tolist() == result["saving_percent"].tolist()
    assert set(own["trial_speed_kn"]) == {result.details["engine"]["trial_speed_kn"]}
    assert set(own["baseline"]) == {"bare"}
    assert frame["saving_percent"].dtype == float


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        wakescale.compare(BARE.case(), ONE).to_frame()
