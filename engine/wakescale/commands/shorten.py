"""`shorten`: the length of a shortened model for a cavitation tunnel."""

from collections.abc import Iterator
from enum import auto
from typing import Any

import attrs
import click

from wakescale.base.findings import Finding, FindingKind
from wakescale.base.validation import Range
from wakescale.checks.kinds import Check
from wakescale.commands.common import options
from wakescale.commands.common.arguments import open_log
from wakescale.commands.common.console import prints_study
from wakescale.output.blocks import Block, Heading, Text, View
from wakescale.output.finishing import finish_study
from wakescale.output.study import Outcome, Study
from wakescale.physics.constants import KNOT
from wakescale.physics.shortening import shortened_length
from wakescale.records.methods import Methods
from wakescale.records.particulars import SCALE

SHORTEST_MODEL = 1.0  # m
TUNNEL_SPEEDS = (1.0, 15.0)  # m/s


class ShortenFinding(FindingKind):
    NO_SHORTENING = auto()
    TUNNEL_SPEED = auto()


@attrs.frozen(kw_only=True)
class ShorteningOutcome(Outcome):
    command = "shorten"

    length_m: float
    whole_length_m: float
    shortening_percent: float
    ship_length_m: float
    speed_kn: float
    tunnel_speed_m_s: float
    scale: float

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield Heading(f"Shortened model: {self.length_m:.3f} m")
        yield Text(
            f"Ship: {self.ship_length_m:g} m at {self.speed_kn:g} kn. "
            f"Tunnel: {self.tunnel_speed_m_s:g} m/s."
        )
        whole, cut = self.whole_length_m, self.whole_length_m - self.length_m
        advice = f"; take out {cut:.3f} m ({self.shortening_percent:.1f} %)" if cut > 0 else ""
        yield Text(f"At 1:{self.scale:g} the whole model is {whole:.3f} m long{advice}.")


def shorten(length_m: float, speed_kn: float, tunnel_speed_m_s: float, scale: float) -> Study:
    """Find the length of a shortened model for a cavitation tunnel. It is in `details["length_m"]`.

    Args:
        length_m: The ship's length, in m.
        speed_kn: The ship's speed, in knots.
        tunnel_speed_m_s: The speed of the water in the tunnel, in m/s.
        scale: The scale ratio; 40 for a model at 1:40.
    """
    log = open_log(Methods(origin="none"), ())
    Range(0, 1000, open_low=True, hint="The ship's length is in metres.").check(length_m, "length")
    Range(0, 100, open_low=True, hint="The ship's speed is in knots.").check(speed_kn, "speed")
    Range(0, 50, open_low=True, hint="The unit is m/s.").check(tunnel_speed_m_s, "tunnel speed")
    SCALE.check(scale, "scale")
    whole = length_m / scale
    length = shortened_length(length_m, speed_kn * KNOT, tunnel_speed_m_s, scale)
    low, high = TUNNEL_SPEEDS
    warnings = {
        Finding(
            Check.MODEL_SIZE,
            f"the whole model would be {whole:.3g} m long",
            "Give the ship's length, not the model's.",
        ): whole < SHORTEST_MODEL,
        Finding(
            ShortenFinding.TUNNEL_SPEED,
            f"a tunnel speed of {tunnel_speed_m_s:g} m/s is outside the usual {low:g} to {high:g}",
            "Give the tunnel speed in m/s. Only the ship's speed is in knots.",
        ): not low <= tunnel_speed_m_s <= high,
        Finding(
            ShortenFinding.NO_SHORTENING,
            "the tunnel reaches the ship's Reynolds number, so the model needs no shortening",
            "Check the speeds and the scale.",
        ): length >= whole,
    }
    log.findings += [finding for finding, holds in warnings.items() if holds]
    outcome = ShorteningOutcome(
        length_m=length,
        whole_length_m=whole,
        shortening_percent=100 * (1 - length / whole),
        ship_length_m=float(length_m),
        speed_kn=float(speed_kn),
        tunnel_speed_m_s=float(tunnel_speed_m_s),
        scale=float(scale),
    )
    return finish_study(log, outcome)


@click.command("shorten")
@click.option(
    "--length", "length_m", required=True, type=float, metavar="M", help="The ship's length, in m."
)
@click.option(
    "--speed",
    "speed_kn",
    required=True,
    type=float,
    metavar="KN",
    help="The ship's speed, in knots.",
)
@click.option(
    "--tunnel-speed",
    "tunnel_speed_m_s",
    required=True,
    type=float,
    metavar="M_S",
    help="The speed of the water in the tunnel, in m/s.",
)
@click.option(
    "--scale",
    required=True,
    type=float,
    metavar="N",
    help="The scale ratio: 40 for a model at 1:40.",
)
@options.output
@prints_study
def command(**arguments: Any) -> Study:
    """Find the length of a shortened model for a cavitation tunnel."""
    return shorten(**arguments)
