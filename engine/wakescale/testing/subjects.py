"""One way to exercise a declaration of any kind."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.base.devices import KNOWN_DEVICES, device_key
from wakescale.pipeline.wake import method_output
from wakescale.plugin import (
    BlockageInput,
    FieldInput,
    FieldMethod,
    FieldOutput,
    FormFactorInput,
    FrictionLine,
    PropellerInput,
    WakeMethod,
)
from wakescale.plugin.inputs import Inputs, SpeedInputs, StepInputs
from wakescale.plugin.wake import BASELINE_INPUTS
from wakescale.records.particulars import Propeller, Ship
from wakescale.registry.guard import Installed
from wakescale.testing.strategies.any_step import inputs_of
from wakescale.testing.strategies.fields import field_inputs
from wakescale.testing.strategies.parameters import allowed_values

# The inputs that a case may lack.
_OPTIONAL = (
    *(x.name for x in attrs.fields(Ship) + attrs.fields(Propeller) if x.default is None),
    *BASELINE_INPUTS,
    *("j_device", "kt_device", "kq_device"),
    *("reynolds", "tank_breadth_m", "tank_depth_m", "depth_froude"),
)
Outputs = dict[str, Array]


class CheckInput(NamedTuple):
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

    def with_arrays(self, arrays: Mapping[str, Array]) -> "CheckInput":
        """A trial on read-only copies, as the engine hands them out."""
        copies: dict[str, Any] = {
            name: np.broadcast_to(np.array(x), np.shape(x)) for name, x in arrays.items()
        }
        if isinstance(self.x, np.ndarray):
            return self._replace(x=copies["reynolds"])
        replace = self.x._replace if isinstance(self.x, FieldInput) else self.x.replace
        return self._replace(x=replace(**copies))


class Fitting(NamedTuple):
    """A configuration of the author's case."""

    name: str
    device: str | None
    extra: Mapping[str, Any]


@attrs.frozen(eq=False)
class Subject:
    """A declaration, the author's data for it, and stand-ins for what that leaves open."""

    installed: Installed[Any]
    extra: Mapping[str, Any] = attrs.field(factory=dict)
    fittings: Sequence[Fitting] = ()
    invented: Mapping[str, Any] = attrs.field(factory=dict)  # by "extra.KEY" or parameter
    folder: Path = Path()  # at which the paths of `x.file` start

    @property
    def declaration(self) -> Any:
        return self.installed.declaration

    def trials(self, points: int = 1, bare: bool = False) -> st.SearchStrategy[CheckInput]:
        parameters = {
            x.name: st.just(self.invented[x.name]) if x.name in self.invented else allowed_values(x)
            for x in self.declaration.parameters
        }
        covered = getattr(self.declaration, "devices", None)
        devices = [None] if bare else [*(KNOWN_DEVICES if covered is None else covered), None]
        fittings = [
            x
            for x in sorted(self.fittings, key=lambda x: x.device is None)
            if x.device is None
            or (not bare and (covered is None or device_key(x.device) in map(device_key, covered)))
        ]
        choices = [self._inputs(points, [x.device], x) for x in fittings]
        inputs = st.one_of(choices or [self._inputs(points, devices)])
        return st.builds(CheckInput, inputs, st.fixed_dictionaries(parameters))

    def _inputs(
        self, points: int, devices: Sequence[str | None], fitting: Fitting | None = None
    ) -> st.SearchStrategy[Any]:
        declaration, limits = self.declaration, self.declaration.limits
        if isinstance(declaration, FieldMethod):
            return field_inputs()
        if isinstance(declaration, FrictionLine):
            low, high = np.clip(limits.get("reynolds", (1e6, 1e10)), 1e5, 1e11)
            numbers = st.floats(float(low), float(high))
            return st.lists(numbers, min_size=points, max_size=points).map(as_array)
        invented = {k.removeprefix("extra."): x for k, x in self.invented.items() if "." in k}
        changes: dict[str, Any] = {
            "extra": {**invented, **(fitting.extra if fitting else {}), **self.extra}
        }
        inputs = inputs_of(declaration.step, points, devices, limits)
        changes |= dict.fromkeys(declaration.step.withheld) | {"_folder": self.folder}
        if fitting and "configuration" in declaration.inputs:
            changes["configuration"] = fitting.name
        return inputs.map(lambda x: x.replace(**changes))

    def holds_for(self, trial: CheckInput) -> bool:
        values = trial.x if isinstance(trial.x, Inputs) else trial.arrays()
        return not self.installed.beyond_limits(values)

    def run(self, trial: CheckInput) -> Outputs:
        """All that the formula returns, checked as the engine checks it. The main one is first."""
        x, installed = trial.x, self.installed.using(trial.parameters)
        if isinstance(self.declaration, WakeMethod):
            scaled = method_output(self.installed, x, trial.parameters)
            ship = {
                "thrust_deduction": scaled.t,
                "eta_r": scaled.eta_r,
                "delta_ct": scaled.delta_ct,
            }
            return {
                "wake": scaled.by_method,
                **{name: value for name, value in ship.items() if value is not None},
                **{f"values.{name}": value for name, value in scaled.values.items()},
            }
        result = installed.call(x)
        if isinstance(x, FieldInput):
            wake = result.wake if isinstance(result, FieldOutput) else result
            return {"wake": installed.numbers(wake, x.wake.shape)}
        symbols = [y.symbol for y in self.declaration.step.results]
        options: dict[str, Any] = {}
        if isinstance(x, PropellerInput):
            shape = x.kt.shape
        else:
            shape = next(iter(trial.arrays().values())).shape
        if isinstance(x, StepInputs):
            options = {"scalar": True, "where": lambda: installed.is_due(x)}
        if not symbols[1:]:
            return {"result": installed.numbers(result, shape, **options)}
        return dict(zip(symbols, installed.several(result, shape, **options), strict=True))

    def batches(
        self, trial: CheckInput
    ) -> Iterator[tuple[CheckInput, list[tuple[Any, CheckInput]]]]:
        """Batches as the engine makes them, each with its members and their places in it."""
        arrays, by_sample = trial.arrays(), isinstance(trial.x, PropellerInput)
        if by_sample:
            arrays = {name: arrays[name] for name in ("kt", "kq")}
        size = len(next(iter(arrays.values())))
        step = (lambda i: i) if by_sample else (lambda i: slice(i, i + 1))
        members = [
            trial.with_arrays({n: x[step(i)] for n, x in arrays.items()}) for i in range(size)
        ]
        placed: list[tuple[Any, CheckInput]] = [(step(i), x) for i, x in enumerate(members)]
        yield trial, placed
        if isinstance(trial.x, BlockageInput):  # all samples share one correction
            return
        batch, samples = trial, size if by_sample else 2
        if isinstance(trial.x, SpeedInputs | FormFactorInput):  # samples by speeds
            batch = trial.with_arrays({name: x.reshape(2, -1) for name, x in arrays.items()})
            placed = [((i // (size // 2), step(i % (size // 2))), x) for i, x in enumerate(members)]
            yield batch, placed
        elif not by_sample:
            placed = [((..., place), x) for place, x in placed]
        if floats := [x.name for x in self.declaration.parameters if x.type is float]:
            sampled = {name: np.full((samples, 1), trial.parameters[name]) for name in floats}
            yield batch._replace(parameters=trial.parameters | sampled), placed

    def with_declared_inputs_only(self, trial: CheckInput) -> CheckInput:
        needs = set(self.declaration.needs)
        if needs & (together := {"depth_froude", "tank_depth_m"}):
            needs |= together
        absent = [x for x in _OPTIONAL if x in vars(trial.x) and x not in needs]
        return trial._replace(x=trial.x.replace(**dict.fromkeys(absent)))
