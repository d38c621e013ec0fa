"""Finding the entry points of installed distributions."""

import os
import shutil
import subprocess
import sys
import threading
from importlib import metadata
from pathlib import Path

import pytest

import wakescale
from support import run_json, write
from wakescale.plugin import WakeMethod
from wakescale.registry.distributions import entry_points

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
    found = {
        (x.provider.distribution, x.provider.version, x.point.name): x.point for x in entry_points()
    }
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
    assert "acme 2.5) has unreadable entry points" in broken["cause"]
    assert "ittc2021" in [x["name"] for x in document["methods"]]


PLUGIN = """
from wakescale.plugin import WakeMethod, hookimpl

@hookimpl
def wakescale_wake_methods():
    return [WakeMethod(name=x, source="", compute=lambda x: x.w_device) for x in ("one", "two")]
"""


def installed(folder, version, module, *points):
    write(f"{folder}/acme-{version}.dist-info/METADATA", f"Name: acme\nVersion: {version}\n")
    lines = "".join(f"{name} = {module}\n" for name in points)
    write(f"{folder}/acme-{version}.dist-info/entry_points.txt", f"[wakescale]\n{lines}")
    write(f"{folder}/{module}.py", PLUGIN)
    return Path(folder).resolve()


def outside(document):
    return [(x["name"], x["version"]) for x in document["methods"] if x["distribution"] == "acme"]


def test_two_entry_points_to_one_module_load_it_once(monkeypatch):
    monkeypatch.syspath_prepend(installed("site", "1", "acme_twice", "one", "two"))
    document = run_json("methods")
    assert (outside(document), document["broken"]) == ([("one", "1"), ("two", "1")], [])


@pytest.mark.parametrize("points", [["new"], []])
def test_only_the_first_distribution_of_a_name_counts(monkeypatch, points):
    monkeypatch.syspath_prepend(installed("later", "1", "acme_old", "old"))
    monkeypatch.syspath_prepend(installed("first", "2", "acme_new", *points))
    document = run_json("methods")
    assert outside(document) == ([("one", "2"), ("two", "2")] if points else [])
    assert (document["broken"], document["warnings"]) == ([], [])


def test_two_versions_in_one_folder_give_a_warning(monkeypatch):
    installed("site", "1", "acme_both", "one")
    monkeypatch.syspath_prepend(installed("site", "2", "acme_both", "one"))
    (warning,) = run_json("methods")["warnings"]
    assert "acme is installed twice in one folder" in warning


def test_a_plugin_call_leaves_the_output_of_other_threads_alone(capsys):
    def compute(x):
        print("from the plugin")
        other = threading.Thread(target=print, args=["from the host"])
        other.start()
        other.join()
        return x.w_device

    method = WakeMethod(name="noisy", source="", compute=compute)
    study = wakescale.predict(wakescale.load_example("kcs"), "noisy", plugins=[method])
    assert set(capsys.readouterr().out.splitlines()) == {"from the host"}
    assert 'printed "from the plugin"' in study.warnings[0]


def test_compare_starts_without_the_large_libraries():
    code = (
        "import sys, wakescale.cli; wakescale.compare(wakescale.load_example('tanker'));"
        "print([x for x in ('scipy', 'matplotlib', 'hypothesis', 'pandas') if x in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
