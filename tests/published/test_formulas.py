"""Published check values, at their printed precision unless a reason is given."""

import numpy as np
import pytest

import wakescale
from support import edited, first
from wakescale.plugin import FrictionLine
from wakescale.registry.discovery import Registry


@pytest.mark.parametrize(
    ("water", "celsius", "density", "viscosity"),
    [
        ("fresh", 10, 999.7025, 1.3063),
        ("fresh", 15, 999.1026, 1.1386),
        ("fresh", 20, 998.2072, 1.0034),
        ("fresh", 30, 995.6495, 0.80071),
        ("sea", 10, 1027.0000, 1.3604),
        ("sea", 15, 1026.0210, 1.1892),
        ("sea", 20, 1024.8103, 1.0508),
        ("sea", 30, 1021.7694, 0.84253),
    ],
)
def test_water_meets_ittc_7_5_02_01_03(water, celsius, density, viscosity):
    """The formulas are fits, which the manual states to be this close to the table."""
    found = wakescale.Water(temperature_c=celsius, water=water)
    assert found.density == pytest.approx(density, abs=0.002)
    assert found.viscosity * 1e6 == pytest.approx(viscosity, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ittc1957", [3.0000, 1.5306]),
        ("hughes", [2.6720, 1.3586]),
        ("schoenherr", [2.9343, 1.5309]),
        ("katsui", [2.8889, 1.5526]),
        ("grigson", [2.9398, 1.6150]),
    ],
)
def test_friction_lines(name, expected):
    line = Registry.discover().get(FrictionLine, name)
    assert 1e3 * line.call(np.array([1e7, 1e9])) == pytest.approx(expected, abs=0.5e-4)


def test_grigsons_two_branches_meet():
    below, above = Registry.discover().get(FrictionLine, "grigson").call(np.array([1e7 - 1, 1e7]))
    assert below == pytest.approx(above, rel=2e-3)


@pytest.mark.parametrize(
    ("device", "factors", "expected"),
    [
        ("PSD", (0.4100, 0.4510, 0.234, 0.235, 0.5000), (0.342, 0.363, 0.383, 0.367)),
        ("PSS", (0.2879, 0.3369, 0.172, 0.174, 0.5532), (0.254, 0.282, 0.303, 0.298)),
    ],
)
def test_ship_wakes_of_kim_2017(device, factors, expected):
    """Tables 11 and 12. The inputs are solved from the first three columns, which are rounded to
    0.001; the 2021 column is the independent one."""
    names = ("w_bare", "w_device", "t_bare", "t_device", "friction_ratio")
    study = wakescale.ship_wakes(device=device, **dict(zip(names, factors, strict=True)))
    found = [study.result(method=x)["w_ship"][0] for x in ("ittc1978", "ittc1999-b", "ittc2021")]
    bare = study.result(method="ittc2021")["w_ship_bare"][0]
    assert [bare, *found] == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("method", "factors"),
    [
        ("ittc2021", {"PSS": 0.3, "PSD": 0.8}),
        ("ittc2021-dtc", {"PSS": 0.18, "PSD": 0.1}),
        ("ittc2021-jbc", {"PSS": 0}),
    ],
)
def test_published_axial_factors(method, factors):
    (declared,) = wakescale.installed_methods(method).details["methods"]
    assert declared["parameters"][0]["default"] == factors


def test_tow_force_of_the_kcs():
    """The tank applied 30.3 N."""
    path = edited("kcs", more='[analysis]\nroughness = "bowden-davison"\ncorrelation_allowance = 0')
    assert first(path)["ideal_tow_force_n"] == pytest.approx(30.17, abs=0.005)
