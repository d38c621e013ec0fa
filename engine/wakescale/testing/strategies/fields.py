"""Nominal wake fields."""

import numpy as np
from hypothesis import strategies as st

from wakescale.base.arrays import Array, as_array
from wakescale.plugin import (
    FieldInput,
    WakeField,
)
from wakescale.testing.strategies.ships import between


class _PeakedField(WakeField):
    """A level wake with a peak at the top."""

    def __init__(self, level: float, peak: float) -> None:
        self.inner_radius, self.outer_radius = 0.3, 1.1
        self._level, self._peak = level, peak

    def at(self, radius: Array, angle_deg: Array) -> Array:
        held = np.clip(radius, self.inner_radius, self.outer_radius)
        shape = np.cos(np.radians(angle_deg) / 2) ** 8
        return as_array(self._level + self._peak * shape * (1 - held / 3))

    def __repr__(self) -> str:
        return f"<a wake of {self._level} with a peak of {self._peak}>"


FIELDS = st.builds(_PeakedField, between(0.05, 0.3), between(0, 0.5))


@st.composite
def field_inputs(draw: st.DrawFn) -> FieldInput:
    """What a field method receives: a survey of 3 radii and 8 angles."""
    field = draw(FIELDS)
    radius, angle = np.repeat([0.3, 0.7, 1.1], 8), np.tile(np.arange(0.0, 360.0, 45.0), 3)
    return FieldInput(radius, angle, field.at(radius, angle), field)
