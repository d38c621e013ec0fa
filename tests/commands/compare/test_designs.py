"""Designs side by side, on constructed campaigns whose true savings are known."""

import attrs
import numpy as np
import pytest

import busy
import wakescale
from campaigns import ONE
from support import find, run, run_json, write
from tank import FULL, SPEEDS, Tank

BARE = Tank()
ELEVEN = FULL.evenly(11)


def words(text):
    return " ".join(str(text).split())


def stator(wake, v=SPEEDS, cr=BARE.cr, **more):
    return BARE.but(w=wake, cr=cr).configuration(v, device="PSS", **more)


def saving(wake, v):
    return 100 * (1 - BARE.but(w=wake).ship(v)[1] / BARE.ship(v)[1])


def savings(ranking):
    return {x["configuration"]: x["saving_percent"].get("1978") for x in ranking["designs"]}


def test_a_busy_case_takes_about_a_screen_for_each_draught():
    outcome = run("compare", busy.write_busy())
    lines, text = outcome.stdout.splitlines(), words(outcome.stdout)
    assert len(lines) + len(outcome.stderr.splitlines()) < 100
    assert max(map(len, lines)) <= 80
    assert "By House 2024, stator-b is ahead of stator-a" in text
    assert "By House 2024, ballast-stator-b is ahead of ballast-stator-a" in text
    assert text.count("more than twice the uncertainty") == 2
    assert text.count("agree on the order") == 2
    assert text.count("The ± is one standard deviation") == 1
    assert "friction_ratio: flat-plate for house-flat, Yard's method; otherwise form-factor" in text
    assert "friction_line" not in text


def test_a_remark_about_many_designs_is_made_once():
    path = busy.write_busy(analysis='fairing = "smooth"')
    write(
        path,
        path.read_text("utf-8").replace("[engine]", "[engine]\nmcr_rpm = 69.5\nncr_percent = 85"),
    )
    case = wakescale.load_case(path)
    study = wakescale.compare(case, only=["house", "house-flat"])
    (warning,) = study.warnings
    assert all(f"{name}: " in warning for name in ("stator-a", "stator-b", "stator-c"))
    assert "by 2 methods" in warning
    borrowing = {x: attrs.evolve(stator(0.45), resistance=None) for x in "abc"}
    (note,) = wakescale.compare(BARE.case(**borrowing), ONE).notes
    assert note.startswith('"a" has no resistance test')
    assert note.endswith('the same holds for "b", "c"')


def test_the_header_gives_the_parameters_of_designs_that_failed():
    path = busy.write_busy(speeds={"stator-a": busy.SPEEDS[:3]})
    chosen = ("--configuration", "stator-a", "--method", "house", "--method", "ittc2021")
    text = words(run("compare", path, *chosen, "--speed", 16).stdout)
    assert "0.22" in text.partition("for House 2024")[0]


def test_designs_that_were_tested_at_different_speeds():
    speeds = {"stator-a": np.array([1.02, 1.1]), "stator-b": np.array([1.0, 1.14, 1.3])}
    path = busy.write_busy(seed=None, speeds=speeds)
    own, ballast = run_json("compare", path, "--method", "ittc1978")["designs"]
    assert (own["baseline"], ballast["baseline"]) == ("bare", "ballast")
    v = own["speed_kn"] / FULL.tank.knots(1)
    assert 1.02 <= v <= 1.1
    found = {x["configuration"]: x["saving_percent"]["ittc1978"] for x in own["designs"]}
    assert list(found) == ["stator-b", "stator-a", "stator-c"]
    assert found == pytest.approx({name: busy.saving(name, v) for name in found}, abs=0.02)


def test_designs_without_a_common_speed_are_ranked_only_when_extended():
    designs = {"slow": stator(0.47, SPEEDS[:2]), "fast": stator(0.45, SPEEDS[2:])}
    text = words(wakescale.compare(BARE.case(**designs), ONE))
    assert "The designs cannot be ranked" in text
    assert "slow has no saving here. It was tested from 12.29 to 13.52 kn" in text
    study = wakescale.compare(BARE.case(analysis={"device_speeds": "baseline"}, **designs), ONE)
    (ranking,) = study.details["designs"]
    assert savings(ranking) == pytest.approx({"slow": saving(0.47, 1.2), "fast": saving(0.45, 1.2)})
    assert [x["extended"] for x in ranking["designs"]] == [True, False]
    assert "slow *" in str(study)


def test_only_designs_with_the_same_baseline_are_ranked():
    designs = {"a": stator(0.45), "b": stator(0.47), "fin": stator(0.48, baseline="a")}
    (ranking,) = wakescale.compare(BARE.case(**designs), ONE).details["designs"]
    assert savings(ranking) == pytest.approx({"b": saving(0.47, 1.2), "a": saving(0.45, 1.2)})
    designs["vane"] = stator(0.46, baseline="a")
    _, second = wakescale.compare(BARE.case(**designs), ONE).details["designs"]
    assert (second["baseline"], list(savings(second))) == ("a", ["fin", "vane"])


def test_a_retest_and_another_loading_are_no_designs():
    light = BARE.but(surface=16000.0)
    others = {
        "again": BARE.configuration(retest_of="bare"),
        "a-again": stator(0.45, retest_of="a"),
        "light": light.configuration(baseline="bare", ship=light.case().ship),
    }
    case = BARE.case(a=stator(0.45), b=stator(0.47, baseline="again"), **others)
    study = wakescale.compare(case, ONE)
    (ranking,) = study.details["designs"]
    assert list(savings(ranking)) == ["b", "a"]
    assert "again bare 0.00" in words(study)
    chosen = wakescale.compare(case, ONE, configurations="b")
    assert [x.configuration for x in chosen.results] == ["bare", "b", "again"]
    assert chosen.details["designs"] == ()


def test_methods_that_disagree_on_the_order():
    """ITTC 1978 scales most of an added wake away, and ITTC 1999 B scales none of it."""
    case = BARE.case(wake=stator(0.47), drag=stator(BARE.w, cr=1.4e-4))
    study = wakescale.compare(case, only=["ittc1978", "ittc1999-b"])
    (ranking,) = study.details["designs"]
    bare, fitted = BARE.ship(1.2)[1], BARE.but(w=0.47)
    unscaled = 100 * (1 - fitted.ship(1.2, BARE.ship_wake(1.2) + 0.05)[1] / bare)
    assert saving(0.47, 1.2) < 100 * (1 - BARE.but(cr=1.4e-4).ship(1.2)[1] / bare) < unscaled
    assert (ranking["methods_agree"], ranking["other_orders"]) == (False, ("ittc1999-b",))
    assert "do not agree on the order. By ittc1999-b it is wake, drag." in words(study)


def test_the_uncertainty_of_the_lead_covers_two_equal_designs():
    rng, ratios = np.random.default_rng(3), []
    for _ in range(30):
        designs = {x: FULL.fitted().configuration(ELEVEN, rng, device="PSS") for x in "ab"}
        case = FULL.tank.case(bare=FULL.configuration(ELEVEN, rng), **designs)
        study = wakescale.compare(case, ONE)
        (ranking,) = study.details["designs"]
        ratios.append(ranking["lead"] / ranking["lead_uncertainty"])
        assert ("within the uncertainty" in words(study)) == (ratios[-1] <= 1)
    # The root mean square of 30 normal values is within 0.3 of 1 in 98 % of all draws.
    assert np.sqrt(np.mean(np.square(ratios))) == pytest.approx(1, abs=0.3)


def test_a_chosen_configuration_keeps_its_results():
    arguments = ("compare", busy.write_busy(), "--method", "house")
    whole, part = run_json(*arguments), run_json(*arguments, "--configuration", "ballast-stator-a")
    assert [x["configuration"] for x in part["results"]] == ["ballast", "ballast-stator-a"]
    ours, theirs = (find(x, "ballast-stator-a", "house")["points"][5] for x in (part, whole))
    for key in ("delivered_power_kw", "saving_percent", "saving_percent_uncertainty"):
        assert ours[key] == pytest.approx(theirs[key])
    outcome = run(*arguments, "--configuration", "stator-d")
    assert outcome.exit_code == 2
    assert "stator-c" in outcome.stderr


def test_the_speed_at_a_percentage_of_mcr():
    case = BARE.case(a=stator(0.45), b=stator(0.47))
    engine = wakescale.Engine(mcr_kw=BARE.ship(1.2)[1] / 0.97 / 0.75)
    ship = attrs.evolve(case.ship, shaft_efficiency=0.97)
    study = wakescale.compare(attrs.evolve(case, ship=ship, engine=engine), ONE, mcr_percent=75)
    assert study.result("bare")["speed_kn"] == pytest.approx([BARE.knots(1.2)])
    assert (study.warnings, list(savings(study.details["designs"][0]))) == ((), ["b", "a"])
    assert "75 % of MCR as brake power" in str(study)
    (warning,) = wakescale.compare(attrs.evolve(case, engine=engine), ONE, mcr_percent=75).warnings
    assert "shaft_efficiency" in warning


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mcr_percent": 75}, "no engine"),
        ({"mcr_percent": 0.75}, "such as 75"),
        ({"mcr_percent": 75, "power_kw": 9000}, "Give one of them"),
        ({"mcr_percent": 75, "speed_kn": 14}, "Give one of them"),
    ],
)
def test_a_percentage_of_mcr_that_cannot_be_used(options, cause):
    with pytest.raises(wakescale.InputError, match=cause):
        wakescale.compare(BARE.case(), ONE, **options)


def test_the_uncertainty_of_a_lead_is_a_share_of_the_baselines_power():
    """The lead is 100 (P_2 − P_1)/P_0. Two equal designs on their own days have equal errors."""
    hull = Tank()
    rivals = {name: hull.but(eta_r=1.1).configuration(device="PSD") for name in ("a", "b")}
    case = hull.case(SPEEDS, {"reproducibility_percent": 0.3}, **rivals)
    study = wakescale.compare(case, only="ittc1978", speed_kn=14)
    (bare,), (design,) = (study.result(name).points for name in ("bare", "a"))
    assert design["saving_percent"] > 5
    error = 100 * 2**0.5 * design["delivered_power_kw_uncertainty"] / bare["delivered_power_kw"]
    assert study.details["designs"][0]["lead_uncertainty"] == pytest.approx(error, rel=1e-3)
