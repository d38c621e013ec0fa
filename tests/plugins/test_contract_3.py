"""The hooks for C_AA, C_TS, r, F_D and the trial correction, and what a method may ask the engine.

Expected values are the constructed tank's closed forms, or come from built-in settings.
"""

import inspect
import re

import attrs
import numpy as np
import pytest
import tomli
from hypothesis import given, settings

import wakescale
import wakescale.plugin
import wakescale.testing
from support import DATA, ROOT, kinds
from tank import ALLOWANCE, SETTINGS, SPEEDS, WATER, Tank
from wakescale import Entry, Methods
from wakescale.checks.kinds import Check
from wakescale.commands.common.arguments import open_log
from wakescale.comparison.run import compare_case
from wakescale.pipeline.uses import uses
from wakescale.plugin import (
    AirResistance,
    CorrelationAllowance,
    FrictionRatio,
    Parameter,
    ShipResistance,
    TowForce,
    TrialCorrection,
    WakeMethod,
    WakeOutput,
    scale_wake,
)
from wakescale.testing import run_checks, wake_inputs

BARE = Tank()
STATOR = BARE.but(w=0.47, t=0.21)
CASE = attrs.evolve(BARE.case(stator=STATOR.configuration(device="PSS")), analysis={})
REVISION = ROOT / "plugins/example-tank/example_tank/revision.py"
STAGES = {
    AirResistance: "air_resistance",
    ShipResistance: "ship_resistance",
    FrictionRatio: "friction_ratio",
    TowForce: "tow_force",
    TrialCorrection: "trial_correction",
    CorrelationAllowance: "correlation_allowance",
}


def ours(kind, compute, *parameters, name="ours", **more):
    return kind(name=name, source="", compute=compute, parameters=parameters, **more)


def methods(*plugins, wake="ittc1978", **own):
    """The entry "it" uses each plugin that is called "ours"."""
    kinds = [type(x) for x in plugins if getattr(x, "name", "") == "ours"]
    own = {STAGES[x]: "ours" for x in kinds if x in STAGES} | own
    entry = Entry(wake="ours" if WakeMethod in kinds else wake, settings=own)
    return Methods(entries={"it": entry, "other": Entry(wake="ittc1978")}, defaults=SETTINGS)


def compared(*plugins, case=CASE, **own):
    return wakescale.compare(case, methods(*plugins, **own), plugins=plugins)


def result(*plugins, configuration="bare", **options):
    return compared(*plugins, **options).result(configuration, "it")


def assert_ship(found, expected):
    assert found.status == "ok", found.reason
    assert np.stack([found["rpm"], found["delivered_power_kw"]]) == pytest.approx(
        np.stack(expected)
    )


# Each hook against a closed form.


def test_an_air_resistance_is_added_to_the_ships_resistance():
    found = result(ours(AirResistance, lambda x: 1e-5 * x.speed_kn))
    assert_ship(found, BARE.ship(SPEEDS, ct=BARE.ct_ship(SPEEDS) + 1e-5 * BARE.knots(SPEEDS)))


def test_a_ship_resistance_takes_the_friction_correction_afterwards():
    total = ours(ShipResistance, lambda x: 1.3 * x.cf_ship + x.residuary + x.caa)
    found = result(total, ours(AirResistance, lambda x: 5e-5), friction_correction=1e-4)
    assert_ship(found, BARE.ship(SPEEDS, ct=1.3 * BARE.cf_ship(SPEEDS) + BARE.cr + 1.5e-4))


def test_a_friction_ratio_scales_the_wake():
    found = result(ours(FrictionRatio, lambda x: 0.5))
    assert_ship(found, BARE.ship(SPEEDS, w=np.full(4, 0.24 + 0.18 * 0.5)))


def test_load_varied_runs_are_read_at_the_plugins_tow_force():
    """The wake rises by 0.002 for each newton of tow force."""
    speed, offsets = np.repeat(SPEEDS, 3), np.tile([-3.0, 0.0, 3.0], 4)
    runs = BARE.but(w=0.42 + 0.002 * offsets).readings(speed, BARE.tow_force(speed) + offsets)
    names = ("rate_rps", "thrust_n", "torque_nm", "tow_force_n")
    test = wakescale.PropulsionTest(
        speed_m_s=speed, water=WATER, **dict(zip(names, runs, strict=True))
    )
    case = BARE.case(bare=attrs.evolve(BARE.configuration(), propulsion=test))
    found = result(ours(TowForce, lambda x: x.run("ittc1978") - 1e-4), case=case)
    assert found["w_model"] == pytest.approx(0.42 - 0.002 * 1e-4 * BARE.reference(SPEEDS))


def test_the_flat_plate_tow_force_has_no_form_factor():
    coefficient = BARE.cf_model(SPEEDS) - BARE.cf_ship(SPEEDS) - ALLOWANCE
    found = result(tow_force="flat-plate")["ideal_tow_force_n"]
    assert found == pytest.approx(BARE.reference(SPEEDS) * coefficient)


def test_the_tow_force_makes_up_for_the_appendage_drag_that_the_ship_loses():
    """At F_D the model's propeller then carries the ship's load: C_TM − F_D/(½ρV²S) = C_TS."""
    without = BARE.but(cr=0.5e-4).configuration().resistance
    case = BARE.case(bare=BARE.configuration(resistance_unappended=without))
    found = result(case=case, appendage_scaling=0.6)
    expected = BARE.tow_force(SPEEDS) + 0.4 * 1.5e-4 * BARE.reference(SPEEDS)
    assert found["ideal_tow_force_n"] == pytest.approx(expected)
    carried = (BARE.resistance(SPEEDS) - expected) / BARE.reference(SPEEDS)
    assert found["ct_ship"] == pytest.approx(carried)


def test_a_tow_force_receives_the_clean_hull():
    force = ours(TowForce, lambda x: (1 + x.form_factor) * x.cf_model + x.residuary - x.ct_ship)
    found = result(force, roughness={"name": "granville", "sand_roughness_um": 1000})
    assert found["ideal_tow_force_n"] == pytest.approx(BARE.tow_force(SPEEDS))


def test_a_trial_correction_follows_the_operating_point_and_multiplies_the_constants():
    correction = ours(TrialCorrection, lambda x: (1 + 1e-6 * x.delivered_power_kw, 1 + 1 / x.rpm))
    case = attrs.evolve(CASE, ship=attrs.evolve(CASE.ship, sea_margin_percent=15.0))
    found = result(correction, case=case, power_correction=0.97, rate_correction=1.01)
    rpm, power = BARE.ship(SPEEDS)
    assert_ship(found, (1.01 * (rpm + 1), 0.97 * power * (1 + 1e-6 * power)))
    assert found["service_delivered_power_kw"] == pytest.approx(1.15 * found["delivered_power_kw"])


# What a method may ask.


def by_loading(x):
    """w_S = 0.36 − 0.02 K_T/J², which is found by iteration."""
    wake = x.t_device
    for _ in range(12):
        wake = 0.36 - 0.02 * x.operating_point(wake).load
    return wake


@pytest.mark.parametrize("identity", ["thrust", "torque"])
def test_the_operating_point_is_the_engines_after_the_cap_and_before_the_factors(identity):
    def compute(x):
        output = WakeOutput(x.w_device + np.array([-0.1, 0.1, -0.1, 0.1]), delta_ct=1e-4, eta_r=1.0)
        point = x.operating_point(output)
        values = {**point._asdict(), "kt": x.kt_ship(point.j), "kq": x.kq_ship(0.5)}
        return attrs.evolve(output, values=values)

    own = {"power_correction": 0.9, "rate_correction": 1.05, "wake_correction": 0.01}
    found = result(ours(WakeMethod, compute), identity=identity, **own)
    assert 0.9 * found["values.delivered_power_kw"] == pytest.approx(found["delivered_power_kw"])
    assert 1.05 * found["values.rpm"] == pytest.approx(found["rpm"])
    assert found["values.j"] == pytest.approx(BARE.j_at(found["values.load"]))
    assert found["values.kt"] == pytest.approx(BARE.kt(found["j_ship"]))
    assert found["values.kq"] == pytest.approx(BARE.kq(0.5))


def test_a_wake_may_depend_on_the_ships_loading():
    found = result(ours(WakeMethod, by_loading))
    load = BARE.surface * BARE.ct_ship(SPEEDS) / (2 * 9**2 * 0.8 * (1 - found["w_ship"]) ** 2)
    assert found["w_ship"] == pytest.approx(0.36 - 0.02 * load)


def test_an_operating_point_outside_the_table_costs_its_speed_alone():
    def compute(x):
        return 0.3 + 0 * x.kt_ship(np.where(x.speed_kn > 15, 2.0, 0.5))

    found = result(ours(WakeMethod, compute))
    assert (found.size, found.status) == (3, "failed")
    assert "outside the open-water table" in found.reason


def test_without_a_case_a_method_that_needs_the_propeller_is_skipped():
    factors = {"w_bare": 0.4, "w_device": 0.45, "t_bare": 0.2, "t_device": 0.2}
    (found,) = wakescale.ship_wakes(
        device="PSS",
        friction_ratio=0.5,
        only=["ours"],
        plugins=[ours(WakeMethod, by_loading)],
        **factors,
    ).results
    assert (found.status, "open-water curves" in found.reason) == ("skipped", True)


def test_a_method_runs_another_and_the_result_credits_both():
    plugins = (
        ours(WakeMethod, lambda x: x.run("ittc2021", factor_axial=x.w_device**0) - 0.01),
        ours(CorrelationAllowance, lambda x: 0 * x.run("ittc") + ALLOWANCE),
    )
    found = result(*plugins, configuration="stator")
    assert_ship(found, STATOR.ship(SPEEDS, STATOR.ship_wake(SPEEDS) - 0.01))
    names = [x["name"] for x in found.plugins.values()]
    assert ("ittc2021" in names, found.plugins["wake"]["name"]) == (True, "ours")
    assert found.plugins["correlation_allowance.ittc"]["distribution"] == "wakescale"


@pytest.mark.parametrize(
    ("compute", "status", "words"),
    [
        (lambda x: x.run("ittc2012"), "failed", 'Did you mean "ittc2021"'),
        (lambda x: x.run("ittc2021", factor=1), "failed", 'Did you mean "factor_axial"'),
        (lambda x: x.run("ittc2021", factor_axial=2 + x.froude), "failed", "out of range"),
        (lambda x: x.run("ours"), "failed", "never ends"),
        (lambda x: x.run("ittc1999-a"), "failed", "counts the device as propulsor"),
        (lambda x: x.replace(device="PSD").run("ittc2021-jbc"), "skipped", "no factor_axial"),
        (lambda x: x.replace(w_bare=None).run("ittc2021"), "skipped", "needs w_bare"),
    ],
)
def test_a_method_that_cannot_be_run_is_named(compute, status, words):
    found = result(ours(WakeMethod, compute), configuration="stator")
    assert (found.status, words in found.reason) == (status, True), found.reason
    assert len(found.reason) < 400


def test_the_limits_and_settings_of_a_method_that_is_run_give_warnings():
    inner = ours(
        WakeMethod,
        lambda x: x.w_device - 0.1,
        name="inner",
        limits={"length_m": (50, 100)},
        settings={"rudder_wake": 0.02},
    )
    limits, own = result(ours(WakeMethod, lambda x: x.run("inner")), inner).warnings
    assert "inner holds for length_m" in limits + own
    assert "rudder_wake" in limits + own


@settings(max_examples=5, derandomize=True, database=None, deadline=None)
@given(wake_inputs(2))
def test_a_drawn_input_can_run_a_method_and_find_an_operating_point(x):
    wake = x.run("ittc1978")
    assert wake == pytest.approx(scale_wake(x.w_device, x.t_device, x.friction_ratio, 0.04))
    point = x.operating_point(wake)
    assert x.kt_ship(point.j) / point.j**2 == pytest.approx(point.load)


@pytest.mark.parametrize(
    ("compute", "read"),
    [
        (lambda x: x.run("ittc1978"), {"friction_ratio", "rudder_wake"}),
        (lambda x: x.replace(rudder_wake=0.03).run("ittc1978"), {"friction_ratio"}),
        (lambda x: x.replace(friction_ratio=0.5).run("ittc1978"), {"rudder_wake"}),
        (lambda x: x.get("friction_ratio") * x.w_device, {"friction_ratio"}),
        (lambda x: 0.3 + 0 * x.operating_point(0.3).j, set()),
    ],
)
def test_the_engine_knows_whether_a_method_read_its_ratio_and_rudder_wake(compute, read):
    method = ours(WakeMethod, compute)
    found = compare_case(CASE, open_log(methods(method), [method])).predictions["stator", "it"]
    assert {"friction_ratio", "rudder_wake"}.intersection(uses(found)["wake"].call.read) == read


# Faults.


@pytest.mark.parametrize("kind", list(STAGES)[:5], ids=lambda x: x.kind)
@pytest.mark.parametrize(
    "compute", [lambda x: 1 / 0, lambda x: np.nan, lambda x: x.froude[1:]], ids=["/0", "nan", "cut"]
)
def test_a_broken_plugin_costs_its_own_results(kind, compute):
    study = compared(ours(kind, compute))
    assert [x.status for x in study.results] == ["failed", "ok"] * 2
    assert f"the {kind.kind} ours" in study.results[0].reason


def test_a_trial_correction_must_be_a_factor():
    assert "C_N = 0.02 is far outside" in result(ours(TrialCorrection, lambda x: (1, 0.02))).reason


def test_a_force_in_place_of_a_coefficient_gives_no_result():
    reason = result(ours(TowForce, lambda x: 25.0)).reason
    assert ("the tow force ours" in reason, "no force" in reason) == (True, True)


@pytest.mark.parametrize(
    ("analysis", "entry", "warns"),
    [(0.8, {}, True), (0.0, {}, False), (0.8, {"air_drag_coefficient": 0.5}, False)],
)
def test_a_case_that_overrides_a_methods_own_setting_gives_a_warning(analysis, entry, warns):
    method = ours(WakeMethod, lambda x: x.run("ittc1978"), settings={"air_drag_coefficient": 0})
    case = attrs.evolve(CASE, analysis={"air_drag_coefficient": analysis})
    study = compared(method, case=case, **entry)
    found = [x for x in study.warnings if "overrides air_drag_coefficient = 0," in x]
    assert (len(found), study.result("bare", "other").warnings) == (warns, ())


@pytest.mark.parametrize("device", ["PSD+PSS", "Mewis duct", "덕트", 'the "big" one', "a.b"])
def test_the_advice_for_a_device_without_a_factor_is_valid_toml(device):
    case = BARE.case(stator=STATOR.configuration(device=device))
    reason = result(case=case, configuration="stator", wake="ittc2021").reason
    advice = reason[reason.index("parameters = ") :].replace("...", "0.5")
    assert tomli.loads(advice) == {"parameters": {"factor_axial": {device: 0.5}}}


def test_the_reason_for_a_wed_offers_the_30th_ittcs_factor():
    case = BARE.case(stator=STATOR.configuration(device="WED"))
    reason = result(case=case, configuration="stator", wake="ittc2021").reason
    assert "{ factor_axial = { WED = 1 } }. The 30th ITTC used 1" in reason


# Other studies.


def test_samples_pass_through_every_hook():
    """Each parameter stands for a term that a built-in stage can sample as well."""
    size = Parameter("size", default=1e-4, low=0, high=1e-3)
    same = (
        ours(FrictionRatio, lambda x: x.run("form-factor")),
        ours(TowForce, lambda x: x.run("ittc1978")),
        ours(TrialCorrection, lambda x: (1 + 0 * x.kq_ship(x.j_ship), 1.0)),
        ours(WakeMethod, lambda x: x.run("ittc1978") + 0 * x.operating_point(0.3).rpm),
    )
    spec = wakescale.Uncertainty(
        torque_percent=0.5, form_factor=0.01, parameters={"size": (0, 2e-4)}
    )
    intervals = [
        wakescale.uncertainty(
            attrs.evolve(CASE, uncertainty=spec), methods(*x), plugins=x, samples=200
        ).result("stator", "it")["delivered_power_kw_interval"]
        for x in (
            [ours(WakeMethod, lambda x, size: WakeOutput(x.run("ittc1978"), delta_ct=size), size)],
            [ours(AirResistance, lambda x, size: size, size), *same],
            [ours(ShipResistance, lambda x, size: x.run("ittc1978") + size, size), *same],
        )
    ]
    assert np.stack(intervals[1:]) == pytest.approx(np.stack(intervals[:1] * 2))


def test_the_minimum_power_has_no_trial_correction_and_knows_its_operating_point():
    def compute(x):
        wake = x.run("ittc1978")
        return WakeOutput(wake, values={"power": x.operating_point(wake).delivered_power_kw})

    plugins = (ours(WakeMethod, compute), ours(TrialCorrection, lambda x: (1.2, 1.1)))
    case = wakescale.load_example("kvlcc2-imo")
    study = wakescale.minimum_power(case, methods(*plugins), plugins=plugins)
    found, known = (study.result("bare", x) for x in ("it", "other"))
    for key in ("delivered_power_kw", "values.power"):
        assert found[key] == pytest.approx(known["delivered_power_kw"])
    assert Check.NO_CORRELATION in kinds(study)


def test_the_invented_revision_runs_beside_the_2021_method():
    case = wakescale.load_example("tanker")
    study = wakescale.compare(case, Methods(), plugins=[REVISION])
    alone = wakescale.compare(case, Methods()).result("stator", "ittc2021")
    found = study.result("stator", "example-revision")
    assert (study.ok, found.warnings) == (True, ())
    assert found["caa"] == pytest.approx(alone["caa"] * 0.6 / 0.8)
    assert study.result("stator", "ittc2021")["rpm"].tolist() == alone["rpm"].tolist()


@pytest.mark.parametrize(
    ("failed", "method"),
    [
        ([], ours(TrialCorrection, lambda x: (x.run("none")[0], 1 + x.kq_ship(x.j_ship)))),
        (["finite"], ours(AirResistance, lambda x: x.caa)),
    ],
)
def test_the_conformance_checks_cover_the_new_hooks(failed, method):
    assert [x.check for x in run_checks(method) if not x.passed] == failed


def test_plugins_of_contract_2_give_what_they_gave():
    case = wakescale.load_example("tanker")
    case = attrs.evolve(
        case,
        ship=attrs.evolve(case.ship, midship_area_m2=1100.0),
        tank=wakescale.Tank(breadth_m=10, depth_m=5),
        extra={"chord_m": 3.0},
    )
    stored = DATA / "contract-2"
    study = wakescale.compare(case, stored / "methods.toml", plugins=sorted(stored.glob("*.py")))
    # Regression pins: the release of contract 2 gave these.
    pins = [18020.03, 17874.09, 17634.14, 17965.16, 18991.92, 18801.04]
    found = [x["delivered_power_kw"][5] for x in study.results if x.configuration == "stator"]
    assert (found, study.warnings) == (pytest.approx(pins, abs=0.01), ())


@pytest.mark.parametrize("module", [wakescale.plugin, wakescale.testing], ids=lambda x: x.__name__)
def test_every_public_parameter_is_documented(module):
    missing = [
        f"{name}.{parameter}"
        for name in module.__all__
        if callable(thing := getattr(module, name)) and name not in ("Array", "hookimpl")
        for parameter in inspect.signature(thing).parameters
        if parameter[0] != "_" and not re.search(rf"^ +{parameter}: ", thing.__doc__, re.M)
    ]
    assert missing == []
