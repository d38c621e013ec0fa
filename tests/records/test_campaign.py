"""The record of a campaign: what is inherited, and what is refused."""

import pickle

import attrs
import pytest

import wakescale
from campaigns import ONE
from projects import BALLAST, BALLAST_HULL, DUCT, FINS, HULL, at_loading, project
from support import run, write
from wakescale import Configuration

LIGHT = at_loading(BALLAST, "ballast", fitted_as="both")
REFUSED = {
    "the same loading": (
        {"light": attrs.evolve(LIGHT, loading="Design ")},
        "light.fitted_as",
        'loading = "ballast"',
    ),
    "a circle": (
        {"duct": DUCT.configuration(loading="design", fitted_as="light")},
        "",
        "Remove one of these",
    ),
    "two ships as built": (
        {"light": attrs.evolve(LIGHT, as_built=True)},
        "light-fins.as_built",
        "last step",
    ),
    "a device beside fitted_as": (
        {"light": attrs.evolve(LIGHT, device="PSD")},
        "light.device",
        "Remove `device`",
    ),
    "an unknown name": (
        {"light": attrs.evolve(LIGHT, fitted_as="boht")},
        "light.fitted_as",
        '"both"',
    ),
    "a retest at another loading": (
        {"again": DUCT.configuration(retest_of="duct", loading="ballast")},
        "again.loading",
        'fitted_as = "duct"',
    ),
    "a device that was not tested there": (
        {"light": attrs.evolve(LIGHT, fitted_as="duct")},
        "light-fins.propulsion",
        "Add this test",
    ),
    "fins that were tested behind a rival": (
        {
            "rival": DUCT.configuration(device="PSS", baseline="duct"),
            "fins": Configuration(open_water=FINS, baseline="rival"),
        },
        "light-fins.propulsion",
        "Add this test",
    ),
    "two hulls at a loading": (
        {x: at_loading(BALLAST_HULL, "ballast") for x in "ab"},
        "light",
        'baseline = "a"',
    ),
    "one title twice": (
        {"again": DUCT.configuration(device="PSD", title="duct")},
        "again.title",
        "own title",
    ),
}


@pytest.mark.parametrize(("changes", "place", "remedy"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_meant_is_refused(changes, place, remedy):
    with pytest.raises(wakescale.InputError) as refusal:
        project(**changes)
    assert refusal.value.place.startswith(f"configurations.{place}")
    assert remedy in refusal.value.remedy


def test_a_device_takes_the_loading_of_the_bare_hull():
    case = HULL.case(
        bare=HULL.configuration(loading="Scantling"), duct=DUCT.configuration(device="PSD")
    )
    result = wakescale.compare(case, ONE).result("duct")
    assert (result.baseline, result.loading) == ("bare", "scantling")


def test_a_hull_of_another_name_is_a_default_only_in_a_case_with_loadings():
    def baseline(**keys):
        configurations = {
            "hull": HULL.configuration(**keys),
            "duct": DUCT.configuration(device="PSD"),
        }
        case = attrs.evolve(HULL.case(), configurations=configurations)
        return wakescale.compare(case, ONE, configurations="duct").result("duct").baseline

    assert (baseline(), baseline(loading="design")) == (None, "hull")


def test_a_chosen_configuration_brings_the_other_loading_with_it():
    whole, part = (
        wakescale.compare(project(), only="ittc2021", configurations=x) for x in ((), "light")
    )
    assert [x.configuration for x in part.results] == ["bare", "duct", "both", "light"]
    assert part.result("light")["rpm"] == pytest.approx(whole.result("light")["rpm"])


def stored():
    own = "bilge_keel_area_m2 = 0.0\nloading = 'other'\n"
    return wakescale.load_case(write("case.toml", HULL.toml() + HULL.tests("other", own)))


def test_a_changed_ship_reaches_a_configuration_that_gives_another_key():
    case = stored()
    changed = attrs.evolve(
        case, ship=attrs.evolve(case.ship, form_factor=0.21, bilge_keel_area_m2=99)
    )
    study = wakescale.compare(pickle.loads(pickle.dumps(changed)), ONE)
    assert study.result("other")["form_factor"] == pytest.approx(0.21)
    assert (study.result("other")["ct_ship"] < study.result("bare")["ct_ship"]).all()


def test_a_ship_that_is_changed_in_the_configuration_counts_too():
    case = stored()
    own = case.configurations["other"]
    own = attrs.evolve(own, ship=attrs.evolve(own.ship, form_factor=0.22))
    changed = attrs.evolve(case, configurations={**case.configurations, "other": own})
    assert wakescale.compare(changed, ONE).result("other")["form_factor"] == pytest.approx(0.22)


def test_only_the_case_as_it_was_read_has_the_hash_of_its_file():
    def digest(case, **options):
        return wakescale.compare(case, ONE, **options).provenance["inputs"][0]["sha256"]

    case = stored()
    known = case.files[0].sha256
    assert digest(attrs.evolve(pickle.loads(pickle.dumps(case)))) == known
    assert digest(case, configurations="other") == known
    changed = attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor=0.21))
    assert "changed in Python" in digest(changed, configurations="other")


def test_too_many_configurations_open_but_do_not_run_at_once():
    many = "".join(
        f"[configurations.c{i}]\nbaseline = 'c{i - 1}'\nresistance.temperature_c = 15\n"
        "resistance.data = '''speed [m/s], resistance [N]\n1.0, 26\n1.2, 36'''\n"
        for i in range(1, 1200)
    )
    path = write("case.toml", HULL.toml() + HULL.tests("c0") + many)
    outcome = run("compare", path)
    assert (outcome.exit_code, "at most 100" in outcome.stderr) == (2, True)
    assert run("compare", path, "--configuration", "c2").exit_code == 0
