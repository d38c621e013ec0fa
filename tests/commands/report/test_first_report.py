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
CASE = Path("campaign/case.toml")


def edit(block):
    """As a reader does: under a heading that is there, in place of its blanks; else at the end."""
    text = CASE.read_text("utf-8")
    if top := block.partition("[")[0]:
        text = re.sub(r"^name = .*\n", top, text, flags=re.M)
    for heading, lines in re.findall(r"^(\[.*\])\n((?:.+\n)+)", block, re.M):
        if f"\n{heading}\n" not in text:
            text += f"\n{heading}\n{lines}"
            continue
        text = text.replace(f"\n{heading}\n", f"\n{heading}\n{lines}")
        for key in tomli.loads(lines):
            text = re.sub(rf"^# {key} = +# FILL IN.*\n", "", text, flags=re.M)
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
    assert complaints.count("warning:") == 1
    assert re.search(r"light-running margin from \S+ % to below 3 %", " ".join(complaints.split()))
    page = Page("report.html")
    assert {"R-101", "Example Shipyard", "Table 1. The prediction"} <= {x[:23] for x in page.text}
    assert "The prediction is by the method ittc2021" in page.client
    assert "Check" in openpyxl.load_workbook("report.xlsx").sheetnames
    # The exact tanker's saving, from the reference powers of 18,373.1 and 18,020.0 kW.
    (point,) = find(run_json("compare", CASE, "--speed", 15), "stator", "ittc2021")["points"]
    assert point["saving_percent"] == pytest.approx(
        1.92, abs=2 * point["saving_percent_standard_error"]
    )


def test_the_shipped_workbook_is_what_its_recipe_gives():
    shipped = {
        sheet.title: [[x for x in row if x is not None] for row in sheet.values]
        for sheet in openpyxl.load_workbook(PATH)
    }
    assert shipped == sheets()
