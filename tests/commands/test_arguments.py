"""The rules that hold for the arguments of every command: repeats and wildcards."""

import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

from support import ALL_COMMANDS, edited, run, run_json, run_process, write
from wakescale import cli
from wakescale.commands.common.console import quoted


@pytest.mark.parametrize("name", ALL_COMMANDS)
def test_no_repeated_value_is_dropped(name):
    for option in ALL_COMMANDS[name].params:
        if isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            flag = option.opts[0]
            outcome = run(name, flag, *["1"] * option.nargs, flag, *["2"] * option.nargs)
            assert outcome.exit_code == 2
            assert f"{flag} is given 2 times" in outcome.stderr
    assert run(name, "--help", "--help").exit_code == 0


def test_a_repeat_is_found_in_either_spelling():
    outcome = run("predict", "--method=ittc1978", "--example", "kcs", "--method", "ittc2021")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "Give --method once" in outcome.stderr


def test_lists_and_values_that_look_like_options_are_no_repeats():
    methods = ("--method", "ittc1978", "--method", "ittc2021")
    outcome = run("compare", "--example", "kcs", *methods, "--output", "--output")
    assert outcome.exit_code == 0
    assert Path("--output").is_file()


@pytest.fixture
def received(monkeypatch):
    """What a command with a list of files and a single file receives on Windows."""
    monkeypatch.setattr(cli, "_SHELL_EXPANDS_WILDCARDS", False)
    monkeypatch.setattr(cli.main, "commands", {})
    calls = []

    @cli.main.command("probe")
    @click.argument("files", nargs=-1, type=click.Path(path_type=Path))
    @click.option("--more", multiple=True, type=click.Path(path_type=Path))
    @click.option("--one", type=click.Path(path_type=Path))
    def probe(files, more, one):
        calls.append(([x.as_posix() for x in files], [x.as_posix() for x in more], str(one)))

    for name in ("b2.toml", "b1.toml", "b[1].toml", "day[1]/a.toml", "day1/other.toml"):
        write(name, "")
    return calls


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("b?.toml", ["b1.toml", "b2.toml"]),
        ("b[1].toml", ["b[1].toml"]),
        ("b[1]*", ["b[1].toml"]),
        ("day[1]/*.toml", ["day[1]/a.toml"]),
        ("**/a.toml", ["day[1]/a.toml"]),
        ("~/$PATH.toml", ["~/$PATH.toml"]),
    ],
)
def test_only_lists_are_expanded_and_only_by_star_and_question_mark(received, pattern, names):
    run("probe", pattern, "--more", pattern, "--one", pattern)
    assert received == [(names, names, str(Path(pattern)))]


def test_a_pattern_without_a_match_is_not_dropped(received):
    outcome = run("probe", "b1.toml", "*.xlsx")
    assert (outcome.exit_code, received) == (2, [])
    assert 'No file matches "*.xlsx"' in outcome.stderr


def test_a_real_command_takes_a_pattern(monkeypatch):
    monkeypatch.setattr(cli, "_SHELL_EXPANDS_WILDCARDS", False)
    run("examples", "copies")
    document = run_json("correlate", "copies/fleet/?.toml", "--method", "ittc1978")
    files = {Path(x["file"]).stem for x in document["provenance"]["inputs"]}
    assert files >= set("abcdefghijkl")


def test_brackets_name_the_file_that_has_them():
    """In a process of its own, because click expands only the real command line."""
    edited("kcs", "configurations.bare", "configurations.wanted", name="case[1].toml")
    edited("kcs", name="case1.toml")
    other = write("out2.csv", "ours")
    assert run_process("compare", "case[1].toml", "--output", "out[2].csv").returncode == 0
    assert "wanted" in Path("out[2].csv").read_text("utf-8-sig")
    assert other.read_bytes() == b"ours"


@pytest.mark.parametrize("name", ["a b", "R&D", "tank(1)", "it's", "$HOME", "a;b", "a^b"])
def test_a_printed_path_can_be_pasted_into_the_shell(name):
    line = f'{quoted(sys.executable)} -S -c "import os, sys; os.mkdir(sys.argv[1])" {quoted(name)}'
    subprocess.run(line, shell=True, check=True)
    assert os.listdir() == [name]
