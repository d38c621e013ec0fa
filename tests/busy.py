"""A constructed busy campaign: ten methods, and three stators at each of two draughts.

The stators differ in added wake and in drag, and `saving` gives their true savings by ITTC 1978.
"""

from dataclasses import replace

import numpy as np

from support import write
from tank import FULL, SCATTER, csv

SPEEDS = FULL.evenly(11)
HULLS = {
    "bare": FULL,
    "ballast": replace(FULL, tank=FULL.tank.but(surface=16000.0, w=0.47, t=0.21)),
}
DRAUGHTS = {"bare": 18.0, "ballast": 9.0}
STATORS = {"a": (0.04, 1.5e-5), "b": (0.07, 1.0e-5), "c": (0.05, 4.5e-5)}  # added wake and C_R
DESIGNS = {
    f"{prefix}stator-{letter}": (hull, letter)
    for hull, prefix in (("bare", ""), ("ballast", "ballast-"))
    for letter in STATORS
}
MCR_KW, SHAFT_EFFICIENCY = 14000.0, 0.98

HOUSE = """format = 1
[defaults]
rudder_wake = 0.04
[methods.ittc1978]
wake = "ittc1978"
[methods.ittc1999-b]
wake = "ittc1999-b"
[methods.ittc2021]
wake = "ittc2021"
[methods.ittc2021-dtc]
wake = "ittc2021-dtc"
[methods.ittc2021-jbc]
wake = "ittc2021-jbc"
[methods.house]
title = "House 2024"
wake = "ittc2021"
parameters = { factor_axial = { PSS = 0.22, PSD = 0.6 } }
fairing = "smooth"
"""
METHODS = """format = 1
include = ["house.toml"]
primary = "house"
[methods.house-flat]
extends = "house"
friction_ratio = "flat-plate"
[methods.house-torque]
extends = "house"
identity = "torque"
[methods.house-trial]
extends = "house"
power_correction = 1.02
rate_correction = 1.01
[methods.yard]
extends = "house-trial"
title = "Yard's method"
wake = "ittc1999-b"
friction_ratio = "flat-plate"
correlation_allowance = 0.0001
rudder_wake = 0.03
identity = "torque"
power_correction = 0.99
air_drag_coefficient = 0.9
"""


def ship(name):
    """The constructed ship behind a configuration."""
    if name in HULLS:
        return HULLS[name]
    hull, letter = DESIGNS[name]
    base, (wake, drag) = HULLS[hull], STATORS[letter]
    return replace(base, tank=base.tank.but(w=base.tank.w + wake, t=base.tank.t + 0.005), drag=drag)


def saving(name, v):
    return 100 * (1 - ship(name).power(v) / HULLS[DESIGNS[name][0]].power(v))


def tables_of(model, v, rng=None):
    """The resistance and propulsion tables of a `tank.Ship`, as text."""
    tank = model.at(v)
    rate, thrust, torque, force = tank.readings(v)
    runs = {"resistance": tank.resistance(v), "rate": rate, "thrust": thrust, "torque": torque}
    if rng:
        force = force + rng.normal(0, SCATTER["resistance"] * runs["resistance"])
        runs = {key: x * rng.normal(1, SCATTER[key], v.size) for key, x in runs.items()}
    headings = "speed [m/s], rate [1/s], thrust [N], torque [Nm], tow_force [N]"
    return {
        "resistance": csv("speed [m/s], resistance [N]", v, runs.pop("resistance")),
        "propulsion": csv(headings, v, *runs.values(), force),
    }


def case_text(seed=0, speeds=None, analysis=""):
    """With `seed=None` the runs are exact. `speeds` gives a configuration its own model speeds."""
    rng = None if seed is None else np.random.default_rng(seed)

    def tables(name):
        return tables_of(ship(name), (speeds or {}).get(name, SPEEDS), rng)

    particulars = f"draught_m = {DRAUGHTS['bare']}\nshaft_efficiency = {SHAFT_EFFICIENCY}"
    text = FULL.tank.toml(particulars, analysis, name="Busy campaign", **tables("bare"))
    text += f"[engine]\nmcr_kw = {MCR_KW}\n"
    ballast = (
        f"[configurations.ballast.ship]\ndraught_m = {DRAUGHTS['ballast']}\n"
        f"wetted_surface_m2 = {HULLS['ballast'].tank.surface}"
    )
    for name, (hull, letter) in DESIGNS.items():
        if (hull, letter) == ("ballast", "a"):
            text += FULL.tank.tests("ballast", ballast, **tables("ballast"))
        text += FULL.tank.tests(name, f'device = "PSS"\nbaseline = "{hull}"', **tables(name))
    return text


def write_busy(more="", **options):
    """Write case.toml, methods.toml and house.toml in the working folder, and return the first."""
    write("house.toml", HOUSE)
    write("methods.toml", METHODS)
    return write("case.toml", case_text(**options) + more)
