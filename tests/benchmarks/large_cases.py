"""Many configurations, and very many runs. Needs Linux or macOS.

python tests/benchmarks/large_cases.py
"""

import resource
import sys
import time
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


def main():
    rng = np.random.default_rng(0)
    few, many = (min(seconds(with_devices(count, rng)) for _ in range(3)) for count in (4, 40))
    print(f"40 configurations take {many / few:.1f} times as long as 4 (limit 15): {many:.1f} s")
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
