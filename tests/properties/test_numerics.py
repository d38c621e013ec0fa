import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from wakescale.commands.uncertainty.histogram import Histogram
from wakescale.physics import curves
from wakescale.physics.curves import Curve
from wakescale.physics.interpolation import over_speed

J = np.linspace(0, 0.9, 19)


@given(st.lists(st.tuples(st.floats(0.05, 1), st.integers(-50, 50)), min_size=2, max_size=8))
def test_pchip_equals_scipys(nodes):
    steps, values = np.array(nodes).T
    x = 1 + np.cumsum(steps)
    at = np.linspace(x[0], x[-1], 23)
    samples = np.stack([values, values[::-1]])
    assert over_speed(x, samples, at) == pytest.approx(
        PchipInterpolator(x, samples, axis=1)(at), abs=1e-9
    )


def test_end_values_hold_for_half_a_percent():
    found = over_speed(
        np.array([1.0, 2.0]), np.array([5.0, 7.0]), np.array([0.994, 0.995, 2.01, 2.011])
    )
    np.testing.assert_array_equal(found, [np.nan, 5, 7, np.nan])


@given(
    st.lists(st.floats(0, 0.5), min_size=3, max_size=3),
    st.floats(0.02, 0.89),
    st.sampled_from([0, 2, 3]),
)
def test_roots_are_found_to_1e_10(bends, j, power):
    def exact(x):
        return 1.5 - 0.2 * x - bends[0] * x**2 - bends[1] * x**3 - bends[2] * x**4

    assert Curve(J, exact(J)).solve(np.array([exact(j) / j**power]), power) == pytest.approx(
        j, abs=1e-10
    )


def test_a_curve_with_a_plateau_is_solved_without_newton(monkeypatch):
    def exact(x):
        return 0.3 - (x - 0.45) ** 3 - 1e-3 * x

    monkeypatch.setattr(curves, "_NEWTON_STEPS", 1)
    loads = np.array([0.22, 0.2996, 0.37, 0.9])
    expected = [brentq(lambda x, y=y: exact(x) - y, 0, 0.9, xtol=1e-14) for y in loads[:3]]
    assert Curve(J, exact(J)).solve(loads) == pytest.approx(
        [*expected, np.nan], abs=1e-10, nan_ok=True
    )


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_nothing_is_extrapolated(degree):
    curve = Curve(J[4:], 0.5 - 0.5 * J[4:], degree)
    found = curve.solve(np.array([0.401, 0.399, 0.051, 0.049]))
    assert found == pytest.approx([np.nan, 0.202, 0.898, np.nan], nan_ok=True)


def test_streamed_percentiles_equal_numpys():
    samples = np.random.default_rng(0).lognormal(0, 0.3, (40_000, 3))
    samples[::100, 1], samples[:, 2] = np.nan, 7.0
    histogram = Histogram(samples[:4000])
    for batch in np.split(samples, 10):
        histogram.add(batch)
    for share in (0.025, 0.975):  # a bin is under 0.004 wide
        assert histogram.quantile(share) == pytest.approx(
            np.nanquantile(samples, share, axis=0), abs=0.002
        )
    assert histogram.lost.tolist() == [0, 400, 0]
