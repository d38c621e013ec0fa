import numpy as np
import pytest

import wakescale
from support import edited, first, write
from tank import DENSITY, SPEEDS, J, Tank, csv, table

TANK = Tank()
TWIN = TANK.but(stern="twin-skeg", diameter=7.0)


def assert_ship(result, tank):
    assert result["delivered_power_kw"] == pytest.approx(tank.ship(SPEEDS)[1])
    assert result["rpm"] == pytest.approx(tank.ship(SPEEDS)[0])


def test_torque_identity():
    """The same J as with the thrust identity, but with 3 % more thrust than the curve gives."""
    rate, thrust, torque, force = TANK.but(eta_r=1.0).readings(SPEEDS)
    runs = csv("V [m/s], n [1/s], T [N], Q [Nm], F [N]", SPEEDS, rate, 1.03 * thrust, torque, force)
    result = first(write("case.toml", TANK.toml(analysis='identity = "torque"', propulsion=runs)))
    assert result["w_model"] == pytest.approx(TANK.w)
    assert result["eta_r"] == pytest.approx(1.03)


def test_two_open_water_curves():
    low = TANK.but(kt0=0.35)
    text = TANK.toml(propulsion=low.runs()) + table("open_water_low", low.curves())
    result = first(write("case.toml", text))
    assert result["w_model"] == pytest.approx(TANK.w)
    assert_ship(result, TANK)


def test_a_ducted_propeller_from_dimensional_readings():
    d, n = TANK.diameter / TANK.scale, 15.0
    thrust, torque = TANK.kt(J) * DENSITY * n**2 * d**4, TANK.kq(J) * DENSITY * n**2 * d**5
    headings = "speed [m/s], rate [rpm], thrust [N], duct_thrust [N], torque [Nm]"
    curves = csv(headings, J * n * d, 60 * n, 0.7 * thrust, 0.3 * thrust, torque)
    rate, thrust, torque, force = TANK.readings(SPEEDS)
    runs = csv(f"{headings}, FD [N]", SPEEDS, 60 * rate, 0.8 * thrust, 0.2 * thrust, torque, force)
    assert_ship(first(write("case.toml", TANK.toml(open_water=curves, propulsion=runs))), TANK)


def test_a_ducts_thrust_coefficient_is_added_only_when_that_is_clear():
    columns = (J, 0.7 * TANK.kt(J), 0.3 * TANK.kt(J), TANK.kq(J))
    assert_ship(
        first(write("case.toml", TANK.toml(open_water=csv("J, KTP, KTD, KQ", *columns)))), TANK
    )
    with pytest.raises(wakescale.InputError, match="whether KT includes the duct"):
        first(write("case.toml", TANK.toml(open_water=csv("J, KT, KTD, KQ", *columns))))


@pytest.mark.parametrize(
    ("headings", "shares"),
    [
        ("thrust [N], torque [Nm]", [1]),
        ("total_thrust [N], total_torque [Nm]", [2]),
        ("thrust_1 [N], torque_1 [Nm], thrust_2 [N], torque_2 [Nm]", [0.97, 1.03]),
        ("T port [N], Q port [Nm], T (stbd) [N], Q (stbd) [Nm], T [N], Q [Nm]", [0.97, 1.03, 2]),
    ],
)
def test_twin_screws(headings, shares):
    rate, thrust, torque, force = TWIN.readings(SPEEDS)
    loads = [share * x for share in shares for x in (thrust, torque)]
    runs = csv(f"speed [m/s], rate [1/s], tow_force [N], {headings}", SPEEDS, rate, force, *loads)
    assert_ship(first(write("case.toml", TWIN.toml(propulsion=runs))), TWIN)


def test_both_shafts_thrust_given_as_ones_is_named():
    rate, thrust, torque, force = TWIN.readings(SPEEDS)
    runs = csv(
        "V [m/s], n [1/s], T [N], Q [Nm], F [N]", SPEEDS, rate, 2 * thrust, 2 * torque, force
    )
    assert "total_thrust" in " ".join(
        first(write("case.toml", TWIN.toml(propulsion=runs))).warnings
    )


def test_a_configuration_with_its_own_propeller():
    other = TANK.but(diameter=9.4, kt0=0.34)
    text = TANK.toml() + other.tests(
        "new", 'baseline = "bare"\npropeller = { diameter_m = 9.4, blades = 5 }'
    )
    result = first(
        write("case.toml", text + table("configurations.new.open_water", other.curves())),
        configuration="new",
    )
    assert_ship(result, other)
    assert result["saving_percent"] == pytest.approx(
        100 * (1 - other.ship(SPEEDS)[1] / TANK.ship(SPEEDS)[1])
    )


def test_the_reynolds_number_from_rate_and_water():
    """At the ship's J it gives what that Reynolds number gives as a constant."""
    by_rate = first(edited("kcs", "reynolds = 6.5e5", "rate_rps = 14\ntemperature_c = 15"))
    reynolds = 2.75 / 31.6 * 14 * 0.25 * np.hypot(by_rate["j_ship"][0], 0.75 * np.pi) / 1.1386e-6
    constant = first(edited("kcs", "6.5e5", f"{reynolds}"))
    assert by_rate["delivered_power_kw"] == pytest.approx(constant["delivered_power_kw"], rel=1e-6)
