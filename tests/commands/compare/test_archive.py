"""`compare` on an archive, and the rule that no input of an archive is overwritten."""

import csv
import gc
import io
import shutil
from pathlib import Path

import numpy as np
import pytest

import wakescale
from fleets import archive, fleet
from support import EXAMPLES, NASTY, run, run_json, write

TWO = ("--method", "ittc1978", "--method", "ittc2021")


def test_the_differences_are_those_of_the_closed_forms():
    ships = fleet(3)
    document = run_json("compare", archive(ships), *TWO)
    assert {x["case"] for x in document["results"]} == {x.name for x in ships}
    rows = [x for x in document["differences"] if x["method"] == "ittc2021"]
    changes = {}
    for ship in ships[1:]:
        (row,) = (x for x in rows if (x["case"], x["configuration"]) == (ship.name, "fitted"))
        speed = np.array([row["speed_kn"] / ship.bare.knots(1.0)])
        ours, theirs = ship.trial(speed)[1][0], ship.but(axial=1.0).trial(speed)[1][0]
        changes[ship.name] = 100 * (ours / theirs - 1)
        assert row["delivered_power_kw"] == pytest.approx(ours)
        assert row["power_difference_percent"] == pytest.approx(changes[ship.name], abs=1e-4)
    summary = document["summary_of_differences"][0]["power_difference_percent"]
    assert summary["case"] == min(changes, key=changes.get)
    assert summary["mean"] == pytest.approx(sum(changes.values()) / 5, abs=1e-4)  # 3 are bare


def test_a_project_has_a_row_for_the_ship_as_built_at_each_loading():
    shutil.copytree(EXAMPLES / "bulk-carrier", "archive/project")
    text = run("compare", "archive", *TWO, "--format", "csv").stdout
    rows = [
        (x["loading"], x["configuration"], x["method"]) for x in csv.DictReader(io.StringIO(text))
    ]
    built = (("design", "as-built"), ("ballast", "ballast-as-built"))
    assert rows == [(*ship, method) for ship in built for method in TWO[1::2]]


@pytest.mark.parametrize(
    "more", [(), ("--speed", 14), ("--power", 12000), ("--method", "ittc1999-a")]
)
def test_a_case_that_cannot_be_read_is_named_and_left_out(more):
    folder = archive([x.but(name=NASTY) for x in fleet(2)])
    write(folder / "broken.toml", "[ship")
    outcome = run("compare", folder, *TWO, *more)
    assert (outcome.exit_code, "Traceback" in outcome.output) == (1, False)
    assert "broken.toml" in outcome.stdout
    assert "mean difference" in outcome.stdout


def test_progress_is_shown_and_no_case_is_kept():
    outcome = run("compare", archive(fleet(20, devices=[None])), "--method", "ittc1978")
    assert "progress: 20 of 20 cases" in outcome.stderr

    def cases():
        gc.collect()
        return sum(isinstance(x, wakescale.Case) for x in gc.get_objects())

    before = cases()
    study = wakescale.compare(archive(fleet(3), "small"), only="ittc1978")
    assert (study.ok, cases()) == (True, before)


@pytest.mark.parametrize(
    "command", [("compare",), ("correlate",), ("calibrate", "--method", "ittc2021")]
)
@pytest.mark.parametrize("target", ["001.toml", "broken.toml", "runs.csv", "house.toml"])
def test_no_file_of_an_archive_is_overwritten(command, target):
    folder = archive(fleet(3))
    write(folder / "broken.toml", "[configurations.bare.resistance\nfile = 'runs.csv'")
    write(folder / "runs.csv", "V, R")
    write(folder / "house.toml", "[methods.a]\nwake = 'ittc2021'")
    before = (folder / target).read_bytes()
    outcome = run(*command, folder, "--output", folder / target)
    assert (outcome.exit_code, (folder / target).read_bytes()) == (2, before)


@pytest.mark.parametrize("command", [("correlate",), ("calibrate", "--method", "ittc2021")])
@pytest.mark.parametrize("output", ["a.xlsx", "nowhere/a.csv", "fleet/001.toml"])
def test_nothing_is_saved_if_the_output_is_refused(command, output):
    outcome = run(*command, archive(fleet(3)), "--save", "ours", "--output", output)
    assert (outcome.exit_code, list(Path().rglob("methods.toml"))) == (2, [])


def test_an_output_does_not_replace_the_methods_file_that_was_just_saved():
    arguments = ("--method", "ittc2021", "--save", "ours", "--output", "fleet/methods.toml")
    outcome = run("calibrate", archive(fleet(3)), *arguments)
    assert (outcome.exit_code, "saved as [methods.ours]" in outcome.stderr) == (2, True)
    assert "ours" in wakescale.load_methods("fleet/methods.toml").entries
