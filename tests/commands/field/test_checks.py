"""Input errors in a wake field's file."""

import numpy as np
import pytest

import wakescale
from support import DATA, edited, write
from tank import csv, table

CLEAN = (DATA / "layouts" / "field-clean.toml").read_text("utf-8")
SWAPPED = (DATA / "input-errors" / "field-cfd-swapped.toml").read_text("utf-8")
UPSIDE_DOWN = (DATA / "input-errors" / "field-upside-down.toml").read_text("utf-8")
RIGHT_WAY = (
    SWAPPED.replace("computed_model", "was_model")
    .replace("computed_ship", "computed_model")
    .replace("was_model", "computed_ship")
)
OPEN_SHAFTS, DUCTED = '\n[ship]\nstern = "twin-open-shaft"', "\n[propeller]\nducted = true"


def remarks(text):
    study = wakescale.scale_field(write("field.toml", text))
    return [x for x in study.warnings if "outside the survey" not in x]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (UPSIDE_DOWN, "peak is at the bottom of the survey"),
        (SWAPPED, "the ship's field has more wake than the model's"),
        (CLEAN + "\n[methods.uniform]\nwake_ratio = 1.2", "more wake than the model's"),
        (CLEAN + OPEN_SHAFTS, "the field of open shafts is scaled as if it were a plain hull's"),
        (CLEAN + DUCTED, "the field of a ducted stern"),
        ('case = "tanker"\nspeed_kn = 15\nconfiguration = "duct"\n' + CLEAN, "a ducted stern"),
    ],
    ids=["upside-down", "swapped", "ratio", "open-shafts", "ducted", "case"],
)
def test_a_implausible_field(text, words):
    (warning,) = remarks(text)
    assert words in warning


@pytest.mark.parametrize(
    "text",
    [CLEAN, RIGHT_WAY, RIGHT_WAY + DUCTED, UPSIDE_DOWN + '\n[ship]\nstern = "twin-skeg"'],
    ids=["clean", "cfd", "cfd-ducted", "twin-skeg"],
)
def test_a_valid_field(text):
    assert remarks(text) == []


def test_the_cases_own_findings_are_shown():
    edited("tanker", "thickness_m = 0.13", "thickness_m = 1.3")
    (warning,) = remarks('case = "case.toml"\nspeed_kn = 15\n' + CLEAN)
    assert "thickness_m = 1.3" in warning


def test_scattered_points_are_triangulated_once(monkeypatch):
    from wakescale.commands.field import survey

    meshes, real = [], survey.Delaunay
    monkeypatch.setattr(survey, "Delaunay", lambda x: meshes.append(x) or real(x))
    rng = np.random.default_rng(0)
    radius, angle = np.sqrt(rng.uniform(0.04, 1.4, 600)), rng.uniform(0, 360, 600)
    points = csv("radius, angle [deg], wake", radius, angle, 0.3 + 0.1 * np.cos(np.radians(angle)))
    methods = CLEAN[CLEAN.index("[methods") :]
    path = write("field.toml", "format = 1\n" + table("model", points, "") + methods)
    assert wakescale.scale_field(path, report="field.html").ok
    assert len(meshes) == 1
