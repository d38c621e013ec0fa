"""Valid ships of many kinds, constructed with particulars that are usual for each."""

from dataclasses import dataclass

import attrs
import numpy as np

import wakescale
from tank import WATER, J, Ship, Tank

ONE = wakescale.Methods(entries={"ittc2021": wakescale.Entry(wake="ittc2021")})


@dataclass(frozen=True)
class Ducted(Tank):
    """Propeller and nozzle together: much thrust at the bollard, and a flat torque."""

    def kt(self, j):
        return 0.52 - 0.45 * j - 0.17 * j**2

    def kq(self, j):
        return 0.044 - 0.004 * j - 0.032 * j**2

    def j_at(self, load):
        return (np.sqrt(0.45**2 + 4 * (0.17 + load) * 0.52) - 0.45) / (2 * (0.17 + load))


# L, B, T, C_B, S, A_T, D, scale, k, w, t, the Froude numbers, and 1000 C_R at rest and its rise
KINDS = {
    "tanker": (325, 58, 20.8, 0.81, 27500, 920, 9.9, 46, 0.22, 0.44, 0.22, 0.11, 0.16, 0.05, 0.15),
    "container": (232, 32, 10.8, 0.65, 9500, 1100, 7.9, 32, 0.1, 0.3, 0.17, 0.18, 0.27, 0.1, 0.7),
    "coaster": (80, 13, 5.2, 0.76, 1500, 180, 3.2, 16, 0.27, 0.36, 0.2, 0.15, 0.24, 0.2, 1.5),
    "trawler": (32, 8.5, 3.6, 0.55, 350, 55, 2.4, 9, 0.35, 0.26, 0.17, 0.22, 0.38, 0.8, 6.0),
    "barge": (110, 11.4, 3.2, 0.89, 1850, 45, 1.8, 14, 0.3, 0.36, 0.22, 0.09, 0.15, 0.4, 0.3),
    "gas carrier": (290, 46, 11.5, 0.76, 17000, 1500, 8.4, 36, 0.2, 0.3, 0.18, 0.14, 0.2, 0.1, 0.3),
    "ferry": (190, 29, 6.6, 0.6, 6100, 900, 5.2, 26, 0.15, 0.1, 0.11, 0.2, 0.32, 0.5, 1.0),
    "frigate": (130, 15, 4.6, 0.48, 2000, 220, 4.1, 20, 0.12, 0.04, 0.08, 0.22, 0.45, 0.9, 2.4),
    "patrol boat": (35, 7, 1.7, 0.42, 230, 40, 1.3, 10, 0.0, 0.03, 0.06, 0.55, 0.9, 5.0, -2.0),
    "tug": (30, 10.5, 3.8, 0.55, 400, 85, 2.5, 10, 0.4, 0.15, 0.14, 0.2, 0.37, 1.5, 6.0),
}
STERNS = {"gas carrier": "twin-skeg"} | dict.fromkeys(
    ("ferry", "frigate", "patrol boat", "tug"), "twin-open-shaft"
)


def constructed(kind, **changes):
    length, *_, surface, _, diameter, scale, k, w, t, slow, fast, cr, waves = KINDS[kind]
    stern = STERNS.get(kind, "single-screw")
    tank = (Ducted if kind == "tug" else Tank)(
        w, t, 1.0, cr / 1e3, k, scale, length, surface, diameter, stern
    )
    critical = (9.80665 * length / scale) ** 0.5
    return Ship(tank.but(**changes), (slow * critical, fast * critical), waves / 1e3)


def valid_case(kind, rng=None, speeds=9):
    """Bare and with a stator, with every number that a case can hold."""
    length, beam, draught, block, surface, windage, diameter, scale, *_ = KINDS[kind]
    ship = constructed(kind)
    case = ship.campaign(ship.evenly(speeds), rng, fairing="smooth")
    design = ship.evenly(5)[3]
    rpm, power = map(float, ship.at(design).ship(design))
    volume, chord = block * length * beam * draught, 0.28 * diameter
    particulars = {
        "transverse_area_m2": windage,
        "bilge_keel_area_m2": 0.01 * surface,
        "shaft_efficiency": 0.98,
        "sea_margin_percent": 15,
        "beam_m": beam,
        "draught_m": draught,
        "draught_aft_m": 1.05 * draught,
        "block_coefficient": block,
        "displacement_m3": volume,
        "length_pp_m": 0.98 * length,
        "midship_area_m2": min(0.99, block + 0.3) * beam * draught,
        "deadweight_t": (block - 0.3) * volume,
    }
    blades = {"pitch_ratio": 0.8, "chord_m": chord, "thickness_m": 0.05 * chord, "area_ratio": 0.52}
    blades |= {"shaft_height_m": 0.55 * diameter, "tip_clearance_m": 0.25 * diameter}
    rate = 6e5 * 1.1e-6 / (2.4 * chord * diameter / scale**2)
    return attrs.evolve(
        case,
        ship=attrs.evolve(case.ship, **particulars),
        propeller=attrs.evolve(case.propeller, **blades),
        open_water=wakescale.OpenWater(
            j=J, kt=ship.tank.kt(J), kq=ship.tank.kq(J), reynolds=6e5, rate_rps=rate, water=WATER
        ),
        tank=wakescale.Tank(breadth_m=12, depth_m=6),
        engine=wakescale.Engine(mcr_kw=power / 0.85, mcr_rpm=0.95 * rpm, ncr_percent=85),
        uncertainty=wakescale.Uncertainty(resistance_percent=1, form_factor=0.02, rate_percent=0.1),
        analysis={**case.analysis, "propeller_scaling": "ittc1978"},
    )


def changed(record, path, value):
    """A copy with a new value at a dotted path. A function is applied to the old value."""
    key, _, rest = path.partition(".")
    is_table = isinstance(record, dict)
    old = record.get(key) if is_table else getattr(record, key)
    new = changed(old, rest, value) if rest else value(old) if callable(value) else value
    return {**record, key: new} if is_table else attrs.evolve(record, **{key: new})
