"""Drawing cases whose raw inputs carry a leading sample axis."""

import zlib
from collections.abc import Collection, Mapping
from typing import TypeVar

import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.base.errors import InputError, located, suggest
from wakescale.base.frozen import replaced
from wakescale.base.validation import show
from wakescale.pipeline.configurations import ModelConfiguration, Offsets, resolve
from wakescale.plugin import WakeMethod
from wakescale.plugin.parameters import device_key
from wakescale.records.case import Case, Uncertainty
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.registry.entries import PredictionMethod

ILLUSTRATIVE = Uncertainty(
    resistance_percent=0.5,
    thrust_percent=0.5,
    torque_percent=0.5,
    open_water_percent=0.5,
    form_factor=0.02,
    correlation_allowance=0.05e-3,
    repeat_percent=0.3,
    wake=0.003,
    thrust_deduction=0.003,
    eta_r=0.003,
)
_Record = TypeVar("_Record")
Ranges = dict[tuple[str, str], tuple[float, float]]  # by parameter and device; "" is any device


def parameter_ranges(spec: Uncertainty, methods: Collection[WakeMethod]) -> Ranges:
    declared = [x for method in methods for x in method.parameters if x.type is float]
    ranges: Ranges = {}
    for name, given in spec.parameters.items():
        for device, ends in given.items() if isinstance(given, Mapping) else [("", given)]:
            with located(place=f"uncertainty.parameters.{name}.{device}".rstrip(".")):
                if not any(x.name == name for x in declared):
                    cause = "no installed method has this numeric parameter"
                    raise InputError(cause, suggest(name, [x.name for x in declared]))
                if not isinstance(ends, tuple) or len(ends) != 2:
                    raise InputError(f"{show(ends)} is not a range", "Give [low, high].")
                for parameter, end in (
                    (x, end) for x in declared if x.name == name for end in ends
                ):
                    parameter.range.check(end, "")
                if ends[0] > ends[1]:
                    raise InputError("the range runs backwards", "Give [low, high].")
            ranges[name, device_key(device)] = ends
    return ranges


class Sampler:
    """Draws batches. Each source of error has a stream of its own, so none disturbs another."""

    def __init__(
        self,
        case: Case,
        spec: Uncertainty,
        ranges: Ranges,
        seed: int,
        only: str | None = None,
        models: Mapping[str, ModelConfiguration] | None = None,
    ) -> None:
        self._case, self._ranges, self._models = case, ranges, models or resolve(case)
        self._sigma = {
            name: value / 100 if name.endswith("_percent") else value
            for name, value in vars(spec).items()
            if name != "parameters" and value
        }
        names = [*self._sigma, *(_source(*key) for key in ranges)]
        self.sources = [name for name in names if only in (None, name)]
        self._streams = {
            name: np.random.default_rng([seed, zlib.crc32(name.encode())]) for name in self.sources
        }
        self._size = 0
        self._shared: dict[str, Real] = {}
        self._parameters: dict[tuple[str, str], Array] = {}

    def draw(self, size: int) -> dict[str, ModelConfiguration]:
        """The configurations of a new batch."""
        case = self.sampled_case(size)
        offsets = Offsets(self._normal("form_factor"), self._normal("correlation_allowance"))
        return resolve(case, offsets, self._models)

    def sampled_case(self, size: int) -> Case:
        self._size = size
        gains = ("resistance_percent", "thrust_percent", "torque_percent")
        self._shared = {name: 1 + self._normal(name) for name in gains}
        self._shared |= {name: 1 + self._normal("open_water_percent") for name in ("kt", "kq")}
        self._parameters = {
            key: self._streams[_source(*key)].uniform(*ends, size=(size, 1))
            for key, ends in self._ranges.items()
            if _source(*key) in self._streams
        }
        configurations = {
            name: self._with_errors(item) for name, item in self._case.configurations.items()
        }
        return replaced(self._with_errors(self._case), configurations=configurations)

    def method(self, method: PredictionMethod, device: str | None) -> PredictionMethod:
        """An entry with this batch's parameters for a device."""
        sampled = {
            parameter.name: self._parameters[parameter.name, key]
            for parameter in method.wake.declaration.parameters
            for key in ("", device_key(device or ""))
            if (parameter.name, key) in self._parameters
        }
        return method._replace(parameters={**method.parameters, **sampled})

    def _normal(self, source: str, runs: int = 1) -> Real:
        if source not in self._streams:
            return 0.0
        return self._streams[source].normal(0, self._sigma[source], (self._size, runs))

    def _reading(self, values: Array, gain: str) -> Array:
        return values * (self._shared[gain] * (1 + self._normal("repeat_percent", values.size)))

    def _with_errors(self, record: _Record) -> _Record:
        tables = {k: v for k, v in vars(record).items() if k != "load_variation"}
        changes = {key: self._table(table) for key, table in tables.items()}
        changed = {key: replaced(tables[key], **new) for key, new in changes.items() if new}
        series = tuple(replaced(x, **self._table(x)) for x in tables["open_water_series"])
        return replaced(record, **changed, open_water_series=series)

    def _table(self, test: object) -> dict[str, Array]:
        if isinstance(test, OpenWater):
            return {"kt": test.kt * self._shared["kt"], "kq": test.kq * self._shared["kq"]}
        if isinstance(test, ResistanceTest):
            return {"resistance_n": self._reading(test.resistance_n, "resistance_percent")}
        if isinstance(test, PropulsionTest):
            gains = {"thrust_n": "thrust_percent", "torque_nm": "torque_percent"}
            if test.device_thrust_n is not None:
                gains["device_thrust_n"] = "thrust_percent"
            return {key: self._reading(getattr(test, key), gain) for key, gain in gains.items()}
        if isinstance(test, ReducedPropulsion):
            return {
                key: getattr(test, key) + self._normal(key, test.speed_m_s.size)
                for key in ("wake", "thrust_deduction", "eta_r")
            }
        return {}


def _source(parameter: str, device: str) -> str:
    return f"parameters.{parameter}.{device}".rstrip(".")
