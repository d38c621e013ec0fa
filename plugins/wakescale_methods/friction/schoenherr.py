"""Schoenherr's friction line."""

from wakescale.plugin import FrictionLine, hookimpl

SLOPE = 0.242  # of log(Re C_F) against 1/√C_F
LINE = FrictionLine(
    name="schoenherr",
    source="Schoenherr (1932)",
    description="An implicit line, which is solved by repeating its formula.",
    formula=f"iterate(cf, 0.002, ({SLOPE} / log10(reynolds * cf)) ** 2)",
)


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [LINE]
