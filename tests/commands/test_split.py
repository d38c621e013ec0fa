import math

import pytest

from support import run, run_json


def factor(*device):
    return run_json("split", "--bare", 0.6, 0, "--device", *device, "--advance-ratio", 0.7)


def test_one_component_alone():
    assert factor(0.5, 0)["factor_axial"] == pytest.approx(1)
    assert factor(0.6, -0.1)["factor_axial"] == pytest.approx(0)


def test_both_components():
    blade = math.pi  # pi x / J, with x = J = 0.7
    axial = math.atan(0.55 / blade) - math.atan(0.6 / blade)
    swirl = math.atan(0.6 / (blade + 0.2)) - math.atan(0.6 / blade)
    assert factor(0.55, -0.2)["factor_axial"] == pytest.approx(axial / (axial + swirl))


def test_opposed_changes_are_not_clamped():
    document = factor(0.55, 0.1)
    assert document["factor_axial"] > 1
    assert "outside 0 to 1" in document["warnings"][0]


def test_no_change_is_refused():
    assert run("split", "--bare", 0.6, 0, "--device", 0.6, 0, "--advance-ratio", 0.7).exit_code == 2
