"""Outside plugins, installed as distributions in a folder on the path."""

import json
import sys
from pathlib import Path

import pytest

import wakescale
from support import DATA, edited, find, run, run_json, run_process, write
from wakescale.plugin import PropellerScaling, WakeMethod

PLUGIN = """
import os, sys
import numpy as np
from wakescale.plugin import *
{top}

def compute(x):
    {body}

@hookimpl
def {hook}():
    return {returned}
"""


def source(
    name="ours",
    top="",
    body="return x.w_device - 0.05",
    hook="wakescale_wake_methods",
    more="",
    returned=None,
):
    method = f'[WakeMethod(name="{name}", source="a test", compute=compute, {more})]'
    return PLUGIN.format(top=top, body=body, hook=hook, returned=returned or method)


@pytest.fixture
def install(monkeypatch):
    modules = []

    def install(code, distribution="acme", entry_point="ours"):
        modules.append(distribution)
        write(f"site/{distribution}.py", code)
        write(
            f"site/{distribution}-2.5.dist-info/METADATA", f"Name: {distribution}\nVersion: 2.5\n"
        )
        write(
            f"site/{distribution}-2.5.dist-info/entry_points.txt",
            f"[wakescale]\n{entry_point} = {distribution}\n",
        )
        monkeypatch.syspath_prepend(Path("site").resolve())

    yield install
    for module in modules:
        sys.modules.pop(module, None)


def test_an_installed_method_runs_and_is_credited(install):
    install(source())
    result = find(run_json("compare", "--example", "kvlcc2-psd"), "duct", "ours")
    assert result["points"][0]["w_ship"] == pytest.approx(0.419)
    assert (result["plugins"]["wake"]["distribution"], result["plugins"]["wake"]["version"]) == (
        "acme",
        "2.5",
    )


def test_a_methods_file_that_lacks_it_says_so(install):
    install(source())
    write("methods.toml", '[methods.ittc1978]\nwake = "ittc1978"')
    assert "not in the methods file: ours" in run("compare", "--example", "kcs").stderr


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (source(top="import not_there"), "ModuleNotFoundError"),
        (source(top="sys.exit(3)"), "SystemExit: 3"),
        (source(top="def broken(:"), "SyntaxError"),
        (source(hook="wakescale_wake_method"), 'Did you mean "wakescale_wake_methods"'),
        (source().replace("@hookimpl", ""), "lacks @hookimpl"),
        (source(returned="[]"), "registers nothing"),
        (source(returned="[compute]"), "not a WakeMethod"),
        (source(returned="1 / 0"), "ZeroDivisionError"),
        (source(top="WAKESCALE_CONTRACT = 5"), "version 5 of the plugin contract"),
        (source(more='needs=["block"]'), 'Did you mean "block_coefficient"'),
        (source(more='parameters=[Parameter("a", default=2, high=1)]'), "out of range"),
    ],
)
def test_a_plugin_that_does_not_load_costs_only_those_who_ask_for_it(install, code, cause):
    install(code)
    outcome = run("compare", "--example", "kcs")
    assert (outcome.exit_code, "26,370 ± " in outcome.stdout) == (0, True)
    assert "acme 2.5" in outcome.stderr
    assert cause in outcome.stderr
    assert "Traceback" not in outcome.stderr
    assert "Traceback" in run("compare", "--example", "kcs", "--debug").stderr
    assert cause in run_json("methods")["broken"][0]["cause"]
    for command in (
        ["methods", "ours"],
        ["check-plugin", "ours"],
        ["predict", "--example", "kcs", "--method", "ours"],
    ):
        assert run(*command).exit_code == 1

    write("methods.toml", '[methods.a]\nwake = "ours"\n[methods.b]\nwake = "ittc1978"')
    failed, fine = run_json("compare", "--example", "kcs", status=1)["results"]
    assert (failed["status"], fine["status"]) == ("failed", "ok")
    assert cause in failed["reason"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("raise RuntimeError('no licence')", "RuntimeError: no licence"),
        ("sys.exit()", "SystemExit"),
        ("return np.log(-x.w_device)", "NaN"),
        ("return x.w_device[:2]", "shape (2,)"),
        ("return x.w_device.mean()", "shape ()"),
        ("return None", "not real numbers"),
        ("x.w_device[:] = 0", "read-only"),
        ("x.extra['a'] = 0", "TypeError"),
    ],
)
def test_a_method_that_fails_while_computing(install, body, cause):
    install(source(body=body))
    document = run_json("compare", "--example", "tanker", status=1)
    assert "acme 2.5" in find(document, "duct", "ours")["reason"]
    assert cause in find(document, "duct", "ours")["reason"]
    assert find(document, "duct", "ittc1978")["points"][0]["delivered_power_kw"] == pytest.approx(
        10433.2, rel=1e-4
    )
    assert run("compare", "--example", "tanker", "--method", "ittc1978").exit_code == 0


def test_printing_cannot_spoil_the_json():
    body = (
        "print('hello'); os.write(1, b'raw'); print('late', file=sys.__stdout__); return x.w_device"
    )
    path = write("loud.py", source(top="print('loading')", body=body))
    outcome = run_process("compare", "--example", "kcs", "--plugin", path, "--format", "json")
    assert find(json.loads(outcome.stdout), "bare", "ours")["status"] == "ok"
    assert 'printed "loading"' in outcome.stderr
    assert "loud.py sha256:" in outcome.stderr


def test_a_name_claimed_twice_is_refused(install):
    install(source(), "acme")
    install(source(name="OURS"), "rival")
    outcome = run("compare", "--example", "kcs", "--format", "csv")
    assert (outcome.exit_code, "ours" in outcome.stdout.lower()) == (0, False)
    assert (
        "acme 2.5 and by rival 2.5" in outcome.stderr
        or "rival 2.5 and by acme 2.5" in outcome.stderr
    )
    assert run("predict", "--example", "kcs", "--method", "ours").exit_code == 1


@pytest.mark.parametrize("name", ["ittc2021", "ITTC-2021"])
def test_nothing_can_pose_as_a_built_in(install, name):
    install(source(name=name), "aaa", "ittc2021")
    document = run_json("compare", "--example", "kvlcc2-psd")
    assert len(document["results"]) == 12
    assert find(document, "duct", "ittc2021")["plugins"]["wake"]["distribution"] == "wakescale"
    assert "aaa 2.5" in document["warnings"][0]


def test_a_trial_file_joins_the_methods_file_for_one_run():
    write("methods.toml", '[methods.ittc1978]\nwake = "ittc1978"')
    command = ("compare", "--example", "kcs")
    with_trial = run_json(*command, "--plugin", write("trial.py", source()))
    assert [x["method"] for x in with_trial["results"]] == ["ittc1978", "ours"]
    assert len(run_json(*command)["results"]) == 1
    assert run(*command, "--plugin", write("trial.py", "1/0")).exit_code == 1
    assert run(*command, "--plugin", "missing.py").exit_code == 2


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        ({"needs": ["beam_m"]}, "needs beam_m"),
        ({"needs": ["extra.tunnel_m"]}, "needs extra.tunnel_m"),
        ({"compute": lambda x: x.w_device * x.draught_m}, "needs draught_m"),
        ({"devices": ["PSS"]}, "covers PSS, not a PSD"),
    ],
)
def test_what_a_method_lacks_is_a_skip_that_names_it(declared, words):
    method = WakeMethod(
        **{"name": "ours", "source": "", "compute": lambda x: x.w_device, **declared}
    )
    study = wakescale.compare(wakescale.load_example("kvlcc2-psd"), plugins=[method])
    assert study.ok
    assert words in study.result("duct", "ours").reason


def test_limits_become_warnings_and_extra_reaches_the_method():
    method = WakeMethod(
        name="ours",
        source="",
        compute=lambda x: x.w_device - x.extra["drop"],
        limits={"froude": (0.2, 0.3)},
    )
    case = wakescale.load_case(edited("kvlcc2-psd", more="[extra]\ndrop = 0.1"))
    study = wakescale.predict(case, "ours", plugins=[method])
    assert study.result("duct")["w_ship"] == pytest.approx(0.369)
    (warning,) = study.warnings
    assert "holds for froude from 0.2 to 0.3 (bare: 0.1411; duct: 0.1411)" in warning


def test_another_stage_can_be_replaced():
    lighter = PropellerScaling(name="lighter", source="", compute=lambda x: (x.kt, 0.9 * x.kq))
    methods = wakescale.Methods(
        entries={"a": wakescale.Entry(wake="ittc1978", settings={"propeller_scaling": "lighter"})}
    )
    case = wakescale.load_case(DATA / "published" / "kvlcc2-psd-18.6.toml")
    study = wakescale.compare(case, methods, plugins=[lighter])
    assert study.result("bare")["delivered_power_kw"] == pytest.approx(0.9 * 21577.6, rel=1e-4)


def test_methods_shows_the_declaration():
    more = """needs=["beam_m"], limits={"froude": (0.1, 0.2)}, devices=["WED"],
        identities=[Identity("ittc1978", without_device=True)],
        parameters=[Parameter("gain", default=2, low=1, high=3)]"""
    text = run("methods", "ours", "--plugin", write("trial.py", source(more=more))).stdout
    wanted = [
        "trial.py",
        "a test",
        "beam_m",
        "froude from 0.1 to 0.2",
        "WED",
        "ittc1978 without",
        "at most 3, default=2",
    ]
    assert [x for x in wanted if x not in text] == []


def test_a_broken_plugin_under_another_name_does_not_stop_the_rest(install):
    install(source(top="import not_there"), entry_point="acme-methods")
    write("methods.toml", '[methods.a]\nwake = "ours"\n[methods.b]\nwake = "ittc1978"')
    failed, fine = run_json("compare", "--example", "kcs", status=1)["results"]
    assert ("acme 2.5" in failed["reason"], fine["status"]) == (True, "ok")
    assert run("predict", "--example", "kcs", "--method", "ittc1987").exit_code == 2
