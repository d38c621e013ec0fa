"""The ITTC 1957 model-ship correlation line."""

from wakescale.plugin import FrictionLine, hookimpl


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="ittc1957",
            source="8th ITTC (1957)",
            description="The model-ship correlation line.",
            formula="0.075 / (log10(reynolds) - 2) ** 2",
        ),
    ]
