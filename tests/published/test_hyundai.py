"""The KVLCC2 against the results of Hyundai's own tank.

This is a fit, not a blind prediction. The water temperature and the allowances are not published,
and the case file has the values that fit the effective powers best.
"""

import attrs
import numpy as np
import pytest

import wakescale
from support import DATA, first

FITTED = DATA / "published" / "kvlcc2-hyundai.toml"
KW_PER_PS = 0.73549875
# From 12.5 to 17.5 kn, in steps of 0.5 kn.
EFFECTIVE_PS = [9953, 11180, 12481, 13856, 15354, 16909, 18627, 20501, 22550, 24839, 27387]


def bare(case, **options):
    return wakescale.predict(case, "ittc1978", **options).result("bare")


def test_the_fit_meets_all_eleven_effective_powers():
    assert first(FITTED)["effective_power_kw"] / KW_PER_PS == pytest.approx(EFFECTIVE_PS, rel=1e-3)


def test_the_fit_meets_the_ship_wake():
    assert first(FITTED, speed_kn=15.5)["w_ship"] == pytest.approx(0.347, abs=0.0005)


def test_prohaskas_method_gives_back_the_assumed_form_factor():
    """The case assumes k = 0.2, and the fit's own standard error is larger than this tolerance."""
    case = wakescale.load_case(FITTED)
    result = bare(attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor="prohaska")))
    assert result["form_factor"] == pytest.approx(np.full(11, 0.2), abs=0.003)


@pytest.mark.parametrize("name", ["kvlcc2-psd", "kvlcc2-imo"])
def test_the_examples_have_the_fitted_temperature(name):
    tests = wakescale.load_example(name).configurations["bare"]
    fitted = wakescale.load_case(FITTED).configurations["bare"].resistance.water.temperature_c
    assert {x.water.temperature_c for x in (tests.resistance, tests.propulsion)} == {fitted}


def test_the_example_is_near_the_tank_with_the_default_allowances():
    result = bare(wakescale.load_example("kvlcc2-psd"), speed_kn=15.5)
    assert result["effective_power_kw"] / KW_PER_PS == pytest.approx(18627, rel=1e-3)
    assert result["w_ship"] == pytest.approx(0.347, abs=0.0025)  # its r has another allowance


def test_what_a_temperature_of_18_6_degrees_does():
    """The manual states both values."""
    case = wakescale.load_case(DATA / "published" / "kvlcc2-psd-18.6.toml")
    power = bare(case, speed_kn=15.5)["effective_power_kw"] / KW_PER_PS
    assert power / 18627 == pytest.approx(1.058, abs=0.001)
    result = bare(attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor="prohaska")))
    assert result["form_factor"] == pytest.approx(0.239, abs=0.0005)
