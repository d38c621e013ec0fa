"""What must hold for any chain of configurations, whatever the wake method."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wakescale
from projects import HULL, LIGHT, at_loading
from tank import SPEEDS, J

# So that every method covers every word, with another factor for each.
FACTORS = {"PSS": 0.3, "PSD": 0.8, "WED": 1.0, "PSD+PSS": 0.5}
METHODS = wakescale.Methods(
    entries={
        **{name: wakescale.Entry(wake=name) for name in ("ittc1978", "ittc1999-a", "ittc1999-b")},
        "2021": wakescale.Entry(wake="ittc2021", parameters={"factor_axial": FACTORS}),
    }
)
UNIT = wakescale.OpenWater(j=J, kt=HULL.kt(J), kq=HULL.kq(J))
words = st.sampled_from(["PSS", "PSD", "WED", None])
steps = st.lists(
    st.tuples(
        st.integers(0, 9),
        st.one_of(words, st.just("none"), st.just("PSD+PSS")),
        st.floats(-0.01, 0.03),
    ),
    min_size=1,
    max_size=5,
)


def tested(tank, **keys):
    own = tank.configuration(unit_open_water=UNIT, **keys)
    return attrs.evolve(own, propulsion=attrs.evolve(own.propulsion, device_thrust_n=0 * SPEEDS))


tested.__test__ = False


def tree(steps):
    """The tank behind each configuration, and the configurations. Each has an earlier baseline."""
    tanks, configurations = {"bare": HULL}, {}
    for number, (choice, word, change) in enumerate(steps):
        name, baseline = f"step{number}", list(tanks)[-1 - choice % len(tanks)]
        below = tanks[baseline]
        tanks[name] = below.but(
            w=below.w + change, t=below.t + change / 5, cr=below.cr + change / 1e3
        )
        configurations[name] = tested(tanks[name], device=word, baseline=baseline)
    return tanks, configurations


@settings(max_examples=25)
@given(steps, words)
def test_a_step_that_changes_nothing_saves_nothing(steps, word):
    tanks, configurations = tree(steps)
    last = list(tanks)[-1]
    light = tanks[last].but(**LIGHT)
    case = HULL.case(
        **configurations,
        null=tested(tanks[last], device=word, baseline=last),
        light=at_loading(light, "ballast", fitted_as=last),
        light_null=light.configuration(baseline="light", fitted_as="null"),
    )
    study = wakescale.compare(case, METHODS, speed_kn=14)
    for method in METHODS.entries:
        assert study.result("null", method)["saving_percent"] == pytest.approx(0, abs=1e-9)
        if method != "ittc1999-a":  # it needs the resistance of the hull in ballast
            saving = study.result("light_null", method)["saving_percent"]
            assert saving == pytest.approx(0, abs=1e-9)


@settings(max_examples=25)
@given(steps)
def test_the_total_saving_is_the_product_of_the_steps(steps):
    study = wakescale.compare(HULL.case(**tree(steps)[1]), METHODS, speed_kn=[13, 15.2])
    for result in (x for x in study.results if x.baseline):
        remaining, step = 1.0, result
        while step.baseline:
            remaining = remaining * (1 - step["saving_percent"] / 100)
            step = study.result(step.baseline, result.method)
        assert result["total_saving_percent"] == pytest.approx(100 * (1 - remaining), abs=1e-9)


@settings(max_examples=15)
@given(steps, st.randoms(use_true_random=False))
def test_the_order_in_the_file_changes_no_result(steps, random):
    tanks, configurations = tree(steps)
    light = at_loading(tanks["step0"].but(**LIGHT), "ballast", fitted_as="step0")
    case = HULL.case(analysis={"reproducibility_percent": 0.3}, **configurations, light=light)
    shuffled = dict(random.sample(list(case.configurations.items()), len(case.configurations)))
    first, second = (
        wakescale.compare(x, METHODS) for x in (case, attrs.evolve(case, configurations=shuffled))
    )
    for result in first.results:
        other = second.result(result.configuration, result.method)
        assert (result.status, result.devices) == (other.status, other.devices)
        for key, values in result.columns.items():
            np.testing.assert_allclose(other[key], values, rtol=1e-7, atol=1e-9, err_msg=key)
    orders = [{x["baseline"]: x["orders"] for x in y.details["designs"]} for y in (first, second)]
    assert orders[0] == orders[1]
