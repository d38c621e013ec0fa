"""The contract of a method that scales the nominal wake field.

Radii are r/R. Angles are in degrees, 0 at the top and clockwise seen from astern.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from wakescale.base.arrays import Array, Mask
from wakescale.plugin.declaration import Declaration

__all__ = ["FieldInput", "FieldMethod", "FieldOutput", "GeosimModels", "WakeField"]


class WakeField(ABC):
    """A wake field. As a parameter's type, it lets users give a table or one number.

    `inner_radius` and `outer_radius` are the limits of the field, as r/R.
    """

    inner_radius: float
    outer_radius: float

    @abstractmethod
    def at(self, radius: Array, angle_deg: Array) -> Array:
        """The wake fraction at any points. Beyond a limit in radius, it is the value at that limit.

        Args:
            radius: The radius of each point, as r/R.
            angle_deg: The angle of each point, in degrees.
        """


class GeosimModels(tuple[tuple[float, WakeField], ...]):
    """Several models of one ship. As a parameter's type, it lets users list models.

    Args:
        iterable: For each model, its C_F and its wake field.
    """


class FieldInput(NamedTuple):
    """What a field method receives.

    Args:
        radius: The radius of each point of the survey, as r/R.
        angle_deg: The angle of each point, in degrees: 0 at the top, clockwise seen from astern.
        wake: The model's wake fraction at each point.
        model: The model's whole field, which can be read at other points.
    """

    radius: Array
    angle_deg: Array
    wake: Array
    model: WakeField


class FieldOutput(NamedTuple):
    """What a field method may return in place of the wake alone.

    Args:
        wake: The ship's wake fraction at each point of the survey.
        outside: True for each point whose value depends on the field outside the survey.
    """

    wake: Array
    outside: Mask | None = None


@attrs.frozen(kw_only=True, eq=False, slots=False)
class FieldMethod(Declaration):
    """`compute(x: FieldInput, **parameters)` returns the ship's wake at the survey's points.

    It may return a `FieldOutput` instead.

    Args:
        assumptions: Names of parameters. For each, the output says how far the mean wake moves
            when the parameter is halved and doubled.
    """

    assumptions: Sequence[str] = ()

    @property
    def inputs(self) -> tuple[str, ...]:
        return ("radius", "angle_deg", "wake")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not set(self.assumptions) <= {p.name for p in self.parameters if p.type is float}:
            raise ValueError(f"{self.name}: `assumptions` must name parameters of type float")
