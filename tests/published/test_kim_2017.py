"""The differences between methods in Kim, Shin, Lee and Lee (2017), Tables 12 to 14.

Their savings cannot be reproduced, because their tables disagree about the resistance. But the
methods differ only in the ship's wake, so the step from that wake to rpm and power can be checked.
"""

import attrs
import numpy as np
import pytest

import wakescale
from wakescale.plugin import WakeMethod

# The columns are the bare hull, then the device by the 1978, 1999 and 2021 methods.
PUBLISHED = {
    "kvlcc2-psd": {
        "w_ship": [0.342, 0.363, 0.383, 0.367],
        "delivered_power_kw": [26226, 24959, 24384, 24793],  # in PS; only ratios are compared
        "rpm": [71.73, 70.42, 69.53, 70.23],
    },
    "kcs-pss": {
        "w_ship": [0.254, 0.282, 0.303, 0.298],
        "delivered_power_kw": [43672, 42857, 41833, 42094],
        "rpm": [106.28, 105.19, 103.73, 104.11],
    },
}


def with_ship_wake(example, w_ship):
    case = wakescale.load_example(example)
    case = attrs.evolve(case, analysis={**case.analysis, "cap_wake": False})
    given = WakeMethod(name="given", source="", compute=lambda x: np.full_like(x.w_device, w_ship))
    return wakescale.predict(case, "given", plugins=[given]).results[-1]


def changes(example, key):
    """From the 1978 method to the 1999 and 2021 methods, in percent: ours and theirs."""
    published = PUBLISHED[example]
    ours = np.array([with_ship_wake(example, w)[key][0] for w in published["w_ship"][1:]])
    theirs = np.array(published[key][1:])
    return (100 * (x[1:] / x[0] - 1) for x in (ours, theirs))


@pytest.mark.parametrize("example", PUBLISHED)
def test_the_changes_in_propeller_speed(example):
    """The paper gives no open-water curves, so the examples' are used. Its wakes are rounded."""
    ours, theirs = changes(example, "rpm")
    assert ours == pytest.approx(theirs, abs=0.15)


@pytest.mark.parametrize("example", PUBLISHED)
def test_the_changes_in_power(example):
    """Ours are 0.3 to 0.7 percentage points smaller. The manual states this gap."""
    ours, theirs = changes(example, "delivered_power_kw")
    assert ours - theirs == pytest.approx([0.5, 0.5], abs=0.2)


def test_the_power_that_goes_with_the_change_in_propeller_speed_in_table_1():
    """From the 1978 row to method B only the wake changes. Table 1 is for another full ship."""
    rpm_ratio, power_change = 71.34 / 74.02, 100 * (23908 / 25250 - 1)
    results = [with_ship_wake("kvlcc2-psd", w) for w in np.linspace(0.363, 0.443, 5)]
    rpm, power = (np.array([x[key][0] for x in results]) for key in ("rpm", "delivered_power_kw"))
    ours = np.interp(-rpm_ratio, -rpm / rpm[0], 100 * (power / power[0] - 1))
    assert ours == pytest.approx(power_change, abs=0.05)  # the manual gives both as 5.3 %
