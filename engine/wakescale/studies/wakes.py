"""Ship wakes alone, from factors that the user already has."""

from typing import Any

import attrs
from numpy.typing import ArrayLike

from wakescale.base.errors import InputError, NotApplicableError, located
from wakescale.base.validation import FRACTION, FRICTION_RATIO, column
from wakescale.checks.methods import own_findings
from wakescale.checks.plausibility import wake_findings
from wakescale.pipeline.configurations import check_covered
from wakescale.pipeline.wake import scale_wake
from wakescale.plugin import WakeInput
from wakescale.plugin.parameters import device_name
from wakescale.records.results import Result, Study
from wakescale.registry.entries import PredictionMethod, settings_used
from wakescale.studies.columns import own_columns
from wakescale.studies.log import StudyLog


def check_applies(method: PredictionMethod, device: str | None) -> None:
    """Skip a method that given factors cannot serve."""
    check_covered(method.wake.declaration, device)
    if device and method.wake.declaration.device_as == "propulsor":
        raise NotApplicableError(
            "it counts the device as propulsor, and so needs a case with a unit_open_water test"
        )


def without_device(x: WakeInput) -> WakeInput:
    return x.replace(device=None, w_device=x.w_bare, t_device=x.t_bare)


def ship_wakes(log: StudyLog, device: str, **given: ArrayLike) -> Study:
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
        settings = method.extrapolation.settings
        x = WakeInput(device=device, rudder_wake=settings.rudder_wake, **factors)
        scaled, scaled_bare = (scale_wake(method, y) for y in (x, without_device(x)))
        log.findings += wake_findings(scaled, method.name, settings)
        log.findings += own_findings(scaled, method)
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
            blank, columns=values, settings=settings_used(method, scaled.parameters)
        )

    results = [
        log.attempt(
            method, Result(method=method.name, configuration=device, device=device), compute
        )
        for method in log.entries()
    ]
    return log.finish("wake", results)
