"""Predictions by mixtures of two methods, which take some settings from each."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.comparison.run import Comparison
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import tested_factors
from wakescale.pipeline.configurations import ModelConfiguration, as_seen_by, resting_on
from wakescale.pipeline.power import find_operating_point
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.speeds import at_speeds
from wakescale.pipeline.wake_steps import ship_wake
from wakescale.records.methods import Entry
from wakescale.records.settings import SETTING_KEYS
from wakescale.registry.entries import BrokenEntry, Extrapolation, PredictionMethod, settings_used

WAKE = "wake"  # the cause that stands for the wake method with its parameters
Causes = frozenset[str]

# Eight causes give 256 mixtures, so mixtures share work. The tests hold these three lists to the
# results of the whole pipeline. A setting that is in none of them is only slower.
_ON_POWER, _ON_RPM = "power_correction", "rate_correction"  # these multiply the results
_AFTER_ANALYSIS = frozenset({"rudder_wake", "cap_wake", "wake_correction", "trial_correction"})


class Values(NamedTuple):
    """The quantities that are explained. The saving is NaN where there is none."""

    delivered_power_kw: Array
    rpm: Array
    saving_percent: Array


@attrs.define
class Mixtures:
    """A mixture is named by the causes that it takes from the second method."""

    _comparison: Comparison
    _first: PredictionMethod
    _second: PredictionMethod
    _methods: dict[Causes, PredictionMethod] = attrs.Factory(dict)
    _factors: dict[tuple[Any, ...], PropulsionFactors] = attrs.Factory(dict)
    _points: dict[tuple[PropulsionFactors, Causes], tuple[Array, Array]] = attrs.Factory(dict)

    def differences(self, model: ModelConfiguration) -> dict[str, tuple[Any, Any]]:
        """Each cause, with its value in the first method and in the second."""
        found: dict[str, tuple[Any, Any]] = {}
        # The saving also rests on the baseline's loading, and a carried wake on the C_A of another.
        keys_at = {x.setup.loading: ["correlation_allowance"] for x in resting_on(model).values()}
        keys_at |= {x.setup.loading: list(SETTING_KEYS) for x in (model, model.baseline) if x}
        for loading, keys in keys_at.items():
            first, second = (settings_used(x, {}, loading) for x in (self._first, self._second))
            for key in keys:
                if first[key] != second[key]:
                    found.setdefault(key, (first[key], second[key]))
        # The step's own device comes first. Earlier devices and the baseline matter too.
        devices = [model.device, *(stage.device for stage in model.setup.fitting.stages)]
        devices += [model.baseline.device] if model.baseline else []
        wakes = [(_wake(self._first, x), _wake(self._second, x)) for x in devices]
        differing = [(first, second) for first, second in wakes if first != second]
        return {WAKE: differing[0], **found} if differing else found

    def values(self, model: ModelConfiguration, speed: Array, taken: Causes) -> Values:
        """At these model speeds. The values are NaN if the mixture cannot run."""
        power = rpm = baseline = np.full(speed.shape, np.nan)
        try:
            power, rpm = self._corrected(model, speed, taken)
            if model.baseline:
                baseline = self._corrected(model.baseline, model.baseline_speed(speed), taken)[0]
        except (InputError, NotApplicableError, PluginError):
            pass  # the caller groups the causes, and says so
        return Values(power, rpm, saving_percent(power, baseline))

    def _corrected(
        self, model: ModelConfiguration, speed: Array, taken: Causes
    ) -> tuple[Array, Array]:
        power, rpm = self._point(model, speed, taken - {_ON_POWER, _ON_RPM})
        first, second = (
            x.extrapolation.settings.at(model.setup.loading, needed=taken)
            for x in (self._first, self._second)
        )
        on_power, on_rpm = (
            getattr(second, key) / getattr(first, key) if key in taken else 1.0
            for key in (_ON_POWER, _ON_RPM)
        )
        return power * on_power, rpm * on_rpm

    def _point(self, model: ModelConfiguration, speed: Array, taken: Causes) -> tuple[Array, Array]:
        early = taken - _AFTER_ANALYSIS
        key = (model, speed.tobytes(), early)
        if key not in self._factors:
            method = self._method(early)
            tested = tested_factors(as_seen_by(model, method.wake), method.extrapolation)
            self._factors[key] = at_speeds(tested, speed)
        factors = self._factors[key]
        if (factors, taken) not in self._points:
            method = self._method(taken)
            later = _with_settings(factors, method.extrapolation)
            power = find_operating_point(method, later, ship_wake(method, later))
            self._points[factors, taken] = power.delivered_kw, power.rpm
        return self._points[factors, taken]

    def _method(self, taken: Causes) -> PredictionMethod:
        if taken not in self._methods:
            first, second = (vars(x.extrapolation.settings) for x in (self._first, self._second))
            source = self._second if WAKE in taken else self._first
            entry = Entry(
                wake=source.wake.declaration.name,
                parameters=source.parameters,
                settings={key: (second if key in taken else first)[key] for key in SETTING_KEYS},
            )
            method = self._comparison.log.prepared(source.name, entry, self._comparison.case)
            if isinstance(method, BrokenEntry):
                raise method.error
            twin = self._methods.get(taken ^ {WAKE})
            if twin and _roughness(twin.extrapolation) == _roughness(method.extrapolation):
                method = method._replace(extrapolation=twin.extrapolation)  # so they share work
            self._methods[taken] = method
        return self._methods[taken]


def _with_settings(factors: PropulsionFactors, extrapolation: Extrapolation) -> PropulsionFactors:
    return attrs.evolve(factors, hull=attrs.evolve(factors.hull, extrapolation=extrapolation))


def _roughness(extrapolation: Extrapolation) -> object:
    """Under fouling, the clean hull's roughness may come from the wake method's own settings."""
    clean = extrapolation.clean_roughness
    return clean and (clean.declaration.name, clean.parameters)


def _wake(method: PredictionMethod, device: str | None) -> str | Mapping[str, Any]:
    declaration = method.wake.declaration
    try:
        parameters = method.parameters_for(device)
    except NotApplicableError:
        parameters = dict(method.parameters)
    return {"name": declaration.name, **parameters} if parameters else declaration.name
