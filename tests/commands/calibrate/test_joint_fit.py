"""Several parameters together, of any stage, on data that is computed from known values."""

from pathlib import Path

import attrs
import numpy as np
import pytest

import wakescale
from fleets import ON_TRIAL, archive, fleet
from support import run, run_json, write
from tank import ALLOWANCE, SPEEDS, Tank
from wakescale.plugin import Parameter, TrialCorrection, WakeMethod

RISE = np.array([0.03, 0.05, 0.08, 0.11, 0.06, 0.09])
AXIAL = {"PSS": 0.15, "PSD": 0.55}
ALLOWANCE_PLUGIN = """
from wakescale.plugin import CorrelationAllowance, Parameter, hookimpl

@hookimpl
def wakescale_correlation_allowances():
    size = Parameter("size", default=1e-4, low=0, high=1e-3)
    return CorrelationAllowance(
        name="ours", source="", compute=lambda x, size: size, parameters=[size]
    )
"""
OURS = ("--method", "ours", "--plugin", "ours.py")


def records(wakes):
    rows = [
        f"{i},PSS,0.4,0.2,{0.4 + x},0.2,0.5,{w}"
        for i, (x, w) in enumerate(zip(RISE, wakes, strict=True))
    ]
    headings = "ship,device,w_bare,t_bare,w_device,t_device,friction_ratio,w_ship"
    return write("records.csv", "\n".join([headings, *rows]))


def fitted(compute, wakes, names="ab", save=None, **b):
    parameters = [Parameter(x, default=0.5, low=-1, high=1) for x in names]
    parameters[1] = attrs.evolve(parameters[1], **b)
    method = WakeMethod(name="ours", source="", compute=compute, parameters=parameters)
    study = wakescale.calibrate([records(wakes)], "ours", list(names), save=save, plugins=[method])
    return study.details["fits"], study.warnings


def line(x, a, b):
    return a + b * (x.w_device - x.w_bare)


def test_two_parameters_give_the_linear_regressions_answer():
    wakes = 0.3 + 0.7 * RISE + np.random.default_rng(1).normal(0, 0.002, 6)
    fits, warnings = fitted(line, wakes)
    (slope, level), covariance = np.polyfit(RISE, wakes, 1, cov=True)
    assert [(x["parameter"], x["device"]) for x in fits] == [("a", "PSS"), ("b", "PSS")]
    assert [x["value"] for x in fits] == pytest.approx([level, slope])
    assert [x["standard_error"] for x in fits] == pytest.approx(np.sqrt(np.diag(covariance))[::-1])
    lines = [np.polyfit(np.delete(RISE, i), np.delete(wakes, i), 1) for i in range(6)]
    left_out = [np.polyval(x, rise) for x, rise in zip(lines, RISE, strict=True)] - wakes
    assert [x["leave_one_out_residual"] for x in fits[0]["ships"]] == pytest.approx(left_out)
    assert warnings == ()


def test_a_bound_on_one_parameter_moves_the_other():
    a, b = fitted(line, 0.3 + 0.7 * RISE, high=0.6)[0]
    assert (b["value"], b["at_bound"], b["unbounded"]) == (0.6, True, pytest.approx(0.7))
    assert a["value"] == pytest.approx(0.3 + 0.1 * RISE.mean())


def test_a_whole_number_with_a_parameter_that_starts_without_effect():
    def compute(x, a, b):
        return 0.3 + (a - 0.5) * (10 * (x.w_device - x.w_bare)) ** b / 10

    fits, _ = fitted(compute, 0.3 + 0.04 * (10 * RISE) ** 3, type=int, default=1, low=1, high=4)
    assert [x["value"] for x in fits] == pytest.approx([0.9, 3])


def test_parameters_that_act_alike_get_no_value_and_the_third_does():
    def compute(x, a, b, c):
        return line(x, c, a + b)

    fits, (warning,) = fitted(compute, 0.3 + 0.7 * RISE, "abc")
    assert [x["value"] for x in fits] == [None, None, pytest.approx(0.3)]
    assert "cannot tell a for a PSS and b for a PSS apart" in warning
    with pytest.raises(wakescale.InputError, match="nothing is saved"):
        fitted(compute, 0.3 + 0.7 * RISE, "abc", save="fit")
    assert not Path("methods.toml").exists()


def test_parameters_that_act_nearly_alike_give_a_warning():
    def compute(x, a, b):
        rise = x.w_device - x.w_bare
        return 0.3 + a * rise + b * rise * (1 + 0.1 * rise)

    fits, (warning,) = fitted(compute, 0.3 + 0.2 * RISE + 0.4 * RISE * (1 + 0.1 * RISE))
    assert [x["value"] for x in fits] == pytest.approx([0.2, 0.4], abs=1e-4)
    assert "can barely tell" in warning


@pytest.fixture
def ships():
    write("ours.py", ALLOWANCE_PLUGIN)
    write("methods.toml", '[methods.ours]\nwake = "ittc2021"\ncorrelation_allowance = "ours"')
    return archive(fleet(4, AXIAL, dcf=1e-4))


def test_the_wakes_factor_with_the_correlation_allowance_and_the_saved_entry(ships):
    both = ("--parameter", "factor_axial", "--parameter", "correlation_allowance.size")
    document = run_json("calibrate", ships, *OURS, *both, "--target", "power", "--save", "fit")
    found = {(x["parameter"], x["device"]): x["value"] for x in document["fits"]}
    wanted = {("factor_axial", x): y for x, y in AXIAL.items()}
    assert found == pytest.approx(wanted | {("correlation_allowance.size", None): ALLOWANCE + 1e-4})
    assert (document["fits"][2]["records"], document["warnings"]) == (12, [])
    (row,) = run_json("correlate", ships, "--method", "fit", "--plugin", "ours.py")["correlations"]
    assert (row["power_correction"], row["power_scatter_percent"]) == pytest.approx(
        (1, 0), abs=1e-5
    )


def test_an_allowance_cannot_be_fitted_to_the_wake(ships):
    one = ships / "001.toml"
    outcome = run("calibrate", one, *OURS, "--parameter", "correlation_allowance.size")
    assert "All ships: the data cannot identify correlation_allowance.size" in outcome.stdout
    assert "--target power" in " ".join(outcome.stderr.split())


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["size"], "write correlation_allowance.size"),
        (["factor_axial", "wake.factor_axial"], "named twice"),
        (["power_correction"], "correlate"),
    ],
)
def test_a_wrong_name_is_refused(ships, names, words):
    outcome = run("calibrate", ships, *OURS, *(y for x in names for y in ("--parameter", x)))
    assert (outcome.exit_code, words in " ".join(outcome.stderr.split())) == (2, True)


def test_a_trial_is_read_with_the_correction_at_its_own_operating_point():
    (ship,) = fleet(1, AXIAL, ["PSS"])
    knots, power, rpm = ship.trial()
    path = write("case.toml", ship.toml((knots, power, rpm * (1 + 3e-4 * rpm))))
    correction = TrialCorrection(name="ours", source="", compute=lambda x: (1.0, 1 + 3e-4 * x.rpm))
    entry = wakescale.Entry(wake="ittc2021", settings={"trial_correction": "ours"})
    methods = wakescale.Methods(entries={"it": entry})
    study = wakescale.calibrate([path], "it", methods=methods, plugins=[correction])
    assert study.details["fits"][0]["value"] == pytest.approx(0.15)
    (row,) = wakescale.correlate(
        [path],
        wakescale.Methods(entries={"it": attrs.evolve(entry, parameters={"factor_axial": 0.15})}),
        plugins=[correction],
    ).details["correlations"]
    assert (row["rate_correction"], row["wake_correction"]) == pytest.approx((1, 0), abs=1e-8)


# Campaigns that are not complete.

(SHIP,) = fleet(1, AXIAL, ["PSS"])
KNOTS, POWER, RPM = SHIP.trial()
TRIAL = wakescale.FullScale(speed_kn=KNOTS, delivered_power_kw=POWER, rpm=RPM)
KNOWN = wakescale.Methods(
    entries={"it": wakescale.Entry(wake="ittc2021", parameters={"factor_axial": 0.15})}
)


def test_a_trial_beyond_the_devices_speeds_is_marked():
    short = SHIP.fitted.configuration(SPEEDS[1:3], device="PSS", full_scale=TRIAL)
    case = SHIP.bare.case(analysis={"device_speeds": "baseline"}, stator=short)
    calibration, correlation = (
        wakescale.calibrate([case], "ittc2021"),
        wakescale.correlate([case], KNOWN),
    )
    assert calibration.details["fits"][0]["value"] == pytest.approx(0.15)
    assert correlation.results[0]["extended"].tolist() == [True, False, True]
    for study in (calibration, correlation):
        assert sum("beyond the device's tested speeds" in x for x in study.warnings) == 1


def test_a_trial_with_the_design_propeller_on_a_device():
    design = SHIP.fitted.but(kt0=0.37)
    rpm, power = design.ship(ON_TRIAL, SHIP.wake(ON_TRIAL))
    fins = wakescale.Configuration(
        baseline="stator",
        open_water=design.case().open_water,
        full_scale=attrs.evolve(TRIAL, delivered_power_kw=power, rpm=rpm),
    )
    case = SHIP.bare.case(stator=SHIP.fitted.configuration(device="PSS"), design=fins)
    (fit,) = wakescale.calibrate([case], "ittc2021").details["fits"]
    assert (fit["device"], fit["value"]) == ("PSS", pytest.approx(0.15))
    (row,) = wakescale.correlate([case], KNOWN, devices=["PSS"]).details["correlations"]
    assert (row["power_correction"], row["devices"][0]["device"]) == (pytest.approx(1), "PSS")


@pytest.mark.parametrize(
    "study",
    [
        lambda x: wakescale.calibrate([x], "ittc2021"),
        lambda x: wakescale.correlate([x], KNOWN),
        wakescale.minimum_power,
        wakescale.load_variation,
    ],
    ids=["calibrate", "correlate", "minimum-power", "load-variation"],
)
def test_a_case_with_resistance_tests_only_is_told_what_it_lacks(study):
    towed = wakescale.Configuration(resistance=Tank().configuration().resistance, full_scale=TRIAL)
    case = attrs.evolve(
        Tank().case(), configurations={"bare": towed}, propeller=None, open_water=None
    )
    with pytest.raises(wakescale.InputError, match="self-propulsion test"):
        study(case)
