"""w and t from an overload test, on runs that the constructed tank computes forwards."""

import attrs
import numpy as np
import pytest

import wakescale
from support import edited, find, run, run_json
from tank import DENSITY, KNOT, SEA_DENSITY, SEA_VISCOSITY, WATER, Tank, friction
from wakescale.commands.minimum_power import minimum_power

LENGTH, BEAM, DRAUGHT, BLOCK, AREA, EFFICIENCY = 275.0, 48.0, 17.0, 0.83, 900.0, 0.98
SHIP = 2 * KNOT
SLOW = Tank(w=0.5, t=0.08, cr=0.0)
SPEED = SHIP / SLOW.scale**0.5
FORCES = -np.linspace(8, 26, 7)


def load(tank, t):
    """The ship's calm and added resistance in N, written out from the guideline's formulas."""
    k = -0.095 + 25.6 * BLOCK / ((LENGTH / BEAM) ** 2 * (BEAM / DRAUGHT) ** 0.5)
    cf = friction(SHIP * tank.length / SEA_VISCOSITY)
    calm = (1 + k) * cf * 0.5 * SEA_DENSITY * tank.surface * SHIP**2
    weather = 0.5 * 1.1 * 1.2 * AREA * (22.6 + SHIP) ** 2
    weather += 1336 * (5.3 + SHIP) * (BEAM * DRAUGHT / LENGTH) ** 0.75 * 6.0**2
    return calm, weather + 0.03 * (calm + weather) / (1 - t)


def ship(tank, w, t):
    """rpm and brake kW."""
    ct = sum(load(tank, t)) / (0.5 * SEA_DENSITY * tank.surface * SHIP**2)
    rpm, power = tank.but(t=t, eta_r=1.0).ship(SPEED, w, ct)
    return rpm, power / EFFICIENCY


def overload(tank, wake_per_newton=0.0, change=lambda readings: readings):
    """The wake is the tank's at the tow force of the adverse conditions, and linear about it."""
    added = load(tank, tank.t)[1] * DENSITY / (SEA_DENSITY * tank.scale**3)
    varied = tank.but(w=tank.w + wake_per_newton * (FORCES - tank.tow_force(SPEED) + added))
    readings = np.array([np.full(FORCES.size, SPEED), *varied.readings(SPEED, FORCES)])
    names = ("speed_m_s", "rate_rps", "thrust_n", "torque_nm", "tow_force_n")
    return wakescale.PropulsionTest(**dict(zip(names, change(readings), strict=True)), water=WATER)


def assess(
    test, stern="single-screw", analysis=(), methods=("ittc1978", "ittc1999-b"), **configurations
):
    case = Tank(stern=stern).case(analysis=analysis, **configurations)
    particulars = attrs.evolve(
        case.ship,
        length_pp_m=LENGTH,
        beam_m=BEAM,
        draught_m=DRAUGHT,
        block_coefficient=BLOCK,
        transverse_area_m2=AREA,
        shaft_efficiency=EFFICIENCY,
    )
    bare = attrs.evolve(case.configurations["bare"], overload=test)
    case = attrs.evolve(case, ship=particulars, configurations={"bare": bare, **configurations})
    return minimum_power(case, only=methods)


def values(result, *keys):
    return [result[key][0] for key in keys]


@pytest.mark.parametrize("stern", ["single-screw", "twin-skeg"])
@pytest.mark.parametrize("identity", ["thrust", "torque"])
def test_the_known_factors_and_their_power_come_back(stern, identity):
    tank = SLOW.but(stern=stern, eta_r=1.0)
    study = assess(overload(tank, 0.004), stern, {"identity": identity})
    w = tank.ship_wake(SPEED)
    tested, default = study.result("bare", "ittc1978"), study.result("bare", "imo-default")
    assert values(tested, "w_model", "t", "w_ship") == pytest.approx([0.5, 0.08, w])
    assert values(tested, "rpm", "brake_power_kw") == pytest.approx(ship(tank, w, 0.08))
    assert values(default, "rpm", "brake_power_kw") == pytest.approx(ship(tank, 0.15, 0.1))
    assert study.warnings == ()


def test_each_entry_scales_a_devices_wake_its_own_way():
    device = SLOW.but(w=0.56, t=0.09)
    stator = Tank(w=0.47).configuration(device="PSS", overload=overload(device))
    study = assess(overload(SLOW), stator=stator)
    wakes = {"ittc1978": device.ship_wake(SPEED), "ittc1999-b": SLOW.ship_wake(SPEED) + 0.06}
    for name, w in wakes.items():
        found = values(study.result("stator", name), "w_ship", "rpm", "brake_power_kw")
        assert found == pytest.approx([w, *ship(device, w, 0.09)])


def test_a_method_that_needs_the_bare_hull_does_not_take_it_from_the_service_speed():
    stator = Tank(w=0.47).configuration(device="PSS", overload=overload(SLOW))
    study = assess(None, stator=stator)
    assert study.result("stator", "ittc1978").status == "ok"
    assert study.result("stator", "ittc1999-b").reason == 'it needs an overload test of "bare" too'


def scattered(seed):
    noise = np.random.default_rng(seed).normal(1, 0.003, (5, FORCES.size))
    return lambda readings: readings * noise


def test_scatter_draws_no_warning_and_the_standard_errors_are_honest():
    power, found = ship(SLOW, SLOW.ship_wake(SPEED), 0.08)[1], []
    for seed in range(40):
        study = assess(overload(SLOW, change=scattered(seed)))
        assert study.warnings == ()
        keys = ("w_model", "t", "w_model_standard_error", "t_standard_error", "brake_power_kw")
        found.append(values(study.result("bare", "ittc1978"), *keys))
    misses = np.array(found) - [0.5, 0.08, 0, 0, power]
    w, t, w_error, t_error, power_miss = np.sqrt(np.mean(misses**2, axis=0))
    assert [w_error / w, t_error / t] == pytest.approx([1, 1], abs=0.35)  # 40 draws give ± 0.11
    assert power_miss / power < 0.015


@pytest.mark.parametrize("run_number", [1, 4, 7])
@pytest.mark.parametrize("reading", [1, 2, 4], ids=["rate", "thrust", "tow force"])
def test_a_mistyped_reading_is_named(reading, run_number):
    def input_error(readings):
        readings = scattered(1)(readings)
        readings[reading, run_number - 1] *= 0.9
        return readings

    assert f"run {run_number}" in " ".join(assess(overload(SLOW, change=input_error)).warnings)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (", -", ", ", "in overload it is negative"),
        ("0.151,", "1.029,", "0.1510 m/s on the model"),
        ("0.151, 4.4", "0.181, 4.4", "several speeds"),
        ("rate [1/s], thrust", "rate [rpm], thrust", 'label it "rate [1/s]"'),
    ],
)
def test_what_is_no_overload_test_is_refused(old, new, words):
    outcome = run("minimum-power", edited("kvlcc2-imo", old, new))
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.151,", "0.302,", "not at 2 kn"),
        ("-9.864", "-8.964", "row 4"),
        ("bare.overload]", "bare.overload]\nskip_rows = [2, 3, 4, 5]", "extrapolated"),
        ("tow_force [N]", "tow_force [lbf]", "the thrust deduction is outside"),
    ],
)
def test_a_doubtful_test_gives_a_warning_and_spares_the_default(old, new, words):
    document = run_json("minimum-power", edited("kvlcc2-imo", old, new))
    assert any(words in text for text in find(document, "bare", "ittc1978")["warnings"])
    assert find(document, "bare", "imo-default")["warnings"] == []


def test_another_propeller_takes_the_factors_of_its_baselines_test():
    tank = SLOW.but(eta_r=1.0)
    design = tank.but(kt0=0.38)
    own = wakescale.Configuration(open_water=design.case().open_water)
    found = assess(overload(tank), design=own).result("design", "ittc1978")
    expected = ship(design, tank.ship_wake(SPEED), 0.08)
    assert values(found, "rpm", "brake_power_kw") == pytest.approx(expected)


def test_a_device_on_a_device_is_scaled_from_the_bare_hull():
    tank = SLOW.but(eta_r=1.0)
    duct = Tank(w=0.45).configuration(device="PSD")
    both = Tank(w=0.47).configuration(
        device="PSD+PSS", baseline="duct", overload=overload(tank.but(w=0.56))
    )
    found = assess(overload(tank), duct=duct, both=both).result("both", "ittc1999-b")
    assert values(found, "w_ship") == pytest.approx([tank.ship_wake(SPEED) + 0.06])


@pytest.mark.parametrize("has_test", [True, False])
def test_a_second_device_needs_the_overload_test_of_the_first(has_test):
    """The stator changes nothing, so the ship's wake must stay that of the duct."""
    slow, fitted = overload(SLOW.but(w=0.55)), Tank(w=0.47)
    study = assess(
        overload(SLOW),
        methods=["ittc1978", "ittc2021"],
        duct=fitted.configuration(device="PSD", overload=slow if has_test else None),
        both=fitted.configuration(device="PSS", baseline="duct", overload=slow),
    )
    assert study.result("both", "ittc1978").status == "ok"
    if has_test:
        duct = study.result("duct", "ittc2021")["w_ship"]
        assert study.result("both", "ittc2021")["w_ship"] == pytest.approx(duct)
    else:
        assert 'a test of "duct"' in study.result("both", "ittc2021").reason
