"""Imports run one way."""

import ast
import inspect
import subprocess
import sys

import pytest

import wakescale
from support import ROOT

ENGINE = ROOT / "engine" / "wakescale"
# A module may import from its own layer and from those before it.
LAYERS = [
    {"base", "version"},
    {"physics"},
    {"records"},
    {"plugin"},
    {"registry"},
    {"pipeline"},
    {"checks"},
    {"readers"},
    {"comparison"},
    {"output"},
    {"commands", "testing"},
    {"cli", "__init__", "__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
FORBIDDEN = {("readers", "pipeline"), ("output", "readers"), ("testing", "commands")}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_engine_keeps_its_layers_and_imports_no_plugin():
    wrong = []
    for path in ENGINE.rglob("*.py"):
        own = path.relative_to(ENGINE).parts[0].removesuffix(".py")
        for name in imports(path):
            package, _, rest = name.partition(".")
            other = rest.partition(".")[0]
            upward = package == "wakescale" and LEVEL.get(other, LEVEL["__init__"]) > LEVEL[own]
            if (
                upward
                or (own, other) in FORBIDDEN
                or package in ("wakescale_methods", "example_tank")
            ):
                wrong.append(f"{path.name} imports {name}")
    assert wrong == []


def test_only_the_report_imports_other_commands():
    wrong = []
    for path in (ENGINE / "commands").rglob("*.py"):
        own = path.relative_to(ENGINE / "commands").parts[0].removesuffix(".py")
        for name in (x for x in imports(path) if x.startswith("wakescale.commands.")):
            if own != "report" and name.split(".")[2] not in (own, "common"):
                wrong.append(f"{path.name} imports {name}")
    assert wrong == []


@pytest.mark.parametrize("package", ["wakescale_methods", "example-tank/example_tank"])
def test_plugins_import_the_contract_alone(package):
    paths = (ROOT / "plugins" / package).rglob("*.py")
    names = [x for path in paths for x in imports(path) if x.partition(".")[0] == "wakescale"]
    assert {name.rpartition(".")[0] for name in names} == {"wakescale.plugin"}


def test_importing_leaves_the_garbage_collector_alone():
    code = (
        "import gc; gc.disable = gc.enable = gc.freeze = gc.unfreeze = None; import wakescale.cli"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


PUBLIC = [x for name in wakescale.__all__ if callable(x := getattr(wakescale, name))]


@pytest.mark.parametrize("thing", PUBLIC, ids=lambda x: x.__name__)
def test_each_public_parameter_is_documented(thing):
    private = {x.alias for x in getattr(thing, "__attrs_attrs__", ()) if x.name.startswith("_")}
    names = set(inspect.signature(thing).parameters) - private
    assert {x for x in names if f" {x}: " not in thing.__doc__} == set()
