"""Extrapolation from models of several sizes †."""

import numpy as np

from wakescale.plugin import Array, FieldInput, FieldMethod, GeosimModels, Parameter, hookimpl
from wakescale_methods.nominal import COMMITTEE


def ship_field(x: FieldInput, models: GeosimModels, friction_ship: float) -> Array:
    """The wake fraction at each point, from a line in C_F whose origin is the ship's C_F."""
    beyond_ship = [friction - friction_ship for friction, _ in models]
    wakes = [field.at(x.radius, x.angle_deg) for _, field in models]
    at_ship: Array = np.polyfit(beyond_ship, wakes, 1)[1]
    return at_ship


@hookimpl
def wakescale_field_methods() -> list[FieldMethod]:
    return [
        FieldMethod(
            name="geosim",
            source=f"Our reading (†) of Dyne (1974), after the {COMMITTEE}, section 3.5.2",
            description="At each point, a least-squares line in C_F is read at the ship's C_F.",
            compute=ship_field,
            parameters=[
                Parameter(
                    "models",
                    type=GeosimModels,
                    description="a list of two or more fields, each with its `friction`",
                ),
                Parameter("friction_ship", low=5e-4, high=0.01, description="the ship's C_F"),
            ],
        )
    ]
