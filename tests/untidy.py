"""Campaigns as tanks really run them, computed forwards and scored against their known answer.

They have short device tests, gains that differ between days, and devices tuned to one speed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import attrs
import numpy as np

import wakescale
from campaigns import BOTH, ONE
from tank import FINE, FULL, WATER, Ship


# A second fine ship, with its hump elsewhere and a hollow before it.
@dataclass(frozen=True)
class Wavy(Ship):
    ripple: float = 0.0  # of C_R, from the interference of the bow and stern waves

    def at(self, v):
        tank = super().at(v)
        froude = v / np.sqrt(9.81 * tank.length / tank.scale)
        waves = self.ripple * (v / self.speeds[1]) ** 4 * np.cos(0.75 / froude**2)
        return tank.but(cr=tank.cr + waves)


SHIPS = {"full": FULL, "fine": FINE, "wavy": Wavy(**vars(replace(FINE, hump=0.0)), ripple=1.6e-4)}
SHAPES = {
    "sloped": lambda s: 2 * (0.5 - s),
    "peaked": lambda s: 1.5 * np.exp(-0.5 * ((s - 0.6) / 0.2) ** 2),
}


@dataclass(frozen=True)
class Fitted(Ship):
    """A ship with a stator whose saving gains `shape(s)` percentage points, through `via`."""

    bare: Ship = None
    shape: Callable = np.zeros_like
    via: str = "eta_r"

    def at(self, v):
        tank, s = self.bare.at(v), (v - self.speeds[0]) / np.ptp(self.speeds)
        tank, gain = (
            tank.but(w=tank.w + 0.05, t=tank.t + 0.005, cr=tank.cr + 1.5e-5),
            self.shape(s) / 100,
        )
        if self.via == "eta_r":
            return tank.but(eta_r=tank.eta_r * (1 + gain))
        return tank.but(cr=tank.cr - gain * tank.ct_ship(v) / 1.2)  # P_D goes as about C_TS^1.2


def fitted(ship, **effect):
    return Fitted(ship.tank, ship.speeds, ship.waves, bare=ship, **effect)


def on_a_day(configuration, resistance, thrust, torque):
    """With these gains on the dynamometers."""
    towed, test = configuration.resistance, configuration.propulsion
    return attrs.evolve(
        configuration,
        resistance=attrs.evolve(towed, resistance_n=resistance * towed.resistance_n),
        propulsion=attrs.evolve(
            test,
            tow_force_n=resistance * test.tow_force_n,
            thrust_n=thrust * test.thrust_n,
            torque_nm=torque * test.torque_nm,
        ),
    )


def reduced(ship, configuration):
    """With the true factors in place of the self-propulsion runs."""
    v = configuration.propulsion.speed_m_s
    tank = ship.at(v)
    test = wakescale.ReducedPropulsion(
        speed_m_s=v, wake=tank.w, thrust_deduction=tank.t, eta_r=tank.eta_r, water=WATER
    )
    return attrs.evolve(configuration, propulsion=test)


class Campaign(NamedTuple):
    ship: Ship
    device_runs: tuple = tuple(range(11))  # which of the bare hull's speeds
    speeds: int = 11
    shape: Callable = np.zeros_like
    via: str = "eta_r"
    days: float = 0.0  # percent
    scatter: float = 1.0
    is_reduced: bool = False
    is_declared: bool = True  # whether the case gives its reproducibility

    @property
    def device(self):
        return fitted(self.ship, shape=self.shape, via=self.via)

    def case(self, rng=None, **analysis):
        v, tests = self.ship.evenly(self.speeds), {}
        for name, ship, speeds, device in (
            ("bare", self.ship, v, None),
            ("stator", self.device, v[list(self.device_runs)], "PSS"),
        ):
            tests[name] = ship.configuration(speeds, rng, scatter=self.scatter, device=device)
            if rng and self.days:
                tests[name] = on_a_day(tests[name], *rng.normal(1, self.days / 100, 3))
            if self.is_reduced:
                tests[name] = reduced(ship, tests[name])
        declared = {"reproducibility_percent": self.days if self.is_declared else None}
        return self.ship.tank.case(analysis=declared | analysis, **tests)

    def saving(self, v):
        return 100 * (1 - self.device.power(v) / self.ship.power(v))


class Score(NamedTuple):
    """By campaign and speed."""

    miss: np.ndarray
    stated: np.ndarray

    @property
    def rms(self):
        return np.sqrt(np.mean(self.miss**2))

    @property
    def covered(self):
        """At each speed, the share of campaigns within two stated errors."""
        return np.mean(np.abs(self.miss) <= 2 * self.stated, axis=0)

    @property
    def caution(self):
        """The stated error over the real one."""
        return np.sqrt(np.mean(self.stated**2)) / self.rms


def score(campaign, count, seed, methods=BOTH):
    """The savings of `count` campaigns, by fairing."""
    rng, found = np.random.default_rng(seed), {x: [] for x in methods.entries}
    for _ in range(count):
        study = wakescale.compare(campaign.case(rng), methods)
        for fairing, rows in found.items():
            x = study.result("stator", fairing)
            miss = x["saving_percent"] - campaign.saving(x["speed_model_m_s"])
            rows.append([miss, x["saving_percent_uncertainty"]])
    return {key: Score(*np.moveaxis(rows, 1, 0)) for key, rows in found.items()}


def exact_miss(campaign):
    """The largest error of the saving on exact data, between the device's speeds."""
    case = campaign.case()
    v = np.linspace(*case.configurations["stator"].propulsion.speed_m_s[[0, -1]], 25)
    study = wakescale.compare(case, BOTH, speed_kn=campaign.ship.tank.knots(v))
    return max(
        np.abs(study.result("stator", x)["saving_percent"] - campaign.saving(v)).max()
        for x in BOTH.entries
    )


def false_alarms(ship, count, seed, newtons, speeds=20, is_reduced=False):
    """The share of campaigns with a suspect run, with resistance runs from Froude number 0.08.

    With `newtons` the noise is constant, at 0.3 % of the highest resistance. Otherwise it is 0.3 %.
    """
    rng, tank, alarms = np.random.default_rng(seed), ship.tank, 0
    v = np.linspace(0.08 * np.sqrt(9.81 * tank.length / tank.scale), ship.speeds[1], speeds)
    force = ship.at(v).resistance(v)
    for _ in range(count):
        noisy = rng.normal(force, 0.003 * (force[-1] if newtons else force))
        bare = ship.configuration(ship.evenly(5), rng)
        bare = reduced(ship, bare) if is_reduced else bare
        towed = wakescale.ResistanceTest(speed_m_s=v, resistance_n=noisy, water=WATER)
        study = wakescale.compare(tank.case(bare=attrs.evolve(bare, resistance=towed)), ONE)
        alarms += bool(study.details["suspect_runs"])
    return alarms / count
