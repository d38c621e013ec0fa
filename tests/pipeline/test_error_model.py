"""One error model for every saving, lead and speed.

These are few campaigns, so that they are quick. tests/benchmarks/error_model.py runs many.
"""

import attrs
import numpy as np
import pytest

import known_answers as known
import wakescale
from campaigns import ONE
from support import DATA, find, run, run_json
from tank import FINE, FULL, SPEEDS, WATER, Tank
from untidy import Campaign, fitted, score
from wakescale.physics.runs import Groups

CAMPAIGNS = DATA / "campaigns"


def stored(name, command="compare", speed=("--speed", 14), status=0):
    return run_json(
        command, CAMPAIGNS / f"{name}.toml", "--method", "ittc2021", *speed, status=status
    )


def point(document, configuration="stator"):
    (found,) = find(document, configuration, "ittc2021")["points"]
    return found


def assert_honest(found, widest=1.35):
    assert found.covered.mean() >= 0.88
    assert found.caution <= widest


def test_days_that_are_not_declared_are_covered():
    assert_honest(score(Campaign(FULL, days=0.3, is_declared=False), 30, 11)["smooth"])


def test_a_lead_over_two_days_is_covered():
    assert_honest(known.leads(FULL, 30, 11, days=2))


def test_fins_have_the_error_of_their_two_open_water_fits():
    assert_honest(known.fins(FULL, 40, 11))


def test_speeds_at_a_power_are_covered():
    for found in known.speeds_at_power(FINE, 25, 11).values():
        assert_honest(found)


def test_a_speeds_error_is_the_powers_error_over_the_slope_of_the_power():
    case = Campaign(FULL, days=0.3).case()
    case = attrs.evolve(
        case,
        ship=attrs.evolve(case.ship, sea_margin_percent=15),
        engine=wakescale.Engine(mcr_kw=float(FULL.power(1.2)), ncr_percent=100),
    )
    study = wakescale.compare(case, ONE, power_kw=[FULL.power(1.2) / 1.15, FULL.power(1.2)])
    result = study.result("bare")
    v = result["speed_model_m_s"]
    slope = (FULL.power(v + 1e-4) - FULL.power(v - 1e-4)) / FULL.tank.knots(2e-4)
    expected = result["delivered_power_kw_uncertainty"] / slope
    assert result["speed_kn_uncertainty"] == pytest.approx(expected, rel=0.01)
    figures = [result.details["engine"][f"{x}_speed_kn_uncertainty"] for x in ("service", "trial")]
    assert figures == pytest.approx(expected, rel=0.01)


def test_a_shared_open_water_fit_nearly_cancels_in_a_saving():
    case = Campaign(FULL).case()
    case = attrs.evolve(
        case, open_water=known.scattered_curves(FULL.tank, np.random.default_rng(0))
    )
    result = wakescale.compare(case, ONE).result("stator")
    own = attrs.evolve(
        case.configurations["stator"],
        open_water=known.scattered_curves(FULL.tank, np.random.default_rng(1)),
    )
    apart = attrs.evolve(case, configurations={**case.configurations, "stator": own})
    errors = [
        x.details["error_basis"]["open_water_error"]
        for x in (result, wakescale.compare(apart, ONE).result("stator"))
    ]
    assert 0 < errors[0] < errors[1]


@pytest.mark.parametrize("fairing", ["none", "smooth"])
@pytest.mark.parametrize("runs", [tuple(range(11)), (1, 5, 9)])
def test_uncertainty_agrees_with_compare(fairing, runs):
    case = Campaign(FINE, runs, days=0.3).case(np.random.default_rng(0), fairing=fairing)
    assert known.interval_over_plus_minus(case, "stator") == pytest.approx(1, abs=0.15)


def test_the_temperature_errs_as_if_each_test_had_another():
    tank = Tank()

    def case(resistance=15.0, propulsion=15.0):
        own = tank.configuration()
        tests = {
            key: attrs.evolve(getattr(own, key), water=wakescale.Water(temperature_c=degrees))
            for key, degrees in (("resistance", resistance), ("propulsion", propulsion))
        }
        return tank.case(bare=attrs.evolve(own, **tests))

    def power(**temperatures):
        return wakescale.compare(case(**temperatures), ONE).result()["delivered_power_kw"]

    expected = np.hypot(power(resistance=15.2) - power(), power(propulsion=15.2) - power())
    sampled = attrs.evolve(
        case(), uncertainty=wakescale.Uncertainty(temperature_c=0.2, repeat_percent=0)
    )
    study = wakescale.uncertainty(sampled, ONE, samples=20_000)
    width = np.ptp(study.result()["delivered_power_kw_interval"], axis=1)
    assert width / 3.92 == pytest.approx(expected, rel=0.04)
    assert study.details["drawn"] == {"temperature_c": "for each test"}


def test_three_rivals_are_told_how_much_the_best_is_flattered():
    v, rng = FULL.evenly(7), np.random.default_rng(0)
    rivals = {name: fitted(FULL).configuration(v, rng, device="PSS") for name in "abcde"}
    study = wakescale.compare(
        FULL.tank.case(analysis=known.SMOOTH, bare=FULL.configuration(v, rng), **rivals), ONE
    )
    # The largest of five normal errors is 1.163 standard deviations on average.
    size = 1.163 * study.details["designs"][0]["lead_uncertainty"] / np.sqrt(2)
    said = " ".join(str(study).split()).partition("tends to look better than it is: by about ")[2]
    assert float(said.split()[0]) == pytest.approx(size, abs=0.06)


def test_predict_shows_each_tests_scatter_and_repeats():
    v = np.repeat(FULL.evenly(10), 4)
    study = wakescale.predict(FULL.campaign(v, np.random.default_rng(0)), "ittc1978")
    row = study.details["scatter"][0]
    assert (row["configuration"], row["test"], row["runs"], row["speeds"]) == (
        "bare",
        "resistance",
        40,
        10,
    )
    # 30 degrees of freedom know a scatter to 13 %.
    assert (row["scatter"], row["among_repeats"]) == pytest.approx((0.3, 0.3), rel=0.3)
    assert "Scatter of the tests" in str(study)


@pytest.mark.parametrize(
    ("speeds", "counts"),
    [
        ([1.0, 1.003, 1.006, 1.009, 1.1, 1.107], [4, 2]),
        ([1.0, 1.008, 1.016, 1.024, 1.032], [1, 1, 1, 1, 1]),  # close speeds, each meant
        ([1.0, 1.013, 1.1], [1, 1, 1]),
        ([1.0, 1.004, 1.008, 1.017, 1.021, 1.025], [3, 3]),
        ([1.2, 1.206, 1.212], [3]),
        (1.002 ** np.arange(12), [3, 3, 3, 3]),  # no gap at all
    ],
)
def test_runs_are_grouped_by_the_gaps_between_speeds(speeds, counts):
    assert Groups(np.array(speeds)).counts.tolist() == counts


def test_load_varied_runs_with_errors_in_speed_give_few_false_warnings():
    found, faults = known.load_varied_campaigns(FULL, 30, 11)
    assert sum(map(bool, faults)) <= 3
    assert found.covered.mean() >= 0.88


@pytest.mark.parametrize(("beyond", "is_reached"), [(1.015, True), (0.985, True), (1.03, False)])
def test_the_resistance_curve_is_continued_by_up_to_two_percent(beyond, is_reached):
    towed = FULL.evenly(11)
    driven = np.append(towed[1:-1], towed[-1 if beyond > 1 else 0] * beyond)
    own = attrs.evolve(FULL.configuration(towed), propulsion=FULL.configuration(driven).propulsion)
    study = wakescale.compare(FULL.tank.case(bare=own), ONE)
    assert study.ok == is_reached
    result = study.result()
    assert result["delivered_power_kw"] == pytest.approx(
        FULL.power(result["speed_model_m_s"]), rel=5e-4
    )
    assert any("curve is continued" in note for note in study.notes) == is_reached


def test_a_resistance_test_alone_is_not_continued():
    towed = wakescale.ResistanceTest(
        speed_m_s=SPEEDS, resistance_n=Tank().resistance(SPEEDS), water=WATER
    )
    case = Tank().case(bare=wakescale.Configuration(resistance=towed))
    with pytest.raises(wakescale.InputError, match="outside the tested speeds"):
        wakescale.compare(case, ONE, speed_kn=Tank().knots(1.01 * SPEEDS[-1]))


# Single campaigns. tests/data/README.md says what each holds.


def test_equal_designs_on_different_days():
    (ranking,) = stored("equal-designs")["designs"]
    assert ranking["lead_uncertainty"] > 0.7  # the days alone give about 0.7


def test_the_error_of_a_lead_from_scatter_alone():
    case = wakescale.load_case(CAMPAIGNS / "real-lead.toml")
    case = attrs.evolve(case, analysis={**case.analysis, "reproducibility_percent": 0})
    (ranking,) = wakescale.compare(case, only=["ittc2021"], speed_kn=14).details["designs"]
    assert ranking["lead_uncertainty"] == pytest.approx(0.36, rel=0.35)  # the real error is 0.36


def test_fins_have_the_same_error_in_both_commands():
    fins = point(stored("fins", "uncertainty"), "fins")
    assert fins["saving_percent_uncertainty"] == pytest.approx(0.55, rel=0.2)
    assert np.ptp(fins["saving_percent_interval"]) / 3.92 == pytest.approx(
        fins["saving_percent_uncertainty"], rel=0.05
    )


def test_a_shared_gain_leaves_the_interval_as_wide_as_the_plus_minus():
    stator = point(stored("interval-against-pm", "uncertainty"))
    assert np.ptp(stator["saving_percent_interval"]) / 3.92 == pytest.approx(
        stator["saving_percent_uncertainty"], rel=0.05
    )


def test_load_varied_groups_that_are_a_little_wide():
    document = stored("british-split")
    assert point(document)["saving_percent"] == pytest.approx(2.38, abs=0.02)
    assert document["warnings"] == stored("british-false-suspect")["warnings"] == []


def test_a_run_just_beyond_the_resistance_test():
    result = find(stored("end-speed", speed=["--all-speeds"]), "stator", "ittc2021")
    assert (result["status"], len(result["points"])) == ("ok", 11)


def test_one_speed_keeps_its_power():
    stator = point(stored("one-speed"))
    assert stator["delivered_power_kw"] == pytest.approx(
        10_540, abs=stator["delivered_power_kw_standard_error"]
    )


def test_the_ends_of_a_faired_curve():
    first, *_, last = find(stored("faired-bias", speed=["--all-speeds"]), "bare", "ittc2021")[
        "points"
    ]
    assert [x["delivered_power_kw"] for x in (first, last)] == pytest.approx(
        [5952, 18_407], rel=0.002
    )


def test_a_device_on_a_baseline_with_one_speed():
    document = stored("one-speed-baseline", speed=[])
    both = find(document, "both", "ittc2021")
    assert (both["status"], len(both["points"])) == ("ok", 5)
    assert any("nearest tested speed" in note for note in document["notes"])


def test_a_device_without_a_resistance_test_says_what_drag_would_do():
    outcome = run("compare", CAMPAIGNS / "no-resistance.toml", "--method", "ittc2021")
    assert "a drag of 1 % of the model's resistance lowers the saving by 0.5" in outcome.stderr
