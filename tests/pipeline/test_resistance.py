import numpy as np
import pytest
from scipy.stats import linregress

import wakescale
from support import edited, first, write
from tank import ALLOWANCE, SEA_DENSITY, SPEEDS, Tank, csv, table

TANK = Tank()
TOWED = "speed [m/s], resistance [N]"
SLOW = np.linspace(0.7, 1.9, 13)
FROUDE = SLOW / np.sqrt(9.80665 * TANK.length / TANK.scale)


def prohaska_case(noise=0.0, more=""):
    waves = 0.3 * FROUDE**4 * np.where(FROUDE > 0.2, 3, 1) + 3e-4 * (FROUDE < 0.1)
    force = TANK.but(cr=waves).resistance(SLOW) * (1 + noise)
    text = TANK.toml('form_factor = "prohaska"', resistance=csv(TOWED, SLOW, force))
    return write("case.toml", text + more), force


def test_prohaska_uses_froude_numbers_from_a_tenth_to_a_fifth():
    assert first(prohaska_case()[0])["form_factor"] == pytest.approx(TANK.k)


def test_prohaskas_standard_error():
    path, force = prohaska_case(np.random.default_rng(0).normal(0, 0.005, SLOW.size))
    used, cf = (FROUDE >= 0.1) & (FROUDE <= 0.2), TANK.cf_model(SLOW)
    line = linregress((FROUDE**4 / cf)[used], (force / TANK.reference(SLOW) / cf)[used])
    result = first(path)
    assert result["form_factor"] == pytest.approx(line.intercept - 1)
    assert result["form_factor_standard_error"] == pytest.approx(line.intercept_stderr)


@pytest.mark.parametrize(
    ("keys", "k"),
    [
        ("", 0.2),
        ("beam_m = 50", 0.2),
        ('form_factor = "prohaska"', 0.3),
        ("form_factor = 0.25", 0.25),
    ],
)
def test_a_device_takes_the_bare_hulls_k_unless_it_gives_its_own(keys, k):
    force = TANK.but(k=0.3, cr=0.3 * FROUDE**4).resistance(SLOW)
    stator = TANK.tests("stator", f'device = "PSS"\n{keys}', resistance=csv(TOWED, SLOW, force))
    assert first(prohaska_case(more=stator)[0], configuration="stator")[
        "form_factor"
    ] == pytest.approx(k)


def test_prohaska_needs_five_runs():
    with pytest.raises(wakescale.InputError, match="at least 5 runs"):
        first(edited("kcs", "form_factor = 0.1", 'form_factor = "prohaska"'))


def test_appendages_scale_in_ct_and_stay_whole_in_rc():
    off = csv(TOWED, SPEEDS, TANK.but(cr=TANK.cr - 1e-4).resistance(SPEEDS))
    text = TANK.toml(analysis="appendage_scaling = 0.7") + table(
        "configurations.bare.resistance_unappended", off
    )
    path = write("case.toml", text + TANK.tests("stator", 'device = "PSS"'))
    for result in (first(path), first(path, configuration="stator")):
        assert result["ct_ship"] == pytest.approx(TANK.ct_ship(SPEEDS) - 0.3e-4)
        assert result["t"] == pytest.approx(TANK.t)


def test_bilge_keels_and_air():
    result = first(
        write("case.toml", TANK.toml("bilge_keel_area_m2 = 420\ntransverse_area_m2 = 900"))
    )
    keels = 0.02 * (1.2 * TANK.cf_ship(SPEEDS) + ALLOWANCE)
    air = 0.8 * 1.225 * 900 / (SEA_DENSITY * TANK.surface)
    assert result["ct_ship"] == pytest.approx(TANK.ct_ship(SPEEDS) + keels + air)


def test_the_flat_plate_ratio():
    result = first(write("case.toml", TANK.toml(analysis='friction_ratio = "flat-plate"')))
    assert result["friction_ratio"] == pytest.approx(
        (TANK.cf_ship(SPEEDS) + ALLOWANCE) / TANK.cf_model(SPEEDS)
    )


@pytest.mark.parametrize(
    ("heading", "times"), [("CT", 1), ("1000 CTm", 1e3), ("CT*10^3", 1e3), ("10³·C_T", 1e3)]
)
def test_resistance_as_a_coefficient_against_ship_speed(heading, times):
    ct = TANK.resistance(SPEEDS) / TANK.reference(SPEEDS)
    towed = csv(f"VS [kn], {heading}", TANK.knots(SPEEDS), ct * times)
    assert first(write("case.toml", TANK.toml(resistance=towed)))["cr"] == pytest.approx(TANK.cr)


def test_each_draught_has_its_own_baseline():
    light = TANK.but(surface=15000.0, k=0.15, w=0.48)
    fitted = light.but(w=0.53)
    text = TANK.toml() + light.tests("ballast", "wetted_surface_m2 = 15000\nform_factor = 0.15")
    text += fitted.tests("ballast-stator", 'device = "PSS"\nbaseline = "ballast"')
    study = wakescale.predict(wakescale.load_case(write("case.toml", text)), "ittc1999-b")
    power = fitted.ship(SPEEDS, light.ship_wake(SPEEDS) + 0.05)[1]
    saving = 100 * (1 - power / light.ship(SPEEDS)[1])
    assert study.result("ballast-stator")["saving_percent"] == pytest.approx(saving)
    assert study.result("ballast").points[0]["saving_percent"] is None
    assert study.warnings == ()


def test_a_device_without_a_resistance_test_uses_the_bare_hulls():
    fitted = TANK.but(w=0.46)
    text = (
        TANK.toml()
        + '[configurations.duct]\ndevice = "psd"\n'
        + table("configurations.duct.propulsion", fitted.runs())
    )
    study = wakescale.predict(wakescale.load_case(write("case.toml", text)), "ittc1978")
    assert study.result("duct")["delivered_power_kw"] == pytest.approx(fitted.ship(SPEEDS)[1])
    (note,) = study.notes
    assert note.startswith('"duct" has no resistance test, and uses that of "bare"')
    # With the same runs, 1 % more resistance raises C_R and lowers t.
    v, thrust = SPEEDS[2], fitted.readings(SPEEDS[2])[1]
    drag = 0.01 * TANK.resistance(v)
    dragging = fitted.but(cr=fitted.cr + drag / TANK.reference(v), t=fitted.t - drag / thrust)
    change = 100 * (dragging.ship(v)[1] - fitted.ship(v)[1]) / TANK.ship(v)[1]
    assert note.endswith(f"lowers the saving by {change:.1f} percentage points")
