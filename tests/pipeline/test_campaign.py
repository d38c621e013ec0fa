"""What was fitted, and at which loading: results against closed forms."""

import attrs
import numpy as np
import pytest

import wakescale
from projects import (
    BALLAST,
    BALLAST_HULL,
    BOTH,
    DUCT,
    HULL,
    ITTC2021,
    at_loading,
    busy_project,
    project,
    stepwise_wake,
    wake_2021,
)
from support import DATA, find, run_json
from tank import SPEEDS, WATER
from wakescale.checks.kinds import Check
from wakescale.plugin import WakeMethod, WakeOutput

BALLAST_DUCT = BALLAST.but(w=0.51, t=0.225)  # less the stator's step at the design draught
NOT_TESTED = BALLAST.but(w=0.47, t=0.22)


def kinds(study, name):
    return {x.kind for x in study._findings if name in x.about}


def stored(name):
    path = DATA / "campaigns" / f"{name}.toml"
    return run_json("compare", path, "--method", "ittc2021", "--speed", 14)


def test_the_design_propeller_keeps_the_duct():
    """The expected values are from a separate implementation."""
    result = find(stored("device-forgotten"), "design-propeller", "ittc2021")
    assert (result["device"], result["devices"], result["loading"]) == (None, ["PSD"], "design")
    assert result["points"][0]["delivered_power_kw"] == pytest.approx(7108, abs=0.5)
    assert result["points"][0]["saving_percent"] == pytest.approx(2.11, abs=0.005)


def test_a_stator_that_does_nothing_behind_a_duct_saves_nothing():
    result = find(stored("second-device"), "duct-and-stator", "ittc2021")
    assert result["devices"] == ["PSD", "PSS"]
    assert result["points"][0]["saving_percent"] == pytest.approx(0, abs=1e-9)
    assert result["points"][0]["total_saving_percent"] == pytest.approx(3.14, abs=0.005)


def test_equal_designs_are_compared_through_their_common_day():
    (ranking,) = stored("same-day")["designs"]
    assert ranking["lead"] == pytest.approx(0, abs=1e-9)
    assert [sorted(x) for x in ranking["same_day_tests"]] == [["a-again", "b"]]


def test_each_device_is_scaled_with_its_own_factor():
    study = wakescale.compare(project(), ITTC2021)
    wake = stepwise_wake(HULL, DUCT, BOTH)
    assert study.result("both")["w_ship"] == pytest.approx(wake)
    power = 0.98 * BOTH.ship(SPEEDS, wake)[1]
    fins = study.result("fins")
    assert fins["delivered_power_kw"] == pytest.approx(power)
    assert fins["total_saving_percent"] == pytest.approx(100 * (1 - power / HULL.ship(SPEEDS)[1]))
    assert (fins.devices, fins.as_built, study.warnings) == (("PSD", "PSS"), True, ())
    assert Check.ADDED_DEVICE in kinds(study, "both")


def test_a_word_for_the_whole_combination_is_scaled_from_the_hull():
    case = project(both=BOTH.configuration(device="psd + PSS", baseline="duct"))
    entry = wakescale.Entry(wake="ittc2021", parameters={"factor_axial": {"PSD + PSS": 0.3}})
    both = wakescale.compare(case, wakescale.Methods(entries={"ours": entry})).result("both")
    assert both["w_ship"] == pytest.approx(wake_2021(BOTH, HULL, "PSS"))
    assert both.devices == ("PSD", "PSS")


def test_none_takes_the_devices_off():
    again = HULL.configuration(baseline="both", device="None")
    study = wakescale.compare(
        project(off=again, kept=BOTH.configuration(baseline="both")), ITTC2021
    )
    off = study.result("off")
    assert (again.device, off.device, off.devices) == (None, None, ())
    assert off["total_saving_percent"] == pytest.approx(0, abs=1e-9)
    assert Check.INHERITED_DEVICE in kinds(study, "kept") - kinds(study, "off")


def test_none_cannot_take_a_device_out_of_borrowed_factors():
    fins = attrs.evolve(project().configurations["fins"], device="none")
    assert Check.DEVICE_NOT_OFF in kinds(wakescale.compare(project(fins=fins), ITTC2021), "fins")


@pytest.mark.parametrize("speeds", [SPEEDS, np.array([1.15, 1.4, 1.5])], ids=["same", "faster"])
def test_a_loading_without_a_hull_takes_the_differences_of_the_other(speeds):
    light = at_loading(BALLAST, " BALLAST ", speeds, fitted_as="both")
    study = wakescale.compare(project(light=light), ITTC2021)
    light, fins = study.result("light"), study.result("light-fins")
    assert (light.baseline, light.loading, light.devices) == (None, "ballast", ("PSD", "PSS"))
    assert np.isnan([light["saving_percent"], light["total_saving_percent"]]).all()
    assert light["w_bare"] == pytest.approx(NOT_TESTED.w)
    assert light["w_ship"] == pytest.approx(
        stepwise_wake(NOT_TESTED, BALLAST_DUCT, BALLAST, speeds)
    )
    assert fins["total_saving_percent"] == pytest.approx(2)
    assert (study.warnings, Check.CARRIED_DIFFERENCE in kinds(study, "light")) == ((), True)


def test_a_difference_that_varies_is_taken_at_the_same_speed_and_then_held():
    duct = HULL.but(w=HULL.w + 0.1 * (SPEEDS - 0.8)).configuration(device="PSD")
    light = at_loading(BALLAST, "ballast", np.array([0.9, 1.15, 1.5]), fitted_as="duct")
    result = wakescale.compare(HULL.case(duct=duct, light=light), ITTC2021).result("light")
    assert BALLAST.w - result["w_bare"] == pytest.approx([0.02, 0.035, 0.05])


def test_a_hull_that_was_tested_at_the_loading_is_used():
    hull = BALLAST_HULL.but(w=0.485)
    light = BALLAST.configuration(loading="ballast", fitted_as="both")
    study = wakescale.compare(project(light=light, empty=at_loading(hull, "ballast")), ITTC2021)
    wake = stepwise_wake(hull, BALLAST_DUCT, BALLAST)
    saving = 100 * (1 - BALLAST.ship(SPEEDS, wake)[1] / hull.ship(SPEEDS)[1])
    assert study.result("light").baseline == "empty"
    assert study.result("light")["saving_percent"] == pytest.approx(saving)


def test_a_hull_with_a_resistance_test_only_gives_its_particulars_and_no_saving():
    towed = attrs.evolve(at_loading(BALLAST_HULL, "ballast"), propulsion=None)
    light = BALLAST.configuration(loading="ballast", fitted_as="both")
    result = wakescale.compare(project(light=light, towed=towed), ITTC2021).result("light")
    assert result.baseline is None
    assert result["w_ship"] == pytest.approx(stepwise_wake(NOT_TESTED, BALLAST_DUCT, BALLAST))


def test_a_device_at_another_loading_has_no_baseline_by_default():
    study = wakescale.compare(HULL.case(duct=at_loading(BALLAST, "ballast", device="PSD")))
    assert study.result("duct", "ittc1978").baseline is None
    assert study.result("duct", "ittc2021").status == "skipped"
    assert (study.warnings, Check.NO_BASELINE in kinds(study, "duct")) == ((), True)


@pytest.mark.parametrize("keys", [{}, {"loading": "ballast", "baseline": "bare"}])
def test_a_saving_across_loadings_is_kept_with_a_warning_that_offers_the_keys(keys):
    duct = BALLAST.configuration(ship=BALLAST.case().ship, device="PSD", **keys)
    study = wakescale.compare(HULL.case(duct=duct), only="ittc1978")
    saving = 100 * (1 - BALLAST.ship(SPEEDS)[1] / HULL.ship(SPEEDS)[1])
    assert study.result("duct")["saving_percent"] == pytest.approx(saving)
    assert 'loading = "ballast"' in study.warnings[0]
    assert "fitted_as" in study.warnings[0]


def test_a_loading_that_keeps_the_particulars_of_the_other_gives_a_warning():
    light = BALLAST.configuration(loading="ballast", fitted_as="both")
    assert Check.SAME_SURFACE in kinds(wakescale.compare(project(light=light), ITTC2021), "light")


def test_the_step_to_a_retest_counts_as_zero_in_the_total():
    """On the second day the torque reads 1 % high, for the retest and for the next step."""
    changes = {
        "again": DUCT.but(eta_r=DUCT.eta_r / 1.01).configuration(retest_of="duct"),
        "both": BOTH.but(eta_r=BOTH.eta_r / 1.01).configuration(device="PSS", baseline="again"),
    }
    ours, true = (wakescale.compare(x, ITTC2021) for x in (project(**changes), project()))
    for name, same in (("fins", "fins"), ("again", "duct")):
        total = true.result(same)["total_saving_percent"]
        assert ours.result(name)["total_saving_percent"] == pytest.approx(total)


def test_the_error_of_a_total_has_the_days_of_its_two_ends_only():
    def error(**days):
        # Five speeds are enough to show that there is no scatter.
        case = project(np.linspace(1.0, 1.3, 5), {"reproducibility_percent": 0.3})
        dated = {x: attrs.evolve(y, test_day=days.get(x)) for x, y in case.configurations.items()}
        result = wakescale.compare(attrs.evolve(case, configurations=dated), only="ittc1978")
        return result.result("both")["total_saving_percent_uncertainty"]

    assert error(bare="Monday", both=" MONDAY").max() < 0.05
    assert error(bare="Monday", duct="Monday") == pytest.approx(error())
    assert error().min() > 0.5


def test_the_steps_hold_for_all_that_a_method_gives_the_ship():
    def compute(x):
        share = {"PSD": 0.5, "PSS": 0.1, None: 0}[x.device]
        deduction = x.t_bare + share * (x.t_device - x.t_bare)
        return WakeOutput(0.8 * x.w_device, thrust_deduction=deduction)

    method = WakeMethod(name="ours", source="A test", compute=compute)
    both = wakescale.compare(project(), only="ours", plugins=[method]).result("both")
    assert both["t_ship"] == pytest.approx(HULL.t + 0.5 * 0.005 + 0.1 * 0.005)


@pytest.mark.parametrize(
    ("device", "share", "is_warned"),
    [("Gate rudder", 0, True), ("thrust fin", 0, True), ("PSD", 0.1, True), ("PSD", 0.02, False)],
)
def test_a_device_that_gives_thrust_does_not_belong_to_the_hull(device, share, is_warned):
    own = DUCT.configuration(device=device)
    runs = attrs.evolve(own.propulsion, device_thrust_n=share * own.propulsion.thrust_n)
    study = wakescale.compare(HULL.case(own=attrs.evolve(own, propulsion=runs)), only="ittc1978")
    assert (Check.PROPELLING_DEVICE in kinds(study, "own")) == is_warned


def test_load_variation_keeps_the_effect_of_each_device():
    result = wakescale.load_variation(busy_project(), ITTC2021).result("zzboth")
    assert result["w_ship"] == pytest.approx(stepwise_wake(HULL, DUCT, BOTH, 1.2))


def test_a_range_for_the_duct_reaches_the_steps_after_it():
    sizes = {"repeat_percent": 0, "parameters": {"factor_axial": {"PSD": [0.6, 1.0]}}}
    case = attrs.evolve(project(), uncertainty=wakescale.Uncertainty(**sizes))
    study = wakescale.uncertainty(case, ITTC2021, samples=400)
    duct, both, light = (
        np.ptp(study.result(x)["rpm_interval"], axis=1) for x in ("duct", "both", "light")
    )
    assert both == pytest.approx(duct, rel=0.1)
    assert light == pytest.approx(duct, rel=0.2)


def test_blockage_and_a_fitted_form_factor_reach_the_other_loading():
    """The same tests under another label must give the same ship."""
    v = np.linspace(0.85, 1.3, 7)
    ship = attrs.evolve(HULL.case().ship, form_factor="prohaska", midship_area_m2=900)
    same = attrs.evolve(BOTH.configuration(v), ship=ship, loading="other", fitted_as="both")
    flat = {name: x.but(cr=HULL.cr) for name, x in (("duct", DUCT), ("both", BOTH))}
    same = attrs.evolve(
        same, **{x: getattr(flat["both"].configuration(v), x) for x in ("resistance", "propulsion")}
    )
    case = HULL.case(
        v,
        {"blockage": "tamura", "fairing": "smooth"},
        duct=flat["duct"].configuration(v, device="PSD"),
        both=flat["both"].configuration(v, device="PSS", baseline="duct"),
        same=same,
    )
    case = attrs.evolve(case, ship=ship, tank=wakescale.Tank(breadth_m=12, depth_m=6))
    study = wakescale.uncertainty(case, ITTC2021, samples=20, speed_kn=14)
    assert study.result("same")["rpm"] == pytest.approx(study.result("both")["rpm"])


def test_a_retest_of_a_resistance_test_may_add_a_self_propulsion_test():
    towed = wakescale.ResistanceTest(
        speed_m_s=SPEEDS, resistance_n=HULL.resistance(SPEEDS), water=WATER
    )
    case = HULL.case(
        bare=wakescale.Configuration(resistance=towed), again=HULL.configuration(retest_of="bare")
    )
    result = wakescale.compare(case, ITTC2021).result("again")
    assert result["delivered_power_kw"] == pytest.approx(HULL.ship(SPEEDS)[1])
