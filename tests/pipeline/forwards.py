"""Helpers for cases that are computed forwards. They share no formula with wakescale."""

import attrs
import numpy as np

import wakescale

SPEEDS = np.linspace(1.0, 1.6, 9)
SCATTER = 0.003


def bisect(excess, low, high):
    """The root of a rising function, element by element."""
    for _ in range(70):
        middle = (low + high) / 2
        above = excess(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return middle


def with_ship(case, **particulars):
    return attrs.evolve(case, ship=attrs.evolve(case.ship, **particulars))


def with_readings(case, test, configuration="bare", **columns):
    """The case with some columns of one test exchanged."""
    own = case.configurations[configuration]
    own = attrs.evolve(own, **{test: attrs.evolve(getattr(own, test), **columns)})
    return attrs.evolve(case, configurations={**case.configurations, configuration: own})


def scattered(case, seed):
    """With normal scatter on the bare hull's resistance, thrust and torque."""
    random = np.random.default_rng(seed)
    readings = (
        ("resistance", "resistance_n"),
        *(("propulsion", x) for x in ("thrust_n", "torque_nm")),
    )
    for test, key in readings:
        exact = getattr(getattr(case.configurations["bare"], test), key)
        case = with_readings(case, test, **{key: exact * random.normal(1, SCATTER, exact.size)})
    return case


def suspects_with_a_slip(case, test, key):
    """Under scatter, and with the fourth run 5 % low."""
    case = scattered(case, 0)
    values = getattr(getattr(case.configurations["bare"], test), key)
    slipped = values * np.where(np.arange(values.size) == 3, 0.95, 1)
    found = predict(with_readings(case, test, **{key: slipped})).details["suspect_runs"]
    return [(x["table"].rpartition(".")[2], x["row"]) for x in found]


def faired(case, fairing):
    return attrs.evolve(case, analysis={**case.analysis, "fairing": fairing})


def predict(case, **options):
    return wakescale.predict(case, "ittc1978", **options)


def power_errors(case, power, draws=12):
    """The mean and the root mean square of the bare hull's relative error under scatter."""
    found = [predict(scattered(case, x)).result("bare")["delivered_power_kw"] for x in range(draws)]
    errors = np.array(found) / power - 1
    return errors.mean(), np.sqrt(np.mean(errors**2))


def sampled(case, **uncertainties):
    """The bare hull's 95 % interval of power, as a row for each speed."""
    case = attrs.evolve(case, uncertainty=wakescale.Uncertainty(**uncertainties))
    study = wakescale.uncertainty(case, samples=4000, only=["ittc1978"])
    assert study.ok
    return study.result("bare", "ittc1978")["delivered_power_kw_interval"]


def assert_interval(interval, at_minus, at_plus):
    """Where one input varies, the ends are the results at ∓1.96 standard deviations of it.

    4,000 samples find such an end within 2.2 % of the half width, as a standard error.
    """
    ends = np.sort(np.column_stack([at_minus, at_plus]))
    half = np.diff(ends) / 2
    assert np.abs((interval - ends) / half).max() < 0.08
