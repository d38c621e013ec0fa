"""Devices on the propeller, baselines with a device, and resistance tests alone."""

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import ONE
from support import run, write
from tank import FULL, KNOT, SEA_DENSITY, SPEEDS, J, Tank

TANK = Tank()
DUCT = TANK.but(w=0.47, t=0.21)
FINS = wakescale.OpenWater(j=J, kt=TANK.kt(J), kq=0.98 * TANK.kq(J))  # 2 % less torque


@pytest.mark.parametrize("fairing", ["none", "smooth"])
@pytest.mark.parametrize("device", [None, "PBCF"])
def test_boss_cap_fins_save_what_their_curve_saves(fairing, device):
    fins = wakescale.Configuration(open_water=FINS, device=device)
    bare = FULL.configuration(FULL.evenly(9), np.random.default_rng(0))
    study = wakescale.compare(FULL.tank.case(analysis={"fairing": fairing}, bare=bare, fins=fins))
    results = [x for x in study.results if x.configuration == "fins"]
    assert (len(results), study.warnings) == (6, ())
    for result in results:
        assert result["saving_percent"] == pytest.approx(2)
        assert np.isnan(result["saving_percent_uncertainty"]).all()


def test_a_design_propeller_works_behind_the_stock_propellers_factors():
    design = TANK.but(kt0=0.39, diameter=9.3)
    own = wakescale.Configuration(
        open_water=design.case().open_water, propeller=design.case().propeller
    )
    study = wakescale.compare(TANK.case(design=own), ONE)
    assert study.result("design")["delivered_power_kw"] == pytest.approx(design.ship(SPEEDS)[1])
    (warning,) = study.warnings
    assert "9.3 m against 9 m" in warning


def test_copied_runs_with_another_curve_give_a_warning():
    (warning,) = wakescale.compare(
        TANK.case(fins=TANK.configuration(open_water=FINS, baseline="bare")), ONE
    ).warnings
    assert "remove the `propulsion` table" in warning


def test_fins_on_a_duct_are_scaled_as_the_duct():
    fins = wakescale.Configuration(open_water=FINS, device="PBCF", baseline="duct")
    case = TANK.case(duct=DUCT.configuration(device="PSD"), fins=fins)
    study = wakescale.uncertainty(case, only=["ittc2021", "ittc1999-b"], samples=50)
    for method in ("ittc2021", "ittc1999-b"):
        assert study.result("fins", method)["saving_percent"] == pytest.approx(2)
        assert study.result("fins", method)["w_ship"] == pytest.approx(
            study.result("duct", method)["w_ship"]
        )


def test_a_tested_device_on_a_duct_scales_against_the_hull_without_any():
    both = DUCT.but(w=0.5)
    case = TANK.case(
        duct=DUCT.configuration(device="PSD"),
        both=both.configuration(device="PSS", baseline="duct"),
    )
    result = wakescale.predict(case, "ittc1999-b").result("both")
    with_duct, with_both = (
        x.ship(SPEEDS, TANK.ship_wake(SPEEDS) + x.w - TANK.w)[1] for x in (DUCT, both)
    )
    assert result["saving_percent"] == pytest.approx(100 * (1 - with_both / with_duct))


def test_a_method_that_skips_the_baseline_gives_a_note_and_no_saving():
    case = TANK.case(
        duct=DUCT.configuration(device="PSD"),
        both=DUCT.but(w=0.5).configuration(device="PSS", baseline="duct"),
        off=TANK.configuration(device="none", baseline="duct"),
    )
    study = wakescale.compare(case, only=["ittc2021-jbc"])  # it has no axial factor for a duct
    assert "no factor_axial for a PSD" in study.result("both").reason
    assert np.isnan(study.result("off")["saving_percent"]).all()
    assert study.warnings == ()
    assert 'ittc2021-jbc gives no saving for "off"' in " ".join(study.notes)


def test_a_contra_rotating_set_as_one_propulsor():
    """Two propellers at one rate of revolution: their thrusts and their torques are summed."""
    rate, thrust, torque, _ = TANK.readings(SPEEDS)
    forward, aft = (thrust * 0.55, torque * 0.52), (thrust * 0.45, torque * 0.48)
    bare = TANK.configuration()
    test = attrs.evolve(
        bare.propulsion, rate_rps=rate, thrust_n=forward[0] + aft[0], torque_nm=forward[1] + aft[1]
    )
    case = TANK.case(bare=attrs.evolve(bare, propulsion=test))
    result = wakescale.compare(
        attrs.evolve(case, propeller=attrs.evolve(case.propeller, blades=9)), ONE
    ).result()
    assert result["delivered_power_kw"] == pytest.approx(TANK.ship(SPEEDS)[1])
    assert result.warnings == ()


def towed_only():
    text = TANK.toml()
    text = text[: text.index("[propeller]")] + text[text.index("[configurations.bare]") :]
    return write("case.toml", text[: text.index("[configurations.bare.propulsion]")])


@pytest.mark.parametrize("speeds", [None, np.array([1.05, 1.25])])
def test_a_resistance_test_alone_gives_the_effective_power(speeds):
    v = SPEEDS if speeds is None else speeds
    study = wakescale.compare(
        wakescale.load_case(towed_only()), ONE, speed_kn=None if speeds is None else TANK.knots(v)
    )
    result = study.result()
    power = 0.5 * SEA_DENSITY * (TANK.knots(v) * KNOT) ** 3 * TANK.surface * TANK.ct_ship(v) / 1e3
    assert result["effective_power_kw"] == pytest.approx(power)
    assert (list(result.columns)[-1], study.warnings, study.ok) == ("effective_power_kw", (), True)


@pytest.mark.parametrize("command", ["uncertainty", "minimum-power", "compare --power 9000"])
def test_commands_that_need_more_say_what_is_missing(command):
    outcome = run(*command.split(), towed_only())
    assert (outcome.exit_code, "needs a self-propulsion test" in outcome.stderr) == (2, True)


def test_a_device_may_wait_for_its_self_propulsion_test():
    stator = wakescale.Configuration(
        device="PSS", resistance=TANK.but(cr=2.5e-4).configuration().resistance
    )
    study = wakescale.uncertainty(TANK.case(stator=stator), ONE, samples=20)
    assert study.result("stator")["ct_ship"] == pytest.approx(TANK.ct_ship(SPEEDS) + 0.5e-4)
    assert "delivered_power_kw_interval" in study.result("bare").columns
    assert "end at the effective power" in " ".join(study.notes)
    assert "No interval is given, because that needs a self-propulsion test." in str(study)


def test_input_errors_in_a_resistance_test_alone_are_found():
    case = FULL.tank.case(
        bare=wakescale.Configuration(
            resistance=FULL.configuration(
                FULL.evenly(11), mistake=("resistance", 5, 1.05)
            ).resistance
        )
    )
    assert [x["row"] for x in wakescale.compare(case, ONE).details["suspect_runs"]] == [6]
    wrong = attrs.evolve(case, ship=attrs.evolve(case.ship, scale=80))
    assert "scale" in wakescale.compare(wrong, ONE).warnings[0]
