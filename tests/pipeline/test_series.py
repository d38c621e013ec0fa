"""Reynolds-matched open water, on runs computed forwards from curves that vary with Re_c."""

import attrs
import numpy as np
import pytest

import wakescale
from pipeline.forwards import (
    SPEEDS,
    assert_interval,
    bisect,
    faired,
    power_errors,
    predict,
    sampled,
    suspects_with_a_slip,
    with_readings,
)
from support import kinds, run, run_json, write
from tank import DENSITY, VISCOSITY, J, Tank, csv, table
from wakescale.checks.kinds import Check

HULL = Tank()
CHORD, HIGH = 2.2, 6e5  # the ship's curves are those at this Re_c
NUMBERS = (1.2e5, 2.4e5, 4e5)


def kt(j, reynolds):
    return HULL.kt(j) + (0.010 - 0.004 * j) * np.log(reynolds / HIGH)


def kq(j, reynolds):
    return HULL.kq(j) - (0.0005 + 0.0004 * j) * np.log(reynolds / HIGH)


def readings(speed, force, identity="thrust", curves_at=lambda reynolds: reynolds):
    d, advance = HULL.diameter / HULL.scale, speed * (1 - HULL.w)
    thrust = (HULL.resistance(speed) - force) / (1 - HULL.t)
    on_thrust, on_torque = (HULL.eta_r, 1) if identity == "torque" else (1, HULL.eta_r)

    def point(rate):
        reynolds = CHORD / HULL.scale * np.hypot(advance, 0.75 * np.pi * rate * d) / VISCOSITY
        return advance / (rate * d), curves_at(reynolds)

    rate = bisect(lambda n: on_thrust * kt(*point(n)) * DENSITY * n**2 * d**4 - thrust, 3.0, 30.0)
    torque = kq(*point(rate)) * DENSITY * rate**2 * d**5 / on_torque
    return {
        "speed_m_s": speed,
        "rate_rps": rate,
        "thrust_n": thrust,
        "torque_nm": torque,
        "tow_force_n": force,
    }


def with_series(numbers=NUMBERS, identity="thrust", loads=(1.0,), **options):
    speed = np.repeat(SPEEDS, len(loads))
    force = HULL.tow_force(speed) * np.tile(loads, SPEEDS.size)
    case = HULL.case(SPEEDS, {"identity": identity})
    return attrs.evolve(
        with_readings(case, "propulsion", **readings(speed, force, identity, **options)),
        propeller=attrs.evolve(case.propeller, chord_m=CHORD),
        open_water_series=[
            wakescale.OpenWater(j=J, kt=kt(J, x), kq=kq(J, x), reynolds=x) for x in numbers
        ],
    )


@pytest.mark.parametrize("fairing", ["none", "smooth"])
@pytest.mark.parametrize("identity", ["thrust", "torque"])
@pytest.mark.parametrize("loads", [(1.0,), (0.6, 0.9, 1.3)], ids=["at F_D", "load-varied"])
def test_the_known_factors_come_back(identity, loads, fairing):
    study = predict(faired(with_series(NUMBERS[::-1], identity, loads), fairing))
    result = study.result("bare")
    for key, known in (("w_model", HULL.w), ("t", HULL.t), ("eta_r", HULL.eta_r)):
        assert result[key] == pytest.approx(known)
    at_ideal = readings(SPEEDS, HULL.tow_force(SPEEDS), identity)
    assert result["rate_model_rps"] == pytest.approx(at_ideal["rate_rps"])
    assert study.warnings == ()


def test_the_ship_reads_open_water_and_one_curve_would_be_wrong():
    case, power = with_series(), HULL.ship(SPEEDS)[1]
    assert predict(case).result("bare")["delivered_power_kw"] == pytest.approx(power)
    alone = predict(attrs.evolve(case, open_water_series=())).result("bare")
    assert np.all(alone["w_model"] < HULL.w - 0.01)


def test_outside_the_series_the_nearest_table_is_used_with_a_warning():
    study = predict(with_series((2.6e5, 4e5), curves_at=lambda x: np.maximum(x, 2.6e5)))
    assert study.result("bare")["w_model"] == pytest.approx(HULL.w)
    (warning,) = study.warnings
    assert "outside open_water_series" in warning


def test_one_load_varied_run_outside_it_is_enough_for_the_warning():
    assert predict(with_series((1.5e5, 4e5))).warnings == ()
    study = predict(with_series((1.5e5, 4e5), loads=(0.6, 0.9, 1.3)))
    assert (len(study.warnings), Check.OUTSIDE_SERIES in kinds(study)) == (1, True)


def test_a_device_inherits_the_series():
    case = with_series()
    stator = attrs.evolve(case.configurations["bare"], device="PSS")
    study = predict(attrs.evolve(case, configurations={**case.configurations, "stator": stator}))
    assert study.result("stator")["saving_percent"] == pytest.approx(0, abs=1e-9)


def test_scatter_leaves_no_bias_and_fairing_lessens_it():
    power = HULL.ship(SPEEDS)[1]
    (bias, raw), (_, smooth) = (
        power_errors(faired(with_series(), x), power) for x in ("none", "smooth")
    )
    assert abs(bias) < 0.002
    assert smooth < 0.8 * raw < 0.01


@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_on_samples(fairing):
    power = HULL.ship(SPEEDS)[1]
    interval = sampled(faired(with_series(), fairing), torque_percent=1.0)
    assert_interval(interval, power * 0.9804, power * 1.0196)


def test_the_dynamometers_error_is_in_the_series_too():
    """A series that only repeats open_water must give the interval of open_water alone."""
    plain = HULL.case(SPEEDS)
    repeated = attrs.evolve(
        plain,
        propeller=attrs.evolve(plain.propeller, chord_m=CHORD),
        open_water_series=[attrs.evolve(plain.open_water, reynolds=x) for x in NUMBERS],
    )
    errors = {"open_water_percent": 1.0, "thrust_percent": 0.3}
    assert sampled(repeated, **errors) == pytest.approx(sampled(plain, **errors), rel=1e-5)


def test_a_mistyped_run_is_still_named():
    assert suspects_with_a_slip(with_series(), "propulsion", "torque_nm") == [("propulsion", 4)]


def as_file(labels=NUMBERS, chord=CHORD, mistake=lambda values: values):
    speed = np.array([1.0, 1.1, 1.2, 1.3])
    headings = "speed [m/s], rate [1/s], thrust [N], torque [Nm], tow_force [N]"
    text = HULL.toml(propulsion=csv(headings, *readings(speed, HULL.tow_force(speed)).values()))
    for number, label in zip(NUMBERS, labels, strict=True):
        thrust = mistake(kt(J, number)) if number == NUMBERS[1] else kt(J, number)
        curves = csv("J, KT, KQ", J, thrust, kq(J, number))
        text += table("[open_water_series]", curves, f"reynolds = {label}" * bool(label))
    return write(
        "case.toml", text.replace("blades = 4", "blades = 4" + f"\nchord_m = {chord}" * bool(chord))
    )


def test_from_a_case_file():
    document = run_json("predict", as_file(), "--method", "ittc1978")
    assert [x["w_model"] for x in document["results"][0]["points"]] == pytest.approx([HULL.w] * 4)
    assert document["warnings"] == []
    assert "open_water_series[2]" in [x["table"] for x in document["tables"]]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ({"chord": None}, "propeller.chord_m"),
        ({"chord": CHORD / 40}, "chord_m"),
        ({"labels": (1.2e5, None, 4e5)}, "`reynolds`"),
        ({"labels": (1.2e5, 1.2e5, 4e5)}, "`reynolds`"),
        ({"labels": (1.2e6, 2.4e6, 4e6)}, "open_water_series"),
        ({"labels": (2.4e5, 1.2e5, 4e5)}, "open_water_series"),
        ({"mistake": lambda x: x + 0.02 * (J[8] == J)}, "open_water_series[2]"),
        ({"mistake": lambda x: x * 1.15}, "open_water_series"),
    ],
    ids=["no chord", "model's chord", "no number", "twice", "tenfold", "swapped", "point", "table"],
)
def test_an_input_error_is_not_passed_over(mistake, words):
    assert words in run("compare", as_file(**mistake)).stderr
