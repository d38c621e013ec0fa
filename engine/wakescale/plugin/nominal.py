"""The contract of a method that scales the nominal wake field.

Radii are r/R. Angles are in degrees, 0 at the top and clockwise seen from astern.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import attrs

from wakescale.base.arrays import Array, Mask
from wakescale.plugin.declaration import Declaration


class WakeField(ABC):
    """A wake field. As a parameter's type, it lets users give a table or one number."""

    inner_radius: float
    outer_radius: float

    @abstractmethod
    def at(self, radius: Array, angle_deg: Array) -> Array:
        """The wake at any points. Past the inner or outer radius it is the value at that edge."""


class GeosimModels(tuple[tuple[float, WakeField], ...]):
    """Pairs of C_F and field. As a parameter's type, it lets users list models."""


class FieldInput(NamedTuple):
    """The survey's points, the model's wake at each, and the whole field to read elsewhere."""

    radius: Array
    angle_deg: Array
    wake: Array
    model: WakeField


class FieldOutput(NamedTuple):
    """A scaled field, with the points whose value rests on data from outside the survey."""

    wake: Array
    outside: Mask | None = None


@attrs.frozen(kw_only=True, eq=False, slots=False)
class FieldMethod(Declaration):
    """`compute(x: FieldInput, **parameters)` returns the ship's wake at the survey's points.

    It may return a `FieldOutput`. For each parameter in `assumptions`, the output says how far
    the mean wake moves when the parameter is halved and doubled.
    """

    kind: ClassVar[str] = "field method"
    inputs: ClassVar[tuple[str, ...]] = ("radius", "angle_deg", "wake")

    assumptions: Sequence[str] = ()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not set(self.assumptions) <= {p.name for p in self.parameters if p.type is float}:
            raise ValueError(f"{self.name}: `assumptions` must name parameters of type float")
