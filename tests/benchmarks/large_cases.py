"""Many configurations, and very many runs. Needs Linux or macOS.

python tests/benchmarks/large_cases.py
"""

import resource
import sys
import time
from dataclasses import replace
from pathlib import Path

import attrs
import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))
import wakescale
from tank import FINE, FULL


def seconds(case):
    start = time.process_time()
    assert wakescale.compare(case, wakescale.Methods()).ok
    return time.process_time() - start


def with_devices(count, rng):
    v = FINE.evenly(13)
    devices = {
        f"stator {i}": FINE.fitted().configuration(v, rng, device="PSS") for i in range(count - 1)
    }
    return FINE.tank.case(
        analysis={"fairing": "smooth"}, bare=FINE.configuration(v, rng), **devices
    )


def chain(count, rng, speed_scatter):
    """Each configuration has the one before it as its baseline."""
    v, steps, baseline = FULL.evenly(9), {}, "bare"
    for i in range(1, count):
        ship = replace(FULL, tank=FULL.tank.but(w=FULL.tank.w + 0.001 * i))
        own = v * rng.normal(1, speed_scatter, v.size)
        steps[f"step {i}"] = ship.configuration(own, rng, device="PSS", baseline=baseline)
        baseline = f"step {i}"
    return FULL.tank.case(analysis={"fairing": "smooth"}, bare=FULL.configuration(v, rng), **steps)


def main():
    rng = np.random.default_rng(0)
    few, many = (min(seconds(with_devices(count, rng)) for _ in range(3)) for count in (4, 40))
    print(f"40 configurations take {many / few:.1f} times as long as 4 (limit 15): {many:.1f} s")
    for speed_scatter, speeds in ((0, "the same speeds"), (5e-4, "speeds of their own")):
        short, long = (
            min(seconds(chain(n, rng, speed_scatter)) for _ in range(2)) for n in (10, 30)
        )
        print(
            f"a chain of 30 at {speeds} takes {long / short:.1f} times as long as 10: {long:.1f} s"
        )
    v = rng.uniform(*FULL.speeds, 100_000)
    case = FULL.campaign(v, rng, fairing="smooth")
    for form_factor in (0.2, "prohaska"):
        taken = seconds(attrs.evolve(case, ship=attrs.evolve(case.ship, form_factor=form_factor)))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )
        print(f"four tables of 100,000 runs, k = {form_factor}: {taken:.0f} s, {peak / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
