"""Imports run one way."""

import ast
import subprocess
import sys

import pytest

from support import ROOT

ENGINE = ROOT / "engine" / "wakescale"
# A module may import from its own layer and from those before it.
LAYERS = [
    {"base", "version"},
    {"physics"},
    {"plugin"},
    {"records"},
    {"registry"},
    {"pipeline", "readers"},
    {"checks"},
    {"studies"},
    {"writers"},
    {"fields"},
    {"api", "testing"},
    {"cli", "__init__", "__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
FORBIDDEN = {("readers", "pipeline"), *((x, "readers") for x in ("pipeline", "checks", "studies"))}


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


@pytest.mark.parametrize("package", ["wakescale_methods", "example-tank/example_tank"])
def test_plugins_import_the_contract_alone(package):
    paths = (ROOT / "plugins" / package).rglob("*.py")
    names = [x for path in paths for x in imports(path) if x.partition(".")[0] == "wakescale"]
    assert {name.rpartition(".")[0] for name in names} == {"wakescale.plugin"}


@pytest.mark.parametrize("before", ["gc.enable()", "gc.disable()", "gc.freeze()"])
def test_importing_leaves_the_garbage_collector_as_it_was(before):
    state = "print(gc.isenabled(), gc.get_freeze_count() > 0)"
    code = f"import gc; {before}; {state}; import wakescale; {state}"
    first, second = subprocess.check_output([sys.executable, "-c", code]).splitlines()
    assert second == first
