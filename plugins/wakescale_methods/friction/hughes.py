"""Hughes's friction line."""

from wakescale.plugin import FrictionLine, hookimpl


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="hughes",
            source="Hughes (1954)",
            description="The friction of a plate in two-dimensional flow.",
            formula="0.066 / (log10(reynolds) - 2.03) ** 2",
        ),
    ]
