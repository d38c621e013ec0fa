"""Runs that disagree with the others are named, and valid ones are not."""

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import DESIGNS, ONE, detection
from support import DATA, EXAMPLES, find, run_json, write
from tank import FINE, FULL, WATER, Ship, csv
from untidy import SHIPS, false_alarms

BARE, STATOR = (f"configurations.{name}" for name in ("bare", "stator"))


def named(case):
    study = wakescale.compare(case, ONE)
    return [(x["table"], x["row"], x["column"]) for x in study.details["suspect_runs"]]


def with_bare(case, **tests):
    bare = attrs.evolve(case.configurations["bare"], **tests)
    return attrs.evolve(case, configurations={**case.configurations, "bare": bare})


@pytest.mark.parametrize(
    ("name", "table", "row", "column", "percent"),
    [
        ("mistyped-torque", f"{STATOR}.propulsion", 7, "torque", -1.7),
        ("dip", f"{BARE}.resistance", 7, "resistance", -5),
        ("repeats-disagree", f"{STATOR}.propulsion", 8, "torque", 8),
    ],
)
def test_a_bad_run_is_named_and_its_advice_restores_the_saving(name, table, row, column, percent):
    path = DATA / "scatter" / f"{name}.toml"
    document = run_json("compare", path)
    (suspect,), (warning,) = document["suspect_runs"], document["warnings"]
    assert (suspect["table"], suspect["row"], suspect["column"]) == (table, row, column)
    assert suspect["deviation_percent"] == pytest.approx(percent, abs=0.2)
    assert find(document, "stator", "ittc2021")["warnings"] == [warning]

    def saving(case):
        document = run_json("compare", case, "--speed", 15)
        return find(document, "stator", "ittc2021")["points"][0]["saving_percent"], document

    assert abs(saving(path)[0] - 1.92) > 1  # it is not dropped
    text = path.read_text("utf-8").replace(f"[{table}]", f"[{table}]\n{warning.splitlines()[-1]}")
    corrected, document = saving(write("case.toml", text))
    assert (corrected, document["warnings"]) == (pytest.approx(1.92, abs=0.03), [])


@pytest.mark.parametrize("design", ["full, 11 speeds", "fine, 11 speeds", "fine, reduced"])
def test_one_input_error_among_scattered_runs_is_named(design):
    assert np.mean(list(detection(DESIGNS[design], 32).values())) >= 0.9


@pytest.mark.parametrize(
    ("column", "factor"),
    [
        ("resistance", 10),
        ("resistance", 0.9),
        ("thrust", 1.1),
        ("thrust", 10),
        ("torque", 0.1),
        ("rate", 1.05),
        ("rate", 0.1),
        ("tow_force", 1.2),
    ],
)
@pytest.mark.parametrize("run", [0, 5, 11])
def test_the_likely_column_is_the_spoilt_one(column, factor, run):
    mistake = ("stator", column, run, factor)
    case = FULL.campaign(FULL.evenly(12), np.random.default_rng(2), mistake=mistake)
    table = "resistance" if column == "resistance" else "propulsion"
    assert named(case) == [(f"{STATOR}.{table}", run + 1, column)]


def test_two_input_errors_do_not_hide_each_other():
    case = FULL.campaign(FULL.evenly(13), np.random.default_rng(0))
    test = case.configurations["bare"].propulsion
    spoilt = attrs.evolve(test, torque_nm=test.torque_nm * (1 + 0.05 * np.isin(range(13), [5, 6])))
    assert [row for _, row, _ in named(with_bare(case, propulsion=spoilt))] == [6, 7]


def test_a_reduced_tests_input_error_is_named():
    case = DESIGNS["fine, reduced"].case(np.random.default_rng(0))
    test = case.configurations["bare"].propulsion
    spoilt = attrs.evolve(test, wake=test.wake + 0.027 * (np.arange(12) == 4))
    assert named(with_bare(case, propulsion=spoilt)) == [(f"{BARE}.propulsion", 5, "wake")]


def test_a_hump_at_one_speed_that_every_test_shows_is_no_input_error():
    class Peaked(Ship):
        def at(self, v):
            tank = super().at(v)
            return tank.but(cr=tank.cr + 2e-4 * (np.abs(v - 1.15) < 0.01))

    ship = Peaked(**vars(FULL))
    bare = ship.configuration(FULL.evenly(11), np.random.default_rng(0))
    assert named(FULL.tank.case(bare=bare)) == []


@pytest.mark.parametrize("second", [FULL.evenly(9), FULL.evenly(9) + 0.02])
def test_two_draughts_in_one_table_are_not_averaged_in_silence(second):
    rng, first = np.random.default_rng(0), FULL.evenly(9)
    speed = np.r_[first, second]
    force = FULL.at(speed).resistance(speed) * np.repeat([1, 0.9], 9) * rng.normal(1, 0.003, 18)
    text = FULL.tank.toml(resistance=csv("speed [m/s], resistance [N]", speed, force))
    study = wakescale.compare(wakescale.load_case(write("case.toml", text)), ONE)
    (warning,) = (x for x in study.warnings if "two tests" in x)
    assert f"[{BARE}.resistance]" in warning
    assert warning.endswith(f"skip_rows = {list(range(11, 20))}")


def test_two_draughts_sorted_by_speed_give_a_warning_too():
    speed = np.repeat(FULL.evenly(9), 2)
    force = FULL.at(speed).resistance(speed) * np.tile([1, 0.9], 9)
    towed = wakescale.ResistanceTest(speed_m_s=speed, resistance_n=force, water=WATER)
    study = wakescale.compare(with_bare(FULL.campaign(FULL.evenly(9)), resistance=towed), ONE)
    assert "two draughts" in study.warnings[0]


@pytest.mark.parametrize("scatter", [1.0, 2.0])
def test_valid_campaigns_seldom_have_a_suspect(scatter):
    rng = np.random.default_rng(4)
    cases = (FINE.campaign(FINE.evenly(12), rng, scatter=scatter) for _ in range(40))
    assert np.mean([bool(named(x)) for x in cases]) < 0.1


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda x: x.stem)
def test_no_shipped_case_has_a_suspect(path):
    assert named(wakescale.load_case(path)) == []


def test_an_input_error_in_a_load_variation_is_named():
    v, tank = np.full(7, 1.2), FULL.tank
    rate, thrust, torque, force = tank.readings(v, tank.tow_force(v) + np.linspace(-8, 2, 7))

    def warnings(torque):
        readings = {"rate_rps": rate, "thrust_n": thrust, "torque_nm": torque, "tow_force_n": force}
        test = wakescale.PropulsionTest(speed_m_s=v, water=WATER, **readings)
        study = wakescale.load_variation(
            tank.case(bare=tank.configuration(load_variation=test)), ONE
        )
        return [x for x in study.warnings if "suspect" in x]

    (warning,) = warnings(torque * [1, 1, 1, 1.05, 1, 1, 1])
    assert warning.startswith(f"[{BARE}.load_variation]")
    assert "row 4, at 1.2 m/s: the torque seems 5.0 % too high" in warning
    assert warnings(torque) == []


@pytest.mark.parametrize("seed", [4, 5, 11, 21, 29])
def test_setting_valid_runs_aside_does_not_make_another_stand_out(seed):
    """In these draws one run stands out only while the next worst are left out of the scatter."""
    assert named(DESIGNS["fine, 50 speeds"].case(np.random.default_rng(seed))) == []


def test_noise_that_is_constant_in_newtons_seldom_gives_a_suspect():
    assert false_alarms(FULL, 30, 7, newtons=True) < 0.1


def test_real_hollows_seldom_give_a_suspect():
    assert false_alarms(SHIPS["wavy"], 30, 7, newtons=False, speeds=14, is_reduced=True) < 0.1


def test_a_wrong_run_among_thousands_is_named():
    v = np.repeat(FULL.evenly(10), 300)
    bare = FULL.configuration(v, np.random.default_rng(0), mistake=("torque", 1234, 1.05))
    assert named(FULL.tank.case(bare=bare)) == [(f"{BARE}.propulsion", 1235, "torque")]
