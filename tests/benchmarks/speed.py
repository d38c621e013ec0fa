"""Speed, as ratios measured side by side in this run. Each has a limit, and a miss fails the run.

    pip install ".[benchmark]" && python tests/benchmarks/speed.py

Times are the best of several repeats, with the two sides taking turns. Needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from ship_model_lib import propulsor

import wakescale
from wakescale.physics.constants import KNOT
from wakescale.physics.curves import Curve
from wakescale.physics.powering import operating_point

BATCH, PEER_BATCH, SAMPLES = 100_000, 200, 100_000
DIAMETER, DENSITY, WAKE, DEDUCTION = 9.86, 1025.0, 0.35, 0.23
TANKER = wakescale.load_example("tanker")
COMMAND = str(Path(sys.executable).with_name("wakescale"))


def best_times(*jobs, repeats):
    times = np.full(len(jobs), np.inf)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            times[i] = min(times[i], time.perf_counter() - start)
    return times


def loads(size):
    """Speeds in knots, resistances in N, and from them V_A and K_T/J²."""
    rng = np.random.default_rng(0)
    knots = rng.uniform(12, 18, size)
    resistance = 28e3 * (knots * KNOT) ** 2 * rng.uniform(0.8, 1.3, size)
    advance = (1 - WAKE) * knots * KNOT
    return (
        knots,
        resistance,
        advance,
        resistance / (1 - DEDUCTION) / (DENSITY * (advance * DIAMETER) ** 2),
    )


def ours(degree):
    table = TANKER.open_water
    kt, kq = Curve(table.j, table.kt, degree), Curve(table.j, table.kq, degree)

    def solve(load, advance):
        return operating_point(kt.solve(load, power=2), kq, advance, 1.0, DIAMETER, DENSITY, 1)

    return kt, kq, solve


def peer():
    table = TANKER.open_water
    points = [
        propulsor.OpenWaterPropellerCurvePoint(*x)
        for x in zip(table.j, table.kt, table.kq, strict=True)
    ]
    wakes = [
        propulsor.WakeFractionThrustDeductionFactorPoint(
            vessel_speed_kn=knots, wake_fraction_factor=WAKE, thrust_deduction_factor=DEDUCTION
        )
        for knots in (10.0, 20.0)
    ]
    model = propulsor.PropulsorDataOpenWater(
        propeller_curve_points=points,
        dp_diameter_propeller_m=DIAMETER,
        wake_thrust_reduction=wakes,
        pitch_diameter_ratio=0.715,
    )
    knots, resistance, _, _ = loads(PEER_BATCH)
    return lambda: model.get_propulsor_data_from_vessel_speed_thrust(
        vessel_speed_kn=knots, thrust_resistance_newton=resistance
    )


def against_peer():
    kt, _, solve = ours(4)
    theirs, (_, _, advance, load) = peer(), loads(PEER_BATCH)
    answer, point = theirs(), solve(load, advance)
    # The peer interpolates the table, and we fit it: they differ by the table's rounding.
    np.testing.assert_allclose(point.rpm, answer.n_rpm, rtol=1e-3)
    power = 2 * np.pi * answer.n_rpm / 60 * answer.torque_newton_meter
    np.testing.assert_allclose(point.power, power, rtol=2e-3)

    _, _, advance, load = loads(BATCH)
    j = solve(load, advance).j
    assert np.abs((kt(j) - load * j**2) / (2 * load * j)).max() < 1e-10  # bounds the error in J
    slow, fast = best_times(theirs, lambda: solve(load, advance), repeats=15) / [PEER_BATCH, BATCH]
    detail = f"{fast * 1e9:.0f} ns against {slow * 1e6:.0f} us a point"
    return "operating point, times faster than the peer", slow / fast, ">=", 5000, detail


def against_closed_form():
    kt, kq, solve = ours(2)
    (a0, a1, a2), (b0, b1, b2) = np.ravel(kt.terms), np.ravel(kq.terms)
    _, _, advance, load = loads(BATCH)

    def plain():
        a = a2 - load
        j = (-a1 - np.sqrt(a1 * a1 - 4 * a0 * a)) / (2 * a)
        n = advance / (j * DIAMETER)
        return j, 60 * n, 2 * np.pi * DENSITY * DIAMETER**5 * n * n * n * (b0 + j * (b1 + j * b2))

    def pipeline():
        return solve(load, advance)

    np.testing.assert_allclose(pipeline(), plain(), rtol=1e-10)
    theirs, mine = best_times(plain, pipeline, repeats=200) / BATCH
    detail = f"{mine * 1e9:.1f} ns against {theirs * 1e9:.1f} ns a point"
    return "quadratic curve, time over plain numpy's", mine / theirs, "<=", 1, detail


def whole_chain(fairing):
    methods = wakescale.Methods(defaults={"fairing": fairing})
    results = wakescale.compare(TANKER, methods).results
    # The methods share the bare hull's points, so those count once.
    speeds = len({(x.configuration, rpm) for x in results if x.size for rpm in x["rpm"]})
    slow, fast = best_times(
        peer(), lambda: wakescale.uncertainty(TANKER, methods, samples=SAMPLES), repeats=3
    ) / [PEER_BATCH, SAMPLES * speeds]
    detail = f"{fast * 1e9:.0f} ns a point, at {speeds} distinct points a sample"
    return f"uncertainty ({fairing}), times faster than peer", slow / fast, ">=", 1000, detail


def fresh_compare():
    methods, cases = wakescale.Methods(), [wakescale.load_example("tanker") for _ in range(30)]
    times = best_times(peer(), lambda: wakescale.compare(cases.pop(), methods), repeats=30)
    theirs, mine = times / [PEER_BATCH, 1]
    return "compare, in the peer's points", mine / theirs, "<=", 150, f"{mine * 1e3:.0f} ms"


def run(*command):
    """Seconds and peak bytes of a process, run where no methods.toml is."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        assert status == 0, command
        return time.perf_counter() - start, usage.ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )


def start_up():
    commands = ([sys.executable, "-c", "import numpy"], [COMMAND, "compare", "--example", "tanker"])
    numpy, compare = np.min([[run(*x)[0] for x in commands] for _ in range(25)], axis=0)
    detail = f"{compare * 1e3:.0f} ms against {numpy * 1e3:.0f} ms"
    return "compare, time over importing numpy", compare / numpy, "<=", 4, detail


def million():
    command = (COMMAND, "uncertainty", "--example", "tanker", "--samples")
    (quarter, _), (whole, peak) = run(*command, "250000"), run(*command, "1000000")
    yield "a million samples, peak memory in MB", peak / 1e6, "<=", 1000, f"in {whole:.1f} s"
    yield "a million samples, time over 250,000's", whole / quarter, "<=", 4.4, "4 is linear"


def main():
    rows = [against_peer(), against_closed_form(), *map(whole_chain, ("none", "smooth"))]
    rows += [fresh_compare(), start_up(), *million()]
    met = [
        value >= target if sign == ">=" else value <= target for _, value, sign, target, _ in rows
    ]
    for (name, value, sign, target, detail), ok in zip(rows, met, strict=True):
        print(f"{name:44} {value:9,.2f} {sign} {target:<5} {'met' if ok else 'MISSED':6} {detail}")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
