"""Fairing and standard errors, on constructed campaigns whose answer is known.

These are few campaigns, so that they are quick. tests/benchmarks/scatter.py runs many.
"""

from dataclasses import replace

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import BOTH, DESIGNS, ONE, Design, accuracy, exact_change
from support import DATA, find, run, run_json, write
from tank import FINE, FULL
from wakescale.plugin import RoughnessAllowance, WakeMethod

SCATTERED = DATA / "scatter" / "scattered.toml"
SMOOTH = '\n[analysis]\nfairing = "smooth"\n'


def noisy(design="full, 11 speeds", seed=0, **more):
    return DESIGNS[design].case(np.random.default_rng(seed), **more)


@pytest.mark.parametrize("design", ["full, 11 speeds", "fine, 13 speeds", "fine, reduced"])
def test_fairing_halves_the_error_and_standard_errors_cover_it(design):
    found = accuracy(DESIGNS[design], 60)
    assert found.ratio <= 0.5
    assert found.alarms < 0.1
    assert min(found.covered.values()) >= 0.9
    assert max(found.caution.values()) <= 1.6


@pytest.mark.parametrize(
    "design",
    [
        *DESIGNS.values(),
        Design(FINE, FINE.evenly(5)),
        *(Design(replace(FULL, hump=x), FULL.evenly(7)) for x in (1e-5, 1e-4)),
    ],
)
def test_exact_data_keeps_its_power_and_its_hump(design):
    assert exact_change(design) < 0.2


def test_a_device_does_not_change_its_baselines_power():
    case = noisy(fairing="smooth")
    alone = attrs.evolve(case, configurations={"bare": case.configurations["bare"]})
    ours, theirs = (wakescale.compare(x, ONE).result("bare") for x in (case, alone))
    assert ours["delivered_power_kw"] == pytest.approx(theirs["delivered_power_kw"], rel=1e-12)


def test_results_keep_the_measured_values():
    study = wakescale.compare(noisy(), BOTH)
    raw, faired = (study.result("stator", x) for x in ("none", "smooth"))
    for key in ("w_model", "eta_r", "cr"):
        assert faired[f"{key}_measured"] == pytest.approx(raw[key])
        assert faired[key] != pytest.approx(raw[key])
    assert "w_model_measured" not in raw.columns


def test_standard_errors_grow_with_the_scatter():
    def error(scatter):
        case = FULL.campaign(FULL.evenly(30), np.random.default_rng(3), scatter=scatter)
        return wakescale.compare(case, ONE).result("stator")["saving_percent_standard_error"]

    assert error(2.0) / error(1.0) == pytest.approx(2, rel=0.1)


def test_the_scattered_case_unfaired_warns_with_the_faired_value_and_the_line():
    faired = find(
        run_json("compare", write("case.toml", SCATTERED.read_text("utf-8") + SMOOTH)),
        "stator",
        "ittc2021",
    )
    savings = np.array([x["saving_percent"] for x in faired["points"]])
    errors = np.array([x["saving_percent_standard_error"] for x in faired["points"]])
    unfaired = [x["saving_percent_measured"] for x in faired["points"]]
    assert np.ptp(savings) < np.ptp(unfaired) / 2
    assert (np.abs(savings - 1.92) < 2 * errors).all()  # 1.92 is the case's without scatter
    assert faired["warnings"] == []

    (warning,) = run_json("compare", SCATTERED, "--method", "ittc2021")["warnings"]
    assert f"{savings[5]:.2f} +/- {errors[5]:.2f} % under ittc2021" in warning
    assert warning.endswith('[analysis]:\n    fairing = "smooth"')
    assert " ± " in run("compare", SCATTERED).stdout


def test_methods_that_differ_by_less_than_the_scatter_are_said_to():
    def notes(*factors):
        entries = {
            f"F{x}": wakescale.Entry(wake="ittc2021", parameters={"factor_axial": x})
            for x in factors
        }
        study = wakescale.compare(noisy(fairing="smooth"), wakescale.Methods(entries=entries))
        return [x for x in study.notes if "less than its standard error" in x]

    assert (len(notes(0.3, 0.32)), len(notes(0.0, 1.0))) == (1, 0)


def test_under_five_speeds_a_baseline_is_not_faired_but_a_devices_difference_is():
    study = wakescale.compare(FULL.campaign(FULL.evenly(4), np.random.default_rng(0)), BOTH)
    raw, faired = (study.result("bare", x)["delivered_power_kw"] for x in ("none", "smooth"))
    assert faired == pytest.approx(raw)
    assert any("fairing needs 5 speeds" in x for x in study.notes)

    def savings(random):
        study = wakescale.compare(FULL.campaign(FULL.evenly(4), random), BOTH)
        return np.array([study.result("stator", x)["saving_percent"] for x in ("none", "smooth")])

    errors = np.array([savings(np.random.default_rng(seed)) for seed in range(12)]) - savings(None)
    raw, faired = np.sqrt(np.mean(errors**2, axis=(0, 2)))
    assert faired < raw


def test_two_speeds_show_no_scatter_and_get_the_usual_one():
    """The unfaired saving at one speed has an error of 0.87 points, by `accuracy`."""
    study = wakescale.compare(FULL.campaign(FULL.evenly(2), np.random.default_rng(0)), ONE)
    result = study.result("stator")
    assert [x["saving_percent_standard_error"] for x in result.points] == [None] * 2
    assert result["saving_percent_uncertainty"] == pytest.approx(0.87, rel=0.1)


def test_repeats_at_one_speed_give_a_standard_error():
    """Against the spread of the saving over campaigns; 60 of them know it to a tenth."""
    rng = np.random.default_rng(0)
    studies = [wakescale.compare(FULL.campaign(np.full(6, 1.2), rng), ONE) for _ in range(60)]
    savings, errors = (
        np.concatenate([x.result("stator")[key] for x in studies])
        for key in ("saving_percent", "saving_percent_standard_error")
    )
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(savings.std(), rel=0.3)


@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_other_speeds_and_powers_carry_standard_errors(fairing):
    case = noisy(fairing=fairing)
    tested = wakescale.compare(case, ONE).result("stator")
    for asked in (
        {"speed_kn": tested["speed_kn"][4]},
        {"power_kw": tested["delivered_power_kw"][4]},
    ):
        result = wakescale.compare(case, ONE, **asked).result("stator")
        for key in ("saving_percent", "saving_percent_standard_error"):
            assert result[key] == pytest.approx(tested[key][4], rel=0.01)


def test_a_method_that_cannot_take_samples_keeps_its_result():
    looped = WakeMethod(
        name="looped", source="", compute=lambda x: np.array([0.9 * float(w) for w in x.w_device])
    )
    study = wakescale.compare(noisy(fairing="smooth"), only=["looped"], plugins=[looped])
    assert study.ok
    assert np.isnan(study.result("stator")["saving_percent_standard_error"]).all()
    assert any("looped has no standard errors" in x for x in study.notes)


def test_load_varied_runs_give_the_clean_cases_saving():
    document = run_json("compare", DATA / "scatter" / "load-varied.toml")
    clean = run_json("compare", DATA / "scatter" / "load-varied-clean.toml")
    for case in (document, clean):
        savings = [x["saving_percent"] for x in find(case, "stator", "ittc2021")["points"]]
        assert savings == pytest.approx([2.28] * 3, abs=0.15)
    assert (document["warnings"], document["suspect_runs"]) == ([], [])


def test_a_second_comparison_of_one_case_equals_a_first():
    case = attrs.evolve(noisy(), analysis={"propeller_scaling": "none"})
    settings = ({}, {"fairing": "smooth"}, {"identity": "torque"}, {"roughness": "none"}, {})
    methods = [wakescale.Methods(defaults=x) for x in settings]
    in_turn = [wakescale.compare(case, x).to_json() for x in methods]
    assert in_turn == [wakescale.compare(attrs.evolve(case), x).to_json() for x in methods]
    assert len(set(in_turn)) == 4


def test_an_outside_stage_runs_afresh_for_each_comparison():
    current = []
    stage = RoughnessAllowance(name="changing", source="", compute=lambda x: current[-1])
    case = attrs.evolve(noisy(), analysis={"propeller_scaling": "none", "roughness": "changing"})
    for allowance in (1e-4, 3e-4):
        current.append(allowance)
        result = wakescale.compare(case, ONE, plugins=[stage]).result("bare")
        assert result["roughness_allowance"] == pytest.approx(allowance)


@pytest.mark.parametrize("speeds", [5, 7, 12])
def test_smooth_tables_with_a_hump_keep_it_and_give_no_warning(speeds):
    design = Design(FINE, FINE.evenly(speeds), reduced=True)
    assert exact_change(design) < 0.2
    assert wakescale.compare(design.case(), BOTH).warnings == ()
