"""`wake`: ship wakes alone, from model factors that the user already has."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import click
from numpy.typing import ArrayLike

from wakescale.base.devices import device_name
from wakescale.base.errors import InputError, located
from wakescale.base.validation import FRACTION, FRICTION_RATIO, column
from wakescale.checks.methods import own_findings
from wakescale.checks.propulsion import wake_findings
from wakescale.commands.common import options
from wakescale.commands.common.arguments import MethodsSource, documented, open_log
from wakescale.commands.common.console import prints_study
from wakescale.commands.common.given_factors import (
    check_applies,
    given_settings,
    ratio_findings,
    without_device,
)
from wakescale.comparison.columns import own_columns
from wakescale.comparison.log import StudyLog
from wakescale.output.blocks import Block, Table, Text, View
from wakescale.output.finishing import finish_study
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import opening, short_headings, skips_and_failures
from wakescale.pipeline.uses import inner_credits, use_of
from wakescale.pipeline.wake import scale_wake
from wakescale.plugin import WakeInput
from wakescale.records.quantities import show
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod, settings_used
from wakescale.registry.loading import Plugin

_KEYS = ("w_ship_bare", "w_ship")


@attrs.frozen(kw_only=True)
class WakeOutcome(Outcome):
    command = "wake"

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study, f"Ship wake with a {study.results[0].device}")
        done = [result for result in study.results if result.size]
        for i in range(done[0].size if done else 0):
            rows = [[x.method, *(show(key, x[key][i]) for key in _KEYS)] for x in done]
            yield Table(["method", *short_headings(_KEYS)], rows)
            wakes = [result["w_ship"][i] for result in done]
            yield Text(f"Spread between methods: {max(wakes) - min(wakes):.4f}")
        yield from skips_and_failures(study.results)


def _scaled_wakes(log: StudyLog, device: str, **given: ArrayLike) -> Study:
    factors: dict[str, Any] = {}
    for name, values in given.items():
        with located(place=name):
            factors[name] = column(values)
        (FRICTION_RATIO if name == "friction_ratio" else FRACTION).check_column(factors[name], name)
    if len({values.size for values in factors.values()} - {1}) > 1:
        raise InputError("the inputs differ in length", "Give each one number, or one per point.")
    device = device_name(device)

    def compute(method: PredictionMethod, blank: Result) -> Result:
        check_applies(method, device)
        settings = given_settings(method)
        x = WakeInput(device=device, rudder_wake=settings.rudder_wake, **factors)
        scaled, scaled_bare = (scale_wake(method, y, settings) for y in (x, without_device(x)))
        log.findings += wake_findings(scaled, method.name, settings)
        log.findings += [*own_findings(scaled, method), *ratio_findings(method)]
        values = {
            "w_bare": x.w_bare,
            "t_bare": x.t_bare,
            "w_model": x.w_device,
            "t": x.t_device,
            "friction_ratio": x.friction_ratio,
            "w_ship_bare": scaled_bare.ship,
            "w_ship_uncapped": scaled.by_method,
            "w_ship": scaled.ship,
            "t_ship": x.t_device if scaled.t is None else scaled.t,
            **{
                k: v
                for k, v in (("eta_r_ship", scaled.eta_r), ("delta_ct", scaled.delta_ct))
                if v is not None
            },
            **own_columns(scaled),
        }
        return attrs.evolve(
            blank,
            columns=values,
            settings=settings_used(method, scaled.parameters),
            plugins={**blank.plugins, **inner_credits("wake", use_of(method.wake, scaled.input))},
        )

    results = [
        log.attempt(
            method, Result(method=method.name, configuration=device, device=device), compute
        )
        for method in log.entries()
    ]
    return finish_study(log, WakeOutcome(), results)


@documented
def ship_wakes(
    *,
    device: str,
    w_bare: ArrayLike,
    w_device: ArrayLike,
    t_bare: ArrayLike,
    t_device: ArrayLike,
    friction_ratio: ArrayLike,
    methods: MethodsSource = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Scale the model's wake fraction to the ship by every method, without a case.

    Each factor is one number, or one for each point. None of them has a unit.

    Args:
        device: "PSS", "PSD", "WED" or another word.
        w_bare: The model's wake fraction without the device.
        w_device: The model's wake fraction with the device.
        t_bare: The thrust deduction fraction without the device.
        t_device: The thrust deduction fraction with the device.
        friction_ratio: The ratio r of the ship's friction to the model's.
    """
    factors = {"w_bare": w_bare, "w_device": w_device, "t_bare": t_bare, "t_device": t_device}
    log = open_log(methods, plugins, only)
    return _scaled_wakes(log, device, **factors, friction_ratio=friction_ratio)


@click.command("wake")
@click.option("--device", required=True, help="PSS, PSD, WED or another word.")
@click.option("--w-bare", required=True, type=float, help="The model's wake without the device.")
@click.option("--w-device", required=True, type=float, help="The model's wake with the device.")
@click.option(
    "--t-bare", required=True, type=float, help="The thrust deduction without the device."
)
@click.option("--t-device", required=True, type=float, help="The thrust deduction with the device.")
@click.option(
    "--friction-ratio",
    required=True,
    type=float,
    help="The ratio r of the ship's friction to the model's.",
)
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def command(**arguments: Any) -> Study:
    """Scale a model's wake to the ship by every method, without a case."""
    return ship_wakes(**arguments)
