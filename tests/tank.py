"""A constructed towing tank: records computed forwards from known values.

It shares no code with wakescale. Its open-water curves are parabolas, so every root has a closed
form, and its allowances are constants, so the full-scale answer has one too.
"""

from dataclasses import dataclass, replace

import numpy as np

import wakescale

KNOT = 1852 / 3600
DENSITY, VISCOSITY, SEA_DENSITY, SEA_VISCOSITY = 999.0, 1.1e-6, 1025.0, 1.2e-6
ALLOWANCE = 2e-4
SETTINGS = {
    "roughness": "none",
    "correlation_allowance": ALLOWANCE,
    "propeller_scaling": "none",
    "reproducibility_percent": 0,
}
WATER = wakescale.Water(density_kg_m3=DENSITY, viscosity_m2_s=VISCOSITY)
WATER_KEYS = f"density_kg_m3 = {DENSITY}\nviscosity_m2_s = {VISCOSITY}"
J = np.linspace(0, 0.85, 18)
SPEEDS = np.array([1.0, 1.1, 1.2, 1.3])


def friction(reynolds):
    return 0.075 / (np.log10(reynolds) - 2) ** 2


def csv(headings, *columns):
    rows = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, columns))).tolist()
    return "\n".join([headings, *(", ".join(map(repr, row)) for row in rows)])


@dataclass(frozen=True)
class Tank:
    w: float = 0.42
    t: float = 0.2
    eta_r: float = 1.02
    cr: float = 2e-4
    k: float = 0.2
    scale: float = 40.0
    length: float = 280.0
    surface: float = 21000.0
    diameter: float = 9.0
    stern: str = "single-screw"
    kt0: float = 0.36  # K_T = kt0 - 0.3 J - 0.15 J², K_Q = 0.04 - 0.025 J - 0.02 J²

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def shafts(self):
        return 1 if self.stern == "single-screw" else 2

    def kt(self, j):
        return self.kt0 - 0.3 * j - 0.15 * j**2

    def kq(self, j):
        return 0.04 - 0.025 * j - 0.02 * j**2

    def j_at(self, load):
        return (np.sqrt(0.09 + 4 * (0.15 + load) * self.kt0) - 0.3) / (2 * (0.15 + load))

    def cf_model(self, v, viscosity=VISCOSITY):
        return friction(v * self.length / self.scale / viscosity)

    def cf_ship(self, v):
        return friction(v * self.scale**0.5 * self.length / SEA_VISCOSITY)

    def knots(self, v):
        return v * self.scale**0.5 / KNOT

    def reference(self, v, density=DENSITY):
        return 0.5 * density * v**2 * self.surface / self.scale**2

    def resistance(self, v, density=DENSITY, viscosity=VISCOSITY):
        return self.reference(v, density) * ((1 + self.k) * self.cf_model(v, viscosity) + self.cr)

    def tow_force(self, v):
        return self.reference(v) * ((1 + self.k) * (self.cf_model(v) - self.cf_ship(v)) - ALLOWANCE)

    def readings(self, v, force=None):
        """Rate, thrust, torque and tow force, per shaft."""
        force = self.tow_force(v) if force is None else force
        d, advance = self.diameter / self.scale, v * (1 - self.w)
        thrust = (self.resistance(v) - force) / (1 - self.t) / self.shafts
        j = self.j_at(thrust / (DENSITY * advance**2 * d**2))
        rate = advance / (j * d)
        return rate, thrust, self.kq(j) * DENSITY * rate**2 * d**5 / self.eta_r, force

    def ratio(self, v):
        return self.cf_ship(v) / self.cf_model(v)

    def ship_wake(self, v):
        """By ITTC 1978."""
        return self.t + 0.04 + (self.w - self.t - 0.04) * self.ratio(v)

    def ct_ship(self, v):
        return (1 + self.k) * self.cf_ship(v) + ALLOWANCE + self.cr

    def ship(self, v, w=None, ct=None):
        """rpm and delivered kW."""
        w = self.ship_wake(v) if w is None else w
        ct = self.ct_ship(v) if ct is None else ct
        speed, d = v * self.scale**0.5, self.diameter
        thrust = 0.5 * SEA_DENSITY * speed**2 * self.surface * ct / (1 - self.t) / self.shafts
        j = self.j_at(thrust / (SEA_DENSITY * (speed * (1 - w) * d) ** 2))
        rate = speed * (1 - w) / (j * d)
        torque = self.kq(j) * SEA_DENSITY * rate**2 * d**5 / self.eta_r
        return 60 * rate, self.shafts * 2 * np.pi * rate * torque / 1e3

    def configuration(self, v=SPEEDS, **more):
        rate, thrust, torque, force = self.readings(v)
        return wakescale.Configuration(
            resistance=wakescale.ResistanceTest(
                speed_m_s=v, resistance_n=self.resistance(v), water=WATER
            ),
            propulsion=wakescale.PropulsionTest(
                speed_m_s=v,
                rate_rps=rate,
                thrust_n=thrust,
                torque_nm=torque,
                tow_force_n=force,
                water=WATER,
            ),
            **more,
        )

    def case(self, v=SPEEDS, analysis=(), **configurations):
        """Built from arrays. A setting that is None is left out."""
        return wakescale.Case(
            name="constructed",
            ship=wakescale.Ship(
                scale=self.scale,
                length_m=self.length,
                wetted_surface_m2=self.surface,
                form_factor=self.k,
                stern=self.stern,
                water=wakescale.Water(density_kg_m3=SEA_DENSITY, viscosity_m2_s=SEA_VISCOSITY),
            ),
            propeller=wakescale.Propeller(diameter_m=self.diameter, blades=4),
            open_water=wakescale.OpenWater(j=J, kt=self.kt(J), kq=self.kq(J)),
            configurations={"bare": self.configuration(v), **configurations},
            analysis={key: x for key, x in (SETTINGS | dict(analysis)).items() if x is not None},
        )

    # The same as text, for case files.

    def curves(self):
        return csv("J, KT, KQ", J, self.kt(J), self.kq(J))

    def runs(self, v=SPEEDS, force=None):
        headings = "speed [m/s], rate [1/s], thrust [N], torque [Nm], tow_force [N]"
        return csv(headings, v, *self.readings(v, force))

    def tests(self, name, keys="", resistance=None, propulsion=None):
        resistance = resistance or csv(
            "speed [m/s], resistance [N]", SPEEDS, self.resistance(SPEEDS)
        )
        return (
            f"[configurations.{name}]\n{keys}\n"
            + table(f"configurations.{name}.resistance", resistance)
            + table(f"configurations.{name}.propulsion", propulsion or self.runs())
        )

    def toml(self, ship="", analysis="", open_water=None, name="constructed", **tests):
        settings = "\n".join(
            f"{key} = {value!r}" for key, value in SETTINGS.items() if key not in analysis
        )
        form_factor = "" if "form_factor" in ship else f"form_factor = {self.k}"
        return f"""
format = 1
name = "{name}"
[analysis]
{settings}
{analysis}
[ship]
scale = {self.scale}
length_m = {self.length}
wetted_surface_m2 = {self.surface}
stern = "{self.stern}"
density_kg_m3 = {SEA_DENSITY}
viscosity_m2_s = {SEA_VISCOSITY}
{form_factor}
{ship}
[propeller]
diameter_m = {self.diameter}
blades = 4
{table("open_water", open_water or self.curves())}
{self.tests("bare", **tests)}
"""


def table(key, data, keys=WATER_KEYS):
    keys = "" if "temperature" in data else keys
    return f"[{key}]\n{keys}\ndata = '''\n{data}\n'''\n"


# Scattered campaigns with a known answer.

SCATTER = {"resistance": 0.003, "thrust": 0.003, "torque": 0.003, "rate": 0.001}


@dataclass(frozen=True)
class Ship:
    """A tank whose factors and C_R vary with speed. `s` runs from 0 to 1 over `speeds`."""

    tank: Tank
    speeds: tuple[float, float]
    waves: float  # C_R at the top speed, over that at rest
    hump: float = 0.0
    wake_slope: float = -0.015
    deduction_slope: float = 0.008
    drag: float = 0.0  # a device's part of C_R

    def at(self, v):
        s = (v - self.speeds[0]) / (self.speeds[1] - self.speeds[0])
        bump = np.exp(-0.5 * ((s - 0.55) / 0.12) ** 2)
        tank = self.tank
        return tank.but(
            cr=tank.cr + self.drag + self.waves * (v / self.speeds[1]) ** 6 + self.hump * bump,
            w=tank.w + self.wake_slope * s,
            t=tank.t + self.deduction_slope * s,
            eta_r=tank.eta_r + 0.004 * s,
        )

    def fitted(self, fading=0.0):
        """With a stator, whose added wake changes by `fading` over the speeds."""
        tank = self.tank.but(w=self.tank.w + 0.05, t=self.tank.t + 0.005)
        return replace(self, tank=tank, drag=1.5e-5, wake_slope=self.wake_slope + fading)

    def evenly(self, count):
        return np.linspace(*self.speeds, count)

    def power(self, v):
        """By ITTC 1978."""
        return self.at(v).ship(v)[1]

    def configuration(self, v, rng=None, mistake=None, scatter=1.0, **more):
        """`mistake` is (column, run, factor). The tow force errs by as many newtons as R does."""
        tank = self.at(v)
        rate, thrust, torque, force = tank.readings(v)
        runs = {"resistance": tank.resistance(v), "thrust": thrust, "torque": torque, "rate": rate}
        if rng:
            force = force + rng.normal(0, scatter * SCATTER["resistance"] * runs["resistance"])
            runs = {k: x * rng.normal(1, scatter * SCATTER[k], v.size) for k, x in runs.items()}
        runs["tow_force"] = force
        if mistake:
            runs[mistake[0]][mistake[1]] *= mistake[2]
        return wakescale.Configuration(
            resistance=wakescale.ResistanceTest(
                speed_m_s=v, resistance_n=runs["resistance"], water=WATER
            ),
            propulsion=wakescale.PropulsionTest(
                speed_m_s=v,
                rate_rps=runs["rate"],
                thrust_n=runs["thrust"],
                torque_nm=runs["torque"],
                tow_force_n=runs["tow_force"],
                water=WATER,
            ),
            **more,
        )

    def campaign(
        self, v, rng=None, fairing="none", device_at=None, fading=0.0, mistake=None, scatter=1.0
    ):
        """Bare and with a stator. `mistake` is (configuration, column, run, factor)."""
        mistakes = {mistake[0]: mistake[1:]} if mistake else {}
        bare = self.configuration(v, rng, mistakes.get("bare"), scatter)
        stator = self.fitted(fading).configuration(
            v if device_at is None else device_at,
            rng,
            mistakes.get("stator"),
            scatter,
            device="PSS",
        )
        return self.tank.case(analysis={"fairing": fairing}, bare=bare, stator=stator)


FULL = Ship(Tank(cr=1e-4), (0.95, 1.35), waves=1.5e-4)
FINE = Ship(
    Tank(w=0.3, t=0.17, cr=1.5e-4, k=0.1, scale=32.0, length=230.0, surface=9500.0, diameter=7.9),
    (1.5, 2.3),
    waves=7e-4,
    hump=2e-4,
)
