"""A fleet with trials at two loadings, computed forwards with a factor for each."""

from pathlib import Path

import numpy as np
import pytest
import tomli
from scipy import stats

import wakescale
from fleets import archive, fleet, with_ballast
from support import run, run_json
from wakescale.commands.correlate import statistics

ONE = ("--method", "ittc2021")


def two_loadings(size=6, scatter=0.0):
    """Every third ship has no trial in ballast, and the last has none laden."""
    ships = fleet(size, cp=0.98, cn=1.01, scatter=scatter)
    for i, ship in enumerate(ships):
        if i % 3:
            ships[i] = with_ballast(ship, cp=ship.cp / 0.98 * 1.04, cn=ship.cn / 1.01 * 0.99)
    ships[-1] = ships[-1].but(is_laden=False)
    return ships


def test_both_factors_come_back():
    best = run_json("correlate", archive(two_loadings()))["correlations"][0]
    assert (best["method"], best["ships"]) == ("ittc2021", 6)
    design, ballast = best["loadings"]
    assert [(x["loading"], x["ships"]) for x in (design, ballast)] == [
        ("design", 5),
        ("ballast", 4),
    ]
    assert (design["power_correction"], design["rate_correction"]) == pytest.approx((0.98, 1.01))
    assert (ballast["power_correction"], ballast["rate_correction"]) == pytest.approx((1.04, 0.99))
    for row in (best, design, ballast, *best["devices"]):
        assert row["power_scatter_percent"] in (None, pytest.approx(0, abs=1e-6))
    assert best["leave_one_out_percent"] == pytest.approx(0, abs=1e-6)
    assert [x["differs"] for x in best["loading_differences"]] == [True, True]


def test_the_saved_method_gives_every_trial_again():
    ships = two_loadings()
    folder = archive(ships)
    outcome = run("correlate", folder, "--save", "house")
    assert str((folder / "methods.toml").resolve()) in outcome.stderr
    assert not Path("methods.toml").exists()
    entry = tomli.loads((folder / "methods.toml").read_text("utf-8"))["methods"]["house"]
    assert entry["power_correction"] == pytest.approx({"design": 0.98, "ballast": 1.04})
    case = wakescale.load_case(folder / "002.toml")
    for name, ship in (("fitted", ships[1]), ("light", ships[1].in_ballast)):
        knots, power, rpm = ship.trial()
        result = wakescale.compare(case, only="house", speed_kn=knots).result(name)
        assert result["delivered_power_kw"] == pytest.approx(power)
        assert result["rpm"] == pytest.approx(rpm)


def test_a_ship_is_left_out_whole():
    sizes = np.array([0.96, 1.0, 1.04])
    ships = [
        with_ballast(x.but(cp=cp), cp=1.05 * cp) for x, cp in zip(fleet(3), sizes, strict=True)
    ]
    (row,) = run_json("correlate", archive(ships), *ONE)["correlations"]
    errors = 100 * ((sizes.sum() - sizes) / 2 / sizes - 1)  # its other trial would lower these
    assert [x["leave_one_out_percent"] for x in row["residuals"]] == pytest.approx(errors, abs=1e-6)
    assert row["leave_one_out_percent"] == pytest.approx(np.sqrt(np.mean(errors**2)))


def test_equal_loadings_are_not_said_to_differ():
    ships = fleet(6, scatter=0.02)
    others = fleet(6, scatter=0.02, seed=1)
    ships = [with_ballast(x, cp=y.cp, cn=y.cn) for x, y in zip(ships, others, strict=True)]
    (row,) = run_json("correlate", archive(ships), *ONE)["correlations"]
    assert row["loading_differences"][0]["differs"] is False


def test_the_table_the_page_and_the_csv_have_each_loading():
    folder = archive(two_loadings(scatter=0.004))
    text = " ".join(run("correlate", folder, *ONE).stdout.split())
    assert "higher at the loading ballast than at design. That is more than the scatter" in text
    lines = run("correlate", folder, *ONE, "--format", "csv").stdout.splitlines()
    assert [line.rpartition(",")[2] for line in lines] == ["loading", "design", "ballast"]
    assert run("correlate", folder, "--output", "page.html").exit_code == 0
    assert "ballast" in Path("page.html").read_text("utf-8")


def test_one_ship_at_each_loading_gives_no_ranking():
    first, second = fleet(2)
    folder = archive([first, with_ballast(second, cp=1.04).but(is_laden=False)])
    assert {x["rank"] for x in run_json("correlate", folder)["correlations"]} == {None}
    assert run("correlate", folder).exit_code == 0


def test_the_difference_of_means_is_the_textbook_test_at_both_ends():
    one, other = np.random.default_rng(0).normal(1, 0.02, (2, 7))
    first, paired, apart = (
        dict(zip(names, x, strict=False))
        for names, x in (("abcdefg", one), ("abcdefg", other), ("hijk", other))
    )
    assert statistics.difference_p_value(first, paired) == pytest.approx(
        stats.ttest_rel(one, other).pvalue
    )
    assert statistics.difference_p_value(first, apart) == pytest.approx(
        stats.ttest_ind(one, other[:4], equal_var=False).pvalue
    )


def test_equal_loadings_seldom_differ_where_some_ships_have_both():
    random, alarms = np.random.default_rng(1), 0
    for _ in range(1000):
        factors = 1 + random.normal(0, 0.02, 10) + random.normal(0, 0.01, (2, 10))
        first, second = dict(enumerate(factors[0, :7])), dict(enumerate(factors[1, 2:], 2))
        alarms += statistics.difference_p_value(first, second) < 0.05
    assert alarms < 70  # 50 are expected, with a standard deviation of 7
