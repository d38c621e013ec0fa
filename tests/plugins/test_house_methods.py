"""Each kind of house method, in every study, against a known way to the same result.

The known side uses built-in methods and settings; the closed forms are the constructed tank's.
"""

from pathlib import Path
from typing import NamedTuple

import attrs
import numpy as np
import openpyxl
import pytest

import wakescale
from tank import ALLOWANCE, SETTINGS, SPEEDS, WATER, Tank, friction
from wakescale import Entry, Methods
from wakescale.plugin import (
    BlockageCorrection,
    CorrelationAllowance,
    FormFactor,
    FrictionLine,
    Parameter,
    RoughnessAllowance,
    WakeMethod,
    WakeOutput,
    scale_wake,
)

BARE = Tank()
STATOR = BARE.but(w=0.47, t=0.21, eta_r=1.01, cr=2.2e-4)
FACTOR = Parameter("factor_axial", default=0.3, low=0, high=1)
ERRORS = wakescale.Uncertainty(
    resistance_percent=0.5,
    torque_percent=0.5,
    repeat_percent=0.3,
    form_factor=0.01,
    correlation_allowance=2e-5,
    parameters={"factor_axial": {"PSS": (0.1, 0.5)}},
)


def campaign(slower=1.0, extra=(), **stator):
    """Bare and with a stator, whose load is also varied. The carriage may read `slower`."""

    def recorded(test):
        return attrs.evolve(test, speed_m_s=test.speed_m_s / slower)

    def configuration(tank, **more):
        found = tank.configuration(**more)
        tests = {key: recorded(getattr(found, key)) for key in ("resistance", "propulsion")}
        return attrs.evolve(found, **tests)

    speed = np.full(5, 1.2)
    force = STATOR.tow_force(1.2) - np.linspace(-0.1, 0.4, 5) * STATOR.reference(1.2) * 2.1e-3
    columns = ("rate_rps", "thrust_n", "torque_nm", "tow_force_n")
    readings = dict(zip(columns, STATOR.readings(speed, force), strict=True))
    varied = recorded(wakescale.PropulsionTest(speed_m_s=speed, water=WATER, **readings))
    fitted = configuration(STATOR, device="PSS", load_variation=varied, **stator)
    case = BARE.case(bare=configuration(BARE), stator=fitted)
    return attrs.evolve(case, analysis={}, uncertainty=ERRORS, extra=dict(extra))


def wake_2021(x, factor):
    axial = factor * (x.w_device - x.w_bare)
    scaled = scale_wake(x.w_bare + axial, x.t_device, x.friction_ratio, x.rudder_wake)
    return scaled + x.w_device - x.w_bare - axial


def house(compute, parameters=(FACTOR,), **declared):
    return WakeMethod(name="house", source="", compute=compute, parameters=parameters, **declared)


def stage(kind, compute, *parameters, name="ours"):
    return kind(name=name, source="", compute=compute, parameters=parameters)


class Side(NamedTuple):
    plugins: tuple = ()
    settings: dict = {}  # noqa: RUF012
    case: wakescale.Case = campaign()

    def methods(self, **parameters):
        wake = "house" if any(x.name == "house" for x in self.plugins) else "ittc2021"
        entry = Entry(wake=wake, parameters=parameters, settings=self.settings)
        return Methods(entries={"it": entry}, defaults=SETTINGS)

    def run(self, study=wakescale.compare, *arguments, **options):
        return study(self.case, *arguments, self.methods(), plugins=self.plugins, **options)


def by_chord(x, factor_axial):
    return wake_2021(x, factor_axial * x.extra["chord_m"] / x.extra["usual_m"] if x.device else 0)


def by_operating_point(x, factor_axial):
    """Each ratio is 1, if the input is what its name says."""
    thrust = x.kt_device / BARE.kt(x.j_device)
    torque = x.kq_device * x.eta_r_device / BARE.kq(x.j_device)
    speed = x.speed_kn * 1852 / 3600 / (x.froude * np.sqrt(9.80665 * x.length_m))
    return wake_2021(x, factor_axial * thrust * torque * speed)


def scaling(**outputs):
    def compute(x, factor_axial):
        return WakeOutput(wake_2021(x, factor_axial), **{k: f(x) for k, f in outputs.items()})

    return (house(compute),)


KINDS = {
    "data for each device": (
        Side(
            (house(by_chord, needs=["extra.chord_m"]),),
            case=attrs.evolve(
                campaign(extra={"usual_m": 2.5}),
                configurations={
                    name: attrs.evolve(x, extra={"chord_m": 2.5} if x.device else {})
                    for name, x in campaign().configurations.items()
                },
            ),
        ),
        Side(),
    ),
    "loading and speed": (Side((house(by_operating_point),)), Side()),
    "thrust deduction": (
        Side(
            scaling(thrust_deduction=lambda x: 1 - (1 - x.t_device) / (1 + 1e-4 / x.ct_ship)),
        ),
        Side(settings={"friction_correction": 1e-4}),
    ),
    "eta_r": (
        Side(scaling(eta_r=lambda x: x.eta_r_device / 1.03)),
        Side(settings={"power_correction": 1.03}),
    ),
    "drag": (Side(scaling(delta_ct=lambda x: 1e-4)), Side(settings={"friction_correction": 1e-4})),
    "form factor": (
        Side(
            (stage(FormFactor, lambda x: (x.form_factor, x.form_factor + 0.05)),),
            {"form_factor_method": "ours"},
        ),
        Side(  # a higher k_S adds to (1+k) C_FS just as roughness does
            (stage(RoughnessAllowance, lambda x: 0.05 * friction(x.reynolds_ship)),),
            {"roughness": "ours"},
        ),
    ),
    "blockage": (
        Side(
            (stage(BlockageCorrection, lambda x, gain: gain, Parameter("gain")),),
            {"blockage": {"name": "ours", "gain": 0.01}},
            campaign(slower=1.01),
        ),
        Side(),
    ),
    "allowance with parameters": (
        Side(
            (
                stage(
                    CorrelationAllowance,
                    lambda x, terms, unit: unit * np.polyval(terms, x.length_m),
                    Parameter("terms", type=tuple),
                    Parameter("unit", default=1e-3),
                ),
            ),
            {"correlation_allowance": {"name": "ours", "terms": [-0.001, 0.53]}},
        ),
        Side(settings={"correlation_allowance": 0.25e-3}),
    ),
    "intermediates and warnings": (
        Side(
            scaling(
                values=lambda x: {"rise": x.w_device - x.w_bare, "fins": 4},
                warnings=lambda x: ["our fit is old"] * bool(x.device),
            )
        ),
        Side(),
    ),
    "its own settings": (
        Side(
            (
                house(
                    lambda x, factor_axial: wake_2021(x, factor_axial),
                    settings={"friction_line": "ours", "correlation_allowance": 1e-4},
                ),
                stage(FrictionLine, lambda reynolds: 0.066 / (np.log10(reynolds) - 2.03) ** 2),
            )
        ),
        Side(settings={"friction_line": "hughes", "correlation_allowance": 1e-4}),
    ),
}
every_kind = pytest.mark.parametrize(("ours", "known"), KINDS.values(), ids=KINDS)
TALKING = KINDS["intermediates and warnings"][0]
POWERING = ("speed_kn", "w_ship", "rpm", "delivered_power_kw")


def assert_same(studies, keys, rel=1e-6):
    ours, known = (study.result("stator") for study in studies)
    assert (ours.status, ours.reason) == ("ok", None)
    for key in keys:
        assert ours[key] == pytest.approx(known[key], rel=rel), key


@every_kind
@pytest.mark.parametrize("fairing", ["none", "smooth"])
def test_compare(ours, known, fairing):
    sides = [x._replace(settings={**x.settings, "fairing": fairing}) for x in (ours, known)]
    assert_same([x.run() for x in sides], (*POWERING, "saving_percent"))


@every_kind
@pytest.mark.parametrize("target", [{"speed_kn": 14.2}, {"power_kw": 11_000}], ids=str)
def test_predict(ours, known, target):
    studies = [x.run(wakescale.predict, "it", **target) for x in (ours, known)]
    assert_same(studies, (*POWERING, "saving_percent"), rel=1e-4)  # J and K_T are interpolated


@every_kind
def test_uncertainty(ours, known):
    studies = [x.run(wakescale.uncertainty, samples=300) for x in (ours, known)]
    keys = ("delivered_power_kw_interval", "rpm_interval", "saving_percent_interval")
    assert_same(studies, keys, rel=1e-4)


@every_kind
def test_load_variation(ours, known):
    studies = [x.run(wakescale.load_variation) for x in (ours, known)]
    assert_same(studies, POWERING, rel=1e-5)
    first, second = (x.result("stator").details["xi_n"] for x in studies)
    assert first == pytest.approx(second, rel=1e-4)


@every_kind
@pytest.mark.parametrize("target", ["wake", "power"])
def test_calibrate_finds_the_factor_behind_a_trial(ours, known, target):
    methods = known.methods(factor_axial=0.55)
    ship = wakescale.compare(known.case, methods, plugins=known.plugins).result("stator")
    trial = wakescale.FullScale(**{x: ship[x] for x in ("speed_kn", "delivered_power_kw", "rpm")})
    tested = ours.case.configurations
    case = attrs.evolve(
        ours.case,
        configurations={**tested, "stator": attrs.evolve(tested["stator"], full_scale=trial)},
    )
    study = wakescale.calibrate(
        [case], "it", target=target, methods=ours.methods(), plugins=ours.plugins
    )
    assert study.details["fits"][0]["value"] == pytest.approx(0.55, abs=1e-4)


def cells(path):
    return [x for sheet in openpyxl.load_workbook(path) for row in sheet.values for x in row]


@every_kind
def test_the_reports_workbook(ours, known):
    ours.run(wakescale.report, "report.xlsx")
    numbers = np.array([x for x in cells("report.xlsx") if isinstance(x, float)])
    for power in known.run().result("stator")["delivered_power_kw"]:
        assert np.isclose(numbers, power, rtol=1e-6).any()


def test_a_page_shows_all_kinds_at_once():
    def compute(x, factor_axial):
        return WakeOutput(
            by_chord(x, factor_axial),
            thrust_deduction=0.1876,
            eta_r=1.0123,
            delta_ct=-1e-5,
            values={"fin_lift": 0.4321},
            warnings=["our fit is old"],
        )

    others = [KINDS[x][0] for x in ("form factor", "blockage", "allowance with parameters")]
    settings = {key: value for x in others for key, value in x.settings.items()}
    plugins = (house(compute, settings=settings), *(x.plugins[0] for x in others))
    side = Side(plugins, case=KINDS["data for each device"][0].case)
    result = side.run(wakescale.report, "report.html").result("stator")
    page = Path("report.html").read_text("utf-8")
    wanted = ["0.1876", "1.0123", "fin_lift", "0.4321", "our fit is old", "chord_m", "0.53"]
    assert [x for x in wanted if x not in page] == []
    assert any(f"{x:,.0f}" in page for x in result["delivered_power_kw"])


# Closed forms.


def test_what_a_method_gives_the_ship_enters_its_power():
    def compute(x):
        wake = 0.5 - 0.01 * x.speed_kn - 0.05 * x.kt_device / x.j_device**2
        drag = -0.5 * (x.residuary_device - x.residuary_bare)
        return WakeOutput(wake, thrust_deduction=x.t_bare - 0.02, eta_r=x.eta_r_bare, delta_ct=drag)

    result = Side((house(compute, ()),)).run().result("stator")
    rate = STATOR.readings(SPEEDS)[0]
    j = SPEEDS * (1 - STATOR.w) / (rate * STATOR.diameter / STATOR.scale)
    wake = 0.5 - 0.01 * STATOR.knots(SPEEDS) - 0.05 * STATOR.kt(j) / j**2
    rpm, power = STATOR.but(t=0.18, eta_r=1.02, cr=2.1e-4).ship(SPEEDS, wake)
    assert result["rpm"] == pytest.approx(rpm)
    assert result["delivered_power_kw"] == pytest.approx(power)
    assert (result["t_ship"], result["eta_r_ship"]) == (pytest.approx(0.18), pytest.approx(1.02))
    assert (result["t"], result["eta_r"]) == (pytest.approx(0.21), pytest.approx(1.01))


def test_each_form_factor_goes_with_its_own_friction():
    side = Side((stage(FormFactor, lambda x: (0.18, 0.25)),), {"form_factor_method": "ours"})
    result = side.run().result("bare")
    model, ship = BARE.cf_model(SPEEDS), BARE.cf_ship(SPEEDS)
    residuary = BARE.cr + 0.02 * model
    assert result["cr"] == pytest.approx(residuary)
    assert result["ct_ship"] == pytest.approx(1.25 * ship + ALLOWANCE + residuary)
    assert result["friction_ratio"] == pytest.approx(1.25 * ship / (1.18 * model))


def test_extras_are_laid_over_the_cases_and_the_baselines():
    def compute(x):
        return WakeOutput(x.w_device, values={key: x.extra[key] for key in "abc"})

    case = BARE.case(
        bare=BARE.configuration(extra={"b": 2, "c": 2}),
        stator=STATOR.configuration(device="PSS", extra={"c": 3}),
    )
    case = attrs.evolve(case, extra={"a": 1, "b": 1, "c": 1, "unread": 1})
    study = Side((house(compute, ()),), case=case).run()
    for name, wanted in (("bare", (1, 2, 2)), ("stator", (1, 2, 3))):
        wanted = dict(zip("abc", wanted, strict=True))
        assert study.result(name).points[0]["values"] == wanted
        assert study.result(name).details["extra"] == wanted


@pytest.mark.parametrize(
    "study",
    [
        TALKING.run,
        lambda: TALKING.run(wakescale.predict, "it"),
        lambda: TALKING.run(wakescale.uncertainty, samples=50),
        lambda: TALKING.run(wakescale.load_variation),
    ],
    ids=["compare", "predict", "uncertainty", "load-variation"],
)
def test_intermediates_and_warnings_reach_every_output(study):
    study = study()
    result = study.result("stator")
    assert result.points[0]["values"] == pytest.approx({"rise": 0.05, "fins": 4})
    assert sum("our fit is old" in x for x in result.warnings) == 1
    assert sum("our fit is old" in x for x in study.warnings) == 1
    assert "values.rise" in study.to_csv()
    assert '"rise"' in study.to_json()


def test_a_methods_warning_reaches_its_calibration():
    case = campaign(full_scale=wakescale.FullScale(speed_kn=[14.0], wake=[0.39]))
    study = wakescale.calibrate([case], "it", methods=TALKING.methods(), plugins=TALKING.plugins)
    assert any("our fit is old" in x for x in study.warnings)


@pytest.mark.parametrize("layers", [1, 2, 3, 4])
def test_later_settings_win(layers):
    values = [{"rudder_wake": (i + 1) / 100} if i < layers else {} for i in range(4)]
    method = house(lambda x: x.w_device - x.rudder_wake, (), settings=values[1])
    methods = Methods(defaults=values[0], entries={"it": Entry(wake="house", settings=values[3])})
    study = wakescale.compare(BARE.case(analysis=values[2]), methods, plugins=[method])
    assert study.result()["w_ship"] == pytest.approx(BARE.w - layers / 100)


def test_an_allowances_parameter_is_sampled():
    allowance = stage(
        CorrelationAllowance, lambda x, level: level, Parameter("level", default=2e-4)
    )
    errors = wakescale.Uncertainty(parameters={"level": (1.5e-4, 2.5e-4)})
    side = Side(
        (allowance,),
        {"correlation_allowance": "ours"},
        attrs.evolve(campaign(), uncertainty=errors),
    )
    interval = side.run(wakescale.uncertainty, samples=4000).result("bare")[
        "delivered_power_kw_interval"
    ]
    ends = [BARE.ship(SPEEDS, ct=BARE.ct_ship(SPEEDS) + x)[1] for x in (-0.475e-4, 0.475e-4)]
    assert interval == pytest.approx(np.transpose(ends), rel=1e-3)
