"""Reproducibility between test days, retests, and what a ± is said to include."""

from pathlib import Path

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import ONE
from support import DATA, find, run_json, write
from tank import FULL
from untidy import Campaign, on_a_day
from wakescale.output.error_statement import error_statement

CAMPAIGNS = DATA / "campaigns"


def changed(case, **configurations):
    given = {
        name: attrs.evolve(case.configurations[name], **x) for name, x in configurations.items()
    }
    return attrs.evolve(case, configurations={**case.configurations, **given})


def saving(case, key=""):
    return wakescale.compare(case, ONE).result("stator")[f"saving_percent{key}"]


@pytest.mark.parametrize("form_factor", [0.2, "prohaska"])
def test_the_effect_of_the_days_is_that_of_gains_written_into_the_readings(form_factor):
    case = Campaign(FULL, days=0.3).case()
    case = attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor=form_factor))
    moves = []
    for name, own in case.configurations.items():
        for gains in 1 + 0.003 * np.eye(3):
            tests = {**case.configurations, name: on_a_day(own, *gains)}
            moves.append(saving(attrs.evolve(case, configurations=tests)) - saving(case))
    assert saving(case, "_uncertainty") == pytest.approx(np.linalg.norm(moves, axis=0), rel=0.02)


def test_a_reduced_test_has_the_reproducibility_of_the_runs_behind_it():
    ours, theirs = (
        saving(Campaign(FULL, days=0.3, is_reduced=x).case(), "_uncertainty") for x in (True, False)
    )
    assert ours == pytest.approx(theirs, rel=0.01)


def test_scatter_and_days_add_in_squares_and_one_day_cancels():
    case = Campaign(FULL, days=0.3).case(np.random.default_rng(0))
    days, scatter = (
        saving(Campaign(FULL, days=0.3).case(), "_uncertainty"),
        saving(case, "_standard_error"),
    )
    assert saving(case, "_uncertainty") == pytest.approx(np.hypot(scatter, days), rel=0.02)
    together = changed(case, bare={"test_day": "Monday"}, stator={"test_day": " Monday"})
    assert saving(together, "_uncertainty") == pytest.approx(scatter, rel=0.01)


def test_uncertainty_samples_the_days():
    case = attrs.evolve(Campaign(FULL, days=0.3).case(), uncertainty=wakescale.Uncertainty())
    study = wakescale.uncertainty(case, ONE)
    width = np.ptp(study.result("stator")["saving_percent_interval"], axis=1)
    assert width / 3.92 == pytest.approx(saving(case, "_uncertainty"), rel=0.04)
    assert study.details["drawn"] == {"reproducibility_percent": "for each test day"}


def test_the_illustrative_values_include_the_days():
    study = wakescale.uncertainty(Campaign(FULL, is_declared=False).case(), ONE, samples=200)
    assert study.details["uncertainty"]["reproducibility_percent"] == 0.3


def test_a_table_without_the_scatter_does_not_give_a_narrow_interval():
    document = run_json(
        "uncertainty", CAMPAIGNS / "four-speeds.toml", "--speed", 14, "--method", "ittc2021"
    )
    (point,) = find(document, "stator", "ittc2021")["points"]
    # Four speeds bring the scatter's 0.87 points to about 0.45, and the days add 0.7.
    assert np.ptp(point["saving_percent_interval"]) / 3.92 == pytest.approx(
        np.hypot(0.45, 0.7), rel=0.1
    )


@pytest.mark.parametrize(
    ("campaign", "seed", "words"),
    [
        (
            Campaign(FULL, is_declared=False),
            0,
            "runs and an assumed 0.3 % between test days; the days dominate",
        ),
        (Campaign(FULL, days=0.1), 0, "the scatter of the runs and 0.1 % between test days. It"),
        (Campaign(FULL), 0, "from the scatter of the runs. It leaves out the far larger error"),
        (Campaign(FULL, (0, 1), 2), 0, "assumed for tests that are too short"),
        (Campaign(FULL, days=0.3), None, "It leaves out the scatter of tables that show none"),
        (Campaign(FULL), None, "No ± is given"),
    ],
)
def test_the_statement_of_what_is_included(campaign, seed, words):
    rng = None if seed is None else np.random.default_rng(seed)
    statement = error_statement(
        wakescale.compare(campaign.case(rng, fairing="smooth"), ONE).results
    )
    assert words in statement
    assert statement.count(". ") == 1  # two sentences


def retest(*changes):
    text = (
        (CAMPAIGNS / "retest.toml")
        .read_text("utf-8")
        .replace('baseline = "bare"', 'retest_of = "bare"')
    )
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        text = text.replace(old, new)
    return write("case.toml", text)


def test_a_retest_shows_the_difference_between_days_and_no_saving():
    document = run_json("compare", retest(), "--speed", 14, "--method", "ittc2021")
    (found,), (warning,) = document["retests"], document["warnings"]
    assert (found["configuration"], found["of"]) == ("retest", "bare")
    assert abs(found["difference_percent"] + 0.8) < 2 * found["standard_error_percent"]
    assert 'give it baseline = "retest"' in warning
    own = find(document, "retest", "ittc2021")
    assert (own["baseline"], own["points"][0]["saving_percent"]) == (None, None)


def test_the_advice_gives_the_true_saving_and_ends_the_warning():
    path = retest('device = "PSS"', 'device = "PSS"\nbaseline = "retest"\ntest_day = 2026-03-02')
    document = run_json("compare", path, "--speed", 14, "--method", "ittc2021")
    (point,) = find(document, "stator", "ittc2021")["points"]
    assert abs(point["saving_percent"] - 2.38) < 2 * point["saving_percent_uncertainty"]
    assert document["warnings"] == []


def test_the_advice_names_a_device_of_the_retests_day():
    day = "\ntest_day = 2026-03-02"
    path = retest('device = "PSS"', f'device = "PSS"{day}', '_of = "bare"', f'_of = "bare"{day}')
    (warning,) = run_json("compare", path, "--speed", 14, "--method", "ittc2021")["warnings"]
    assert 'Give baseline = "retest" to "stator"' in warning


def test_the_report_gives_the_power_of_a_baseline_that_is_a_retest():
    path = retest('device = "PSS"', 'device = "PSS"\nbaseline = "retest"')
    options = {"only": ["ittc2021"], "primary": "ittc2021", "speed_kn": 14}
    study = wakescale.report(wakescale.load_case(path), "report.html", **options)
    power = study.result("retest")["delivered_power_kw"][0]
    text = Path("report.html").read_text("utf-8").replace("\u00a0", " ")
    assert f"repeats the tests of bare and takes {power:,.0f} kW" in text


def test_the_retest_of_a_device_has_its_saving_and_is_compared_with_the_device():
    case = Campaign(FULL).case()
    again = attrs.evolve(on_a_day(case.configurations["stator"], 1, 1, 1.01), retest_of="stator")
    study = wakescale.compare(
        attrs.evolve(case, configurations={**case.configurations, "again": again}), ONE
    )
    assert study.result("again").baseline == "bare"
    assert study.details["retests"][0]["difference_percent"] == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('retest_of = "bare"', 'retest_of = "bar"', 'Did you mean "bare"'),
        ('retest_of = "bare"', 'retest_of = "bare"\ndevice = "PSD"', "the same device"),
        ("[configurations.bare]", '[configurations.bare]\nretest_of = "retest"', "form a circle"),
    ],
)
def test_a_wrong_retest_is_refused(old, new, words):
    with pytest.raises(wakescale.InputError, match=words):
        wakescale.load_case(retest(old, new))
