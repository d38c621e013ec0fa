"""The length of a shortened model for a cavitation tunnel."""

from wakescale.base.validation import Range
from wakescale.checks.findings import Finding
from wakescale.physics.constants import KNOT
from wakescale.physics.shortening import shortened_length
from wakescale.records.results import Study
from wakescale.studies.log import StudyLog

SHORTEST_MODEL = 1.0  # m
TUNNEL_SPEEDS = (1.0, 15.0)  # m/s


def shorten(
    log: StudyLog, length_m: float, speed_kn: float, tunnel_speed_m_s: float, scale: float
) -> Study:
    Range(0, 1000, open_low=True, hint="It is the ship's, in metres.").check(length_m, "length")
    Range(0, 100, open_low=True, hint="It is the ship's, in knots.").check(speed_kn, "speed")
    Range(0, 50, open_low=True, hint="It is in m/s.").check(tunnel_speed_m_s, "tunnel speed")
    Range(1, 1000, hint="A model at 1:40 has scale 40.").check(scale, "scale")
    whole = length_m / scale
    length = shortened_length(length_m, speed_kn * KNOT, tunnel_speed_m_s, scale)
    low, high = TUNNEL_SPEEDS
    doubts = {
        Finding(
            "model-size",
            f"the whole model would be {whole:.3g} m long",
            "Give the ship's length, not the model's.",
        ): whole < SHORTEST_MODEL,
        Finding(
            "tunnel-speed",
            f"a tunnel speed of {tunnel_speed_m_s:g} m/s is outside the usual {low:g} to {high:g}",
            "It is in m/s, and only the ship's speed is in knots.",
        ): not low <= tunnel_speed_m_s <= high,
        Finding(
            "no-shortening",
            "the tunnel reaches the ship's Reynolds number, so the model needs no shortening",
            "Check the speeds and the scale.",
        ): length >= whole,
    }
    log.findings += [finding for finding, holds in doubts.items() if holds]
    details = {
        "length_m": length,
        "whole_length_m": whole,
        "shortening_percent": 100 * (1 - length / whole),
        "ship_length_m": float(length_m),
        "speed_kn": float(speed_kn),
        "tunnel_speed_m_s": float(tunnel_speed_m_s),
        "scale": float(scale),
    }
    return log.finish("shorten", [], details=details)
