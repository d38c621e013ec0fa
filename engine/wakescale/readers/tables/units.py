"""The units that tanks use. A unit is looked up within one dimension, so kn is never kN."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from wakescale.physics.constants import GRAVITY, KNOT


class Unit(NamedTuple):
    """The value in SI (°C, degrees of angle) is factor × reading + offset."""

    factor: float
    offset: float = 0.0


_POUND, _FOOT, _INCH = 0.45359237 * GRAVITY, 0.3048, 0.0254
_FACTORS: dict[str, dict[str, float]] = {
    "speed": {
        "m/s ms-1 m/sec mps": 1,
        "kn kt kts knot knots": KNOT,
        "km/h": 1 / 3.6,
        "cm/s": 0.01,
        "mm/s": 0.001,
        "ft/s": _FOOT,
    },
    "force": {
        "n newton newtons": 1,
        "millin": 1e-3,
        "dan": 10,
        "kn": 1e3,
        "kgf kg kp": GRAVITY,
        "gf": GRAVITY / 1e3,
        "lbf lb lbs": _POUND,
    },
    "torque": {
        "nm": 1,
        "ncm": 1e-2,
        "nmm millinm": 1e-3,
        "danm": 10,
        "knm": 1e3,
        "kgfm kgm kpm": GRAVITY,
        "kgfcm kgcm kpcm": GRAVITY / 100,
        "lbfft ftlbf lbft ftlb": _POUND * _FOOT,
        "lbfin inlbf lbin inlb": _POUND * _INCH,
    },
    "rate": {
        "1/s /s s-1 1/sec rps hz rev/s r/s u/s": 1,
        "rpm 1/min /min min-1 rev/min r/min u/min": 1 / 60,
        "rad/s": 1 / (2 * math.pi),
    },
    # "hp" is left out: it may be metric or imperial.
    "power": {"kw": 1e3, "w": 1, "mw": 1e6, "ps": 75 * GRAVITY},
    "temperature": {"degc °c c oc celsius degreesc": 1, "degf °f": 5 / 9, "k": 1},
    "angle": {"deg ° degree degrees": 1, "rad": 180 / math.pi},
    "ratio": {"- -- 1 / – — none": 1, "%": 0.01},
}
_OFFSETS = {"degf": -160 / 9, "°f": -160 / 9, "k": -273.15}
_UNITS = {
    dimension: {
        name: Unit(factor, _OFFSETS.get(name, 0.0))
        for names, factor in factors.items()
        for name in names.split()
    }
    for dimension, factors in _FACTORS.items()
}
USUAL = {
    "speed": ("m/s", "kn"),
    "force": ("N", "kN", "kgf", "lbf"),
    "torque": ("Nm", "Ncm", "kgf m", "kgf cm"),
    "rate": ("1/s", "rpm", "Hz"),
    "power": ("kW", "PS", "MW"),
    "temperature": ("deg C",),
    "angle": ("deg", "rad"),
    "ratio": ("-",),
}


@lru_cache(maxsize=1024)
def find_unit(text: str, dimension: str) -> Unit | None:
    text = re.sub(r"^mN", "millin", text.strip())  # in small letters, mN would also be MN
    key = re.sub(r"[\s.*·⋅・_^]|(?<=[a-z])-(?=[a-z])", "", text.lower().replace("−", "-"))
    return _UNITS[dimension].get(key)


def is_unit(text: str) -> bool:
    return any(find_unit(text, dimension) for dimension in _UNITS)
