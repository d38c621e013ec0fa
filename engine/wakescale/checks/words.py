"""Keys and values in words."""

import re

from wakescale.base.validation import show

_UNIT = re.compile(r"_(m2_s|kg_m3|m[23]?|um|c|t|kw|percent)$")
_WORDS = {
    "eta_r": "eta_R",
    "length_pp": "length between perpendiculars",
    "limit.brake_power": "engine's limit in power",
    "limit.rate": "engine's limit in propeller speed",
    "mcr": "MCR",
    "mcr_rpm": "propeller speed at MCR",
    "ncr": "NCR",
    "open_water": "open-water",
    "open_water_low": "second open-water",
    "unit_open_water": "unit's open-water",
    "resistance_unappended": "unappended resistance",
    "water": "kind of water",
}


def plain(key: str) -> str:
    """A key as a client would call it: "wetted surface" for `wetted_surface_m2`."""
    stem = _UNIT.sub("", key)
    return _WORDS.get(stem, stem.replace("_", " "))


def value(x: object) -> str:
    return "not given" if x is None else f"{x:.6g}" if isinstance(x, float) else show(x)


def listed(items: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def test_name(key: tuple[str, str]) -> str:
    """A test in words, from its configuration and its table."""
    return f'the {key[1].removeprefix("unit ").replace("_", " ")} test of "{key[0]}"'
