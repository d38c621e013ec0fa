"""Trial speed, service speed and light-running margin, against closed forms."""

import attrs
import numpy as np
import pytest
from scipy.optimize import brentq

import wakescale
from commands.report.pages import Page
from support import edited, find, run, run_json
from tank import Tank
from wakescale.records.equipment import Engine, EngineLimit
from wakescale.records.quantities import ENGINE

BARE, STATOR = Tank(), Tank(w=0.47)
NCR, MCR = 13600.0, 16000.0


def speed_at(tank, delivered):
    return brentq(lambda v: tank.ship(v)[1] - delivered, 1.0, 1.3, xtol=1e-12)


def mcr_rpm(margin):
    """The rate at MCR that gives the bare hull this margin, with a shaft efficiency of 0.98."""
    return BARE.ship(speed_at(BARE, 0.98 * NCR))[0] / (1 + margin / 100) / 0.85 ** (1 / 3)


def case(margin=6.0, efficiency=0.98, sea_margin=15, **engine):
    plain = BARE.case(stator=STATOR.configuration(device="PSS"))
    ship = attrs.evolve(plain.ship, shaft_efficiency=efficiency, sea_margin_percent=sea_margin)
    keys = {"mcr_kw": MCR, "mcr_rpm": mcr_rpm(margin), "ncr_percent": 85} | engine
    return attrs.evolve(plain, ship=ship, engine=Engine(**keys))


def compare(*arguments, **keys):
    return wakescale.compare(case(*arguments, **keys), only=["ittc1978"])


@pytest.mark.parametrize("efficiency", [0.98, None])
def test_the_figures_are_the_closed_forms(efficiency):
    study, delivered = compare(efficiency=efficiency), NCR * (efficiency or 1)
    for name, tank in (("bare", BARE), ("stator", STATOR)):
        trial = speed_at(tank, delivered)
        assert {key: study.result(name).details["engine"][key] for key in ENGINE} == pytest.approx(
            {
                "trial_speed_kn": tank.knots(trial),
                "service_speed_kn": tank.knots(speed_at(tank, delivered / 1.15)),
                "light_running_percent": 100
                * (tank.ship(trial)[0] / (mcr_rpm(6) * 0.85 ** (1 / 3)) - 1),
            },
            abs=1e-6,
        )
    assert study.warnings == ()
    assert any("delivered power stands in for brake" in x for x in study.notes) == (not efficiency)


def test_the_warning_comes_where_the_device_crosses_three_percent():
    rates = [x.ship(speed_at(x, 0.98 * NCR))[0] for x in (BARE, STATOR)]
    crossing = 100 * (1.03 * rates[0] / rates[1] - 1)
    assert compare(crossing + 0.01).warnings == ()
    (warning,) = compare(crossing - 0.01).warnings
    assert f"from {crossing - 0.01:.2f} % to below 3 % (ittc1978: 2.99 %)" in warning


def test_nothing_is_extrapolated():
    top = BARE.ship(1.3)[1] / 0.98
    study = compare(mcr_kw=1.08 * top / 0.85)
    figures = study.result("bare").details["engine"]
    assert (figures["trial_speed_kn"], figures["light_running_percent"]) == (None, None)
    assert figures["service_speed_kn"] == pytest.approx(
        BARE.knots(speed_at(BARE, 1.08 * 0.98 * top / 1.15))
    )
    assert study.ok
    assert "do not reach the engine's power" in study.warnings[0]


def test_the_engines_own_speed_before_a_gear_gives_a_warning():
    assert "after any gear" in compare(mcr_rpm=500).warnings[0]
    assert "far from the engine's" in compare(mcr_rpm=1.4 * mcr_rpm(6)).warnings[0]


@pytest.mark.parametrize(
    ("keys", "absent"),
    [
        ({"sea_margin": None}, {"service_speed_kn"}),
        ({"mcr_rpm": None}, {"light_running_percent"}),
        ({"ncr_percent": None}, {"trial_speed_kn", "service_speed_kn"}),
        (
            {"ncr_percent": None, "mcr_rpm": None},
            {"trial_speed_kn", "service_speed_kn", "light_running_percent"},
        ),
    ],
)
def test_a_figure_without_its_inputs_is_null_with_a_note(keys, absent):
    study = wakescale.report(case(**keys), "report.html", only=["ittc1978"])
    missing = {key for key, x in study.result("bare").details["engine"].items() if x is None}
    assert missing == absent | {f"{key}_uncertainty" for key in absent if key.endswith("_kn")}
    assert "is not given, so there is no" in Page("report.html").client


def test_the_plot_has_the_cubic_curve_and_the_limit():
    limit = EngineLimit(rpm=[30, 70, 75], brake_power_kw=[4000, MCR, MCR])
    axes = wakescale.figures(case(limit=limit), only=["ittc1978"])["engine-stator"].axes[0]
    lines = {x.get_label(): x.get_data() for x in axes.lines}
    rate, power = lines["cubic curve"]
    np.testing.assert_allclose(power, MCR * (rate / mcr_rpm(6)) ** 3)
    rate, power = lines["engine's limit"]
    np.testing.assert_allclose(power, np.minimum(4000 + 300 * (rate - 30), MCR))
    rate, delivered = STATOR.ship(np.array([1.0, 1.1, 1.2, 1.3]))
    np.testing.assert_allclose(lines["ittc1978"], [rate, delivered / 0.98])


@pytest.mark.usefixtures("_unprinted_plots")
def test_the_terminal_the_json_and_the_report_agree():
    path = edited("tanker", more="[engine]\nmcr_kw = 24000\nmcr_rpm = 72.5\nncr_percent = 85")
    figures = find(run_json("compare", path), "duct", "ittc2021")["engine"]
    keys = ("trial_speed_kn", "trial_speed_kn_uncertainty", "light_running_percent")
    speed, error, margin = (f"{figures[key]:.2f}" for key in keys)
    lines = run("compare", path).stdout.splitlines()
    assert ["ittc2021", speed, "±", error, margin] in [x.split() for x in lines]
    assert run("report", path, "--output", "report.html").exit_code == 0
    (table,) = Page("report.html").find("The ship with its engine")
    assert ["ittc2021", speed, error, margin] in [[row[0], *row[3:5], row[-1]] for row in table]
