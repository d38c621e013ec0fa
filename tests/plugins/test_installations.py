"""Discovery sees what importlib.metadata sees, without importing it for plain folders."""

import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from support import DATA, run_json, write
from wakescale.registry.distributions import offers

POINTS = """
[console_scripts]
other = elsewhere:main

[wakescale]
# a comment
plain=os.path
nested = os : path.join [extra]

[wakescale.later]
no = nothing
"""
LAYOUTS = {
    "wheel": ("site/acme-2.5.dist-info", "METADATA", "site"),
    "legacy": ("site/acme.egg-info", "PKG-INFO", "site"),
    "egg": ("site/acme-2.5.egg/EGG-INFO", "PKG-INFO", "site/acme-2.5.egg"),
    "archive": ("site/acme-2.5.dist-info", "METADATA", "site.zip"),
}


@pytest.mark.parametrize(("folder", "file", "path"), LAYOUTS.values(), ids=LAYOUTS)
def test_the_same_entry_points_as_the_standard_library(monkeypatch, folder, file, path):
    write(f"{folder}/{file}", "Name: acme\nVersion: 2.5\n")
    write(f"{folder}/entry_points.txt", POINTS)
    shutil.make_archive("site", "zip", "site")
    monkeypatch.syspath_prepend(Path(path).resolve())
    found = {(x.provider.distribution, x.provider.version, x.point.name): x.point for x in offers()}
    points = metadata.entry_points(group="wakescale")
    assert set(found) == {(x.dist.name, x.dist.version, x.name) for x in points}
    assert found["acme", "2.5", "plain"].load() is os.path
    assert found["acme", "2.5", "nested"].load() is os.path.join


def test_a_malformed_entry_point_costs_only_its_own_distribution(monkeypatch):
    write("site/acme-2.5.dist-info/METADATA", "Name: acme\nVersion: 2.5\n")
    write("site/acme-2.5.dist-info/entry_points.txt", "[wakescale]\nours\n")
    monkeypatch.syspath_prepend(Path("site").resolve())
    document = run_json("methods")
    (broken,) = document["broken"]
    assert '"ours" is not of the form NAME = MODULE' in broken["cause"]
    assert "ittc2021" in [x["name"] for x in document["methods"]]


@pytest.mark.parametrize("asked", ["", "power_kw=18000"])
def test_compare_starts_without_slow_modules(asked):
    code = (
        "import sys, numpy; before = set(sys.modules);"  # numpy 1 imports numpy.ma itself
        f"import wakescale; wakescale.compare(wakescale.load_case(sys.argv[1]), {asked});"
        "print([x for x in ('importlib.metadata', 'numpy.ma') if x in set(sys.modules) - before])"
    )
    command = [sys.executable, "-c", code, DATA / "scatter" / "mistyped-torque.toml"]
    assert subprocess.check_output(command, text=True).strip() == "[]"
