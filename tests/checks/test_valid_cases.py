"""A warning that cries wolf teaches users to ignore the rest."""

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import DESIGNS
from checks.ships import KINDS, ONE, changed, constructed, valid_case
from support import DATA, run


def remarks(case):
    """All warnings but those on single runs, whose false alarms are counted with the fairing."""
    study = wakescale.compare(case, ONE)
    assert study.ok
    named = tuple(f"[{x['table']}]" for x in study.details["suspect_runs"])
    return [x for x in study.warnings if not x.startswith(named)]


@pytest.mark.parametrize("kind", KINDS)
def test_ships_of_every_kind(kind):
    rng = np.random.default_rng(0)
    assert [remarks(valid_case(kind, x)) for x in (None, rng, rng, rng)] == [[]] * 4


@pytest.mark.parametrize("name", DESIGNS)
def test_scattered_campaigns(name):
    rng = np.random.default_rng(0)
    assert [remarks(DESIGNS[name].case(rng, fairing="smooth")) for _ in range(2)] == [[]] * 2


def test_the_scattered_tanker():
    case = wakescale.load_case(DATA / "scatter" / "scattered.toml")
    assert remarks(changed(case, "analysis.fairing", "smooth")) == []


@pytest.mark.parametrize("name", ["tanker", "kvlcc2-psd"])
def test_prohaskas_fit_of_the_shipped_cases(name):
    assert remarks(changed(wakescale.load_example(name), "ship.form_factor", "prohaska")) == []


@pytest.mark.parametrize("draught", [{}, {"draught_m": 9.0}])
def test_ballast_with_its_own_baseline(draught):
    case, light = (
        attrs.evolve(valid_case("tanker"), engine=None),
        constructed("tanker", surface=19500),
    )
    speeds, ship = light.evenly(9), attrs.evolve(case.ship, wetted_surface_m2=19500, **draught)
    case = changed(case, "configurations.ballast", light.configuration(speeds, ship=ship))
    fitted = light.fitted().configuration(speeds, device="PSS", baseline="ballast")
    study = wakescale.compare(changed(case, "configurations.light-stator", fitted), ONE)
    (note,) = (x for x in study.notes if "another draught" in x)
    assert study.warnings == ()
    assert note.startswith('"ballast"')
    assert "form_factor = 0.22, transverse_area_m2 = 920" in note


def test_a_short_open_water_table_is_not_taken_for_an_input_error():
    case = wakescale.load_example("kcs")
    short = {key: getattr(case.open_water, key)[:12] for key in ("j", "kt", "kq")}
    study = wakescale.compare(attrs.evolve(case, open_water=attrs.evolve(case.open_water, **short)))
    assert (study.ok, study.warnings) == (False, ())


def test_the_cap_is_silent_below_what_is_printed():
    case = wakescale.load_example("kvlcc2-psd")
    case = attrs.evolve(case, configurations={"bare": case.configurations["bare"]})
    wake = "configurations.bare.propulsion.wake"  # it is scaled up where it is below t + 0.04
    assert remarks(changed(case, wake, [0.233 + 0.04 - 5e-5])) == []
    (warning,) = remarks(changed(case, wake, [0.233 + 0.04 - 2e-4]))
    assert "by 0.0001" in warning


@pytest.mark.parametrize(("name", "theirs"), [("kvlcc2-psd", "5.46 %"), ("kcs-pss", "3.61 %")])
def test_an_example_says_why_it_differs_from_its_paper(name, theirs):
    """The figures are from Table 13 of Kim et al. (2017)."""
    shown = " ".join(run("compare", "--example", name).output.split())
    assert f"Kim et al. report a saving of {theirs}" in shown
