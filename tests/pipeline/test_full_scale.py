"""Trial correlation, the service point, and results at a speed or a power."""

import numpy as np
import pytest
from scipy.optimize import brentq

import wakescale
from support import edited, first, run, write
from tank import SPEEDS, Tank

TANK = Tank()
FITTED = TANK.but(w=0.47, eta_r=1.03)


def predict(case, **options):
    return wakescale.predict(case, "ittc1978", **options)


def with_stator(bare=SPEEDS, device=SPEEDS):
    return TANK.case(bare, stator=FITTED.configuration(device, device="PSS"))


def saving(v):
    return 100 * (1 - FITTED.ship(v)[1] / TANK.ship(v)[1])


def test_trial_correlation_by_factors():
    result = predict(
        TANK.case(analysis={"power_correction": 0.97, "rate_correction": 1.02})
    ).result()
    assert result["rpm"] == pytest.approx(1.02 * TANK.ship(SPEEDS)[0])
    assert result["delivered_power_kw"] == pytest.approx(0.97 * TANK.ship(SPEEDS)[1])


def test_trial_correlation_by_friction_and_wake():
    result = predict(
        TANK.case(analysis={"friction_correction": -1e-4, "wake_correction": 0.02})
    ).result()
    rpm, power = TANK.ship(SPEEDS, TANK.ship_wake(SPEEDS) - 0.02, TANK.ct_ship(SPEEDS) - 1e-4)
    assert result["rpm"] == pytest.approx(rpm)
    assert result["delivered_power_kw"] == pytest.approx(power)


def test_brake_power_and_the_service_point():
    result = first(
        write("case.toml", TANK.toml("shaft_efficiency = 0.98\nsea_margin_percent = 15"))
    )
    v, point = SPEEDS[0], result.points[0]
    power = TANK.ship(v)[1]
    rise = brentq(lambda x: TANK.ship(v, ct=x * TANK.ct_ship(v))[1] - 1.15 * power, 1, 2)
    assert point["brake_power_kw"] == pytest.approx(power / 0.98)
    assert point["service_brake_power_kw"] == pytest.approx(1.15 * power / 0.98)
    assert point["service_rpm"] == pytest.approx(TANK.ship(v, ct=rise * TANK.ct_ship(v))[0])
    assert point["service_added_resistance_percent"] == pytest.approx(100 * (rise - 1))


def test_the_cap_can_be_lifted():
    result = first(edited("kcs-pss", more="[analysis]\ncap_wake = false"))
    point = result.points[0]
    expected = point["t"] + 0.04 + (point["w_model"] - point["t"] - 0.04) * point["friction_ratio"]
    assert point["w_ship"] == pytest.approx(expected)
    assert point["w_ship"] > point["w_model"]


def test_at_a_speed_between_the_tested_ones():
    result = predict(with_stator(), speed_kn=TANK.knots(1.17)).result("stator")
    assert result["delivered_power_kw"] == pytest.approx(FITTED.ship(1.17)[1])
    assert result["saving_percent"] == pytest.approx(saving(1.17))


def test_at_a_power_with_the_speed_gained():
    bare, fitted = (brentq(lambda v, x=x: x.ship(v)[1] - 12000, 1, 1.3) for x in (TANK, FITTED))
    result = predict(with_stator(), power_kw=12000).result("stator")
    assert result["delivered_power_kw"] == pytest.approx(12000)
    assert result["speed_kn"] == pytest.approx(TANK.knots(fitted))
    assert result["speed_gain_kn"] == pytest.approx(TANK.knots(fitted - bare))


@pytest.mark.parametrize(("bare", "device"), [([1.0, 1.3], 1.15), ([1.2], 1.205)])
def test_a_saving_is_taken_at_equal_speed(bare, device):
    """Interpolating or holding the baseline's power would be off by 5 and 1 points here."""
    result = predict(with_stator(np.array(bare), np.array([device]))).result("stator")
    assert result["saving_percent"] == pytest.approx(saving(device))


def test_beyond_the_baselines_speeds():
    study = wakescale.compare(with_stator(SPEEDS[:3]))
    needs_bare, does_not = study.result("stator", "ittc2021"), study.result("stator", "ittc1978")
    assert (needs_bare.status, needs_bare.size) == ("failed", 3)
    assert 'needs the factors of "bare"' in needs_bare.reason
    assert (does_not.status, does_not.points[3]["saving_percent"]) == ("ok", None)
    assert "no saving is given" in does_not.warnings[0]


@pytest.mark.parametrize(
    "option", [("--speed", 17.7), ("--speed", 12), ("--power", 40000), ("--speed", "nan")]
)
def test_nothing_is_extrapolated(option):
    outcome = run("compare", "--example", "tanker", *option)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
