import itertools

import numpy as np
import pytest

import wakescale
from support import run, write
from wakescale.plugin import FieldMethod, FrictionLine, Identity, Parameter, WakeMethod
from wakescale.testing import assert_conforms, run_checks

CALLS = itertools.count()


@pytest.mark.parametrize(
    "name",
    dict.fromkeys(x["name"] for x in wakescale.installed_methods("wakescale").details["methods"]),
)
def test_the_built_ins_conform(name):
    assert_conforms(name)


def unlocks_its_input(x):
    x.w_device.base[...] = 0.3
    return x.t_device


def wake(compute, **declared):
    return WakeMethod(name="faulty", source="", compute=compute, **declared)


SHARE = [Parameter("share", default=0.5, low=0, high=1)]
FAULTS = [
    ("finite", wake(lambda x: np.sqrt(0.4 - x.w_device))),
    ("deterministic", wake(lambda x: x.w_device + 1e-13 * (next(CALLS) % 2))),
    ("broadcasts", wake(lambda x: x.w_device - 0.1 * x.t_device.mean())),
    ("broadcasts", wake(lambda x: x.w_device if x.w_device > 0.3 else x.t_device)),
    ("broadcasts", wake(lambda x: np.array([float(w) for w in x.w_device]))),
    ("broadcasts", wake(lambda x, share: x.w_device * min(share, 0.9), parameters=SHARE)),
    ("broadcasts", FrictionLine(name="faulty", source="", compute=lambda re: np.sort(re) ** -0.2)),
    ("leaves its input alone", wake(unlocks_its_input)),
    ("declares what it needs", wake(lambda x: x.w_device * x.block_coefficient)),
    (
        "is ittc1978 without a device",
        wake(lambda x: x.w_device, identities=[Identity("ittc1978", without_device=True)]),
    ),
    (
        "is ittc1978 at share = 1",
        wake(
            lambda x, share: x.w_device * share,
            parameters=SHARE,
            identities=[Identity("ittc1978", at={"share": 1})],
        ),
    ),
]


@pytest.mark.parametrize(("check", "method"), FAULTS)
@pytest.mark.usefixtures("_first_failure")
def test_a_faulty_method_fails_its_check_and_no_other(check, method):
    assert [x.check for x in run_checks(method) if not x.passed] == [check]


def test_a_field_method_is_checked():
    with pytest.raises(AssertionError, match="shape"):
        assert_conforms(FieldMethod(name="faulty", source="", compute=lambda x: x.wake[1:]))


def test_a_failure_shows_the_smallest_ship():
    code = """
import numpy as np
from wakescale.plugin import *

@hookimpl
def wakescale_wake_methods():
    return WakeMethod(name="long", source="", compute=lambda x: x.w_device / (x.length_m < 250))
"""
    outcome = run("check-plugin", "long", "--plugin", write("long.py", code))
    assert outcome.exit_code == 1
    assert "length_m=250.0" in outcome.stdout
    assert "w_bare=[0.15]" in outcome.stdout


def test_checks_keep_to_the_declared_limits():
    assert_conforms(wake(lambda x: x.w_device / (x.length_m < 250), limits={"length_m": (50, 200)}))
    with pytest.raises(AssertionError, match="no plausible ship"):
        assert_conforms(wake(lambda x: x.w_device, limits={"reynolds_ship": (1, 2)}))
