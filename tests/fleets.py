"""Constructed fleets, whose trials are computed forwards from a known method and known factors.

Like the tank that it builds on, it shares no code with wakescale.
`python tests/fleets.py FOLDER` writes the shipped example.
"""

import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tank import Tank, csv, table

TESTED = np.array([1.0, 1.075, 1.15, 1.225, 1.3])  # model speeds
ON_TRIAL = np.array([1.06, 1.16, 1.26])
ITTC_1978 = {"PSS": 1.0, "PSD": 1.0}
ITTC_2021 = {"PSS": 0.3, "PSD": 0.8}
HEADINGS = "ship_speed [kn], delivered_power [kW], rate [rpm]"


@dataclass(frozen=True)
class Vessel:
    """A hull, its device, and what its trial differs by from the 2021 formula's prediction."""

    name: str
    bare: Tank
    device: str | None = None
    rise: float = 0.0  # of the model's wake, by the device
    axial: float = 1.0
    cp: float = 1.0
    cn: float = 1.0
    dcf: float = 0.0
    dw: float = 0.0
    in_ballast: "Vessel | None" = None  # the same ship, where it also went on trial in ballast
    is_laden: bool = True  # whether it went on trial at the design draught

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def fitted(self):
        return self.bare.but(w=self.bare.w + self.rise)

    def wake(self, v):
        return self.bare.ship_wake(v) + self.rise * (1 - self.axial * (1 - self.bare.ratio(v)))

    def trial(self, v=ON_TRIAL):
        """Knots, kW and rpm."""
        rpm, power = self.fitted.ship(v, self.wake(v) - self.dw, self.bare.ct_ship(v) + self.dcf)
        return self.bare.knots(v), self.cp * power, self.cn * rpm

    def toml(self, trial=None, keys="", **options):
        """`keys` go to the configuration with the device."""
        text = self.bare.toml(name=self.name, **options, **_tests(self.bare))
        if self.device:
            keys = f'device = "{self.device}"\n{keys}'
            text += self.fitted.tests("fitted", keys, **_tests(self.fitted))
        place = f"configurations.{'fitted' if self.device else 'bare'}.full_scale"
        if self.is_laden:
            text += table(place, csv(HEADINGS, *(trial or self.trial())), "")
        if light := self.in_ballast:
            keys = f"loading = 'Ballast'\nship = {{ wetted_surface_m2 = {light.bare.surface} }}"
            text += light.bare.tests("light", keys, **_tests(light.bare))
            text += table("configurations.light.full_scale", csv(HEADINGS, *light.trial()), "")
        return text


def _tests(tank):
    resistance = csv("speed [m/s], resistance [N]", TESTED, tank.resistance(TESTED))
    return {"resistance": resistance, "propulsion": tank.runs(TESTED)}


def fleet(size, axial=ITTC_2021, devices=(None, "PSS", "PSD"), scatter=0.0, seed=0, **factors):
    """`scatter` is that of each ship's resistance. Its wake and its meters scatter less."""
    shapes, errors, ships = np.random.default_rng(seed), np.random.default_rng(seed + 1000), []
    for i in range(size):
        length, device = round(shapes.uniform(180, 330)), devices[i % len(devices)]
        hull = Tank(
            length=float(length),
            scale=round(length / 7, 1),
            surface=round(shapes.uniform(0.25, 0.28) * length**2, -1),
            diameter=round(shapes.uniform(0.031, 0.034) * length, 2),
            w=shapes.uniform(0.36, 0.45),
            t=shapes.uniform(0.18, 0.22),
            eta_r=shapes.uniform(1.0, 1.03),
            cr=shapes.uniform(2e-4, 4e-4),
        )
        rise = shapes.uniform(0.04, 0.09) if device else 0.0
        ship = Vessel(f"ship {i + 1}", hull, device, rise, axial.get(device, 1.0), **factors)
        resistance, wake, power, rate = scatter * errors.normal(size=4) * [1, 0.2, 0.3, 0.05]
        ships.append(
            ship.but(
                dcf=ship.dcf + resistance * hull.ct_ship(ON_TRIAL[1]),
                dw=ship.dw + wake,
                cp=ship.cp * (1 + power),
                cn=ship.cn * (1 + rate),
            )
        )
    return ships


def with_ballast(ship, **factors):
    """The ship with a trial in ballast too, where it has no device."""
    hull = ship.bare.but(surface=0.75 * ship.bare.surface, w=ship.bare.w + 0.05)
    return ship.but(in_ballast=ship.but(bare=hull, device=None, rise=0.0, **factors))


def archive(ships, folder="fleet", **options):
    """A case file for each ship."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for i, ship in enumerate(ships, 1):
        Path(folder, f"{i:03}.toml").write_text(ship.toml(**options), "utf-8")
    return Path(folder)


EXAMPLE = {"axial": {"PSS": 0.1, "PSD": 0.5}, "cp": 0.97, "cn": 1.01, "scatter": 0.004}
_ABOUT = """notes = \"\"\"
Constructed, not measured. The model tests are computed from chosen factors, and the trial from
the 2021 formula with F = 0.1 for a stator and 0.5 for a duct, C_P = 0.97 and C_N = 1.01.
Each ship's resistance scatters by 0.4 %, which is far less than on real trials.\"\"\"
"""


def example():
    """The shipped fleet's files, by name."""
    files = {}
    for letter, ship in zip("abcdefghijkl", fleet(12, **EXAMPLE), strict=True):
        text = ship.but(name=f"Constructed {letter.upper()}").toml()
        text = text.replace("reproducibility_percent = 0\n", "")
        text = re.sub(r"\d+\.\d{6,}", lambda x: f"{float(x[0]):.6g}", text)
        text = re.sub(r"\n+", "\n", text.replace("[analysis]", _ABOUT + "[analysis]"))
        text = text.replace("'''", '"""').replace("'", '"').replace('ship"s', "ship's")
        files[f"{letter}.toml"] = text.replace("\n[", "\n\n[").lstrip()
    return files


if __name__ == "__main__":
    for name, content in example().items():
        Path(sys.argv[1], name).write_text(content, "utf-8")
