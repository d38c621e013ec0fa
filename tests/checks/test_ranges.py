"""What physics rules out."""

import re

import attrs
import numpy as np
import pytest

import wakescale
from checks.ships import ONE, changed, valid_case
from support import DATA, edited, run
from tank import WATER, Tank
from wakescale.checks import ranges
from wakescale.checks.findings import likely_first
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import compare_case
from wakescale.records.settings import Settings
from wakescale.registry.discovery import Registry

CLEAN = DATA / "layouts" / "clean.toml"
TABLES = (ranges.PARTICULARS, ranges.UNCERTAINTIES, ranges.SETTINGS, ranges.TANK_WATER)


def warnings(case):
    return wakescale.compare(case, ONE).warnings


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("open_water.reynolds", 5.3e7, "reynolds = 5.3e+07 is more than a model propeller reaches"),
        ("ship.form_factor", 0.38, "C_R is below zero: k = 0.38, from form_factor"),
        ("ship.form_factor", 0.02, "k = 0.02, from form_factor, seems too small"),
        ("propeller.thickness_m", 1.3, "thickness_m = 1.3 does not fit chord_m = 2.25"),
        ("propeller.chord_m", 2250, "propeller.chord_m = 2250"),
        ("propeller.pitch_ratio", 1.4, "pitch_ratio = 1.4 does not fit the open-water test"),
        ("ship.sea_margin_percent", 0.15, "Give the value in percent"),
        ("ship.stern", "twin-skeg", "one shaft"),
    ],
)
def test_an_input_error_in_the_tanker(path, value, words):
    (warning,) = warnings(changed(wakescale.load_case(CLEAN), path, value))
    assert words in warning


def test_a_resistance_doubled():
    (warning,) = warnings(wakescale.load_case(DATA / "input-errors" / "resistance-doubled.toml"))
    assert "resistance is too large for its Froude number" in warning


def test_sea_water_without_a_baseline():
    path = "configurations.bare.resistance.water.water"
    (warning,) = warnings(changed(wakescale.load_example("kcs"), path, "sea"))
    assert 'water = "sea" (configurations.bare.resistance)' in warning


@pytest.mark.parametrize(
    ("path", "factor"),
    [
        ("ship.beam_m", 10),
        ("ship.draught_m", 10),
        ("ship.length_pp_m", 2),
        ("ship.displacement_m3", 1e-3),
        ("ship.deadweight_t", 1e-3),
        ("ship.midship_area_m2", 46**-2),
        ("ship.bilge_keel_area_m2", 10),
        ("propeller.area_ratio", 0.1),
        ("propeller.tip_clearance_m", 1000),
        ("tank.depth_m", 1000),
        ("tank.breadth_m", 0.1),
        ("engine.mcr_kw", 1e-3),
        ("engine.mcr_rpm", 1 / 60),
        ("uncertainty.resistance_percent", 0.01),
        ("uncertainty.form_factor", 10),
        ("analysis.correlation_allowance", 10),
    ],
)
def test_the_key_that_is_off_comes_first(path, factor):
    case = changed(valid_case("tanker"), path, lambda x: x * factor)
    assert warnings(case)[0].startswith(f"{path.removeprefix('analysis.')} = ")


@pytest.mark.parametrize(
    ("factor", "warns", "notes"), [(1.2, 0, 0), (1.6, 0, 1), (2, 1, 0), (0.5, 1, 0)]
)
def test_a_reynolds_number_against_the_tests_own_rate_of_revolution(factor, warns, notes):
    case = changed(valid_case("container"), "open_water.reynolds", lambda x: x * factor)
    study = wakescale.compare(case, ONE)
    assert ["disagrees with the test's own rate" in x for x in study.warnings] == [True] * warns
    assert sum("though the test's rate" in x for x in study.notes) == notes


def test_a_reynolds_number_that_is_not_read_may_be_the_ships():
    case = changed(wakescale.load_example("kvlcc2-psd"), "open_water.reynolds", 5.3e7)
    assert warnings(case) == ()


@pytest.mark.parametrize(
    ("records", "table"),
    [
        (("Ship", "Propeller", "Tank", "Engine"), ranges.PARTICULARS),
        (("Uncertainty",), ranges.UNCERTAINTIES),
        (("Water",), ranges.TANK_WATER),
        (("Settings",), ranges.SETTINGS),
    ],
)
def test_every_number_has_a_range(records, table):
    kinds = [Settings if x == "Settings" else getattr(wakescale, x) for x in records]
    typed = {x.name: str(x.type) for kind in kinds for x in attrs.fields(kind)}
    numbers = {key for key, kind in typed.items() if "float" in kind or "int" in kind}
    elsewhere = {"form_factor", "appendage_scaling"}  # by C_R, and by its hard limits
    assert numbers - elsewhere - {key for x in table for key in x.powers} == set()


def prohaska(froude, hump=0.0, rng=None):
    """C_R is Prohaska's own Fr⁴, with a hump at Fr = 0.13."""
    speed = froude * (9.80665 * 7) ** 0.5
    cr = 0.3 * froude**4 + hump * np.exp(-0.5 * ((froude - 0.13) / 0.015) ** 2)
    force = Tank(cr=cr).resistance(speed) * (rng.normal(1, 0.003, speed.size) if rng else 1)
    test = wakescale.ResistanceTest(speed_m_s=speed, resistance_n=force, water=WATER)
    case = changed(Tank(cr=cr[3]).case(speed[3:4]), "configurations.bare.resistance", test)
    return warnings(changed(case, "ship.form_factor", "prohaska"))


def test_prohaskas_runs():
    rng, slow = np.random.default_rng(0), np.linspace(0.105, 0.195, 10)
    assert {prohaska(slow, 0, rng) for _ in range(20)} == {()}
    (humped,), (fast,) = prohaska(slow, 3e-4, rng), prohaska(np.linspace(0.16, 0.199, 6))
    assert "hump" in humped
    assert "do not reach down to low speed" in fast


@pytest.mark.parametrize(
    "command",
    [
        ("compare",),
        ("predict", "--method", "ittc1978"),
        ("uncertainty", "--samples", 100),
        ("load-variation",),
        ("report", "--output", "report.html"),
    ],
    ids=lambda x: x[0],
)
def test_every_study_shows_a_cases_findings(command):
    path = edited(
        "tanker",
        "thickness_m = 0.13",
        "thickness_m = 1.3",
        more="[uncertainty]\nrepeat_percent = 0.1",
    )
    assert run(command[0], path, *command[1:]).stderr.count("propeller.thickness_m = 1.3") == 1


@pytest.mark.parametrize(
    ("path", "factor"),
    [
        ("ship.scale", 1.1),
        ("ship.length_m", 1 / 46),
        ("ship.wetted_surface_m2", 0.5),
        ("ship.form_factor", 2),
        ("ship.form_factor", 6),
        ("propeller.thickness_m", 10),
        ("propeller.pitch_ratio", 2),
        ("open_water.reynolds", 100),
        ("configurations.stator.propulsion.water.temperature_c", 2),
    ],
)
def test_a_client_reads_no_keys(path, factor):
    case = changed(wakescale.load_case(CLEAN), path, lambda x: x * factor)
    log = StudyLog(ONE, Registry.discover([]))
    compare_case(case, log)
    words = " ".join(f"{x.for_client or x.cause} {x.size}" for x in likely_first(log.findings))
    assert words
    assert re.findall(r"[a-z]{2,}_[a-z]+|`|\[", words) == []
