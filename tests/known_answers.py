"""Constructed campaigns for each stated ±: leads, fins, speeds and load-varied runs.

Each function returns a `Score` of the misses against the known answer, with the stated errors.
"""

import attrs
import numpy as np
from scipy.optimize import brentq

import wakescale
from campaigns import BOTH, ONE
from tank import SCATTER, WATER, J
from untidy import Campaign, Score, fitted, on_a_day

SMOOTH = {"fairing": "smooth", "reproducibility_percent": None}  # the days are then assumed
NO_DAYS = SMOOTH | {"reproducibility_percent": 0}


def _score(rows):
    return Score(*np.moveaxis(rows, 1, 0))


def leads(ship, count, seed, days):
    """Two equal designs, on one day or on two. The days differ by 0.3 %, which is not declared."""
    rng, v, rows = np.random.default_rng(seed), ship.evenly(11), []
    for _ in range(count):
        gains = rng.normal(1, 0.003, (3, 3))
        tests = {"bare": on_a_day(ship.configuration(v, rng), *gains[0])}
        for name, day in (("a", 1), ("b", days)):
            own = fitted(ship).configuration(v, rng, device="PSS", test_day=str(day))
            tests[name] = on_a_day(own, *gains[day])
        case = ship.tank.case(analysis=SMOOTH, **tests)
        study = wakescale.compare(case, ONE, speed_kn=ship.tank.knots(v[[1, 5, 10]]))
        rankings = study.details["designs"]
        rows.append([[x[key] for x in rankings] for key in ("lead", "lead_uncertainty")])
    return _score(rows)


def scattered_curves(tank, rng, torque=1.0):
    """K_T and K_Q with errors of 0.3 % of their largest values."""
    kt, kq = tank.kt(J), torque * tank.kq(J)
    return wakescale.OpenWater(
        j=J, kt=rng.normal(kt, 0.003 * kt[0]), kq=rng.normal(kq, 0.003 * kq[0])
    )


def with_fins(ship, rng, **analysis):
    """Fins that take 1.5 % off the torque, and so save 1.5 %."""
    fins = wakescale.Configuration(open_water=scattered_curves(ship.tank, rng, 0.985))
    bare = ship.configuration(ship.evenly(11), rng)
    case = ship.tank.case(analysis=SMOOTH | analysis, bare=bare, fins=fins)
    return attrs.evolve(case, open_water=scattered_curves(ship.tank, rng))


def fins(ship, count, seed):
    rng = np.random.default_rng(seed)
    results = (wakescale.compare(with_fins(ship, rng), ONE).result("fins") for _ in range(count))
    return _score([[x["saving_percent"] - 1.5, x["saving_percent_uncertainty"]] for x in results])


def speeds_at_power(ship, count, seed):
    """The speed at two powers, and the speed gained there. The days differ by 0.3 %."""
    rng, campaign = np.random.default_rng(seed), Campaign(ship, days=0.3, is_declared=False)
    powers = campaign.device.power(ship.evenly(11)[[3, 7]])

    def knots(own):
        speeds = [brentq(lambda v, x=x: own.power(v) - x, *ship.speeds) for x in powers]
        return ship.tank.knots(np.array(speeds))

    truth = {
        "speed_kn": knots(campaign.device),
        "speed_gain_kn": knots(campaign.device) - knots(ship),
    }
    studies = [
        wakescale.compare(campaign.case(rng, **SMOOTH), ONE, power_kw=powers) for _ in range(count)
    ]
    results = [study.result("stator") for study in studies]
    return {
        key: _score([[x[key] - true, x[f"{key}_uncertainty"]] for x in results])
        for key, true in truth.items()
    }


def total_savings(ship, count, seed):
    """A stator at four speeds, and then a second step that saves 1 % at all speeds."""
    rng, v, rows = np.random.default_rng(seed), ship.evenly(11), []
    last = fitted(ship, shape=np.ones_like)
    for _ in range(count):
        tests = {
            "bare": ship.configuration(v, rng),
            "stator": fitted(ship).configuration(v[2:9:2], rng, device="PSS"),
            "last": last.configuration(v[2:9], rng, baseline="stator"),
        }
        result = wakescale.compare(ship.tank.case(analysis=NO_DAYS, **tests), ONE).result("last")
        truth = 100 * (1 - last.power(v[2:9]) / ship.power(v[2:9]))
        total = "total_saving_percent"
        rows.append([result[total] - truth, result[f"{total}_uncertainty"]])
    return _score(rows)


def powers(campaign, name, count, seed):
    """A configuration's power in percent of the true one, by fairing."""
    rng, found = np.random.default_rng(seed), {x: [] for x in BOTH.entries}
    ship = campaign.ship if name == "bare" else campaign.device
    for _ in range(count):
        study = wakescale.compare(campaign.case(rng), BOTH)
        for fairing, rows in found.items():
            result = study.result(name, fairing)
            truth = ship.power(result["speed_model_m_s"])
            miss = result["delivered_power_kw"] - truth
            rows.append(
                [100 * miss / truth, 100 * result["delivered_power_kw_uncertainty"] / truth]
            )
    return {key: _score(rows) for key, rows in found.items()}


def interval_over_plus_minus(case, name, samples=4000):
    """The standard deviation from `uncertainty` over the ± of `compare`, at each speed."""
    case = attrs.evolve(case, uncertainty=wakescale.Uncertainty())
    result = wakescale.uncertainty(case, ONE, samples=samples).result(name)
    width = np.ptp(result["saving_percent_interval"], axis=1)
    return width / 3.92 / result["saving_percent_uncertainty"]


def load_varied(ship, rng, speed_error=0.002, scatter=1.0, **more):
    """Four tow forces at each of six speeds. The carriage misses each speed, and records that."""
    v = np.repeat(ship.evenly(6), 4) * rng.normal(1, speed_error, 24)
    tank = ship.at(v)
    ideal, resistance = tank.tow_force(v), tank.resistance(v)
    rate, thrust, torque, force = tank.readings(v, ideal * np.tile([0.3, 0.7, 1.3, 1.7], 6))
    runs = wakescale.PropulsionTest(
        speed_m_s=v,
        rate_rps=rate * rng.normal(1, scatter * SCATTER["rate"], 24),
        thrust_n=thrust * rng.normal(1, scatter * SCATTER["thrust"], 24),
        torque_nm=torque * rng.normal(1, scatter * SCATTER["torque"], 24),
        tow_force_n=rng.normal(force, scatter * SCATTER["resistance"] * resistance),
        water=WATER,
    )
    towed = ship.configuration(ship.evenly(11), rng, scatter=scatter, **more)
    return attrs.evolve(towed, propulsion=runs)


def load_varied_campaigns(ship, count, seed):
    """The savings, and what was wrong in each campaign: warnings, or another number of speeds."""
    rng, rows, faults = np.random.default_rng(seed), [], []
    for _ in range(count):
        tests = {
            "bare": load_varied(ship, rng),
            "stator": load_varied(fitted(ship), rng, device="PSS"),
        }
        study = wakescale.compare(ship.tank.case(analysis=NO_DAYS, **tests), ONE)
        result = study.result("stator")
        faults.append([*study.warnings, *(x.size for x in study.results if x.size != 6)])
        if not faults[-1]:
            miss = result["saving_percent"] - Campaign(ship).saving(result["speed_model_m_s"])
            rows.append([miss, result["saving_percent_uncertainty"]])
    return _score(rows), faults
