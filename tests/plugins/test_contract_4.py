"""Every step has the same powers, and what a step returns is guarded."""

import ast
import hashlib
import subprocess
import sys
from pathlib import Path

import attrs
import numpy as np
import pytest

import wakescale
from support import ROOT, edited, run, run_json, write
from tank import SETTINGS, Tank
from wakescale import Entry, InputError, Methods
from wakescale.plugin import (
    AirResistance,
    BlockageCorrection,
    CorrelationAllowance,
    FormFactor,
    FrictionLine,
    FrictionRatio,
    Output,
    Parameter,
    PropellerScaling,
    PropulsionAnalysis,
    RoughnessAllowance,
    ShipResistance,
    TowForce,
    TrialCorrection,
    WakeMethod,
)
from wakescale.records.steps import SETTING_STEPS, STEPS
from wakescale.registry.discovery import Registry
from wakescale.testing import run_checks

pytestmark = pytest.mark.usefixtures("_unprinted_plots")

BARE = Tank()
STATOR = BARE.but(w=0.47, t=0.21, cr=2.3e-4)
CASE = attrs.evolve(BARE.case(stator=STATOR.configuration(device="PSS")), analysis={})
BY_SPEED = [
    AirResistance,
    BlockageCorrection,
    CorrelationAllowance,
    FormFactor,
    FrictionRatio,
    PropulsionAnalysis,
    RoughnessAllowance,
    ShipResistance,
    TowForce,
    TrialCorrection,
    WakeMethod,
]


def ours(kind, compute=None, *parameters, **more):
    return kind(name="ours", source="A test", compute=compute, parameters=parameters, **more)


def compared(*plugins, case=CASE, **settings):
    own = {x.step.setting: "ours" for x in plugins} | settings
    entries = {"it": Entry(wake=own.pop("wake", "ittc1978"), settings=own)}
    methods = Methods(entries=entries | {"usual": Entry(wake="ittc1978")}, defaults=SETTINGS)
    return wakescale.compare(case, methods, plugins=plugins)


@pytest.mark.parametrize("kind", [*BY_SPEED, PropellerScaling], ids=lambda x: x.__name__)
def test_any_step_may_return_values_and_warnings(kind):
    def compute(x):
        usual = x.run(kind.step.off or kind.step.default)
        return Output(usual, values={"own": 7.0}, warnings=["look here"])

    study = compared(ours(kind, compute))
    found, key = study.result("stator", "it"), kind.step.setting
    assert found.points[0]["values"] == {"own" if key == "wake" else f"{key}.own": 7}
    assert f"the {kind.kind} ours says: look here" in " ".join(found.warnings)


@pytest.mark.parametrize("kind", BY_SPEED, ids=lambda x: x.__name__)
def test_any_step_with_a_speed_knows_the_device_and_the_bare_hull(kind):
    seen = set()

    def compute(x, share):
        seen.add((x.configuration, x.device, x.bare.configuration, x.bare.device, share))
        assert np.all((x.speed_kn > 5) & (x.speed_kn < 25))
        return x.run(kind.step.default)

    plugin = ours(kind, compute, Parameter("share", default={"PSD": 0.1, "PSS": 0.3}))
    assert compared(plugin).ok
    assert seen == {("bare", None, "bare", None, 0.1), ("stator", "PSS", "bare", None, 0.3)}


def test_a_resistance_method_may_scale_the_devices_drag_apart():
    formula = "(1 + form_factor) * cf_ship + bare.residuary + (residuary - bare.residuary) / 2"
    found = compared(ours(ShipResistance, formula=formula))
    rise = found.result("stator", "it")["ct_ship"] - found.result("bare", "it")["ct_ship"]
    assert rise == pytest.approx((STATOR.cr - BARE.cr) / 2)


def test_a_file_that_a_method_reads_is_in_the_provenance():
    table = write("ship/tables/drag.txt", "0.00005")
    path = edited("tanker", more='[extra]\ndrag = "tables/drag.txt"', name="ship/case.toml")
    plugin = ours(AirResistance, lambda x: float(x.file("drag").read_text()))
    study = compared(plugin, case=wakescale.load_case(path))
    assert study.result("bare", "it")["caa"] == pytest.approx(5e-5)
    assert hashlib.sha256(table.read_bytes()).hexdigest() in str(study.provenance)
    table.unlink()
    reason = compared(plugin, case=wakescale.load_case(path)).result("bare", "it").reason
    assert 'extra.drag names the file "tables/drag.txt", which does not exist' in reason


@pytest.mark.parametrize("is_fouling", [True, False])
def test_fouling_is_what_a_method_declares(is_fouling):
    study = compared(ours(RoughnessAllowance, formula="0.0005", is_fouling=is_fouling))
    own, clean = (study.result("bare", x)["ideal_tow_force_n"] for x in ("it", "usual"))
    assert np.allclose(own, clean) == is_fouling


def test_a_propulsion_analysis_gives_the_factors():
    def compute(x):
        wake, deduction, _ = x.run("ittc1978")
        return wake - 0.01, deduction, 1.0

    found = compared(ours(PropulsionAnalysis, compute)).result("stator", "it")
    assert found["w_model"] == pytest.approx(STATOR.w - 0.01)
    assert (found["t"], found["eta_r"]) == (pytest.approx(STATOR.t), pytest.approx(1))


def test_one_curve_leaves_the_curve_at_a_low_reynolds_number_out():
    main = CASE.open_water
    case = attrs.evolve(CASE, open_water_low=attrs.evolve(main, kq=1.03 * main.kq))
    study = compared(case=case, propulsion_analysis="one-curve")
    assert study.result("bare", "it")["eta_r"] == pytest.approx(BARE.eta_r)
    assert study.result("bare", "usual")["eta_r"] == pytest.approx(1.03 * BARE.eta_r)


# What a step returns.


@pytest.mark.parametrize(
    ("kind", "formula", "value", "cause"),
    [
        (PropellerScaling, "kt, 10 * kq", "K_Q = ", "10 times the value"),
        (CorrelationAllowance, "0.2", "C_A = 0.2", "1000 times the value"),
        (WakeMethod, "80 * w_device", "w_S = ", "the value in percent"),
        (FrictionLine, "75 / (log10(reynolds) - 2) ** 2", "C_F = ", "1000 times the value"),
        (TrialCorrection, "98, 1", "C_P = 98", "the value in percent"),
        (FormFactor, "20, 20", "k_model = 20", "the value in percent"),
    ],
)
def test_an_impossible_result_is_refused_with_its_likely_cause(kind, formula, value, cause):
    study = compared(ours(kind, formula=formula))
    found = study.result("bare", "it")
    assert (found.status, study.result("bare", "usual").status) == ("failed", "ok")
    for words in (f"the {kind.kind} ours", value, cause):
        assert words in found.reason


def test_the_cap_does_not_hide_an_unusual_wake():
    found = compared(ours(WakeMethod, formula="0.9 + 0 * w_device")).result("bare", "it")
    assert any("w_S outside the usual range" in x and "0.9" in x for x in found.warnings)


def test_an_analysis_that_exchanges_w_and_t_is_named():
    def compute(x):
        wake, deduction, eta_r = x.run("ittc1978")
        return deduction, wake, eta_r

    warnings = compared(ours(PropulsionAnalysis, compute)).result("stator", "it").warnings
    assert any("the propulsion analysis ours gives a t outside" in x for x in warnings)


def test_plausible_steps_that_give_no_plausible_ship():
    plugins = (
        ours(TrialCorrection, formula="0.76, 1"),
        ours(PropellerScaling, formula="kt * 1.14, kq * 0.86"),
    )
    assert "propulsive efficiency is outside" in " ".join(compared(*plugins).warnings)


def test_a_case_with_resistance_tests_only_has_the_same_warnings_and_credits():
    towed = wakescale.Configuration(resistance=CASE.configurations["bare"].resistance)
    case = attrs.evolve(CASE, configurations={"bare": towed})
    plugin = ours(AirResistance, lambda x: Output(x.run("ittc"), warnings=["look here"]))
    study = compared(plugin, case=case, roughness="bowden-davison", correlation_allowance="ittc")
    found = study.result("bare", "it")
    assert ["counted twice" in x or "look here" in x for x in found.warnings] == [True, True]
    assert "air_resistance.ittc" in found.plugins


# The table of steps.


def test_each_step_has_its_default_method():
    registry = Registry.discover()
    known = {(x.declaration.step, x.declaration.name) for x in registry.find(None)}
    assert [x.kind for x in SETTING_STEPS if (x, x.default) not in known] == []


def test_the_engine_never_compares_with_the_name_of_a_built_in_method():
    names = set(Registry.discover().names())
    words = ("name", "wake", *(x.setting for x in STEPS if x.setting))
    found = []
    for path in (ROOT / "engine/wakescale").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Compare):
                parts = list(ast.walk(node))
                is_named = any(isinstance(x, ast.Constant) and x.value in names for x in parts)
                if is_named and any(getattr(x, "attr", "") in words for x in parts):
                    found.append(f"{path.name}: {ast.unparse(node)}")
    assert found == []


# check-plugin.


def failures(plugin):
    return {x.check: x.problem for x in run_checks(plugin) if not x.passed}


@pytest.mark.parametrize("name", ["w_device", "t_device", "friction_ratio", "w_bare"])
def test_a_correct_method_passes_whatever_its_limits(name):
    plugin = ours(WakeMethod, lambda x: x.run("ittc1978"), limits={name: (0.3, 0.6)})
    assert failures(plugin) == {}


def keeping_in_a_dict():
    kept = {}
    return lambda x: kept.setdefault("first", 0.03 / x.length_m)


def keeping_in_a_variable():
    kept = None

    def compute(x):
        nonlocal kept
        kept = kept or 0.03 / x.length_m
        return kept

    return compute


class Keeping:
    def __call__(self, x):
        return vars(self).setdefault("first", 0.03 / x.length_m)


@pytest.mark.parametrize("make", [keeping_in_a_dict, keeping_in_a_variable, Keeping])
def test_a_method_that_keeps_its_first_answer_fails(make):
    assert (
        "keeps an earlier answer" in failures(ours(CorrelationAllowance, make()))["deterministic"]
    )


def test_a_method_may_keep_its_answers_by_their_input():
    kept = {}
    plugin = ours(CorrelationAllowance, lambda x: kept.setdefault(x.length_m, 0.03 / x.length_m))
    assert failures(plugin) == {}


def test_a_formula_is_compared_with_compute():
    plugin = ours(CorrelationAllowance, lambda x: 0.03 / x.length_m, formula="0.04 / length_m")
    assert list(failures(plugin)) == ["computes its formula"]


def plugin_file(hook, declaration):
    text = f"from wakescale.plugin import *\n@hookimpl\ndef wakescale_{hook}():\n"
    return write("ours.py", f"{text}    return [{declaration}]\n")


def test_check_plugin_prints_the_difference_from_the_default():
    declaration = "TrialCorrection(name='ours', source='', formula='1.02, 1')"
    outcome = run("check-plugin", "ours", "--plugin", plugin_file("trial_corrections", declaration))
    assert outcome.exit_code == 0
    assert "tanker: power +2.00 %; saving +0.00 percentage points" in outcome.stdout


def test_check_plugin_fails_a_method_that_no_real_case_can_use():
    declaration = "CorrelationAllowance(name='ours', source='', formula='0.2')"
    path = plugin_file("correlation_allowances", declaration)
    outcome = run("check-plugin", "ours", "--plugin", path)
    assert (outcome.exit_code, "C_A = 0.2 is far outside" in outcome.stdout) == (1, True)


# Installing and calling.


def install(monkeypatch, group, *empty):
    write("site/acme-2.5.dist-info/METADATA", "Name: acme\nVersion: 2.5\n")
    write("site/acme-2.5.dist-info/entry_points.txt", f"[{group}]\nacme = acme_method:METHOD\n")
    code = "METHOD = WakeMethod(name='acme', source='', formula='0.8 * w_device')"
    write("site/acme_method.py", f"from wakescale.plugin import WakeMethod\n{code}")
    monkeypatch.syspath_prepend(Path("site").resolve())
    for folder in empty:
        Path(folder).mkdir(parents=True)
        monkeypatch.syspath_prepend(Path(folder).parent.resolve())


@pytest.mark.parametrize("group", ["wakescale.plugins", "Wakescale", "wake-scale", "wakscale"])
def test_an_entry_point_in_a_mistyped_group_is_reported(monkeypatch, group):
    install(monkeypatch, group)
    (broken,) = run_json("methods")["broken"]
    assert f'in the group "{group}"' in broken["cause"]


def test_another_programs_group_is_not_reported(monkeypatch):
    install(monkeypatch, "console_scripts")
    assert run_json("methods")["broken"] == []


@pytest.mark.parametrize("empty", ["site/acme-1.0.dist-info", "first/acme-1.0.dist-info"])
def test_an_empty_folder_of_metadata_hides_no_plugin(monkeypatch, empty):
    install(monkeypatch, "wakescale", empty)
    document = run_json("methods", "acme")
    assert ([x["version"] for x in document["methods"]], document["warnings"]) == (["2.5"], [])


@pytest.mark.parametrize("methods", [Entry(wake="ittc1978"), {"a": Entry(wake="ittc1978")}, ["a"]])
def test_something_else_in_place_of_methods(methods):
    with pytest.raises(InputError, match=r"not a methods file or a Methods record\. Give the path"):
        wakescale.compare(CASE, methods)


def test_a_type_checker_finds_a_mistyped_input():
    pytest.importorskip("mypy")
    code = "from wakescale.plugin import WakeInput\ndef f(x: WakeInput) -> float:\n"
    write("ours.py", f"{code}    return x.beam_m + x.lenght_m\n")
    write("mypy.ini", f"[mypy]\nmypy_path = {ROOT / 'engine'}\nfollow_imports = silent\n")
    found = subprocess.run(
        [sys.executable, "-m", "mypy", "ours.py"], capture_output=True, text=True
    )
    assert ("lenght_m" in found.stdout, "beam_m" in found.stdout) == (True, False)


def test_a_table_has_the_parameters():
    slime = {"roughness": {"name": "granville", "sand_roughness_um": 30}}
    study = wakescale.compare(CASE, Methods(defaults=SETTINGS | slime), only="ittc2021")
    heading, *_, last = (x.split(",") for x in study.to_csv().splitlines())
    row = dict(zip(heading, last, strict=False))
    assert row["parameters.factor_axial"] == "0.3"
    assert row["parameters.roughness.sand_roughness_um"] == "30"
