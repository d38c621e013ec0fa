"""Wide surveys, as spreadsheets and scripts write them."""

import pytest
import tomli
import tomlkit

from readers.books import xlsx
from readers.clean import LAYOUTS, read_with_advice
from support import run_json, write
from wakescale.commands.field.survey_tables import read_survey
from wakescale.readers.documents import read_document

SPEC = tomli.loads((LAYOUTS / "field-no-corner.toml").read_text("utf-8"))["model"]
(_, *RADII), *ROWS = (line.split(", ") for line in SPEC["data"].splitlines())
EXPECTED = {
    (float(radius), float(angle)): float(wake)
    for angle, *wakes in ROWS
    for radius, wake in zip(RADII, wakes, strict=True)
}


def lines(corner, delimiter, radius="{}"):
    rows = [[*corner, *map(radius.format, RADII)], *ROWS]
    return "\n".join(delimiter.join(row) for row in rows)


def test_an_empty_corner_gives_the_clean_field():
    clean, other = (run_json("field", LAYOUTS / f"field-{x}.toml") for x in ("clean", "no-corner"))
    assert (other["model"], other["results"]) == (clean["model"], clean["results"])


NUMBERS = [["", *map(float, RADII)], *([float(x) for x in row] for row in ROWS)]
FILES = {
    "tabs": lines([""], "\t"),
    "spaces, one heading fewer": lines([], "  "),
    "decimal commas": lines([""], ";").replace(".", ","),
    "named radii": lines([""], ",", "r/R={}"),
    "a title": "Wake at the propeller plane\n\n" + lines([""], ","),
    "an angle without a unit": lines(["theta"], ","),
    "a workbook": xlsx({"Wake": [["", "Survey 12"], *(["", *row] for row in NUMBERS)]}),
}


@pytest.mark.parametrize("keys", [{"quantity": "wake", "symmetric": True}, {}], ids=len)
@pytest.mark.parametrize("name", FILES)
def test_a_wide_survey_at_once_or_after_one_piece_of_advice(name, keys):
    def load(path):
        document = read_document(path)
        return read_survey(document, "model", document.root["model"])

    write("survey.txt", FILES[name])
    field = {"format": 1, "model": {"file": "survey.txt", **keys}}
    survey = read_with_advice(write("field.toml", tomlkit.dumps(field)), load)
    points = zip(survey.radius, survey.angle_deg, survey.values["wake"], strict=True)
    assert {(r, angle): w for r, angle, w in points if angle <= 180} == pytest.approx(EXPECTED)
