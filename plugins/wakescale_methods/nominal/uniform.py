"""Every point scales as the effective wake does."""

from wakescale.plugin import Array, FieldInput, FieldMethod, Parameter, hookimpl
from wakescale_methods.nominal import COMMITTEE


def ship_field(x: FieldInput, wake_ratio: float) -> Array:
    return x.wake * wake_ratio


@hookimpl
def wakescale_field_methods() -> list[FieldMethod]:
    return [
        FieldMethod(
            name="uniform",
            source=f"{COMMITTEE}, section 3.2",
            description="w times w_S/w_M: the pattern keeps its shape.",
            compute=ship_field,
            parameters=[Parameter("wake_ratio", low=0, high=2, description="w_S/w_M")],
        )
    ]
