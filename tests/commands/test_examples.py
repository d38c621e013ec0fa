"""`examples`: the copies are complete, run where they are, and replace nothing."""

import os
import shlex
from pathlib import Path

import pytest

import wakescale
from support import EXAMPLES, ROOT, run, run_json, write


def test_every_example_is_copied_byte_for_byte():
    written = wakescale.examples("new/예제")
    expected = {x.relative_to(EXAMPLES): x.read_bytes() for x in EXAMPLES.rglob("*.*")}
    expected[Path("methods.toml")] = (ROOT / "methods.toml").read_bytes()
    assert {x.relative_to("new/예제"): x.read_bytes() for x in written} == expected
    assert Path("new/예제/campaign.xlsx") in written


def test_the_printed_commands_run():
    *lines, last = run("examples", "our ships (1)").stdout.replace("\\", "/").splitlines()[1:]
    assert [run(*shlex.split(x)[1:]).exit_code for x in lines] == [0, 0]
    assert last.split() == ["wakescale", "manual"]


def test_a_copied_case_uses_the_copied_methods_file():
    run("examples", "copies")
    with Path("copies/methods.toml").open("a", encoding="utf-8") as file:
        file.write('[methods.ours]\nwake = "ittc2021"\n')
    results = run_json("compare", "copies/tanker.toml")["results"]
    assert {"ittc1978", "ours"} < {x["method"] for x in results}


@pytest.mark.parametrize("name", ["methods.toml", "campaign.xlsx", "tanker.toml"])
def test_a_users_file_stops_all_writing(name):
    path = write(name, "ours")
    outcome = run("examples", ".")
    assert (outcome.exit_code, os.listdir(), path.read_bytes()) == (2, [name], b"ours")
    assert f"{name}: this file exists" in outcome.stderr


@pytest.mark.parametrize("name", ["copies", "copies/fleet"])
def test_a_file_in_place_of_a_folder_stops_all_writing(name):
    path = write(name, "ours")
    outcome = run("examples", "copies")
    assert (outcome.exit_code, [x for x in Path().rglob("*") if x.is_file()]) == (2, [path])


def test_the_first_steps_of_the_installation_page():
    page = (ROOT / "engine/docs/installation.md").read_text("utf-8")
    lines = page.split("```sh\n")[1].split("```")[0].splitlines()
    assert {run(*shlex.split(x)[1:]).exit_code for x in lines} == {0}
    assert Path("manual.html").is_file()
