"""Output files, and what Windows does differently. These tests simulate Windows."""

import csv
import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

import wakescale
from support import DATA, ROOT, edited, run, with_table, write
from wakescale.commands.common import console
from wakescale.output import files
from wakescale.readers.files import read_file

COMPARE = ("compare", "--example", "kcs", "--method", "ittc1978")


def holding(monkeypatch, times):
    """Windows refuses to replace a file while another program has it open."""
    refusals, replace = iter(range(times)), os.replace

    def held(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(files, "_PAUSES", (0, 0, 0))


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("out.csv", (*COMPARE, "--output", "out.csv")),
        (
            "methods.toml",
            ("calibrate", DATA / "jbc-records.csv", "--method", "ittc2021", "--save", "ours"),
        ),
    ],
)
@pytest.mark.parametrize("state", ["read-only", "Excel has it open"])
def test_a_protected_file_is_left_as_it_is(name, command, state, monkeypatch):
    before = (ROOT / "methods.toml").read_bytes()
    path = write(name, before)
    if state == "read-only":
        path.chmod(0o444)
    else:
        holding(monkeypatch, 99)
    outcome = run(*command)
    assert (outcome.exit_code, path.read_bytes(), os.listdir()) == (2, before, [name])
    assert f"error: {name}: " in outcome.stderr
    assert state in outcome.stderr


def test_a_file_that_is_held_for_a_moment_is_written(monkeypatch):
    holding(monkeypatch, 2)
    files.write_file(write("out.csv", "old"), b"new")
    assert (Path("out.csv").read_bytes(), os.listdir()) == (b"new", ["out.csv"])


def test_a_folder_is_no_output():
    Path("out").mkdir()
    assert "out: this is a folder" in run(*COMPARE, "--output", "out").stderr


def test_a_drive_without_file_numbers_still_tells_inputs_from_outputs(monkeypatch):
    inputs, stat = [read_file(write("case.toml", "input"), "case.toml")[1]], Path.stat

    def unnumbered(path, **options):
        mode, _, *rest = stat(path, **options)
        return os.stat_result([mode, 0, *rest])

    monkeypatch.setattr(Path, "stat", unnumbered)
    files.write_file(write("out.csv", "old"), b"new", inputs)
    assert Path("out.csv").read_bytes() == b"new"
    with pytest.raises(wakescale.InputError, match="is an input"):
        files.write_file(Path("case.toml"), b"new", inputs)


@pytest.mark.parametrize(("terminal", "swaps"), [(True, 0), (False, 2)])
def test_descriptors_are_swapped_only_off_a_terminal(terminal, swaps, monkeypatch):
    calls = []
    with monkeypatch.context() as patch:
        patch.setattr(os, "isatty", lambda descriptor: terminal)
        patch.setattr(os, "dup2", lambda *descriptors: calls.append(descriptors))
        outcome = run(*COMPARE)
    assert (outcome.exit_code, len(calls)) == (0, swaps)


def test_a_program_without_standard_streams_swaps_nothing(monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("stdout", "stderr", "__stdout__", "__stderr__"):
            patch.setattr(sys, name, None)
        with console.results_only():
            study = wakescale.compare(wakescale.load_example("kcs"))
    assert study.ok


@pytest.mark.parametrize(("code_page", "encoding"), [("cp1252", "utf-8-sig"), ("utf-8", "utf-8")])
def test_redirected_csv_keeps_every_letter(code_page, encoding):
    case = edited("kcs", "configurations.bare", 'configurations."Düse 덕트"')
    command = [sys.executable, "-m", "wakescale", "compare", case, "--format", "csv"]
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    raw = subprocess.run(command, capture_output=True, env=environment, check=True).stdout
    assert raw.startswith("configuration,".encode(encoding))
    rows = csv.DictReader(io.StringIO(raw.decode(encoding)))
    assert {row["configuration"] for row in rows} == {"Düse 덕트"}


@pytest.mark.parametrize(
    ("number", "status", "message"), [(errno.EINVAL, 1, ""), (errno.ENOSPC, 2, "cannot be written")]
)
def test_a_closed_pipe_or_a_full_disk_shows_no_traceback(number, status, message, monkeypatch):
    echo = click.echo

    def failing(text, err=False, **options):
        if not err:
            raise OSError(number, os.strerror(number))
        echo(text, err=True, **options)

    monkeypatch.setattr(click, "echo", failing)
    outcome = run(*COMPARE)
    assert (outcome.exit_code, bool(outcome.stderr)) == (status, bool(message))
    assert message in outcome.stderr


@pytest.mark.parametrize(
    ("written", "remedy"),
    [
        (r'"data\tests.csv"', "single quotes"),
        ('"data"', "It is a folder"),
        ('"data/runs.csv"', "There is runs.csv.txt"),
    ],
)
def test_a_path_that_windows_habits_have_made_wrong(written, remedy):
    write("data/tests.csv", "")
    write("data/runs.csv.txt", "")
    with pytest.raises(wakescale.InputError, match=remedy):
        wakescale.load_case(with_table("kcs", "open_water", f"file = {written}"))


def test_an_input_that_another_program_has_locked(monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", locked)
        with pytest.raises(wakescale.InputError, match=r"runs\.xlsx: .*Excel has it open"):
            read_file(Path("runs.xlsx"), "runs.xlsx")


@pytest.mark.parametrize(("total", "lines"), [(19, 0), (20, 10)])
def test_progress_counts_any_unit(total, lines, capsys):
    with console.progress(total, "ships", 20) as advance:
        for _ in range(total if advance else 0):
            advance(1)
    assert capsys.readouterr().err.count("of 20 ships") == lines
