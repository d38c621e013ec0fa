"""`compare --against`, with the JSON of this release and of earlier ones."""

import json
from pathlib import Path

import pytest

import busy
import wakescale
from support import DATA, edited, run, run_json, write

STORED = DATA / "format-1" / "case.toml"
PLUGIN = """
from wakescale.plugin import WakeMethod, hookimpl
def compute(x):
    %s
@hookimpl
def wakescale_wake_methods():
    return [WakeMethod(name="failing", compute=compute, source="ours")]
"""


def store(*arguments):
    assert run("compare", *arguments, "--output", "old.json").exit_code == 0


def check(*arguments, status):
    return run_json("compare", *arguments, "--against", "old.json", status=status)["against"]


@pytest.mark.parametrize("release", ["b20fcf4", "65c0e19"])
def test_the_json_of_an_earlier_release(release):
    old = DATA / "releases" / f"{release}.json"
    study = wakescale.compare(wakescale.load_case(STORED), against=old)
    found = study.details["against"]
    assert (study.ok, found["checked"], found["moved"]) == (True, 2, ())
    assert {x["kind"] for x in found["changes"]} == {"version"}
    assert "none of the 2 results moved" in str(study)
    assert f"wakescale: 0.1.0 -> {wakescale.__version__}" in str(study)


def test_a_result_that_this_version_corrects():
    """The device is identical to the bare hull, and the release gave it -0.92 % at this speed."""
    old = DATA / "releases" / "65c0e19-two-speeds-null.json"
    case = DATA / "campaigns" / "two-speeds-null.toml"
    found = run_json("compare", case, "--against", old, status=1)["against"]
    (saving,) = (x for x in found["moved"] if x["quantity"] == "saving_percent")
    assert (saving["old"], saving["new"]) == pytest.approx((-0.92, 0), abs=0.005)
    assert {x["kind"] for x in found["changes"]} == {"version"}


@pytest.mark.parametrize("place", [(), ("--speed", 14), ("--power", 11000), ("--mcr-percent", 75)])
def test_nothing_moves_without_a_change(place):
    chosen = (busy.write_busy(), "--configuration", "stator-a", "--method", "yard")
    store(*chosen, *place)
    found = check(*chosen, status=0)
    assert (found["checked"], found["moved"], found["changes"]) == (2, [], [])


def test_a_setting_in_an_included_file():
    write("house.toml", "[methods.a]\nwake = 'ittc1978'\n[methods.b]\nwake = 'ittc2021'\n")
    write("methods.toml", "include = ['house.toml']")
    store("--example", "kcs-pss")
    write("house.toml", Path("house.toml").read_text("utf-8") + "power_correction = 1.02")
    found = check("--example", "kcs-pss", status=1)
    assert {(x["method"], x["quantity"]) for x in found["moved"]} == {("b", "delivered_power_kw")}
    assert [x["new"] / x["old"] for x in found["moved"]] == pytest.approx([1.02, 1.02])
    assert [(x["kind"], x["name"], x["methods"]) for x in found["changes"]] == [
        ("input", "house.toml", []),
        ("setting", "power_correction", ["b"]),
    ]
    text = run("compare", "--example", "kcs-pss", "--against", "old.json").stdout
    assert "- house.toml has changed" in text
    assert "- power_correction: 1 -> 1.02 (for b)" in text
    assert check("--example", "kcs-pss", "--method", "a", status=0)["checked"] == 2


def test_a_comment_changes_an_input_and_moves_nothing():
    store(edited("kcs"))
    found = check(edited("kcs", more="# checked"), status=0)
    assert [x["name"] for x in found["changes"]] == ["case.toml"]


def test_a_new_scale_moves_the_speeds():
    path = busy.write_busy()
    chosen = (path, "--configuration", "bare", "--method", "ittc1978")
    store(*chosen)
    write(path, path.read_text("utf-8").replace("scale = 40.0", "scale = 40.4"))
    (speed,) = (x for x in check(*chosen, status=1)["moved"] if x["quantity"] == "speed_kn")
    assert speed["new"] / speed["old"] == pytest.approx(1.01**0.5)


def test_a_result_that_is_no_longer_computed_has_moved():
    store(edited("kcs-pss"), "--method", "ittc1978")
    renamed = edited("kcs-pss", "configurations.stator", "configurations.fin")
    (moved,) = check(renamed, status=1)["moved"]
    assert (moved["configuration"], moved["old"], moved["new"]) == ("stator", "ok", "not run")


def test_an_installed_method_without_an_entry_runs_again():
    write("methods.toml", "[methods.ours]\nwake = 'ittc2021'")
    store("--example", "kcs", "--method", "ittc1978")
    found = check("--example", "kcs", status=0)
    assert found["not_stored"] == [{"configuration": "bare", "method": "ours"}]


def test_a_file_that_powershell_has_recoded():
    store("--example", "kcs")
    write("old.json", Path("old.json").read_text("utf-8").encode("utf-16"))
    assert check("--example", "kcs", status=0)["checked"] == 6


def test_the_stored_file_is_never_overwritten():
    store("--example", "kcs")
    outcome = run("compare", "--example", "kcs", "--against", "old.json", "--output", "old.json")
    assert outcome.exit_code == 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: "configuration,method", "not valid JSON"),
        (lambda x: "[]", "not the JSON of a comparison"),
        (lambda x: json.dumps(x | {"format": 2}), "Upgrade wakescale"),
        (lambda x: json.dumps(x | {"results": []}), "no configuration and method in common"),
        (
            lambda x: json.dumps(x).replace('"rpm": ', '"rpm": "", "x": '),
            "results[0].points[0].rpm",
        ),
    ],
)
def test_a_wrong_file_is_refused(change, words):
    write("old.json", change(run_json("compare", "--example", "kcs")))
    outcome = run("compare", "--example", "kcs", "--against", "old.json")
    assert outcome.exit_code == 2
    assert outcome.stderr.startswith("error: old.json")
    assert words in outcome.stderr


def test_another_speed_is_refused():
    store("--example", "tanker", "--speed", 14)
    outcome = run("compare", "--example", "tanker", "--speed", 15, "--against", "old.json")
    assert outcome.exit_code == 2
    assert "Leave out --speed" in outcome.stderr


def test_a_failure_that_the_stored_run_has_too_is_not_a_change():
    failing = "raise RuntimeError('no')"
    arguments = ("--example", "kcs-pss", "--plugin", write("failing.py", PLUGIN % failing))
    assert run("compare", *arguments, "--output", "old.json").exit_code == 1
    assert check(*arguments, status=0)["moved"] == []


def test_a_new_failure_is_named_as_the_reason_for_the_status():
    store("--example", "kcs-pss")
    plugin = write("failing.py", PLUGIN % "raise RuntimeError('no')")
    outcome = run("compare", "--example", "kcs-pss", "--plugin", plugin, "--against", "old.json")
    assert outcome.exit_code == 1
    assert "but a method or plugin that the stored run lacks has failed" in outcome.stderr


def test_the_csv_says_what_moved():
    store("--example", "kcs-pss")
    path = write("m.toml", "[defaults]\npower_correction = 1.02")
    arguments = ("--methods", path, "--against", "old.json", "--format", "csv")
    outcome = run("compare", "--example", "kcs-pss", *arguments)
    assert (outcome.exit_code, "results moved: bare by" in outcome.stderr) == (1, True)
    heading, first, *_ = outcome.stdout.splitlines()
    assert "moved" in heading.split(",")
    assert "delivered_power_kw" in first
