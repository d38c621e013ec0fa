"""The measured field, plus the scale effect that CFD finds."""

from wakescale.plugin import Array, FieldInput, FieldMethod, Parameter, WakeField, hookimpl
from wakescale_methods.nominal import COMMITTEE


def ship_field(x: FieldInput, computed_model: WakeField, computed_ship: WakeField) -> Array:
    effect = computed_ship.at(x.radius, x.angle_deg) - computed_model.at(x.radius, x.angle_deg)
    return x.wake + effect


@hookimpl
def wakescale_field_methods() -> list[FieldMethod]:
    return [
        FieldMethod(
            name="cfd-difference",
            source=f"{COMMITTEE}, section 3.4",
            description="w + (w_CFD,S - w_CFD,M), with the computed fields on any grids.",
            compute=ship_field,
            parameters=[
                Parameter(
                    "computed_model",
                    type=WakeField,
                    description="the field from CFD at model scale",
                ),
                Parameter(
                    "computed_ship", type=WakeField, description="the field from CFD at full scale"
                ),
            ],
        )
    ]
