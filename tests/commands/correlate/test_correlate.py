"""Fleets computed forwards: the method must come first, and its factors must come back."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import tomli
from scipy import stats

import fleets
import wakescale
from fleets import ITTC_1978, ITTC_2021, ON_TRIAL, archive, fleet
from support import EXAMPLES, NASTY, ROOT, manual, run, run_json, write
from tank import csv, table
from wakescale.commands.correlate import statistics
from wakescale.plugin import WakeMethod, WakeOutput, scale_wake

ONE = ("--method", "ittc2021")
TWO = (*ONE, "--method", "ittc1978")


def verdicts(document):
    return {x["method"]: x["verdict"] for x in document["comparisons"]}


@pytest.mark.parametrize(
    ("method", "axial"),
    [("ittc2021", ITTC_2021), ("ittc1978", ITTC_1978), ("ittc1999-b", {"PSS": 0, "PSD": 0})],
)
def test_the_true_method_comes_first_with_its_factors(method, axial):
    document = run_json("correlate", archive(fleet(6, axial, cp=0.96, cn=1.02)))
    best, *others = document["correlations"]
    assert (best["method"], best["ships"]) == (method, 6)
    assert (best["power_correction"], best["rate_correction"]) == pytest.approx((0.96, 1.02))
    for key in ("power_scatter_percent", "rate_scatter_percent", "leave_one_out_percent"):
        assert best[key] == pytest.approx(0, abs=1e-6)
    assert {verdicts(document)[x["method"]] for x in others} == {"worse"}
    assert document["warnings"] == []


@pytest.mark.parametrize("identity", ["thrust", "torque"])
@pytest.mark.parametrize("stern", ["single-screw", "twin-skeg"])
def test_the_other_form_comes_back(identity, stern):
    """With eta_R = 1 the two identities describe the same ship."""
    changes = {"stern": stern} | ({"eta_r": 1.0} if identity == "torque" else {})
    ships = [x.but(bare=x.bare.but(**changes)) for x in fleet(3, dcf=-1.2e-4, dw=0.02)]
    folder = archive(ships, analysis=f'identity = "{identity}"')
    (row,) = run_json("correlate", folder, *ONE)["correlations"]
    assert (row["friction_correction"], row["wake_correction"]) == pytest.approx((-1.2e-4, 0.02))


@pytest.mark.parametrize("identity", ["thrust", "torque"])
def test_either_form_gives_the_trial_again(identity):
    (ship,) = fleet(1, devices=["PSS"], cp=1.03, cn=0.99)
    knots, power, rpm = trial = ship.trial(ON_TRIAL[:1])
    path = write("a.toml", ship.toml(trial, analysis=f'identity = "{identity}"'))
    (row,) = run_json("correlate", path, *ONE)["correlations"]
    for form in (("power", "rate"), ("friction", "wake")):
        settings = {f"{x}_correction": row[f"{x}_correction"] for x in form}
        methods = wakescale.Methods(
            entries={"x": wakescale.Entry(wake="ittc2021", settings=settings)}
        )
        found = wakescale.compare(wakescale.load_case(path), methods, speed_kn=knots).result(
            "fitted"
        )
        assert [*found["delivered_power_kw"], *found["rpm"]] == pytest.approx([*power, *rpm])


def test_each_ship_counts_once_however_many_points_it_has():
    cp, cn = np.array([0.95, 1.0, 1.02, 1.05]), np.array([1.0, 1.01, 1.03, 1.02])
    for i, ship in enumerate(fleet(4)):
        ship = ship.but(cp=cp[i], cn=cn[i])
        write(f"fleet/{i}.toml", ship.toml(ship.trial(np.linspace(1.05, 1.25, 1 + 2 * i))))
    (row,) = run_json("correlate", "fleet", *ONE)["correlations"]
    left_out = [np.delete(cp, i).mean() / cp[i] - 1 for i in range(4)]
    expected = {
        "power_correction": 1.005,
        "rate_correction": 1.015,
        "power_scatter_percent": 100 * cp.std(ddof=1) / 1.005,
        "rate_scatter_percent": 100 * cn.std(ddof=1) / 1.015,
        "leave_one_out_percent": 100 * np.sqrt(np.mean(np.square(left_out))),
    }
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    residuals = [x["power_residual_percent"] for x in row["residuals"]]
    assert residuals == pytest.approx(100 * (1.005 / cp - 1))
    by_device = {x["device"]: x["power_correction"] for x in row["devices"]}
    assert by_device == pytest.approx({"none": 1.0, "PSS": 1.0, "PSD": 1.02})


def test_a_ship_on_trial_with_and_without_its_device_is_one_ship():
    (ship,) = fleet(1, devices=["PSS"], cp=1.02)
    bare = csv(fleets.HEADINGS, *ship.but(rise=0.0, cp=0.98).trial())
    path = write("a.toml", ship.toml() + table("configurations.bare.full_scale", bare, ""))
    (row,) = run_json("correlate", path, *ONE)["correlations"]
    assert (row["ships"], row["power_correction"]) == (1, pytest.approx(1.0))
    (row,) = run_json("correlate", path, *ONE, "--device", "none")["correlations"]
    assert row["power_correction"] == pytest.approx(0.98)
    outcome = run("correlate", path, "--device", "PSD")
    assert (outcome.exit_code, "none, PSS" in outcome.stderr) == (2, True)


@pytest.mark.parametrize("seed", range(3))
def test_with_scatter(seed):
    """The limits are three standard errors of a mean over 24 ships."""
    folder = archive(fleet(24, scatter=0.004, seed=seed, cp=0.97, cn=1.01))
    document = run_json("correlate", folder)
    best = document["correlations"][0]
    assert (best["method"], verdicts(document)["ittc1978"]) == ("ittc2021", "worse")
    assert best["power_correction"] == pytest.approx(0.97, abs=3 * 0.005 / 24**0.5)
    assert best["rate_correction"] == pytest.approx(1.01, abs=3 * 0.0015 / 24**0.5)
    assert document["warnings"] == []


def test_a_small_scattered_fleet_decides_nothing():
    folder = archive(fleet(4, scatter=0.03))
    assert verdicts(run_json("correlate", folder, *TWO)).popitem()[1] == "undecided"
    assert "The fleet is too small to tell" in run("correlate", folder, *TWO).stdout
    assert "too small" in run("correlate", folder, *TWO, "--format", "csv").stderr


def test_bare_hulls_cannot_tell_wake_methods_apart():
    document = run_json("correlate", archive(fleet(4, devices=[None], scatter=0.01)))
    assert {x["rank"] for x in document["correlations"]} == {1}
    assert set(verdicts(document).values()) == {"same"}


def test_one_ship_gives_factors_and_no_ranking():
    folder = archive(fleet(1, devices=["PSS"], cp=0.95))
    rows = {x["method"]: x for x in run_json("correlate", folder)["correlations"]}
    assert rows["ittc2021"]["power_correction"] == pytest.approx(0.95)
    keys = ("rank", "power_scatter_percent", "leave_one_out_percent")
    assert {x[key] for x in rows.values() for key in keys} == {None}
    assert "no ranking" in run("correlate", folder).stdout
    assert run("correlate", folder, "--save", "ours").exit_code == 2
    assert run("correlate", folder, *ONE, "--save", "ours").exit_code == 0


def test_entries_are_ranked_on_the_same_ships():
    folder = archive(fleet(7, devices=["PSS", "PSD", "PSS", "PSD", None, "PSD", "WED"]))
    document = run_json("correlate", folder)
    ranked = {x["method"]: [y["ship"] for y in x["residuals"]] for x in document["correlations"]}
    six = [f"ship {i}" for i in range(1, 7)]
    assert ranked == dict.fromkeys(["ittc2021", "ittc1978", "ittc1999-b", "ittc2021-dtc"], six)
    missed = {x["method"]: [y["ship"] for y in x["not_covered"]] for x in document["coverage"]}
    assert (missed["ittc1978"], missed["ittc2021"]) == ([], ["ship 7"])
    assert missed["ittc2021-jbc"] == ["ship 2", "ship 4", "ship 6", "ship 7"]
    assert "ship 7, by ittc2021" in run("correlate", folder).stdout
    named = run_json("correlate", folder, "--method", "ittc1978", "--method", "ittc2021-jbc")
    assert [x["ships"] for x in named["correlations"]] == [3, 3]


@pytest.mark.parametrize("place", ["case", "defaults", "entry"])
def test_a_correlation_that_is_set_is_not_counted_twice(place):
    lines = "power_correction = 0.9\nrate_correction = 1.05\n"
    lines += "friction_correction = 1e-4\nwake_correction = 0.03\n"
    own = {x: lines * (x == place) for x in ("case", "defaults", "entry")}
    folder = archive(fleet(3, cp=0.97, cn=1.01), analysis=own["case"])
    write(
        "methods.toml",
        f'[defaults]\n{own["defaults"]}[methods.a]\nwake = "ittc2021"\n{own["entry"]}',
    )
    (row,) = run_json("correlate", folder, "--save", "ours")["correlations"]
    assert (row["power_correction"], row["rate_correction"]) == pytest.approx((0.97, 1.01))
    knots, power, rpm = fleet(3, cp=0.97, cn=1.01)[1].trial()
    case = wakescale.load_case(folder / "002.toml")
    saved = wakescale.predict(case, "ours", speed_kn=knots).result("fitted")
    assert [*saved["delivered_power_kw"], *saved["rpm"]] == pytest.approx([*power, *rpm])


def test_the_saved_entry_reproduces_the_fleets_mean_trial_power():
    ships = fleet(6, scatter=0.01, cp=0.95, cn=1.02)
    folder = archive(ships)
    before = (ROOT / "methods.toml").read_bytes()
    path = write(folder / "methods.toml", before)
    best = run_json("correlate", folder, "--save", "ours")["correlations"][0]
    ratios = []
    for i, ship in enumerate(ships, 1):
        knots, power, rpm = ship.trial()
        study = wakescale.predict(
            wakescale.load_case(folder / f"{i:03}.toml"), "ours", speed_kn=knots
        )
        found = study.result("fitted" if ship.device else "bare")
        ratios.append([np.mean(power / found["delivered_power_kw"]), np.mean(rpm / found["rpm"])])
    assert np.mean(ratios, axis=0) == pytest.approx([1, 1], abs=1e-12)
    saved = path.read_bytes()
    record = tomli.loads(saved.decode())["methods"]["ours"]["calibration"]
    assert saved.startswith(before)
    assert (record["method"], record["ships"]) == (best["method"], [x.name for x in ships])
    assert [x["file"] for x in record["inputs"]] == [f"{i:03}.toml" for i in range(1, 7)]
    assert (run("correlate", folder, "--save", "ours").exit_code, path.read_bytes()) == (2, saved)


def test_a_methods_own_factors_are_those_of_the_prediction():
    def compute(x):
        wake = scale_wake(x.w_device, x.t_device, x.friction_ratio, x.rudder_wake)
        return WakeOutput(wake, thrust_deduction=0.17, eta_r=0.99, delta_ct=1e-4)

    for i, ship in enumerate(fleet(2, ITTC_1978)):
        real, v = ship.fitted.but(t=0.17, eta_r=0.99), ON_TRIAL
        rpm, power = real.ship(v, ship.wake(v) - 0.01, real.ct_ship(v) + 1e-4 + 5e-5)
        write(f"fleet/{i}.toml", ship.toml((real.knots(v), power, rpm)))
    method = WakeMethod(name="own", source="", compute=compute)
    (row,) = wakescale.correlate("fleet", only="own", plugins=[method]).details["correlations"]
    assert (row["friction_correction"], row["wake_correction"]) == pytest.approx((5e-5, 0.01))


def test_the_page_holds_the_plots_and_keeps_text_as_text():
    first, second, third = fleet(3, scatter=0.01)
    folder = archive([first.but(name=NASTY), second.but(device=NASTY), third.but(name="H_12")])
    assert run("correlate", folder, "--method", "ittc1978", "--output", "a.html").exit_code == 0
    page = Path("a.html").read_text("utf-8")
    assert (page.count("<svg"), "<script>" in page, "&lt;script&gt;" in page) == (2, False, True)
    for text in ("Measured on trial [kW]", "Length [m]", "Speed [kn]", ">Device<"):
        assert text in page
    assert ("Δw<sub>C</sub>" in page, "C_P" in page, ">H_12<" in page) == (True, False, True)


def test_progress_is_shown():
    outcome = run("correlate", archive(fleet(20, devices=[None])), *ONE)
    assert outcome.stderr.count("progress:") == 10
    assert "20 of 20 cases" in outcome.stderr


def test_the_example_is_what_it_says():
    shipped = {x.name: x.read_text("utf-8") for x in (EXAMPLES / "fleet").iterdir()}
    assert shipped == fleets.example()
    outcome = run("correlate", "--example", "fleet")
    assert (outcome.exit_code, "warning" in outcome.stderr) == (0, False)
    assert "constructed, not measured" in outcome.stderr


def test_the_manual_leads_from_the_archive_to_a_method():
    page = manual("correlation").partition("\n## Calibration")[0]
    lines = "".join(re.findall(r"```sh\n(.*?)```", page, re.S)).splitlines()
    outcomes = [run(*shlex.split(line)[1:]) for line in lines if line.strip()]
    assert {x.exit_code for x in outcomes} == {0}
    assert re.findall(r"```text\n(.*?)```", page, re.S)[0] in outcomes[0].stdout
    ours = wakescale.load_methods("methods.toml").entries["ours"]
    assert dict(ours.parameters["factor_axial"]) == pytest.approx(fleets.EXAMPLE["axial"], abs=0.03)
    factors = [ours.settings[f"{x}_correction"] for x in ("power", "rate")]
    assert factors == pytest.approx([0.97, 1.01], abs=0.003)


def test_from_python():
    folder = archive(fleet(2, devices=["PSS"], cp=0.95))
    study = wakescale.correlate([folder], devices=["PSS"], report="stators.html")
    best = study.details["correlations"][0]
    assert (best["method"], best["power_correction"]) == ("ittc2021", pytest.approx(0.95))
    assert Path("stators.html").is_file()


def test_the_paired_test_is_pitman_and_morgans():
    one, other = 1 + np.random.default_rng(0).normal(0, [[0.01], [0.02]], (2, 9))
    a, b = one / one.mean(), other / other.mean()
    assert statistics.paired_p_value(one, other) == pytest.approx(stats.pearsonr(a + b, a - b)[1])
    assert statistics.holm([0.04, None, 0.01, 0.03]) == pytest.approx([0.06, None, 0.03, 0.06])


@pytest.mark.parametrize("ships", [3, 8, 40])
def test_chance_alone_seldom_gives_a_verdict_or_a_far_ship(ships):
    rng, verdicts, far = np.random.default_rng(ships), 0, 0
    for _ in range(500):
        trial = 1 + rng.normal(0, 0.02, ships)
        one, other = trial + rng.normal(0, 0.01, (2, ships))
        verdicts += statistics.paired_p_value(one, other) < statistics.SIGNIFICANCE
        far += bool(statistics.far_from_the_rest(trial, 0.02, 0.08))
    assert 10 <= verdicts <= 40  # 5 % of 500, within three standard deviations
    assert far <= 15
