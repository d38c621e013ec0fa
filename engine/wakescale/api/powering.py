"""From a case to full scale."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from wakescale.api.arguments import MethodsSource, Targets, listed, open_log
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.registry.discovery import Plugin
from wakescale.studies.compare import Comparison, tables_read

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SAMPLES = 10_000


def compare(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Every configuration under every method: at the tested speeds, at a speed, or at a power."""
    log = open_log(methods, plugins, only, case)
    return Comparison(case, log, listed(speed_kn), listed(power_kw)).study("compare")


def predict(
    case: Case,
    method: str,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Every configuration under one entry, or one installed method."""
    log = open_log(methods, plugins, [method], case)
    comparison = Comparison(case, log, listed(speed_kn), listed(power_kw))
    return comparison.study("predict", tables=tables_read(case))


def ship_wakes(
    *,
    device: str,
    w_bare: "ArrayLike",
    w_device: "ArrayLike",
    t_bare: "ArrayLike",
    t_device: "ArrayLike",
    friction_ratio: "ArrayLike",
    methods: MethodsSource = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """The ship's wake by every method, from the model's factors."""
    from wakescale.studies import wakes

    return wakes.ship_wakes(
        open_log(methods, plugins, only),
        device,
        w_bare=w_bare,
        w_device=w_device,
        t_bare=t_bare,
        t_device=t_device,
        friction_ratio=friction_ratio,
    )


def load_variation(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """ξ_P and ξ_n, as `xi_p` and `xi_n` in each result's `details`."""
    from wakescale.studies import load_variation as study

    return study.load_variation(case, open_log(methods, plugins, only, case))


def uncertainty(
    case: Case,
    methods: MethodsSource = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """A comparison with 95 % intervals. `progress` gets the size of each finished batch."""
    from wakescale.studies.uncertainty import Sampling

    log = open_log(methods, plugins, only, case)
    comparison = Comparison(case, log, listed(speed_kn), listed(power_kw))
    return Sampling(comparison, samples, seed).study("uncertainty", progress)
