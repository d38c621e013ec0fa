"""The manual's first page runs as it is written."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest
import tomli

from commands.report.campaign_workbook import PATH, sheets
from commands.report.pages import Page
from support import ROOT, find, run, run_json

TEXT = (ROOT / "engine" / "docs" / "first-report.md").read_text("utf-8")
CASE = Path("my-ship/case.toml")


def edit(block):
    """As a reader does: under a heading that is there, in place of its blanks; else at the end."""
    text = CASE.read_text("utf-8")
    for heading, lines in re.findall(r"^(\[.*\])\n((?:.+\n)+)", block, re.M):
        if f"\n{heading}\n" not in text:
            text += f"\n{heading}\n{lines}"
            continue
        text = text.replace(f"\n{heading}\n", f"\n{heading}\n{lines}")
        for key in tomli.loads(lines):
            text = re.sub(rf"^# {key} = +# FILL IN.*\n", "", text, count=1, flags=re.M)
    CASE.write_text(text, "utf-8")


def test_the_page_runs_as_written():
    printed = complaints = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", TEXT, re.S):
        if language == "toml":
            edit(block)
        elif language == "text":
            assert block in printed
        for program, *arguments in map(shlex.split, block.splitlines() if language == "sh" else ()):
            outcome = run(*arguments)
            assert (program, outcome.exit_code) == ("wakescale", 0), outcome.stderr
            printed, complaints = outcome.stdout, outcome.stderr
    assert "# FILL IN" not in CASE.read_text("utf-8")
    assert "warning:" not in complaints
    page = Page("report.html")
    assert {"R-102", "Example Shipyard"} <= set(page.text)
    assert "Check" in openpyxl.load_workbook("report.xlsx").sheetnames
    # The values behind the scatter, from a separate implementation.
    document = run_json("compare", CASE, "--methods", "examples/bulk-carrier/house.toml")
    for name, speed in (("fins", 14.44), ("ballast-fins", 15.29)):
        engine = find(document, name, "house")["engine"]
        error = engine["trial_speed_kn_uncertainty"]
        assert engine["trial_speed_kn"] == pytest.approx(speed, abs=2 * error)
        assert f"{engine['trial_speed_kn']:.2f} ± {error:.2f} kn on trial" in page.client


def test_the_shipped_workbook_is_what_its_recipe_gives():
    shipped = {
        sheet.title: [[x for x in row if x is not None] for row in sheet.values]
        for sheet in openpyxl.load_workbook(PATH)
    }
    assert shipped == sheets()
