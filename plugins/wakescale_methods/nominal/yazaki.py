"""Every velocity scales by the ratio from Yazaki's chart."""

from wakescale.plugin import Array, FieldInput, FieldMethod, Parameter, hookimpl
from wakescale_methods.nominal import COMMITTEE


def ship_field(x: FieldInput, velocity_ratio: float) -> Array:
    return 1 - velocity_ratio * (1 - x.wake)


@hookimpl
def wakescale_field_methods() -> list[FieldMethod]:
    ratio = "e = (1 - w_S)/(1 - w_M), which the user reads from Yazaki's chart"
    return [
        FieldMethod(
            name="yazaki",
            source=f"Yazaki (1969), after the {COMMITTEE}, section 3.2",
            description="1 - e (1 - w): every velocity rises in the same ratio.",
            compute=ship_field,
            parameters=[Parameter("velocity_ratio", low=0.5, high=3, description=ratio)],
        )
    ]
