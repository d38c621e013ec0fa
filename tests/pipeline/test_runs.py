"""Repeats, load-varied runs, temperatures and rows that are left out."""

import numpy as np
import pytest

import wakescale
from support import first, write
from tank import SPEEDS, Tank, csv

TANK, V = Tank(), 1.2
HEADINGS = "speed [m/s], rate [1/s], thrust [N], torque [Nm], tow_force [N]"


def result_of(**tests):
    return first(write("case.toml", TANK.toml(**tests)))


def assert_factors(result):
    for key, known in (("w_model", TANK.w), ("t", TANK.t), ("eta_r", TANK.eta_r)):
        assert result[key] == pytest.approx(known, abs=1e-9)


def test_repeats_are_averaged():
    scatter = np.array([0.998, 1.0, 1.002])
    runs = csv(HEADINGS, *(x * scatter for x in (V, *TANK.readings(V))))
    towed = csv("speed [m/s], resistance [N]", V, TANK.resistance(V) * scatter)
    result = result_of(propulsion=runs, resistance=towed)
    assert result.size == 1
    assert_factors(result)


def test_close_speeds_do_not_chain_into_one_group():
    speeds = np.linspace(1.0, 1.3, 301)
    assert result_of(propulsion=TANK.runs(speeds)).size > 40


def loaded_runs(offsets, change, speed=V):
    """Exact runs at F_D + `offsets`, whose w, t and η_R are the tank's plus `change`."""
    tank = TANK.but(w=TANK.w + change, t=TANK.t - change, eta_r=TANK.eta_r + change / 2)
    return tank.runs(speed, TANK.tow_force(speed) + offsets)


@pytest.mark.parametrize(
    ("offsets", "bend"), [([-3, 1], 0), ([-3, -1, 2], 0), ([-4, -3, 1, 2], 0.001)]
)
def test_load_varied_runs_are_read_at_the_ships_tow_force(offsets, bend):
    """No run is at F_D. Factors on a line, or from four forces on a parabola, give it exactly."""
    offsets = np.array(offsets, dtype=float)
    single = TANK.runs(np.array([1.0])).split("\n")[1]
    runs = loaded_runs(offsets, 0.003 * offsets + bend * offsets**2)
    result = result_of(propulsion=f"{runs}\n{single}")
    assert_factors(result)
    keys = ("rate_model_rps", "thrust_model_n", "torque_model_nm", "tow_force_n")
    for key, known in zip(keys, TANK.readings(np.array([1.0, V])), strict=True):
        assert result[key] == pytest.approx(known)
    assert result.warnings == ()


def test_the_carriages_small_changes_of_speed_do_not_pass_for_load():
    speed = V * np.array([0.998, 1.002, 1.0])
    runs = loaded_runs(np.array([-3.0, -1.0, 2.0]), 0.0, speed)
    assert_factors(result_of(propulsion=runs))


def test_two_clusters_of_forces_get_a_line():
    offsets, noise = np.array([-3, -3.001, 2, 2.001]), np.array([1, -1, -1, 1]) * 1e-3
    result = result_of(propulsion=loaded_runs(offsets, 0.003 * offsets + noise))
    assert result["thrust_model_n"] == pytest.approx(TANK.readings(V)[1], rel=1e-6)


def test_a_load_varied_run_outside_the_table_is_named_and_the_rest_are_fitted():
    offsets = np.array([-3.0, -1.0, 2.0])
    beyond = csv(HEADINGS, V, 5.0, 500.0, 10.0, TANK.tow_force(V) - 6).split("\n")[1]
    result = result_of(propulsion=f"{loaded_runs(offsets, 0.003 * offsets)}\n{beyond}")
    assert_factors(result)
    assert any("left out of the fit" in x for x in result.warnings)


@pytest.mark.parametrize(
    ("offsets", "words"), [([2.0, 5.0], "outside the tow forces"), ([4.0], "further than 5%")]
)
def test_tow_forces_away_from_the_ships_warn(offsets, words):
    (warning,) = result_of(propulsion=TANK.runs(V, TANK.tow_force(V) + np.array(offsets))).warnings
    assert words in warning


def test_a_temperature_for_each_run():
    celsius = np.array([10, 15, 20, 30])  # ITTC 7.5-02-01-03
    density = np.array([999.7025, 999.1026, 998.2072, 995.6495])
    viscosity = np.array([1.3063, 1.1386, 1.0034, 0.80071]) * 1e-6
    force = TANK.resistance(SPEEDS, density, viscosity)
    result = result_of(
        resistance=csv("speed [m/s], resistance [N], temperature [°C]", SPEEDS, force, celsius)
    )
    assert result["cr"] == pytest.approx(TANK.cr, abs=1e-7)  # the table has five figures


def test_skip_rows_leaves_out_a_bad_run_and_says_so():
    lines = TANK.runs().split("\n")
    lines.insert(2, "1.05, aborted")
    text = TANK.toml(propulsion="\n".join(lines)).rstrip() + "\nskip_rows = [3]"
    study = wakescale.predict(wakescale.load_case(write("case.toml", text)), "ittc1978")
    assert study.result().size == 4
    assert any("leaves out line 3" in note for note in study.notes)


def test_the_steady_part_of_a_time_signal_is_averaged_with_a_warning():
    """An earlier release opened such a case, so it must not be refused."""
    tank, v = Tank(), np.repeat(SPEEDS, 10)
    signal = csv(
        "time [s], speed [m/s], resistance [N]", 0.05 * np.arange(v.size), v, tank.resistance(v)
    )
    result = first(write("case.toml", tank.toml(resistance=signal)))
    assert result["delivered_power_kw"] == pytest.approx(tank.ship(SPEEDS)[1])
    (warning,) = result.warnings
    assert "time signal" in warning
