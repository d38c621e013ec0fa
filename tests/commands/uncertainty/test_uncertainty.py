"""From 40,000 samples a 2.5 % point has a standard error of 0.013 sigma; tolerances are four."""

import attrs
import numpy as np
import pytest
from scipy.stats import norm

import wakescale
from support import edited, find, run, run_json, with_keys
from tank import Tank
from wakescale import Uncertainty
from wakescale.plugin import WakeMethod

SAMPLES, TOLERANCE = 40_000, 0.053
TANK, V = Tank(), np.array([1.2])
FITTED = TANK.but(w=0.48)


def sampled(method="ittc2021", plugins=(), **spec):
    case = attrs.evolve(
        TANK.case(V, stator=FITTED.configuration(V, device="PSS")),
        uncertainty=Uncertainty(**{"repeat_percent": 0} | spec),
    )
    return wakescale.uncertainty(case, samples=SAMPLES, only=[method], plugins=plugins)


def percent(result, key):
    return 100 * (result[f"{key}_interval"][0] / result[key][0] - 1)


def test_torque_alone_moves_the_power_and_not_the_saving():
    result = sampled(torque_percent=1).result("stator")
    assert percent(result, "delivered_power_kw") == pytest.approx([-1.96, 1.96], abs=TOLERANCE)
    assert percent(result, "rpm") == pytest.approx([0, 0], abs=1e-9)
    assert result["saving_percent_interval"][0] == pytest.approx(
        [result["saving_percent"][0]] * 2, abs=1e-9
    )
    assert result.details["variance_shares"]["saving_percent"] == ()


def test_an_allowance_against_the_closed_form():
    result = sampled(correlation_allowance=5e-5).result("bare")
    ends = TANK.ship(V, ct=TANK.ct_ship(V) + np.array([-1.96, 1.96]) * 5e-5)[1]
    assert result["delivered_power_kw_interval"][0] == pytest.approx(
        ends, abs=TOLERANCE * np.ptp(ends) / 3.92
    )


def test_independent_errors_do_not_cancel_in_the_saving():
    keys = [
        "uncertainty = {eta_r = 0.003, repeat_percent = 0}",
        "analysis.reproducibility_percent = 0",
    ]
    path = with_keys("kvlcc2-psd", keys)
    (point,) = find(run_json("uncertainty", path, "--samples", SAMPLES), "duct", "ittc1978")[
        "points"
    ]
    sigma = np.sqrt(2) * 0.003 * (100 - point["saving_percent"])
    expected = point["saving_percent"] + np.array([-1.96, 1.96]) * sigma
    assert point["saving_percent_interval"] == pytest.approx(expected, abs=TOLERANCE * sigma)


def test_a_parameter_is_drawn_uniformly():
    result = sampled(parameters={"factor_axial": {"PSS": [0, 0.4]}}).result("stator")
    wakes = TANK.ship_wake(V) + 0.06 * (1 - np.array([0.01, 0.39]) * (1 - TANK.ratio(V)))
    ends = FITTED.ship(V, wakes)[1]
    assert result["delivered_power_kw_interval"][0] == pytest.approx(ends, abs=0.004 * np.ptp(ends))


def test_inputs_are_ranked_by_their_share_of_the_variance():
    slope = np.diff(TANK.ship(V, ct=TANK.ct_ship(V) + np.array([-1e-6, 1e-6]))[1]) / 2e-6
    allowance = 0.02 * TANK.ship(V)[1] / slope  # moves the power by 2 %
    shares = (
        sampled(torque_percent=1, correlation_allowance=allowance[0])
        .result("bare")
        .details["variance_shares"]
    )
    assert [x["input"] for x in shares["delivered_power_kw"]] == [
        "correlation_allowance",
        "torque_percent",
    ]
    assert shares["delivered_power_kw"][0]["share_percent"] == pytest.approx(80, abs=3)


def test_methods_share_their_errors_and_a_third_partys_runs_too():
    twin = WakeMethod(
        name="twin",
        source="",
        compute=lambda x: x.t_device + 0.04 + (x.w_device - x.t_device - 0.04) * x.friction_ratio,
    )
    study = wakescale.uncertainty(wakescale.load_example("tanker"), samples=500, plugins=[twin])
    ours, theirs = (
        study.result("stator", x)["saving_percent_interval"] for x in ("ittc1978", "twin")
    )
    assert ours == pytest.approx(theirs, abs=1e-9)
    assert np.ptp(ours, axis=1).min() > 0.5


def test_a_method_that_cannot_take_samples_fails_alone():
    looped = WakeMethod(
        name="looped", source="", compute=lambda x: np.array([float(w) for w in x.w_device])
    )
    study = wakescale.uncertainty(wakescale.load_example("tanker"), samples=50, plugins=[looped])
    assert [study.result("duct", x).status for x in ("looped", "ittc1978")] == ["failed", "ok"]


def test_samples_that_leave_the_table_are_counted():
    thrust = TANK.readings(V)
    j = V[0] * (1 - TANK.w) / (thrust[0][0] * TANK.diameter / TANK.scale)
    points = np.linspace(j - 0.01, 0.85, 9)
    curves = wakescale.OpenWater(j=points, kt=TANK.kt(points), kq=TANK.kq(points))
    case = attrs.evolve(TANK.case(V), open_water=curves, uncertainty=Uncertainty(thrust_percent=2))
    study = wakescale.uncertainty(case, samples=SAMPLES, only=["ittc1978"])
    share = norm.sf((TANK.kt(points[0]) / TANK.kt(j) - 1) / 0.02)
    assert study.result()["samples_outside"][0] == pytest.approx(
        share * SAMPLES, abs=4 * np.sqrt(share * SAMPLES)
    )
    assert "outside the open-water table" in study.warnings[0]


def test_a_seed_repeats_and_the_defaults_are_called_illustrative():
    first, again, other = (
        run("uncertainty", "--example", "kcs-pss", "--samples", 500, "--seed", x) for x in (1, 1, 2)
    )
    assert first.stdout == again.stdout != other.stdout.replace("seed 2", "seed 1")
    assert "illustrative" in first.stdout
    assert "Spread between methods: 0.46 percentage points of saving" in first.stdout


def test_a_long_run_shows_progress():
    assert (
        "60,000 of 60,000 samples"
        in run("uncertainty", "--example", "kcs", "--samples", 60_000).stderr
    )


@pytest.mark.parametrize(
    "given",
    [
        "factor_axal = [0, 1]",
        "factor_axial.PSS = [0, 2]",
        "factor_axial = [0.5, 0.1]",
        "factor_axial = 0.3",
    ],
)
def test_a_bad_range_is_refused(given):
    outcome = run("uncertainty", edited("kcs-pss", more=f"[uncertainty.parameters]\n{given}"))
    assert (outcome.exit_code, "uncertainty.parameters.factor_ax" in outcome.stderr) == (2, True)
