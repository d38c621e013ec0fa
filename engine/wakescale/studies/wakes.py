"""Ship wakes alone, from factors that the user already has."""

from typing import Any

import attrs
from numpy.typing import ArrayLike

from wakescale.errors import InputError, NotApplicableError, located
from wakescale.pipeline import wake
from wakescale.plugin import WakeInput
from wakescale.plugin.parameters import device_name, parameter_values
from wakescale.recipes import Recipe, settings_used
from wakescale.results import Result, Study
from wakescale.studies.plausibility import limit_concerns, wake_concerns
from wakescale.studies.session import Session
from wakescale.validation import FRACTION, FRICTION_RATIO, column


def check_applies(recipe: Recipe, device: str | None) -> None:
    """Skip a method that given factors cannot serve."""
    wake.check_covered(recipe.wake.declaration, device)
    if device and recipe.wake.declaration.device_as == "propulsor":
        raise NotApplicableError(
            "it counts the device as propulsor, and so needs a case with a unit_open_water test"
        )


def without_device(x: WakeInput) -> WakeInput:
    return x.replace(device=None, w_device=x.w_bare, t_device=x.t_bare)


def ship_wakes(session: Session, device: str, **given: ArrayLike) -> Study:
    factors: dict[str, Any] = {}
    for name, values in given.items():
        with located(place=name):
            factors[name] = column(values)
        (FRICTION_RATIO if name == "friction_ratio" else FRACTION).check_column(factors[name], name)
    if len({values.size for values in factors.values()} - {1}) > 1:
        raise InputError("the inputs differ in length", "Give each one number, or one per point.")
    device = device_name(device)

    def compute(recipe: Recipe, blank: Result) -> Result:
        check_applies(recipe, device)
        settings = recipe.stages.settings
        x = WakeInput(device=device, rudder_wake=settings.rudder_wake, **factors)
        declared = recipe.wake.declaration.parameters
        scaled, scaled_bare = (
            wake.scale(
                recipe.wake, y, parameter_values(declared, recipe.parameters, y.device), settings
            )
            for y in (x, without_device(x))
        )
        session.concerns += wake_concerns(scaled, recipe.name, settings)
        session.concerns += limit_concerns(recipe.wake.beyond_limits(x))
        values = {
            "w_bare": x.w_bare,
            "t_bare": x.t_bare,
            "w_model": x.w_device,
            "t": x.t_device,
            "friction_ratio": x.friction_ratio,
            "w_ship_bare": scaled_bare.ship,
            "w_ship_uncapped": scaled.by_method,
            "w_ship": scaled.ship,
        }
        return attrs.evolve(
            blank, columns=values, settings=settings_used(recipe, scaled.parameters)
        )

    results = [
        session.attempt(
            recipe, Result(method=recipe.name, configuration=device, device=device), compute
        )
        for recipe in session.recipes()
    ]
    return session.finish("wake", results)
