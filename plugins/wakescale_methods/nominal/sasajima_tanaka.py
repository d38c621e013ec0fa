"""The frictional wake contracts towards the centre plane, along horizontal lines."""

import numpy as np

from wakescale.plugin import (
    Array,
    FieldInput,
    FieldMethod,
    FieldOutput,
    Parameter,
    WakeField,
    hookimpl,
)
from wakescale_methods.nominal import COMMITTEE

_ROUNDING = 1e-9


def ship_field(
    x: FieldInput, potential_wake: WakeField, contraction: float, decay_length: float
) -> FieldOutput:
    """The ship's wake fraction at each point. All lengths are fractions of the radius R."""
    angle = np.radians(x.angle_deg)
    athwart, height = x.radius * np.sin(angle), x.radius * np.cos(angle)
    distance = np.abs(athwart)  # from the centre plane
    # A point on the centre plane belongs to both sides, and takes their mean.
    side = np.where(distance > _ROUNDING, np.sign(athwart), [[1.0], [-1.0]])

    def along(field: WakeField, offset: Array) -> Array:
        return field.at(np.hypot(offset, height), np.degrees(np.arctan2(side * offset, height)))

    # At the edge of the survey, the wake is taken to be potential wake alone.
    edge = np.maximum(np.sqrt(np.maximum(x.model.outer_radius**2 - height**2, 0)), distance)
    at_edge, potential_edge = along(x.model, edge), along(potential_wake, edge)
    ratio = np.divide(at_edge, potential_edge, out=np.ones_like(at_edge), where=potential_edge != 0)
    k_model = np.clip(ratio, 0, 1)  # †
    potential = along(potential_wake, distance)
    potential_model = k_model * potential
    potential_ship = (1 + (k_model - 1) * contraction) * potential

    # The ship's frictional wake at a point is the model's from further out.
    source = distance / contraction
    read, beyond = np.minimum(source, edge), np.maximum(source - edge, 0)
    frictional = along(x.model, read) - k_model * along(potential_wake, read)
    frictional *= np.exp(-beyond / decay_length)  # †
    # The report prints this product once as a quotient.
    wake = potential_ship + frictional * (1 - potential_ship) / (1 - potential_model)
    return FieldOutput(wake.mean(axis=0), beyond > _ROUNDING)


@hookimpl
def wakescale_field_methods() -> list[FieldMethod]:
    return [
        FieldMethod(
            name="sasajima-tanaka",
            source=f"Sasajima and Tanaka (1966), after the {COMMITTEE}, section 3.2",
            description=(
                "The frictional wake contracts towards the centre plane by C_FS/C_FM. "
                "The ITTC recommends it where there is no full-scale data."
            ),
            compute=ship_field,
            parameters=[
                Parameter(
                    "potential_wake", type=WakeField, description="w_po, as a table or one number"
                ),
                Parameter("contraction", low=0.05, high=1, description="c = C_FS/C_FM"),
                Parameter(
                    "decay_length",
                    default=0.3,
                    low=0.001,
                    high=100,
                    description="in R, over which the wake fades outside the survey (†)",
                ),
            ],
            assumptions=["decay_length"],
        )
    ]
