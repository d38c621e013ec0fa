import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wakescale.plugin import WakeMethod
from wakescale.registry.discovery import Registry
from wakescale.testing import wake_inputs

METHODS = {x.declaration.name: x.declaration.compute for x in Registry.discover().all(WakeMethod)}
ittc1978, ittc1999_b, ittc2021 = (METHODS[x] for x in ("ittc1978", "ittc1999-b", "ittc2021"))
factors = st.floats(0, 1)


@given(wake_inputs(3))
def test_2021_runs_from_1999_b_to_1978(x):
    assert ittc2021(x, factor_axial=1.0) == pytest.approx(ittc1978(x))
    assert ittc2021(x, factor_axial=0.0) == pytest.approx(ittc1999_b(x, thrust_deduction="device"))


@given(wake_inputs(3), factors)
def test_2021_is_linear_and_bounded(x, factor):
    ends, wake = (
        (ittc1999_b(x, thrust_deduction="device"), ittc1978(x)),
        ittc2021(x, factor_axial=factor),
    )
    slope = -(x.w_device - x.w_bare) * (1 - x.friction_ratio)
    assert wake == pytest.approx(ends[0] + slope * factor)
    assert np.all((np.minimum(*ends) - 1e-12 <= wake) & (wake <= np.maximum(*ends) + 1e-12))


@given(wake_inputs(3), factors)
def test_a_device_that_changes_nothing(x, factor):
    x = x.replace(w_device=x.w_bare, t_device=x.t_bare)
    assert ittc2021(x, factor_axial=factor) == pytest.approx(ittc1978(x))
    assert ittc1999_b(x, thrust_deduction="bare") == pytest.approx(ittc1978(x))


@given(wake_inputs(3), factors)
def test_nothing_scales_at_equal_friction(x, factor):
    x = x.replace(friction_ratio=1.0)
    for wake in (
        ittc1978(x),
        ittc1999_b(x, thrust_deduction="bare"),
        ittc2021(x, factor_axial=factor),
    ):
        assert wake == pytest.approx(x.w_device)
