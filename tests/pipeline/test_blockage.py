"""Blockage. The constructed tank's model behaves as in open water at V (1 + ΔV/V)."""

import attrs
import numpy as np
import pytest

import wakescale
from pipeline.forwards import (
    SPEEDS,
    assert_interval,
    faired,
    power_errors,
    predict,
    sampled,
    suspects_with_a_slip,
    with_readings,
    with_ship,
)
from support import edited, run
from tank import WATER, Tank

G = 9.80665
HULL = Tank(cr=1e-3)
BREADTH, DEPTH, MIDSHIP = 19.0, 0.6, 600.0  # so shallow that Schuster's second term counts
BOTH = pytest.mark.parametrize("name", ["schuster", "tamura"])
IN_A_TANK = ("[ship]", "[tank]\nbreadth_m = 14.0\ndepth_m = 6.0\n[ship]\nmidship_area_m2 = 1204.0")


def gain(name, hull=HULL, midship=MIDSHIP):
    m, depth_froude = midship / hull.scale**2 / (BREADTH * DEPTH), SPEEDS / (G * DEPTH) ** 0.5
    if name == "tamura":
        return 0.67 * m * (hull.length / hull.scale / BREADTH) ** 0.75 / (1 - depth_froude**2)
    found = 0.0
    for _ in range(30):  # the measured resistance is that of the faster flow
        viscous = hull.reference(SPEEDS) * (1 + hull.k) * hull.cf_model(SPEEDS)
        share = viscous / hull.resistance(SPEEDS * (1 + found))
        found = m / (1 - m - depth_froude**2) + (1 - share) * 2 / 3 * depth_froude**10
    return found


def flow(name, *arguments):
    return SPEEDS * (1 + gain(name, *arguments))


def blocked(name, **configurations):
    """The readings are those at the flow's speed, and are filed under the carriage's."""
    case = HULL.case(flow(name), {"blockage": name}, **configurations)
    for configuration in case.configurations:
        for test in ("resistance", "propulsion"):
            case = with_readings(case, test, configuration, speed_m_s=SPEEDS)
    tank = type(case.tank)(breadth_m=BREADTH, depth_m=DEPTH)
    return attrs.evolve(with_ship(case, midship_area_m2=MIDSHIP), tank=tank)


@pytest.mark.parametrize(("name", "percent"), [("tamura", 0.4196), ("schuster", 0.5396)])
def test_the_check_values(name, percent):
    """b 3.5, h 1.45, L_M 4.30, A_X 0.024, V 1.30. Without C_R, Schuster's second term is nil."""
    case = Tank(length=4.3 * 40, cr=0.0).case(analysis={"blockage": name})
    tank = type(case.tank)(breadth_m=3.5, depth_m=1.45)
    result = predict(attrs.evolve(with_ship(case, midship_area_m2=0.024 * 40**2), tank=tank))
    assert round(100 * result.result("bare")["blockage_correction"][-1], 4) == percent


@BOTH
@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_the_unbounded_ship_comes_back(name, fairing):
    study, speed = predict(faired(blocked(name), fairing)), flow(name)
    result = study.result("bare")
    assert result["blockage_correction"] == pytest.approx(gain(name))
    assert result["speed_kn"] == pytest.approx(HULL.knots(speed))
    for key, known in (("w_model", HULL.w), ("t", HULL.t), ("cr", HULL.cr)):
        assert result[key] == pytest.approx(known)
    assert result["delivered_power_kw"] == pytest.approx(HULL.ship(speed)[1])
    assert study.warnings == ()


@BOTH
def test_between_the_runs_and_at_a_power(name):
    power = HULL.ship(1.62)[1]  # faster than the carriage ever went
    fastest = predict(blocked("schuster"), speed_kn=HULL.knots(1.62)).result("bare")
    assert fastest["delivered_power_kw"] == pytest.approx(power)
    found = predict(blocked(name), power_kw=HULL.ship(1.234)[1]).result("bare")
    assert found["speed_kn"] == pytest.approx(HULL.knots(1.234))


@BOTH
def test_a_device_is_compared_at_the_corrected_speed(name):
    device = HULL.but(w=0.46, t=0.21, cr=1.02e-3)
    speed = flow(name, device)
    result = predict(blocked(name, stator=device.configuration(speed, device="PSS")))
    saving = 100 * (1 - device.ship(speed)[1] / HULL.ship(speed)[1])
    assert result.result("stator")["saving_percent"] == pytest.approx(saving)


def test_another_draught_has_its_own_section():
    light = HULL.but(surface=15000.0)
    ship = attrs.evolve(blocked("tamura").ship, wetted_surface_m2=15000.0, midship_area_m2=400.0)
    speed = flow("tamura", light, 400.0)
    result = predict(blocked("tamura", ballast=light.configuration(speed, ship=ship)))
    assert result.result("ballast")["delivered_power_kw"] == pytest.approx(light.ship(speed)[1])


@BOTH
def test_a_reduced_test_keeps_its_speed_of_advance(name):
    case, ones = blocked(name), np.ones(SPEEDS.size)
    reduced = wakescale.ReducedPropulsion(
        speed_m_s=SPEEDS,
        wake=1 - (1 - HULL.w) * flow(name) / SPEEDS,  # as a tank finds it from the carriage's speed
        thrust_deduction=HULL.t * ones,
        eta_r=HULL.eta_r * ones,
        water=WATER,
    )
    bare = attrs.evolve(case.configurations["bare"], propulsion=reduced)
    result = predict(attrs.evolve(case, configurations={"bare": bare})).result("bare")
    assert result["delivered_power_kw"] == pytest.approx(HULL.ship(flow(name))[1])


def test_prohaskas_fit_reads_the_corrected_speeds():
    hull, case = HULL.but(cr=0.0), blocked("tamura")
    case = with_readings(case, "resistance", resistance_n=hull.resistance(flow("tamura")))
    result = predict(with_ship(case, form_factor="prohaska")).result("bare")
    assert result["form_factor"] == pytest.approx(hull.k)


@BOTH
def test_scatter_leaves_no_bias_and_fairing_lessens_it(name):
    power = HULL.ship(flow(name))[1]
    (bias, raw), (_, smooth) = (
        power_errors(faired(blocked(name), x), power) for x in ("none", "smooth")
    )
    assert abs(bias) < 0.002
    assert smooth < 0.8 * raw < 0.01


@BOTH
@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_samples_are_corrected_too(name, fairing):
    """The power is proportional to the torque."""
    power = HULL.ship(flow(name))[1]
    interval = sampled(faired(blocked(name), fairing), torque_percent=1.0)
    assert_interval(interval, power * 0.9804, power * 1.0196)


@BOTH
def test_every_input_may_vary(name):
    power = HULL.ship(flow(name))[1]
    errors = dict.fromkeys(["resistance_percent", "repeat_percent", "speed_percent"], 0.2)
    interval = sampled(blocked(name), form_factor=0.01, **errors)
    assert interval.mean(axis=1) == pytest.approx(power, rel=0.002)


@BOTH
def test_a_mistyped_run_is_still_named(name):
    assert suspects_with_a_slip(blocked(name), "resistance", "resistance_n") == [("resistance", 4)]


def in_a_tank(*changes, name="tamura"):
    return edited("tanker", *IN_A_TANK, *changes, more=f'[analysis]\nblockage = "{name}"')


@BOTH
def test_one_message_lists_all_that_is_missing(name):
    outcome = run("compare", edited("tanker", more=f'[analysis]\nblockage = "{name}"'))
    assert outcome.exit_code == 2
    for key in ("ship.midship_area_m2", "tank.breadth_m", "tank.depth_m"):
        assert outcome.stderr.count(key) == 1


@BOTH
@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("1204.0", "0.5586", "midship_area_m2"),  # the model's
        ("1204.0", "12040", "midship_area_m2"),
        ("breadth_m = 14.0\ndepth_m = 6.0", "breadth_m = 14000\ndepth_m = 6000", "tank"),
        ("breadth_m = 14.0", "breadth_m = 1.0", "tank"),  # narrower than the model
        ("depth_m = 6.0", "depth_m = 0.3", "tank"),  # shallower than its draught
        ("depth_m = 6.0", "depth_m = 0.06", "tank"),
    ],
)
def test_an_input_error_is_not_passed_over(name, old, new, key):
    assert key in run("compare", in_a_tank(old, new, name=name)).stderr


def test_shallow_water_gives_a_warning():
    case = blocked("tamura")
    study = predict(attrs.evolve(case, tank=attrs.evolve(case.tank, depth_m=0.5)))
    assert any("depth Froude number reaches 0.7" in text for text in study.warnings)
