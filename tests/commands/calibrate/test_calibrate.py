from pathlib import Path

import numpy as np
import pytest

import wakescale
from support import DATA, ROOT, find, run, run_json, write
from tank import SPEEDS, Tank, csv, table
from wakescale.plugin import Parameter, WakeMethod

JBC = DATA / "jbc-records.csv"
FIT = ("--method", "ittc2021", "--parameter", "factor_axial")
INCREMENTS = np.array([0.03, 0.05, 0.08, 0.11, 0.06, 0.09])


def records(factors, noise=0.0, offset=0.0, increments=INCREMENTS):
    """With w_O = 0.4, t = 0.2 and r = 0.5, the bare ship's wake is 0.32."""
    lines = ["ship,device,w_bare,t_bare,w_device,t_device,friction_ratio,w_ship,w_ship_bare"]
    for device, factor in factors.items():
        wakes = 0.32 + offset + increments * (1 - 0.5 * factor) + noise
        lines += [
            f"ship {i},{device},0.4,0.2,{0.4 + dw},0.2,0.5,{w},{0.32 + offset}"
            for i, (dw, w) in enumerate(zip(increments, wakes, strict=True))
        ]
    return write("records.csv", "\n".join(lines))


def test_known_factors_come_back_for_each_device():
    fits = run_json("calibrate", records({"PSS": 0.22, "PSD": 0.61, "fins": 0.5}), *FIT)["fits"]
    assert {x["device"]: x["value"] for x in fits} == pytest.approx(
        {"PSS": 0.22, "PSD": 0.61, "fins": 0.5}
    )
    assert fits[0]["leave_one_out_error"] == pytest.approx(0, abs=1e-9)
    assert fits[0]["published_error"] == pytest.approx(0.5 * 0.08 * np.sqrt(np.mean(INCREMENTS**2)))
    assert fits[2]["published_error"] is None


def test_noisy_data_gives_the_linear_regressions_answer():
    noise, slope = np.random.default_rng(1).normal(0, 0.003, 6), -0.5 * INCREMENTS
    (fit,) = run_json("calibrate", records({"PSS": 0.4}, noise), *FIT)["fits"]
    shift = slope @ noise / (slope @ slope)
    residuals = slope * shift - noise
    assert fit["value"] == fit["unbounded"] == pytest.approx(0.4 + shift)
    assert fit["standard_error"] == pytest.approx(
        np.sqrt(residuals @ residuals / 5 / (slope @ slope))
    )
    assert abs(fit["value"] - 0.4) < 2 * fit["standard_error"]
    assert [x["residual"] for x in fit["ships"]] == pytest.approx(residuals, abs=1e-9)
    held_out = residuals / (1 - slope**2 / (slope @ slope))
    assert fit["leave_one_out_error"] == pytest.approx(np.sqrt(np.mean(held_out**2)))


def test_the_jbc_records_give_zero():
    """As the 30th ITTC found. The records are reconstructed from its Table 3."""
    document = run_json("calibrate", JBC, *FIT)
    (fit,) = document["fits"]
    assert (fit["value"], fit["at_bound"]) == (0, True)
    assert fit["unbounded"] == pytest.approx(-0.195, abs=0.0005)
    assert fit["standard_error"] == pytest.approx(0.21, abs=0.005)
    assert "sits on a bound" in document["warnings"][0]


def test_the_increment_is_free_of_the_bare_hulls_error():
    path = records({"PSS": 0.4}, offset=-0.01)
    assert run_json("calibrate", path, *FIT, "--target", "increment")["fits"][0][
        "value"
    ] == pytest.approx(0.4)
    assert run_json("calibrate", path, *FIT)["fits"][0]["value"] > 0.6
    assert run("calibrate", JBC, *FIT, "--target", "increment").exit_code == 2


def test_one_record_has_no_standard_error():
    (fit,) = run_json("calibrate", records({"PSS": 0.4}, increments=INCREMENTS[:1]), *FIT)["fits"]
    assert (fit["value"], fit["standard_error"], fit["leave_one_out_error"]) == (
        pytest.approx(0.4),
        None,
        None,
    )


def test_data_that_cannot_identify_the_factor():
    path = records({"PSS": 0.4}, increments=np.array([0, 1e-4]))
    document = run_json("calibrate", path, *FIT)
    assert document["fits"][0]["value"] is None
    assert "cannot identify" in document["warnings"][0]
    assert run("calibrate", path, *FIT, "--save", "ours").exit_code == 2
    assert not Path("methods.toml").exists()


@pytest.mark.parametrize(
    "bounds", [{"low": 0.1, "high": 5}, {}, {"type": int, "low": 1, "high": 9}]
)
def test_a_third_partys_nonlinear_parameter(bounds):
    def compute(x, power):
        return 0.32 + (x.w_device - x.w_bare) * (1 - x.friction_ratio**power)

    method = WakeMethod(
        name="ours",
        source="",
        compute=compute,
        parameters=[Parameter("power", default=1, **bounds)],
    )
    study = wakescale.calibrate([records({"PSS": 0.25})], "ours", "power", plugins=[method])
    assert study.details["fits"][0]["value"] == pytest.approx(3)


@pytest.mark.parametrize("target", ["wake", "increment"])
@pytest.mark.parametrize("correlation", ["cfd", "factors", "additions"])
def test_cases_with_full_scale_data(correlation, target):
    bare = Tank(stern="twin-skeg", diameter=7.0)
    fitted, v = bare.but(w=0.48), np.array([1.05, 1.25])
    analysis = {
        "factors": "power_correction = 0.97\nrate_correction = 1.01",
        "additions": "wake_correction = 0.01",
    }
    text = bare.toml(analysis=analysis.get(correlation, "")) + fitted.tests(
        "stator", 'device = "PSS"'
    )
    rise = 0.06 * (1 - 0.35 * (1 - bare.ratio(v)))
    for name, tank, wake in (
        ("bare", bare, bare.ship_wake(v)),
        ("stator", fitted, bare.ship_wake(v) + rise),
    ):
        rpm, power = tank.ship(v, wake - 0.01 * (correlation == "additions"))
        if correlation == "factors":
            rpm, power = 1.01 * rpm, 0.97 * power
        data = csv("ship_speed [kn], delivered_power [kW], rate [rpm]", tank.knots(v), power, rpm)
        if correlation == "cfd":
            data = csv("ship_speed [kn], wake", tank.knots(v), wake)
        text += table(f"configurations.{name}.full_scale", data, "")
    (fit,) = run_json("calibrate", write("case.toml", text), *FIT, "--target", target)["fits"]
    assert fit["value"] == pytest.approx(0.35)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_saved_entry_keeps_the_comments_and_runs(line_end):
    before = (ROOT / "methods.toml").read_text().replace("\n", line_end).encode()
    path = write("methods.toml", before)
    command = ("calibrate", records({"PSS": 0.22}), *FIT, "--save", "our fit")
    assert run(*command).exit_code == 0
    assert path.read_bytes().startswith(before)
    assert b"records.csv" in path.read_bytes()
    result = find(run_json("compare", "--example", "tanker"), "stator", "our fit")
    assert result["settings"]["parameters"] == {"factor_axial": pytest.approx(0.22)}
    saved = path.read_bytes()
    assert (run(*command).exit_code, path.read_bytes()) == (2, saved)


@pytest.mark.parametrize(
    "before", [None, "format = 1\n[defaults]\nrudder_wake = 0.04\n", "methods = {}"]
)
def test_saving_does_not_hide_the_installed_methods(before):
    if before:
        write("methods.toml", before)
    assert (
        run(
            "calibrate", write("records.csv", JBC.read_text("utf-8")), *FIT, "--save", "ours"
        ).exit_code
        == 0
    )
    assert len(run_json("compare", "--example", "kcs")["results"]) == 7


def test_a_case_without_full_scale_data_is_refused():
    outcome = run("calibrate", write("case.toml", Tank().toml()), *FIT)
    assert (outcome.exit_code, "full_scale" in outcome.stderr) == (2, True)


def test_a_trial_outside_the_model_tests_is_refused():
    tank = Tank()
    data = csv("ship_speed [kn], wake", tank.knots(1.1 * SPEEDS[-1]), 0.3)
    text = (
        tank.toml()
        + tank.tests("stator", 'device = "PSS"')
        + table("configurations.stator.full_scale", data, "")
    )
    assert run("calibrate", write("case.toml", text), *FIT).exit_code == 2
