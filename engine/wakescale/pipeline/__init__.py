"""The one pipeline: resistance → self-propulsion → wake → power.

It holds no checks of plausibility: a speed or a sample that cannot be computed comes out as NaN,
and `wakescale.studies` explains why. Work that entries share is done once.
"""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from wakescale.arrays import Array
from wakescale.case import Case
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline import wake
from wakescale.pipeline.open_water import ScrewAnalysis, analyse_screw
from wakescale.pipeline.power import Power, find_power
from wakescale.pipeline.resistance import HullAnalysis, Offsets, analyse_hull, resistance_at
from wakescale.pipeline.self_propulsion import (
    Factors,
    ResistanceAt,
    analyse_propulsion,
    interpolate,
)
from wakescale.pipeline.setups import Setup, resolve, with_device_as_propulsor
from wakescale.plugin import WakeInput
from wakescale.plugin.parameters import parameter_values
from wakescale.recipes import Recipe, Stages

_Value = TypeVar("_Value")


class Prediction(NamedTuple):
    """One configuration under one entry, stage by stage."""

    setup: Setup
    recipe: Recipe
    hull: HullAnalysis
    screw: ScrewAnalysis
    tested: Factors  # at the tested speeds
    factors: Factors  # at the speeds asked for
    wake: wake.Wake
    power: Power


class Pipeline:
    def __init__(self, case: Case, offsets: Offsets | None = None) -> None:
        self.case = case
        self._offsets = offsets or Offsets()
        self._done: dict[Hashable, Any] = {}
        self._powers: dict[int, tuple[Factors, list[tuple[Array, Power]]]] = {}

    def predict(self, name: str, recipe: Recipe, speed: Array | None = None) -> Prediction:
        """A configuration at its tested speeds, or at the model speeds given."""
        setup = self.setup(name, recipe)
        factors = self.factors(setup, recipe.stages, speed)
        x = self.wake_input(setup, recipe.stages, factors)
        return self.complete(setup, recipe, factors, x)

    def complete(self, setup: Setup, recipe: Recipe, factors: Factors, x: WakeInput) -> Prediction:
        """The full-scale half of the chain."""
        stages, declared = recipe.stages, recipe.wake.declaration.parameters
        parameters = parameter_values(declared, recipe.parameters, setup.device)
        scaled = wake.scale(recipe.wake, x, parameters, stages.settings)
        screw = self.screw(setup, stages)
        power = self._power(setup, stages, factors, scaled.ship)
        hull, tested = self.hull(setup, stages), self.factors(setup, stages)
        return Prediction(setup, recipe, hull, screw, tested, factors, scaled, power)

    def baseline(self, prediction: Prediction) -> Prediction | None:
        """The baseline under the same entry, at the same ship speeds."""
        setup, base = prediction.setup, prediction.setup.baseline
        if base is None:
            return None
        return self.predict(
            base.name, prediction.recipe, _same_speed(setup, base, prediction.factors)
        )

    def setup(self, name: str, recipe: Recipe) -> Setup:
        setup, method = self._once(name, lambda: resolve(self.case, name)), recipe.wake.declaration
        wake.check_covered(method, setup.device)
        if setup.device and method.device_as == "propulsor":
            return with_device_as_propulsor(setup)
        return setup

    def hull(self, setup: Setup, stages: Stages) -> HullAnalysis:
        key = ("hull", setup.hull, stages)
        return self._once(key, lambda: analyse_hull(setup.hull, stages, self._offsets))

    def screw(self, setup: Setup, stages: Stages) -> ScrewAnalysis:
        key = ("screw", setup.screw, stages)
        return self._once(key, lambda: analyse_screw(setup.screw, self.case.extra, stages))

    def resistance(self, setup: Setup, stages: Stages) -> ResistanceAt:
        hull, particulars = self.hull(setup, stages), setup.particulars(self.case.extra)
        return lambda conditions: resistance_at(hull, particulars, *conditions, stages)

    def factors(self, setup: Setup, stages: Stages, speed: Array | None = None) -> Factors:
        at, curves = self.resistance(setup, stages), self.screw(setup, stages).behind
        tested = self._once(
            ("tested", setup, stages),
            lambda: analyse_propulsion(setup, curves, at, stages.settings.identity),
        )
        if speed is None:
            return tested
        key = ("interpolated", setup, stages, speed.tobytes())
        return self._once(key, lambda: interpolate(tested, speed, at))

    def wake_input(self, setup: Setup, stages: Stages, factors: Factors) -> WakeInput:
        def build() -> WakeInput:
            bare, base = (None if setup.device else factors), setup.baseline
            if setup.device and base:
                bare = self.factors(base, stages, _same_speed(setup, base, factors))
            return wake.wake_input(setup, factors, bare, stages.settings, self.case.extra)

        # The entry keeps `factors` alive, so that its id stays its own.
        return self._once(("input", id(factors)), lambda: (factors, build()))[1]

    def _power(self, setup: Setup, stages: Stages, factors: Factors, w_ship: Array) -> Power:
        """Methods that agree on the wake, as all do on the bare hull, share one operating point."""
        known = self._powers.setdefault(id(factors), (factors, []))[1]
        for other, power in known:
            if np.array_equal(other, w_ship):
                return power
        power = find_power(setup, factors, w_ship, self.screw(setup, stages).ship, stages.settings)
        known.append((w_ship, power))
        return power

    def _once(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        if key not in self._done:
            self._done[key] = compute()
        value: _Value = self._done[key]
        return value


def _same_speed(setup: Setup, other: Setup, factors: Factors) -> Array:
    """The other model's speeds for the same ship speeds."""
    return factors.conditions.speed * (
        speed_ratio(setup.ship.scale) / speed_ratio(other.ship.scale)
    )
