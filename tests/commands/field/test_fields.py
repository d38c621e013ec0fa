"""Closed-form wakes. A tolerance is that of interpolating on the survey's grid."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wakescale
from support import NASTY, edited, first, run, run_json, write
from tank import csv, table
from wakescale.plugin import FieldMethod, Parameter

RADII, ANGLES = np.arange(2, 12) / 10, np.arange(0, 360, 5.0)
HEADINGS = "radius, angle [deg], wake"
SASAJIMA = "[methods.sasajima-tanaka]\npotential_wake = 0.1\ncontraction = {}\n"
UNCHANGED = "[methods.uniform]\nwake_ratio = 1\n"


def grid(radii=RADII, angles=ANGLES):
    return np.repeat(radii, len(angles)), np.tile(angles, len(radii))


def survey(wake, key="model", keys="", **where):
    r, angle = grid(**where)
    return table(key, csv(HEADINGS, r, angle, wake(r, np.radians(angle))), keys)


def field_file(*parts, top=""):
    return write("field.toml", f"format = 1\n{top}\n" + "\n".join(parts))


def scaled(*parts, top="", **options):
    return wakescale.scale_field(field_file(*parts, top=top), **options)


def peaked(r, angle):
    return 0.1 + 0.5 * np.exp(-((r * np.sin(angle) / 0.35) ** 2))


def harmonic(r, angle):
    return 0.5 - 0.2 * r + 0.1 * np.cos(angle) + 0.05 * r * np.cos(4 * angle - 1)


def points(result):
    return result["radius"], np.radians(result["angle_deg"])


@pytest.mark.parametrize("angles", [ANGLES, np.r_[0:60:4, 60:300:8, 300:360:6]])
def test_means_and_harmonics(angles):
    """A crest between two points is cut off at the measured extreme. With h = 8 deg and a
    curvature w'' near 1, that costs a ring's mean up to w'' h³/(24 pi) = 3.6e-5."""
    figures = scaled(survey(harmonic, angles=angles), UNCHANGED).details["model"]
    assert figures["volume_mean"] == pytest.approx(
        0.5 - 0.2 * 2 / 3 * (1 - 0.2**3) / (1 - 0.2**2), abs=2e-5
    )
    assert [x["wake"] for x in figures["circumferential_means"]] == pytest.approx(
        0.5 - 0.2 * RADII, abs=3.6e-5
    )
    at_07 = figures["harmonics"][5]
    assert at_07["amplitudes"] == pytest.approx([0.1, 0, 0, 0.035, 0, 0, 0, 0], abs=2 * 3.6e-5)
    assert at_07["phases_deg"][3] == pytest.approx(np.degrees(1), abs=0.1)


def test_criteria_and_the_difficulty_index():
    design = """
ship = { block_coefficient = 0.55, draught_aft_m = 11, displacement_m3 = 50625 }
[propeller]
diameter_m = 8
blades = 5
area_ratio = 0.8
shaft_height_m = 4.2
tip_clearance_m = 2.25
rpm = 100
thrust_kn = 2000
"""
    figures = scaled(survey(lambda r, a: 0.4 + 0.2 * np.cos(a)), UNCHANGED, top=design).details[
        "model"
    ]
    assert figures["peak_depth"] == pytest.approx(0.4)
    assert figures["difficulty_index"] == pytest.approx(
        2000 * 1e4 * 0.4**5 * 3375 / (5e7 * 5 * 0.8 * 1.5)
    )
    assert dict(figures["criteria"]) == pytest.approx(
        {
            "w_max": 0.6,
            "limit_1": 0.55,
            "met_1": False,
            "limit_2": 0.68,
            "met_2": True,
            "peak_width_deg": 180,
            "limit_3_deg": 82,  # as in Table 4 of the 26th ITTC's report
            "met_3": True,
            "cavitation_number": 12.703 / (0.051 * (np.pi * 100 / 60 * 8) ** 2),
            "wake_gradient": 0.4 / 0.6,
        }
    )


def test_the_two_simple_methods():
    study = scaled(
        survey(peaked),
        "[methods.uniform]\nwake_ratio = 0.8\n[methods.yazaki]\nvelocity_ratio = 1.2",
    )
    uniform, yazaki = study.results
    assert uniform["wake"] == pytest.approx(0.8 * peaked(*points(uniform)))
    assert yazaki["wake"] == pytest.approx(1 - 1.2 * (1 - peaked(*points(yazaki))))
    assert (uniform.warnings, "faster than the ship" in yazaki.warnings[0]) == ((), True)


@pytest.mark.parametrize("k_model", [1, 0.6])
def test_sasajima_tanaka_contracts_a_gaussian(k_model):
    """The frictional wake has died away at the edge of the survey, where w = K_m w_po."""

    def wake(r, angle):
        return 0.1 * k_model + 0.5 * np.exp(-((r * np.sin(angle) / 0.35) ** 2))

    result = scaled(
        survey(wake, radii=np.arange(2, 23) / 10, angles=np.arange(0, 360, 3.0)),
        SASAJIMA.format(0.5),
    ).result()
    r, angle = points(result)
    potential = 0.1 * (1 + (k_model - 1) * 0.5)
    exact = potential + 0.5 * np.exp(-((r * np.sin(angle) / 0.175) ** 2)) * (1 - potential) / (
        1 - 0.1 * k_model
    )
    assert result["wake"][r <= 1] == pytest.approx(exact[r <= 1], abs=5e-4)


def test_a_survey_that_ends_at_1_1_r():
    result = scaled(survey(lambda r, a: 0.3 + 0 * r), SASAJIMA.format(0.45)).result()
    r, angle = points(result)
    y, z = np.abs(r * np.sin(angle)), r * np.cos(angle)
    beyond = np.maximum(y / 0.45 - np.sqrt(1.1**2 - z**2 + 1e-15), 0)
    assert result["wake"] == pytest.approx(0.1 + 0.2 * np.exp(-beyond / 0.3), abs=1e-6)

    y, z = np.meshgrid(*[np.linspace(-1, 1, 1001)] * 2)
    disc = (np.hypot(y, z) <= 1) & (np.hypot(y, z) >= 0.2)
    beyond = np.maximum(np.abs(y) / 0.45 - np.sqrt(1.1**2 - z**2), 0)[disc]
    assert result.details["outside_share"] == pytest.approx(np.mean(beyond > 0), abs=0.02)
    means = [np.mean(0.1 + 0.2 * np.exp(-beyond / length)) for length in (0.15, 0.6)]
    assert result.details["sensitivity"]["decay_length"]["volume_means"] == pytest.approx(
        means, abs=1e-3
    )
    assert "outside the survey" in result.warnings[0]


coarse = {"radii": np.array([0.3, 0.5, 0.8, 1.1]), "angles": np.arange(0, 360, 30.0)}
random_wakes = st.integers(0, 1000).map(
    lambda seed: np.random.default_rng(seed).uniform(0, 0.7, (4, 12))
)


@settings(max_examples=10)
@given(random_wakes)
def test_no_contraction_and_equal_cfd_fields_change_nothing(wake):
    computed = [survey(peaked, f"methods.cfd-difference.computed_{x}") for x in ("model", "ship")]
    for result in scaled(
        survey(lambda *_: wake.ravel(), **coarse), SASAJIMA.format(1), *computed
    ).results:
        assert result["wake"] == pytest.approx(wake.ravel(), abs=1e-9)
        assert result.details["outside_share"] == 0


@settings(max_examples=10)
@given(random_wakes, st.floats(0.3, 1))
def test_a_symmetric_field_stays_symmetric(wake, contraction):
    mirrored = -np.arange(12)
    model = survey(lambda *_: (wake + wake[:, mirrored]).ravel() / 2, **coarse)
    ship = scaled(model, SASAJIMA.format(contraction)).result()["wake"].reshape(4, 12)
    assert ship == pytest.approx(ship[:, mirrored], abs=1e-7)


@settings(max_examples=10)
@given(random_wakes, random_wakes)
def test_geosim_recovers_a_field_that_is_linear_in_friction(level, slope):
    def wake(friction):
        return lambda *_: (level + 100 * friction * slope).ravel()

    models = [
        survey(wake(x), "[methods.geosim.models]", f"friction = {x}", **coarse)
        for x in (0.0034, 0.003, 0.0027)
    ]
    result = scaled(
        survey(wake(0.003), **coarse), "[methods.geosim]\nfriction_ship = 0.0014", *models
    ).result()
    assert result["wake"] == pytest.approx(wake(0.0014)())


def test_computed_fields_on_other_grids():
    y, z = (x.ravel() for x in np.meshgrid(*[np.linspace(-1.2, 1.2, 31)] * 2))
    square = table(
        "methods.cfd-difference.computed_ship",
        csv(HEADINGS, np.hypot(y, z), np.degrees(np.arctan2(y, z)), 0.2 + 0.1 * y),
        "",
    )
    rings = survey(
        harmonic,
        "methods.cfd-difference.computed_model",
        radii=np.linspace(0.15, 1, 7),
        angles=np.arange(2, 360, 8.0),
    )
    result = scaled(survey(peaked), rings, square).result()
    r, angle = points(result)
    exact = peaked(r, angle) + 0.2 + 0.1 * r * np.sin(angle) - harmonic(r, angle)
    assert result["wake"][r <= 1] == pytest.approx(exact[r <= 1], abs=1e-3)
    assert "outside the survey" in result.warnings[0]


def wide(label, wake, keys=""):
    columns = [wake(r, np.radians(ANGLES)) for r in RADII]
    return table(
        "model",
        csv(", ".join(["theta (deg)", *(label.format(r) for r in RADII)]), ANGLES, *columns),
        keys,
    )


R, A = grid()
LAYOUTS = {
    "closing angle": survey(peaked, angles=np.arange(0, 361, 5.0)),
    "from -180 to 180": survey(peaked, angles=np.arange(-180, 181, 5.0)),
    "starboard half": survey(peaked, keys="symmetric = true", angles=np.arange(0, 181, 5.0)),
    "port half": survey(peaked, keys="symmetric = true", angles=np.arange(-180, 1, 5.0)),
    "velocity": table(
        "model", csv("Vx/V, phi [rad], r/R", 1 - peaked(R, np.radians(A)), np.radians(A), R), ""
    ),
    "wide": wide("{}", peaked, 'quantity = "wake"'),
    "wide and labelled": wide("w (r/R={})", peaked),
    "wide velocity": wide("Vx/V {}R", lambda r, a: 1 - peaked(r, a)),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_of_a_survey(name):
    result = scaled(LAYOUTS[name], UNCHANGED).result()
    assert np.array([result["radius"], result["angle_deg"]]) == pytest.approx(np.array([R, A]))
    assert result["wake"] == pytest.approx(peaked(R, np.radians(A)))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([survey(peaked, angles=np.arange(0, 181, 5.0)), UNCHANGED], "symmetric = true"),
        ([survey(peaked, keys="symmetric = true"), UNCHANGED], "points on both sides"),
        ([survey(peaked, radii=RADII[:2]), UNCHANGED], "it has 2 radii"),
        ([survey(peaked, angles=ANGLES[::18]), UNCHANGED], "no point for 90 deg"),
        ([survey(peaked, radii=1000 * RADII), UNCHANGED], "The value is r/R"),
        ([survey(lambda r, a: a / 20, angles=np.arange(0, 361, 5.0)), UNCHANGED], "more than once"),
        ([wide("{}", peaked), UNCHANGED], 'quantity = "wake"'),
        ([survey(peaked), "[methods.uniform]"], "methods.uniform.wake_ratio: this key is missing"),
        ([survey(peaked), SASAJIMA.format(2.2)], "methods.sasajima-tanaka.contraction"),
        ([survey(peaked), "[methods.hoekstra]"], "sasajima-tanaka, uniform"),
        (
            [survey(peaked), survey(peaked, "[methods.geosim.models]", "friction = 0.003")],
            "two models",
        ),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_is_refused(parts, words):
    outcome = run("field", field_file(*parts))
    assert outcome.exit_code == 2
    assert words in outcome.stderr


def test_other_components_pass_through():
    r, angle = grid(angles=np.arange(0, 181, 5.0))
    data = csv(
        f"{HEADINGS}, Vt/V, Vr/V",
        r,
        angle,
        0.3,
        0.1 * np.sin(np.radians(angle)),
        0.05 * np.cos(np.radians(angle)),
    )
    study = scaled(table("model", data, "symmetric = true"), SASAJIMA.format(0.5))
    assert study.result()["tangential"] == pytest.approx(0.1 * np.sin(np.radians(A)))
    assert study.result()["radial"] == pytest.approx(0.05 * np.cos(np.radians(A)))
    assert study.notes == ("the tangential and radial velocities pass through unscaled",)


def test_a_case_supplies_the_ratios_and_the_propeller():
    parts = (survey(peaked), "[methods.uniform]\n[methods.sasajima-tanaka]\npotential_wake = 0.1")
    (point,) = first(edited("kvlcc2-psd", "= 12.5", "= 18.6")).points  # as in expected.csv
    study = scaled(*parts, top='case = "case.toml"')
    assert study.results[0].settings["wake_ratio"] == pytest.approx(0.347219 / 0.428, rel=1e-4)
    assert study.results[1].settings["contraction"] == pytest.approx(
        point["cf_ship"] / point["cf_model"]
    )
    assert study.details["design"]["rpm"] == pytest.approx(73.3024, rel=1e-4)
    assert study.details["model"]["criteria"]["limit_3_deg"] == 100
    with pytest.raises(wakescale.InputError, match="speed_kn"):
        scaled(*parts, top='case = "tanker"')


def test_the_reader_takes_the_csv_back():
    assert run("field", "--example", "constructed", "--output", "ship.csv").exit_code == 0
    written = next(
        x
        for x in run_json("field", "--example", "constructed")["results"]
        if x["method"] == "geosim"
    )
    with pytest.raises(wakescale.InputError, match='method = "sasajima-tanaka"'):
        scaled('[model]\nfile = "ship.csv"', UNCHANGED)
    result = scaled('[model]\nfile = "ship.csv"\nmethod = "geosim"', UNCHANGED).result()
    assert result["wake"].tolist() == [x["wake"] for x in written["points"]]
    assert run("field", "field.toml", "--output", "ship.csv").exit_code == 2


def test_an_outside_method_and_a_failing_one():
    ours = FieldMethod(
        name="ours",
        source="",
        compute=lambda x, drop: x.wake - drop,
        parameters=[Parameter("drop")],
    )
    broken = FieldMethod(name="broken", source="", compute=lambda x: 1 / 0)
    study = scaled(
        survey(peaked), "[methods.broken]\n[methods.ours]\ndrop = 0.05", plugins=[ours, broken]
    )
    assert [x.status for x in study.results] == ["failed", "ok"]
    assert study.results[1]["wake"] == pytest.approx(peaked(R, np.radians(A)) - 0.05)


def test_the_page():
    path = field_file(
        survey(peaked),
        f"[methods.'{NASTY}']\nmethod = 'uniform'\nwake_ratio = 0.5",
        top=f"name = '{NASTY}'\nplot_radii = [0.65]",
    )
    assert run("field", path, "--output", "field.html").exit_code == 0
    html = Path("field.html").read_text("utf-8")
    assert (html.count("<svg"), "<script>" in html, "r/R = 0.65" in html) == (2, False, True)


def test_powering_imports_neither_fields_nor_heavy_libraries():
    code = "import wakescale.cli as c; c.main(['compare', '--example', 'tanker'])"
    code = (
        f"import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); {code}"
    )
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stderr.split()
    heavy = (
        "wakescale.fields",
        "scipy",
        "matplotlib",
        "jinja2",
        "hypothesis",
        "python_calamine",
        "xlrd",
        "tomlkit",
    )
    assert "wakescale.pipeline" in modules
    assert [x for x in modules if x.startswith(heavy)] == []
