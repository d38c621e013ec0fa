"""How `uncertainty` draws a tank's errors. From 20,000 samples a width is good to about 1 %."""

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import DESIGNS, ONE, REDUCED_SCATTER
from support import run
from tank import FULL, Tank
from wakescale import Uncertainty

TANK, V = Tank(), np.array([1.2])
FITTED = TANK.but(w=0.48)


def sampled(case, methods=ONE, samples=20_000, **spec):
    case = attrs.evolve(case, uncertainty=Uncertainty(**spec))
    return wakescale.uncertainty(case, methods, samples=samples)


def sigma(result, key="saving_percent"):
    return np.ptp(result[f"{key}_interval"], axis=1) / 3.92


def pair(**more):
    return TANK.case(V, stator=FITTED.configuration(V, device="PSS", **more))


def power_of(**tests):
    bare = attrs.evolve(TANK.configuration(V), **tests)
    return wakescale.compare(TANK.case(bare=bare), ONE).result()["delivered_power_kw"]


@pytest.mark.parametrize("key", ["rate", "tow_force"])
def test_a_reading_errs_as_much_as_if_it_were_written_wrongly(key):
    test = TANK.configuration(V).propulsion
    change = {
        "rate": {"rate_rps": test.rate_rps * 1.002},
        "tow_force": {"tow_force_n": test.tow_force_n + 0.002 * TANK.resistance(V)},
    }[key]
    step = abs(power_of(propulsion=attrs.evolve(test, **change)) - power_of())
    study = sampled(pair(), repeat_percent=0, **{f"{key}_percent": 0.2})
    assert sigma(study.result("bare"), "delivered_power_kw") == pytest.approx(step, rel=0.04)
    assert sigma(study.result("stator")) > 0.01
    assert study.details["drawn"] == {f"{key}_percent": "for each run"}


def test_a_speed_errs_as_if_the_carriage_had_run_at_another():
    v, rng = FULL.evenly(7), np.random.default_rng(0)

    def campaign():
        towed, propelled = (FULL.configuration(v * rng.normal(1, 0.002, 7)) for _ in "RP")
        tests = {"resistance": towed.resistance, "propulsion": propelled.propulsion}
        recorded = {key: attrs.evolve(x, speed_m_s=v) for key, x in tests.items()}
        return FULL.tank.case(bare=wakescale.Configuration(**recorded))

    powers = [wakescale.compare(campaign(), ONE).result()["delivered_power_kw"] for _ in range(100)]
    result = sampled(FULL.tank.case(bare=FULL.configuration(v)), speed_percent=0.2).result()
    ratio = sigma(result, "delivered_power_kw") / np.std(powers, axis=0)
    assert ratio.mean() == pytest.approx(1, abs=0.1)  # 700 points know it to 3 %


def test_the_tow_force_shares_the_resistances_gain():
    tests = TANK.configuration(V)
    towed = attrs.evolve(tests.resistance, resistance_n=tests.resistance.resistance_n * 1.005)
    propelled = attrs.evolve(tests.propulsion, tow_force_n=tests.propulsion.tow_force_n * 1.005)
    step = abs(power_of(resistance=towed, propulsion=propelled) - power_of())
    result = sampled(pair(), repeat_percent=0, resistance_percent=0.5).result("bare")
    assert sigma(result, "delivered_power_kw") == pytest.approx(step, rel=0.04)


def test_separate_open_water_tests_err_separately():
    shared, separate = (
        sigma(sampled(pair(**own), repeat_percent=0, open_water_percent=1).result("stator"))
        for own in ({}, {"open_water": attrs.evolve(pair().open_water)})
    )
    assert separate > 5 * shared


@pytest.mark.parametrize("fairing", ["none", "smooth"])
@pytest.mark.parametrize("design", ["fine, 13 speeds", "fine, reduced"])
def test_the_runs_own_scatter_gives_intervals_that_match_the_standard_errors(design, fairing):
    """One campaign knows its scatter to a fifth, so eight are averaged."""
    rng = np.random.default_rng(0)
    studies = [sampled(DESIGNS[design].case(rng, fairing=fairing), samples=500) for _ in range(8)]
    results = [x.result("stator") for x in studies]
    ratios = [sigma(x) / x["saving_percent_standard_error"] for x in results]
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)
    known = {"repeat_percent": 0.3} | (REDUCED_SCATTER if "reduced" in design else {})
    taken = {key: np.mean([x.details["uncertainty"][key] for x in studies]) for key in known}
    if "reduced" in design:  # nothing else tells the hump from scatter, so the estimate is cautious
        assert 0.75 < taken.pop("repeat_percent") / known.pop("repeat_percent") < 1.6
    assert taken == pytest.approx(known, rel=0.25)
    assert any("own scatter gives repeat_percent" in x for x in studies[0].notes)


def test_a_repeat_percent_of_zero_is_obeyed():
    study = sampled(FULL.campaign(FULL.evenly(11), np.random.default_rng(0)), repeat_percent=0)
    assert sigma(study.result("stator")) == pytest.approx(0, abs=1e-9)


def test_samples_go_through_the_fairing_even_where_the_runs_are_smooth():
    raw, faired = (
        sampled(FULL.campaign(FULL.evenly(11), fairing=x), repeat_percent=0.3).result("stator")
        for x in ("none", "smooth")
    )
    assert sigma(faired).mean() < 0.6 * sigma(raw).mean()  # it is less at the two ends
    centre = faired["saving_percent_interval"].mean(axis=1)
    assert centre == pytest.approx(faired["saving_percent"], abs=0.02)


def test_a_range_that_makes_methods_alike_says_so():
    def warnings(*names):
        methods = wakescale.Methods(entries={x: wakescale.Entry(wake=x) for x in names})
        return sampled(pair(), methods, 100, parameters={"factor_axial": [0.1, 0.4]}).warnings

    (alike,), (outside,) = warnings("ittc2021", "ittc2021-dtc"), warnings("ittc2021-jbc")
    assert "alike" in alike
    assert "ittc2021 has 0.3, ittc2021-dtc has 0.18" in alike
    assert "lies outside" in outside
    assert warnings("ittc2021", "ittc1978") == ()


def test_the_terminal_says_which_errors_are_shared():
    text = " ".join(run("uncertainty", "--example", "tanker", "--samples", 50).stdout.split())
    assert "Errors shared by all tests: resistance_percent" in text
    assert "Errors for each run: speed_percent, rate_percent, tow_force_percent" in text
