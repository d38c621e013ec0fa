"""`shorten`: the length of a shortened model."""

from collections.abc import Iterator

from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Text, View


def blocks(study: Study, view: View) -> Iterator[Block]:
    x = study.details
    yield Heading(f"Shortened model: {x['length_m']:.3f} m")
    yield Text(
        f"Ship: {x['ship_length_m']:g} m at {x['speed_kn']:g} kn. "
        f"Tunnel: {x['tunnel_speed_m_s']:g} m/s."
    )
    whole, cut = x["whole_length_m"], x["whole_length_m"] - x["length_m"]
    advice = f"; take out {cut:.3f} m ({x['shortening_percent']:.1f} %)" if cut > 0 else ""
    yield Text(f"At 1:{x['scale']:g} the whole model is {whole:.3f} m long{advice}.")
