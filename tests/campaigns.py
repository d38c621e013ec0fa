"""Scattered campaigns of the constructed tank, scored against their known answer."""

from typing import NamedTuple

import attrs
import numpy as np

import wakescale
from tank import FINE, FULL, WATER, Ship

ONE = wakescale.Methods(entries={"1978": wakescale.Entry(wake="ittc1978")})
BOTH = wakescale.Methods(
    entries={
        x: wakescale.Entry(wake="ittc1978", settings={"fairing": x}) for x in ("none", "smooth")
    }
)
MISTAKES = {"resistance": 0.04, "thrust": 0.04, "torque": 0.04, "rate": 0.02}
REDUCED_SCATTER = {"wake": 0.002, "thrust_deduction": 0.005, "eta_r": 0.004}
_UNEVEN = np.array([0, 0.2, 0.3, 0.42, 0.5, 0.55, 0.6, 0.66, 0.72, 0.8, 0.93, 1])


class Design(NamedTuple):
    ship: Ship
    speeds: np.ndarray
    device_at: np.ndarray | None = None
    fading: float = 0.0
    scatter: float = 1.0
    reduced: bool = False

    def case(self, rng=None, **more):
        options = {"device_at": self.device_at, "fading": self.fading, "scatter": self.scatter}
        case = self.ship.campaign(self.speeds, rng, **options, **more)
        if not self.reduced:
            return case
        ships = {"bare": self.ship, "stator": self.ship.fitted(self.fading)}
        tests = {
            name: attrs.evolve(x, propulsion=_reduced(ships[name], x.propulsion.speed_m_s, rng))
            for name, x in case.configurations.items()
        }
        return attrs.evolve(case, configurations=tests)

    def truth(self, v):
        power = self.ship.fitted(self.fading).power(v)
        return power, 100 * (1 - power / self.ship.power(v))


def _reduced(ship, v, rng):
    tank = ship.at(v)
    true = {"wake": tank.w, "thrust_deduction": tank.t, "eta_r": tank.eta_r}
    factors = {k: rng.normal(x, REDUCED_SCATTER[k]) if rng else x for k, x in true.items()}
    return wakescale.ReducedPropulsion(speed_m_s=v, water=WATER, **factors)


DESIGNS = {
    "full, 11 speeds": Design(FULL, FULL.evenly(11)),
    "fine, 13 speeds": Design(FINE, FINE.evenly(13)),
    "fine, 11 speeds": Design(FINE, FINE.evenly(11)),
    "fine, uneven": Design(FINE, 1.5 + 0.8 * _UNEVEN),
    "full, 6 speeds twice": Design(FULL, np.repeat(FULL.evenly(6), 2)),
    "fine, device between": Design(FINE, FINE.evenly(13), FINE.evenly(25)[1::2]),
    "full, fading device": Design(FULL, FULL.evenly(12), fading=-0.01),
    "full, twice the scatter": Design(FULL, FULL.evenly(12), scatter=2.0),
    "fine, reduced": Design(FINE, FINE.evenly(12), reduced=True),
    "full, 5 speeds": Design(FULL, FULL.evenly(5)),
    "fine, 50 speeds": Design(FINE, FINE.evenly(50)),
}


class Accuracy(NamedTuple):
    rms: dict  # of the saving in points, by fairing
    covered: dict  # the share of points within two standard errors, by quantity and fairing
    alarms: float  # the share of campaigns with a suspect run
    caution: dict  # the stated error over the real one

    @property
    def ratio(self):
        return self.rms["smooth"] / self.rms["none"]


def accuracy(design, campaigns, seed=0):
    rng, alarms = np.random.default_rng(seed), 0
    misses = {(key, x): [] for key in ("saving", "power") for x in BOTH.entries}
    for _ in range(campaigns):
        study = wakescale.compare(design.case(rng), BOTH)
        alarms += bool(study.details["suspect_runs"])
        for fairing in BOTH.entries:
            bare, stator = (study.result(x, fairing) for x in ("bare", "stator"))
            power, saving = design.truth(stator["speed_model_m_s"])
            for key, result, column, truth in (
                ("saving", stator, "saving_percent", saving),
                ("power", stator, "delivered_power_kw", power),
                ("power", bare, "delivered_power_kw", design.ship.power(bare["speed_model_m_s"])),
            ):
                misses[key, fairing].append(
                    [result[column] - truth, result[f"{column}_standard_error"]]
                )
    joined = {key: np.hstack(x) for key, x in misses.items()}
    return Accuracy(
        {x: np.sqrt(np.mean(joined["saving", x][0] ** 2)) for x in BOTH.entries},
        {key: np.mean(np.abs(miss) <= 2 * error) for key, (miss, error) in joined.items()},
        alarms / campaigns,
        {
            key: np.linalg.norm(error) / np.linalg.norm(miss)
            for key, (miss, error) in joined.items()
        },
    )


def exact_change(design):
    """The most that fairing changes a power on exact data, in percent."""
    study = wakescale.compare(design.case(), BOTH)
    powers = [
        np.concatenate([study.result(name, x)["delivered_power_kw"] for name in ("bare", "stator")])
        for x in BOTH.entries
    ]
    return 100 * np.abs(powers[1] / powers[0] - 1).max()


def detection(design, campaigns, seed=1):
    """By column: the share of campaigns in which one inner run with an input error is named."""
    rng = np.random.default_rng(seed)
    named = {column: [] for column in (["resistance"] if design.reduced else MISTAKES)}
    for i in range(campaigns):
        column, name = list(named)[i % len(named)], ("bare", "stator")[i // 4 % 2]
        speeds = design.speeds if name == "bare" or design.device_at is None else design.device_at
        run = int(rng.choice(np.flatnonzero((speeds > speeds.min()) & (speeds < speeds.max()))))
        mistake = (name, column, run, 1 + rng.choice([-1, 1]) * MISTAKES[column])
        study = wakescale.compare(design.case(rng, mistake=mistake, fairing="smooth"), ONE)
        found = study.details["suspect_runs"]
        table = f"configurations.{name}.{'resistance' if column == 'resistance' else 'propulsion'}"
        named[column].append((table, run + 1) in [(x["table"], x["row"]) for x in found])
    return {column: np.mean(x) for column, x in named.items()}
