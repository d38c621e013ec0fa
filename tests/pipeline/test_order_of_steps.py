"""Steps whose order or inputs are easy to get wrong, and the cache that must change nothing."""

import attrs
import numpy as np
import pytest

import wakescale
from campaigns import BOTH, ONE
from pipeline.forwards import with_ship
from tank import ALLOWANCE, FULL, SPEEDS, Tank
from wakescale.pipeline import sharing


def test_a_baseline_of_another_scale_is_compared_at_the_same_ship_speed():
    bare, fitted = Tank(), Tank(scale=32.0, w=0.47)
    own = SPEEDS * (40 / 32) ** 0.5
    stator = fitted.configuration(own, device="PSS", ship=fitted.case().ship)
    result = wakescale.compare(bare.case(stator=stator), ONE).result("stator")
    assert result["baseline_power_kw"] == pytest.approx(bare.ship(SPEEDS)[1])
    assert result["delivered_power_kw"] == pytest.approx(fitted.ship(own)[1])


@pytest.mark.parametrize("correction", [0.02, -0.02])
def test_the_wake_correction_comes_after_the_cap(correction):
    tank = Tank(w=0.2, t=0.22)  # the formula gives more than the model's wake
    result = wakescale.compare(tank.case(analysis={"wake_correction": correction}), ONE).result()
    assert (result["w_ship_uncapped"] > 0.22).all()
    assert result["w_ship"] == pytest.approx(0.2 - correction)


def test_the_flat_plate_ratio_has_c_a_and_no_roughness():
    tank = Tank()
    case = tank.case(analysis={"friction_ratio": "flat-plate", "roughness": "townsin"})
    result = wakescale.compare(case, ONE).result()
    assert (np.abs(result["roughness_allowance"]) > 1e-5).all()
    expected = (tank.cf_ship(SPEEDS) + ALLOWANCE) / tank.cf_model(SPEEDS)
    assert result["friction_ratio"] == pytest.approx(expected)


@pytest.mark.parametrize("size", [10, 5000])
def test_the_cache_tells_arrays_apart_by_their_last_value(size):
    calls = []
    last = sharing.shared(lambda x: calls.append(x) or x[-1])
    first, second = np.zeros(size), np.zeros(size)
    second[-1] = 1
    with sharing.shared_work():
        assert [last(first), last(second), last(first.copy())] == [0, 1, 0]
    assert len(calls) == 2


class _Forgetful:
    def set(self, work):
        return None

    def get(self, token=None):
        return None

    reset = get


@pytest.mark.parametrize("form_factor", [0.2, "prohaska"])
@pytest.mark.parametrize("blockage", ["none", "schuster"])
def test_no_result_depends_on_the_cache(monkeypatch, blockage, form_factor):
    case = FULL.campaign(FULL.evenly(9), np.random.default_rng(0))
    stator = attrs.evolve(case.configurations["stator"], resistance=None)  # it shares a test
    case = attrs.evolve(
        with_ship(case, midship_area_m2=900, form_factor=form_factor),
        configurations={**case.configurations, "stator": stator},
        tank=wakescale.Tank(breadth_m=10, depth_m=5),
        analysis={**case.analysis, "blockage": blockage},
    )

    def numbers():
        study = wakescale.uncertainty(case, BOTH, samples=20)
        return np.concatenate([x.ravel() for y in study.results for x in y.columns.values()])

    cached = numbers()
    monkeypatch.setattr(sharing, "_DONE", _Forgetful())
    assert numbers() == pytest.approx(cached, rel=1e-9, abs=1e-12, nan_ok=True)
