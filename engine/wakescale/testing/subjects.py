"""One way to exercise a declaration of any kind."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.plugin import (
    FieldInput,
    FieldMethod,
    FieldOutput,
    FrictionLine,
    PropellerInput,
    PropellerScaling,
    WakeInput,
    WakeMethod,
)
from wakescale.plugin.inputs import Inputs
from wakescale.plugin.parameters import KNOWN_DEVICES
from wakescale.plugin.wake import BASELINE_INPUTS, PARTICULARS
from wakescale.registry.guard import Installed
from wakescale.testing import strategies

_OPTIONAL = (
    *PARTICULARS,
    *BASELINE_INPUTS,
    "pitch_ratio",
    "chord_m",
    "thickness_m",
    "area_ratio",
    "reynolds",
)


class Trial(NamedTuple):
    x: Any
    parameters: dict[str, Any]

    def __str__(self) -> str:
        shown = self.x.model if isinstance(self.x, FieldInput) else self.x
        return f"{shown!r}" + (f" with {self.parameters}" if self.parameters else "")

    def arrays(self) -> dict[str, Array]:
        if isinstance(self.x, np.ndarray):
            return {"reynolds": self.x}
        values = self.x._asdict() if isinstance(self.x, FieldInput) else vars(self.x)
        return {name: x for name, x in values.items() if isinstance(x, np.ndarray)}

    def with_arrays(self, arrays: Mapping[str, Array]) -> "Trial":
        """A trial on read-only copies, as the engine hands them out."""
        copies: dict[str, Any] = {
            name: np.broadcast_to(np.array(x), np.shape(x)) for name, x in arrays.items()
        }
        if isinstance(self.x, np.ndarray):
            return self._replace(x=copies["reynolds"])
        replace = self.x._replace if isinstance(self.x, FieldInput) else self.x.replace
        return self._replace(x=replace(**copies))


class Subject:
    def __init__(self, installed: Installed[Any], extra: Mapping[str, Any]) -> None:
        self.installed = installed
        self.declaration = installed.declaration
        self._extra = extra

    def trials(
        self, points: int = 1, devices: Sequence[str | None] | None = None
    ) -> st.SearchStrategy[Trial]:
        declaration = self.declaration
        declared = getattr(declaration, "parameters", ())
        parameters = st.fixed_dictionaries({x.name: strategies.allowed_values(x) for x in declared})
        inputs: st.SearchStrategy[Any]
        if isinstance(declaration, WakeMethod):
            covered = KNOWN_DEVICES if declaration.devices is None else declaration.devices
            inputs = strategies.wake_inputs(points, devices or (*covered, None), declaration.limits)
        elif isinstance(declaration, FrictionLine):
            low, high = np.clip(declaration.limits.get("reynolds", (1e6, 1e10)), 1e5, 1e11)
            numbers = st.floats(float(low), float(high))
            inputs = st.lists(numbers, min_size=points, max_size=points).map(as_array)
        elif isinstance(declaration, PropellerScaling):
            inputs = strategies.propeller_inputs(points)
        elif isinstance(declaration, FieldMethod):
            inputs = strategies.field_inputs()
        else:
            inputs = strategies.allowance_inputs(points, declaration.limits)
        return st.builds(Trial, inputs.map(self._with_extra), parameters)

    def _with_extra(self, x: Any) -> Any:
        """A declared `extra` input that the author gives no value gets one within its limits."""
        if not isinstance(x, Inputs):
            return x
        limits = self.declaration.limits
        names = [name for name in (*self.declaration.needs, *limits) if name.startswith("extra.")]
        usual = {name[6:]: float(np.clip(1.0, *limits.get(name, (1, 1)))) for name in names}
        return x.replace(extra={**usual, **self._extra})

    def holds_for(self, trial: Trial) -> bool:
        values = trial.x if isinstance(trial.x, Inputs) else trial.arrays()
        return not self.installed.beyond_limits(values)

    def run(self, trial: Trial) -> Array:
        """The result, checked as the engine checks it."""
        installed, x = self.installed, trial.x
        result = installed.call(x, trial.parameters)
        if isinstance(x, PropellerInput):
            return np.stack(installed.pair(result, x.kt.shape), axis=-1)
        if isinstance(x, FieldInput):
            return installed.numbers(
                result.wake if isinstance(result, FieldOutput) else result, x.wake.shape
            )
        shape = next(iter(trial.arrays().values())).shape
        return installed.numbers(result, shape, scalar=not isinstance(x, WakeInput | np.ndarray))

    def batches(self, trial: Trial) -> Iterator[tuple[Trial, list[tuple[Any, Trial]]]]:
        """Batches as the engine makes them, each with its members and their places in it."""
        arrays = trial.arrays()
        if isinstance(trial.x, PropellerInput):
            arrays = {name: arrays[name] for name in ("kt", "kq")}
        size = len(next(iter(arrays.values())))
        step = (lambda i: i) if isinstance(trial.x, PropellerInput) else (lambda i: slice(i, i + 1))
        members = [
            trial.with_arrays({n: x[step(i)] for n, x in arrays.items()}) for i in range(size)
        ]
        yield trial, [(step(i), member) for i, member in enumerate(members)]
        if isinstance(trial.x, WakeInput):  # samples by speeds, and parameters that are sampled
            grid = trial.with_arrays({name: x.reshape(2, -1) for name, x in arrays.items()})
            places = [(i // (size // 2), step(i % (size // 2))) for i in range(size)]
            yield grid, list(zip(places, members, strict=True))
            floats = {x.name for x in self.declaration.parameters if x.type is float}
            sampled = {
                n: np.full((2, 1), v) if n in floats else v for n, v in trial.parameters.items()
            }
            yield grid._replace(parameters=sampled), list(zip(places, members, strict=True))

    def with_declared_inputs_only(self, trial: Trial) -> Trial:
        absent = [x for x in _OPTIONAL if x in vars(trial.x) and x not in self.declaration.needs]
        return trial._replace(x=trial.x.replace(**dict.fromkeys(absent)))
