"""Each optional stage runs from its page of the manual, and gives the figures that it states."""

import re
import shlex

import pytest

import wakescale
from support import blocks, manual, run, run_json, with_keys, write


def follow(text):
    """Save what the text says to save, and run its commands."""
    for name in re.findall(r"Save this as `(.*?)`", text):
        write(name, blocks(text, "toml")[0])
    outcomes = [run(*shlex.split(x)[1:]) for x in "".join(blocks(text, "sh")).splitlines()]
    assert {x.exit_code for x in outcomes} == {0}
    return [x.stdout for x in outcomes]


def added_to(example, text):
    """A shipped case with the text's TOML laid over it."""
    return with_keys(example, blocks(text, "toml"))


def test_minimum_power():
    text = manual("minimum-power")
    (shown,) = follow(text)
    figures = re.search(r"\| The example \|(.*)\| −", text)[1].replace("|", " ").split()
    assert (len(figures), set(figures) - set(shown.split())) == (7, set())
    document = run_json("minimum-power", added_to("kvlcc2-psd", text))
    bare = [x for x in document["results"] if x["configuration"] == "bare"]
    assert [x["sufficient"] for x in bare] == [True] * 7
    assert document["warnings"] == []
    named = set(re.findall(r"`(\w+)`", manual("minimum-power", "JSON"))) - {"null"}
    assert named - {*bare[0], *bare[0]["points"][0]} == set()


def test_fouling():
    text = manual("analyses", "Coatings and fouling")
    at_speed, at_power = (re.search(r"Spread.*?: ([\d,.]+) k", x)[1] for x in follow(text))
    assert f"{at_speed} kW at 15 kn" in text
    assert f"{float(at_power):.2f} kn at 20,000 kW" in text


def test_form_factors():
    (shown,) = follow(manual("analyses", "Other form factors"))
    assert (shown.count("\n  watanabe "), shown.count("\n  ittc1999-2d ")) == (3, 3)


@pytest.mark.parametrize(
    "place", [["analyses", "Blockage"], ["propellers", "Reynolds-matched open water"]]
)
def test_what_is_added_to_a_case(place):
    """Either raises the model's wake: the flow is faster, or the propeller's thrust less."""
    case = wakescale.load_case(added_to("tanker", manual(*place)))
    cases = (case, wakescale.load_example("tanker"))
    after, before = (wakescale.compare(x, only=["ittc1978", "ittc2021"]) for x in cases)
    assert (after.ok, after.warnings) == (True, ())
    wakes = [x.result("bare", "ittc1978")["w_model"] for x in (after, before)]
    assert (wakes[0] > wakes[1]).all()


def test_shortening():
    text = manual("fields", "Model shortening")
    (shown,) = follow(text)
    assert re.search(r"This gives (.*? m)", text)[1] in shown
    assert round(wakescale.shorten(230, 24, 6, 31.6).details["length_m"], 3) == 4.579
