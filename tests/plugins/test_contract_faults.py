"""Mistakes of authors and users round contract 2, and plugins that were written for contract 1."""

import attrs
import numpy as np
import pytest

import wakescale
from support import DATA, find, run, run_json, write
from tank import SETTINGS, Tank
from wakescale import Entry, Methods
from wakescale.plugin import (
    BlockageCorrection,
    FormFactor,
    PropellerScaling,
    RoughnessAllowance,
    WakeMethod,
    WakeOutput,
)

TANK = Tank()
CASE = attrs.evolve(TANK.case(stator=TANK.but(w=0.47).configuration(device="PSS")), analysis={})
POLYNOMIAL = """
import numpy as np
from wakescale.plugin import *

@hookimpl
def wakescale_wake_methods():
    def compute(x, c, drop):
        return np.polyval(c, x.w_device) - drop

    c = Parameter("c", type=tuple, low=-1, high=1)
    drop = Parameter("drop", default=0.0, low=0, high=0.5)
    return [WakeMethod(name="poly", source="", compute=compute, parameters=[c, drop])]
"""


def beside_a_built_in(plugin, case=CASE, **settings):
    wake = plugin.name if isinstance(plugin, WakeMethod) else "ittc1978"
    entries = {"ours": Entry(wake=wake, settings=settings), "theirs": Entry(wake="ittc1978")}
    study = wakescale.compare(case, Methods(entries=entries, defaults=SETTINGS), plugins=[plugin])
    assert study.result("stator", "theirs").status == "ok"
    return study.result("stator", "ours")


def wake(compute, **declared):
    return WakeMethod(name="ours", source="", compute=compute, **declared)


def polynomial(value):
    write("methods.toml", f'[methods.poly]\nwake = "poly"\nparameters = {{ c = {value} }}')
    return "--plugin", write("poly.py", POLYNOMIAL)


@pytest.mark.parametrize("value", ["[0.5, 0.1]", "{ PSD = [0.5, 0.1] }"])
def test_a_list_of_coefficients_is_an_ordinary_parameter(value):
    document = run_json("compare", "--example", "kvlcc2-psd", *polynomial(value))
    result = find(document, "duct", "poly")
    assert result["points"][0]["w_ship"] == pytest.approx(0.5 * 0.469 + 0.1)
    assert result["settings"]["parameters"]["c"] == [0.5, 0.1]
    assert "c (tuple" in run("methods", "poly", *polynomial(value)).stdout


@pytest.mark.parametrize(
    "value", ["0.5", '"0.5, 0.1"', '[0.5, "a"]', "[5, 0.1]", "[nan]", "[true]"]
)
def test_a_wrong_list_is_refused_by_its_key(value):
    outcome = run("compare", "--example", "kvlcc2-psd", *polynomial(value))
    assert (outcome.exit_code, "methods.poly.parameters.c" in outcome.stderr) == (2, True)


def test_a_calibration_saves_the_list_with_the_fit():
    plugin = polynomial("[1, 0]")
    saving = ("calibrate", DATA / "jbc-records.csv", "--method", "poly", "--save", "fitted")
    assert run(*saving, *plugin).exit_code == 0
    assert wakescale.load_methods("methods.toml").entries["fitted"].parameters["c"] == (1, 0)


@pytest.mark.parametrize(
    ("kind", "setting", "compute"),
    [
        (PropellerScaling, "propeller_scaling", lambda x: (x.kt, x.kq * x.extra["gain"])),
        (RoughnessAllowance, "roughness", lambda x: x.extra["gain"]),
        (FormFactor, "form_factor_method", lambda x: (x.extra["gain"],) * 2),
        (BlockageCorrection, "blockage", lambda x: x.extra["gain"]),
    ],
)
@pytest.mark.parametrize("needs", [[], ["extra.gain"]])
def test_a_stage_that_lacks_its_extra_costs_its_own_entry(kind, setting, compute, needs):
    plugin = kind(name="ours", source="", compute=compute, needs=needs)
    result = beside_a_built_in(plugin, **{setting: "ours"})
    assert (result.status, "extra.gain" in result.reason) == ("skipped", True)


def test_a_devices_extra_does_not_cost_the_baseline():
    method = wake(
        lambda x: x.w_device - (x.extra["drop"] if x.device else 0.1),
        needs=["extra.drop"],
        limits={"extra.drop": (0, 0.2)},
    )
    fitted = attrs.evolve(CASE.configurations["stator"], extra={"drop": 0.1})
    case = attrs.evolve(CASE, configurations={**CASE.configurations, "stator": fitted})
    result = beside_a_built_in(method, case)
    assert result["baseline_power_kw"] == pytest.approx(
        TANK.ship(result["speed_model_m_s"], 0.32)[1]
    )
    assert wakescale.compare(case, Methods(defaults=SETTINGS), plugins=[method]).warnings == ()


def test_a_bare_hull_that_reads_a_missing_extra_is_still_a_skip():
    method = wake(lambda x: x.w_device - x.extra.get("drop"), needs=["extra.drop"])
    study = wakescale.compare(CASE, Methods(defaults=SETTINGS), plugins=[method])
    assert "needs extra.drop" in study.result("bare", "ours").reason
    assert study.ok


def test_a_reduced_test_has_no_operating_point():
    study = wakescale.predict(
        wakescale.load_example("kvlcc2-psd"), "ours", plugins=[wake(lambda x: x.j_device / 2)]
    )
    assert "needs j_device" in study.result("duct").reason


def test_open_shafts_say_that_a_plugins_wake_is_not_used():
    twin = TANK.but(stern="twin-open-shaft", w=0.12, t=0.1)
    study = wakescale.predict(twin.case(), "ours", plugins=[wake(lambda x: x.w_device - 0.03)])
    assert study.result()["w_ship"] == pytest.approx(0.12)
    assert study.result()["w_ship_uncapped"] == pytest.approx(0.09)
    assert any("open shafts" in x and "-0.0300" in x for x in study.result().warnings)


def test_the_tanker_has_the_particulars_that_regressions_need():
    method = wake(lambda x: 0 * x.w_device + x.block_coefficient * x.draught_m / x.beam_m)
    study = wakescale.predict(wakescale.load_example("tanker"), "ours", plugins=[method])
    assert study.result("bare")["w_ship"] == pytest.approx(0.8098 * 20.8 / 58)


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (lambda x: {"eta_r": np.nan}, "NaN"),
        (lambda x: {"thrust_deduction": x.t_device[:2]}, "shape (2,)"),
        (lambda x: {"delta_ct": "small"}, "not real numbers"),
        (lambda x: {"values": {"a": "b"}}, "not real numbers"),
        (lambda x: {"values": [1]}, "`values`"),
        (lambda x: {"warnings": "one"}, "`warnings`"),
    ],
)
def test_a_wrong_output_costs_its_own_entry(output, cause):
    result = beside_a_built_in(wake(lambda x: WakeOutput(x.w_device, **output(x))))
    assert (result.status, cause in result.reason) == ("failed", True)


@pytest.mark.parametrize(
    "output",
    [
        {"thrust_deduction": 0.8},
        {"thrust_deduction": 21},
        {"eta_r": 102},
        {"eta_r": 0.02},
        {"delta_ct": -0.02},
        {"delta_ct": 2e-3},
    ],
    ids=str,
)
def test_a_slip_in_what_a_method_gives_the_ship_is_not_silent(output):
    result = beside_a_built_in(wake(lambda x: WakeOutput(x.w_device - 0.1, **output)))
    assert result.status == "failed" or result.warnings


@pytest.mark.parametrize(
    ("kind", "setting", "value"),
    [
        (FormFactor, "form_factor_method", (1.2, 1.2)),
        (FormFactor, "form_factor_method", (0.2, 1.2)),
        (FormFactor, "form_factor_method", 0.2),
        (BlockageCorrection, "blockage", 1.01),
        (RoughnessAllowance, "roughness", 0.15),
    ],
)
def test_a_slip_in_another_stage_is_not_silent(kind, setting, value):
    plugin = kind(name="ours", source="", compute=lambda x: value)
    result = beside_a_built_in(plugin, **{setting: "ours"})
    assert result.status != "ok" or result.warnings


@pytest.mark.parametrize(
    "settings",
    [{"frictoin_line": "hughes"}, {"friction_line": "huges"}, {"roughness": "granville"}],
    ids=str,
)
def test_a_methods_wrong_settings_cost_its_own_entry(settings):
    result = beside_a_built_in(wake(lambda x: x.w_device, settings=settings))
    assert (result.status, "wrong settings" in result.reason) == ("failed", True)


def test_plugins_of_contract_1_give_what_they_gave():
    plugins = [y for x in sorted((DATA / "contract-1").glob("*.py")) for y in ("--plugin", x)]
    write(
        "methods.toml",
        '[methods.a]\nwake = "example-fullness"\ncorrelation_allowance = "example-allowance"',
    )
    text = (DATA / "published" / "kvlcc2-psd-18.6.toml").read_text("utf-8")
    case = write("case.toml", text.replace("[propeller]", "block_coefficient = 0.8\n[propeller]"))
    document = run_json("compare", case, *plugins)
    assert document["warnings"] == []
    # Regression pins: the release of contract 1 printed these.
    for method, power in (("a", 21093.19), ("our-tank", 21069.13)):
        (point,) = find(document, "duct", method)["points"]
        assert point["delivered_power_kw"] == pytest.approx(power, abs=0.01)
    for name in ("our-tank", "example-allowance"):
        assert run("check-plugin", name, *plugins).exit_code == 0
