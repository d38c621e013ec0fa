"""Katsui's friction line."""

from wakescale.plugin import FrictionLine, hookimpl

_KATSUI = "0.0066577 / (log10(reynolds) - 4.3762) ** (0.042612 * log10(reynolds) + 0.56725)"


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="katsui",
            source="Katsui et al. (2005)",
            description="The friction of a smooth plate.",
            formula=_KATSUI,
        ),
    ]
