"""Differences from the baseline. Each share is checked against the case without the error."""

import re

import attrs
import numpy as np
import pytest

import wakescale
from checks.ships import ONE, changed, valid_case
from support import DATA, write

CLEAN = DATA / "layouts" / "clean.toml"
DEVICE, PROPULSION = 'device = "PSS"', "[configurations.stator.propulsion]"
SAVING = 1.92  # of the clean case at 15 kn under ittc2021, by a separate implementation


def slipped(after, lines):
    text = CLEAN.read_text("utf-8").replace(after, f"{after}\n{lines}")
    return wakescale.load_case(write("case.toml", text))


def at_15_kn(case):
    study = wakescale.compare(case, ONE, speed_kn=15)
    return study, study.result("stator")["saving_percent"][0]


def points(text):
    return float(re.search(r"accounts for (\S+) percentage points", text)[1])


@pytest.mark.parametrize(
    ("after", "line", "saving", "words"),
    [
        (DEVICE, "temperature_c = 18.6", 3.88, "temperature_c, 18.6 against 15"),
        (DEVICE, "form_factor = 0.21", 2.99, "form_factor, 0.21 against 0.2"),
        (PROPULSION, 'water = "sea"', 2.74, '`water` of its propulsion test, "sea" against'),
    ],
)
def test_an_input_error_is_named_with_its_share(after, line, saving, words):
    study, found = at_15_kn(slipped(after, line))
    (warning,) = study.warnings
    assert found == pytest.approx(saving, abs=0.005)
    assert words in warning
    assert points(warning) == pytest.approx(saving - SAVING, abs=0.011)
    assert (study.result("bare").warnings, study.result("stator").warnings) == ((), (warning,))


def test_sea_water_in_the_baselines_test():
    study, saving = at_15_kn(slipped("[configurations.bare.resistance]", 'water = "sea"'))
    assert "[configurations.bare.resistance]" in study.warnings[0]
    assert points(study.warnings[0]) == pytest.approx(saving - SAVING, abs=0.011)
    assert any("sea water" in x for x in study.result("bare").warnings)


OTHER_VALUES = {
    "stern": "twin-skeg",
    "type": "tanker",
    "water": wakescale.Water(temperature_c=20, water="sea"),
}


@pytest.mark.parametrize("key", attrs.fields_dict(wakescale.Ship))
def test_every_key_of_the_ship_is_named(key):
    case = attrs.evolve(valid_case("tanker"), engine=None)
    value = OTHER_VALUES.get(key) or 1.01 * getattr(case.ship, key)
    other = changed(case, "configurations.stator.ship", attrs.evolve(case.ship, **{key: value}))
    study, valid = wakescale.compare(other, ONE), wakescale.compare(case, ONE)
    (message,) = (x for x in (*study.warnings, *study.notes) if "differs from its baseline" in x)
    assert {"water": "temperature_c"}.get(key, key) in message
    if key not in ("scale", "stern", "draught_m"):
        moved = (x.result("stator")["saving_percent"][4] for x in (study, valid))
        share = np.subtract(*moved)
        assert points(message) == pytest.approx(share, abs=0.0051)
        assert (message in study.warnings) == (abs(share) > 0.005 and key != "wetted_surface_m2")


def test_each_method_has_its_own_share():
    studies = [
        wakescale.compare(x)
        for x in (slipped(DEVICE, "form_factor = 0.21"), wakescale.load_case(CLEAN))
    ]
    for entry in ("ittc1978", "ittc1999-b"):
        result, valid = (x.result("stator", entry) for x in studies)
        share = result["saving_percent"][5] - valid["saving_percent"][5]
        assert points(result.warnings[0]) == pytest.approx(share, abs=0.0051)


def test_a_form_factor_fitted_to_the_device_alone():
    case = changed(wakescale.load_case(CLEAN), "ship.form_factor", "prohaska")
    own = changed(case, "configurations.stator.own_form_factor", True)
    (study, saving), (_, valid) = at_15_kn(own), at_15_kn(case)
    assert "form_factor, a fit of its own" in study.warnings[0]
    assert points(study.warnings[0]) == pytest.approx(saving - valid, abs=0.0051)


def test_a_device_at_ballast_against_the_laden_hull():
    study, saving = at_15_kn(
        wakescale.load_case(DATA / "input-errors" / "ballast-without-baseline.toml")
    )
    (warning,) = study.warnings
    assert saving == pytest.approx(28.8, abs=0.05)
    assert "wetted_surface_m2, 20600 against 27467" in warning
    assert "`baseline`" in warning
    assert 22 < points(warning) < 25  # the surface is 25 % less, and the windage the same
    assert any("form_factor = 0.2, transverse_area_m2 = 920" in x for x in study.notes)


def test_another_draught_on_the_same_surface():
    case = attrs.evolve(valid_case("tanker"), engine=None)
    ballast = attrs.evolve(case.configurations["bare"], ship=attrs.evolve(case.ship, draught_m=9))
    (warning,) = wakescale.compare(changed(case, "configurations.light", ballast), ONE).warnings
    assert "the same wetted_surface_m2" in warning


def test_two_curves_on_one_side():
    """The device has the bare hull's own tests, so all of its saving is the curves'."""
    study, saving = at_15_kn(
        wakescale.load_case(DATA / "input-errors" / "two-curves-null-device.toml")
    )
    (warning,) = study.warnings
    assert 'only "bare" has two, by open_water_low' in warning
    assert (saving, points(warning)) == pytest.approx((-5.55, -5.55), abs=0.005)


def test_method_a_drops_the_second_curve():
    one = wakescale.load_example("tanker")
    low = attrs.evolve(one.open_water, kt=one.open_water.kt - 0.004, reynolds=2.2e5)
    study = wakescale.compare(attrs.evolve(one, open_water_low=low))
    (result,) = (x for x in study.results if x.warnings)
    valid = wakescale.compare(one).result("stator", "ittc1999-a")
    assert (result.configuration, result.method) == ("stator", "ittc1999-a")
    share = result["saving_percent"][5] - valid["saving_percent"][5]
    assert points(result.warnings[0]) == pytest.approx(share, abs=0.0051)


@pytest.mark.parametrize(("temperature", "warns"), [(23.6, False), (23.7, True), (13.0, True)])
def test_tests_over_five_degrees_apart(temperature, warns):
    path = "configurations.stator.propulsion.water.temperature_c"
    study, saving = at_15_kn(changed(wakescale.load_case(CLEAN), path, temperature))
    assert len(study.warnings) == warns
    if warns:
        assert f"{temperature:g} against 18.6" in study.warnings[0]
        assert points(study.warnings[0]) == pytest.approx(saving - SAVING, abs=0.011)


def test_an_own_propeller_is_a_note_but_its_roughness_is_not():
    case = wakescale.load_case(CLEAN)
    case = changed(case, "configurations.stator.open_water", case.open_water)
    path = "configurations.stator.propeller"
    study, _ = at_15_kn(changed(case, path, attrs.evolve(case.propeller, pitch_ratio=0.7)))
    assert (study.warnings, "pitch_ratio, 0.7 against 0.715" in study.notes[0]) == ((), True)
    study, saving = at_15_kn(changed(case, path, attrs.evolve(case.propeller, roughness_um=10)))
    assert points(study.warnings[0]) == pytest.approx(saving - SAVING, abs=0.011)


def test_nothing_is_run_again_when_nothing_differs(monkeypatch):
    runs = []
    real = wakescale.checks.difference_effects.predict
    monkeypatch.setattr(
        "wakescale.checks.difference_effects.predict", lambda *x: runs.append(x) or real(*x)
    )
    at_15_kn(wakescale.load_case(CLEAN))
    assert runs == []
    at_15_kn(slipped(DEVICE, "form_factor = 0.21"))
    assert len(runs) == 1
