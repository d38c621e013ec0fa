"""Trials computed forwards give their parameter back, whatever else the entry does."""

import attrs
import numpy as np
import pytest

import wakescale
from fleets import HEADINGS, ON_TRIAL, archive, fleet
from support import DATA, run, run_json, write
from tank import csv, table
from wakescale.plugin import Parameter, WakeMethod, WakeOutput, scale_wake

AXIAL = {"PSS": 0.15, "PSD": 0.55}
FIT = ("--method", "ittc2021")
(SHIP,) = fleet(1, AXIAL, ["PSS"])


def fitted(document):
    return {x["device"]: x["value"] for x in document["fits"]}


def method(compute, **more):
    parameters = [Parameter("a", default=0.9, low=0, high=1)]
    return WakeMethod(name="own", source="", compute=compute, parameters=parameters, **more)


def by_2021(x, factor):
    rise = x.w_device - x.w_bare
    scaled = scale_wake(x.w_bare + factor * rise, x.t_device, x.friction_ratio, x.rudder_wake)
    return scaled + (1 - factor) * rise


def with_ship(t=None, eta_r=None, delta_ct=0.0, **options):
    """A case whose ship has other factors than its model."""
    real, v = SHIP.fitted.but(t=t or SHIP.bare.t, eta_r=eta_r or SHIP.bare.eta_r), ON_TRIAL
    rpm, power = real.ship(v, SHIP.wake(v), real.ct_ship(v) + delta_ct)
    return write("case.toml", SHIP.toml((real.knots(v), power, rpm), **options))


def value(sources, declared, target="wake"):
    return wakescale.calibrate(sources, "own", target=target, plugins=[declared]).details["fits"][
        0
    ]["value"]


@pytest.mark.parametrize("target", ["wake", "power"])
def test_a_folder_of_trials(target):
    document = run_json("calibrate", archive(fleet(6, AXIAL)), *FIT, "--target", target)
    assert (fitted(document), document["warnings"]) == (pytest.approx(AXIAL), [])


@pytest.mark.parametrize("target", ["wake", "power"])
def test_a_methods_own_factors_settings_and_extras(target):
    """The ship's eta_R moves with the parameter, and so does the wake that the trial gives."""

    def compute(x, a):
        eta_r = x.eta_r_device + x.extra.get("gain", 0) * a
        return WakeOutput(by_2021(x, a), thrust_deduction=0.17, eta_r=eta_r, delta_ct=1e-4)

    path = with_ship(0.17, SHIP.bare.eta_r - 0.02 * 0.15, 1e-4, keys="extra = { gain = -0.02 }")
    case = wakescale.load_case(path)
    own = case.configurations["fitted"]
    trial = attrs.evolve(own.full_scale, rpm=1.02 * own.full_scale.rpm)
    configurations = {**case.configurations, "fitted": attrs.evolve(own, full_scale=trial)}
    case = attrs.evolve(case, configurations=configurations)
    declared = method(compute, settings={"rate_correction": 1.02})
    assert value([case], declared, target) == pytest.approx(0.15)


def test_a_parameter_that_leaves_the_wake_alone_is_fitted_to_the_power():
    declared = method(lambda x, a: WakeOutput(by_2021(x, 0.15), delta_ct=a * 5e-4))
    path = with_ship(delta_ct=2e-4)
    study = wakescale.calibrate([path], "own", plugins=[declared])
    assert (study.details["fits"][0]["value"], "--target power" in study.warnings[0]) == (
        None,
        True,
    )
    assert value([path], declared, "power") == pytest.approx(0.4)


def test_values_that_leave_the_open_water_table_do_not_stop_the_fit():
    declared = method(lambda x, a: WakeOutput(by_2021(x, 0.15), delta_ct=-0.004 * a))
    assert value([with_ship(delta_ct=-2e-4)], declared, "power") == pytest.approx(0.05)


def test_the_torque_identity():
    """There eta_R acts on the thrust: the model's is K_TM/K_T, at the J that its torque gives."""
    tank, v = SHIP.fitted.but(eta_r=1.0), ON_TRIAL
    model = SHIP.but(bare=SHIP.bare.but(eta_r=1.0))
    rpm, power = tank.ship(v, SHIP.wake(v), tank.ct_ship(v) / 1.04)
    text = model.toml((tank.knots(v), power, rpm), analysis='identity = "torque"')
    declared = method(lambda x, a: WakeOutput(by_2021(x, a), eta_r=1.04))
    for target in ("wake", "power"):
        assert value([write("case.toml", text)], declared, target) == pytest.approx(0.15)


@pytest.mark.parametrize("target", ["wake", "increment", "power"])
@pytest.mark.parametrize(
    "settings",
    [
        {"fairing": "smooth"},
        {"blockage": "schuster", "identity": "torque", "wake_correction": 0.01},
    ],
    ids=["fairing", "blockage"],
)
def test_calibrate_undoes_compare(settings, target):
    """On scattered runs in a narrow tank, where leaving the setting out gives another factor."""
    rng, text = np.random.default_rng(0), SHIP.toml(ship="midship_area_m2 = 900.0")
    for tank in (SHIP.bare, SHIP.fitted):
        v = np.linspace(1.0, 1.3, 9)
        readings = np.array(tank.readings(v)) * rng.normal(1, 0.003, (4, 9))
        exact = tank.runs(v[::2].round(3))
        text = text.replace(exact, csv(exact.partition("\n")[0], v, *readings))
    case = wakescale.load_case(write("case.toml", f"{text}[tank]\nbreadth_m = 9\ndepth_m = 4.5"))

    def entry(settings, **parameters):
        own = wakescale.Entry(wake="ittc2021", settings=settings, parameters=parameters)
        return wakescale.Methods(entries={"x": own})

    knots, configurations = SHIP.bare.knots(ON_TRIAL), {}
    for x in wakescale.compare(case, entry(settings, factor_axial=0.4), speed_kn=knots).results:
        trial = wakescale.FullScale(
            speed_kn=knots, delivered_power_kw=x["delivered_power_kw"], rpm=x["rpm"]
        )
        own = case.configurations[x.configuration]
        configurations[x.configuration] = attrs.evolve(own, full_scale=trial)
    case = attrs.evolve(case, configurations=configurations)
    found, without = (
        wakescale.calibrate([case], "x", target=target, methods=entry(x)).details["fits"][0][
            "value"
        ]
        for x in (settings, {})
    )
    assert found == pytest.approx(0.4)
    assert abs(without - 0.4) > 1e-3


def test_the_increment_takes_the_bare_trial_at_its_own_speeds():
    bare = csv(HEADINGS, *SHIP.but(rise=0.0, dw=0.02).trial(np.array([1.02, 1.28])))
    text = SHIP.but(dw=0.02).toml() + table("configurations.bare.full_scale", bare, "")
    document = run_json("calibrate", write("case.toml", text), *FIT, "--target", "increment")
    assert fitted(document) == pytest.approx({"PSS": 0.15})


def test_more_speeds_on_one_trial_do_not_make_the_fit_surer():
    errors = []
    for points in (1, 8):
        for i, ship in enumerate(fleet(5, AXIAL, ["PSD"], scatter=0.01)):
            write(f"{points}/{i}.toml", ship.toml(ship.trial(np.linspace(1.15, 1.25, points))))
        errors.append(run_json("calibrate", points, *FIT)["fits"][0]["standard_error"])
    assert errors[1] == pytest.approx(errors[0], rel=0.05)


def test_records_hold_no_power():
    outcome = run("calibrate", DATA / "jbc-records.csv", *FIT, "--target", "power")
    assert (outcome.exit_code, "no power" in outcome.stderr) == (2, True)
