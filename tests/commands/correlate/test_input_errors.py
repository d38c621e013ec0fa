"""An archive with one ordinary input error in it."""

from pathlib import Path

import numpy as np
import pytest

from fleets import TESTED, archive, fleet
from support import EXAMPLES, run, run_json, write
from tank import Tank, csv

SHIPS = fleet(6, cp=0.97)
SECOND = SHIPS[1]
KNOTS, POWER, RPM = SECOND.trial()
ONE = ("--method", "ittc2021")


def with_second(text):
    write(archive(SHIPS) / "002.toml", text)
    return "fleet"


def counted(document):
    """How many ships count. The input error must have left their factor alone."""
    best = document["correlations"][0]
    assert (best["method"], best["power_correction"]) == ("ittc2021", pytest.approx(0.97))
    return best["ships"]


def test_a_power_in_ps_is_named_with_its_cause_and_its_effect():
    folder = with_second(SECOND.toml((KNOTS, POWER / 0.73549875, RPM)))
    document = run_json("correlate", folder, "--save", "ours")
    assert [x["ship"] for x in document["outliers"]] == ["ship 2"]
    warnings = " ".join(document["warnings"])
    assert "may be in PS" in warnings
    assert "ittc2021 comes first, with C_P = 0.9700" in warnings
    assert "counted in these figures: ship 2." in run("correlate", folder).stdout
    assert 'far_from_the_rest = ["ship 2"]' in Path(folder, "methods.toml").read_text("utf-8")


@pytest.mark.parametrize(("power", "rate"), [(1.1, 1), (1, 1.04)])
def test_a_ship_far_from_the_rest_is_named_and_still_counts(power, rate):
    ships = fleet(8, scatter=0.01)
    ships[4] = ships[4].but(cp=power, cn=rate)
    document = run_json("correlate", archive(ships), *ONE)
    assert [x["ship"] for x in document["outliers"]] == ["ship 5"]
    assert document["correlations"][0]["ships"] == 8


@pytest.mark.parametrize(
    ("power", "rate", "cause"),
    [(0.5, 1, "one shaft's"), (1e-3, 1, "in MW"), (1, 1 / 60, "1/s"), ([1, 10, 1], 1, "mistyped")],
)
def test_a_trial_that_cannot_be_right_is_left_out(power, rate, cause):
    folder = with_second(SECOND.toml((KNOTS, POWER * power, RPM * rate)))
    document = run_json("correlate", folder, status=1)
    (broken,) = document["left_out"]
    assert (counted(document), Path(broken["file"]).name) == (5, "002.toml")
    assert cause in broken["reason"]
    outcome = run("calibrate", folder, *ONE)
    assert (outcome.exit_code, cause in outcome.stderr) == (2, True)


def test_a_mistyped_point_is_named():
    document = run_json("correlate", with_second(SECOND.toml((KNOTS, POWER * [1, 1.15, 1], RPM))))
    assert f"+15% from the others at {KNOTS[1]:.2f} kn" in document["warnings"][0]


@pytest.mark.parametrize(("speeds", "ships"), [([1.1, 1.2, 1.35], 6), ([1.35], 5)])
def test_a_speed_outside_the_tests_is_not_extrapolated(speeds, ships):
    folder = with_second(SECOND.toml(SECOND.trial(np.array(speeds))))
    assert counted(run_json("correlate", folder, status=1)) == ships
    message = f"ship 2: fitted: at {SECOND.bare.knots(1.35):.2f} kn, the speed is outside"
    outcome = run("correlate", folder)
    assert message in outcome.stderr
    assert ("Part of the trial of ship 2" in outcome.stdout) == (ships == 6)


@pytest.mark.parametrize(
    "text",
    ["", "name = ", b"\xff\xfe\x00", SECOND.toml().replace("scale =", "scael =")],
    ids=range(4),
)
def test_a_broken_case_is_named_and_the_others_count(text):
    folder = with_second(text)
    assert counted(run_json("correlate", folder, status=1)) == 5
    outcome = run("correlate", folder, "--output", "page.html", *ONE)
    assert (outcome.exit_code, "002.toml" in outcome.stderr) == (1, True)
    assert "002.toml is left out" in Path("page.html").read_text("utf-8")


def test_a_mistyped_model_run_is_named_with_its_ship():
    v = np.linspace(TESTED[0], TESTED[-1], 9)
    rate, thrust, torque, force = SHIPS[0].bare.readings(v)
    torque[4] *= 1.06
    good = SHIPS[0].bare.runs(TESTED)
    bad = csv(good.partition("\n")[0], v, rate, thrust, torque, force)
    write(archive(SHIPS) / "001.toml", SHIPS[0].toml().replace(good, bad))
    document = run_json("correlate", "fleet")
    suspects = {x["ship"]: len(x["suspect_runs"]) for x in document["cases"] if x["suspect_runs"]}
    assert (suspects, document["warnings"][0][:7]) == ({"ship 1": 1}, "ship 1:")


def test_a_duplicate_ship_counts_once():
    folder = archive(SHIPS)
    assert counted(run_json("correlate", folder, folder / "002.toml")) == 6
    write(folder / "old" / "copy.toml", SECOND.toml() + "# filed twice")
    document = run_json("correlate", folder)
    assert (counted(document), "copy.toml" in document["warnings"][0]) == (6, True)
    assert run_json("calibrate", folder, *ONE)["fits"][0]["records"] == 6


def test_another_ships_trial_or_name_gives_a_warning():
    write(archive(SHIPS) / "007.toml", SECOND.but(name="sister").toml())
    assert "identical full-scale data" in run_json("correlate", "fleet")["warnings"][0]
    write("fleet/007.toml", fleet(7, cp=0.97)[6].but(name="ship 1").toml())
    document = run_json("correlate", "fleet")
    assert (counted(document), "the same name" in document["warnings"][0]) == (7, True)


def test_cases_without_names_are_called_after_their_folders():
    for i, ship in enumerate(fleet(2, devices=["PSS"])):
        write(f"fleet/hull {i}/case.toml", ship.toml().replace(f'name = "{ship.name}"', ""))
    document = run_json("correlate", "fleet")
    assert ([x["ship"] for x in document["fleet"]], document["warnings"]) == (
        ["hull 0", "hull 1"],
        [],
    )
    (fit,) = run_json("calibrate", "fleet", *ONE)["fits"]
    assert [x["ship"] for x in fit["ships"]] == ["hull 0", "hull 1"]


@pytest.mark.parametrize("as_shell_would", [False, True])
def test_a_folder_may_hold_other_files(as_shell_would):
    folder = archive(SHIPS)
    write(folder / "methods.toml", '[methods.ittc2021]\nwake = "ittc2021"')
    write(folder / "field.toml", (EXAMPLES / "field" / "constructed.toml").read_bytes())
    write(folder / "runs.csv", "1,2")
    document = run_json("correlate", *(sorted(folder.iterdir()) if as_shell_would else [folder]))
    assert (counted(document), len(document["correlations"]), document["warnings"]) == (6, 1, [])
    assert "field.toml" in document["notes"][0]


def test_a_case_without_a_trial_is_named():
    document = run_json("correlate", with_second(Tank().toml()))
    assert (counted(document), "002.toml" in document["warnings"][0]) == (5, True)


@pytest.mark.parametrize(
    "arguments", [[], ["empty"], ["a.toml"], ["no.toml"], ["--example", "kcs"]]
)
def test_nothing_to_correlate_is_bad_input(arguments):
    Path("empty").mkdir()
    write("a.toml", Tank().toml())
    outcome = run("correlate", *arguments)
    assert (outcome.exit_code, outcome.stdout, outcome.stderr[:6]) == (2, "", "error:")


def test_a_plugin_that_fails_costs_its_own_entry():
    write(
        "bad.py",
        "from wakescale.plugin import WakeMethod, hookimpl\n@hookimpl\n"
        "def wakescale_wake_methods():\n"
        "    return [WakeMethod(name='bad', source='', compute=lambda x: 1 / 0)]",
    )
    document = run_json("correlate", archive(SHIPS), "--plugin", "bad.py", status=1)
    assert (counted(document), document["coverage"][-1]["ships"]) == (6, 0)
