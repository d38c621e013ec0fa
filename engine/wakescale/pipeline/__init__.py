"""The one pipeline: resistance → self-propulsion → wake → power.

It holds no checks of plausibility: a speed or a sample that cannot be computed comes out as NaN,
and `wakescale.studies` explains why. Work that entries share is done once.
"""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics.resistance import speed_ratio
from wakescale.pipeline import wake
from wakescale.pipeline.configurations import ModelConfiguration, resolve, with_device_as_propulsor
from wakescale.pipeline.open_water import OpenWaterAnalysis, fit_open_water
from wakescale.pipeline.power import Powering, find_power
from wakescale.pipeline.resistance import (
    Offsets,
    ResistanceAnalysis,
    analyse_resistance,
    resistance_at,
)
from wakescale.pipeline.self_propulsion import (
    PropulsionFactors,
    ResistanceAt,
    analyse_self_propulsion,
    interpolate,
)
from wakescale.plugin import WakeInput
from wakescale.plugin.parameters import parameter_values
from wakescale.records.case import Case
from wakescale.registry.entries import Extrapolation, PredictionMethod

_Value = TypeVar("_Value")


class Prediction(NamedTuple):
    """One configuration under one entry, stage by stage."""

    model: ModelConfiguration
    method: PredictionMethod
    hull: ResistanceAnalysis
    screw: OpenWaterAnalysis
    tested: PropulsionFactors  # at the tested speeds
    factors: PropulsionFactors  # at the speeds asked for
    wake: wake.ScaledWake
    power: Powering


class Pipeline:
    def __init__(self, case: Case, offsets: Offsets | None = None) -> None:
        self.case = case
        self._offsets = offsets or Offsets()
        self._done: dict[Hashable, Any] = {}
        self._powers: dict[int, tuple[PropulsionFactors, list[tuple[Array, Powering]]]] = {}

    def predict(
        self, name: str, method: PredictionMethod, speed: Array | None = None
    ) -> Prediction:
        """A configuration at its tested speeds, or at the model speeds given."""
        model = self.model(name, method)
        factors = self.factors(model, method.extrapolation, speed)
        x = self.wake_input(model, method.extrapolation, factors)
        return self.complete(model, method, factors, x)

    def complete(
        self,
        model: ModelConfiguration,
        method: PredictionMethod,
        factors: PropulsionFactors,
        x: WakeInput,
    ) -> Prediction:
        """The full-scale half of the chain."""
        extrapolation, declared = method.extrapolation, method.wake.declaration.parameters
        parameters = parameter_values(declared, method.parameters, model.device)
        scaled = wake.scale(method.wake, x, parameters, extrapolation.settings)
        screw = self.screw(model, extrapolation)
        power = self._power(model, extrapolation, factors, scaled.ship)
        hull, tested = self.hull(model, extrapolation), self.factors(model, extrapolation)
        return Prediction(model, method, hull, screw, tested, factors, scaled, power)

    def baseline(self, prediction: Prediction) -> Prediction | None:
        """The baseline under the same entry, at the same ship speeds."""
        model, base = prediction.model, prediction.model.baseline
        if base is None:
            return None
        return self.predict(
            base.name, prediction.method, _same_speed(model, base, prediction.factors)
        )

    def model(self, name: str, method: PredictionMethod) -> ModelConfiguration:
        model, declared = (
            self._once(name, lambda: resolve(self.case, name)),
            method.wake.declaration,
        )
        wake.check_covered(declared, model.device)
        if model.device and declared.device_as == "propulsor":
            return with_device_as_propulsor(model)
        return model

    def hull(self, model: ModelConfiguration, extrapolation: Extrapolation) -> ResistanceAnalysis:
        key = ("hull", model.hull, extrapolation)
        return self._once(key, lambda: analyse_resistance(model.hull, extrapolation, self._offsets))

    def screw(self, model: ModelConfiguration, extrapolation: Extrapolation) -> OpenWaterAnalysis:
        key = ("screw", model.screw, extrapolation)
        return self._once(key, lambda: fit_open_water(model.screw, self.case.extra, extrapolation))

    def resistance(self, model: ModelConfiguration, extrapolation: Extrapolation) -> ResistanceAt:
        hull, particulars = self.hull(model, extrapolation), model.particulars(self.case.extra)
        return lambda conditions: resistance_at(hull, particulars, *conditions, extrapolation)

    def factors(
        self, model: ModelConfiguration, extrapolation: Extrapolation, speed: Array | None = None
    ) -> PropulsionFactors:
        at, curves = self.resistance(model, extrapolation), self.screw(model, extrapolation).behind
        tested = self._once(
            ("tested", model, extrapolation),
            lambda: analyse_self_propulsion(model, curves, at, extrapolation.settings.identity),
        )
        if speed is None:
            return tested
        key = ("interpolated", model, extrapolation, speed.tobytes())
        return self._once(key, lambda: interpolate(tested, speed, at))

    def wake_input(
        self, model: ModelConfiguration, extrapolation: Extrapolation, factors: PropulsionFactors
    ) -> WakeInput:
        def build() -> WakeInput:
            bare, base = (None if model.device else factors), model.baseline
            if model.device and base:
                bare = self.factors(base, extrapolation, _same_speed(model, base, factors))
            return wake.wake_input(model, factors, bare, extrapolation.settings, self.case.extra)

        # The entry keeps `factors` alive, so that its id stays its own.
        return self._once(("input", id(factors)), lambda: (factors, build()))[1]

    def _power(
        self,
        model: ModelConfiguration,
        extrapolation: Extrapolation,
        factors: PropulsionFactors,
        w_ship: Array,
    ) -> Powering:
        """Methods that agree on the wake, as all do on the bare hull, share one operating point."""
        known = self._powers.setdefault(id(factors), (factors, []))[1]
        for other, power in known:
            if np.array_equal(other, w_ship):
                return power
        power = find_power(
            model, factors, w_ship, self.screw(model, extrapolation).ship, extrapolation.settings
        )
        known.append((w_ship, power))
        return power

    def _once(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        if key not in self._done:
            self._done[key] = compute()
        value: _Value = self._done[key]
        return value


def _same_speed(
    model: ModelConfiguration, other: ModelConfiguration, factors: PropulsionFactors
) -> Array:
    """The other model's speeds for the same ship speeds."""
    return factors.conditions.speed * (
        speed_ratio(model.ship.scale) / speed_ratio(other.ship.scale)
    )
