"""How the time of `correlate` grows with the ships, under the six shipped entries.

pip install ".[test]" && python tests/benchmarks/fleet.py

The fleets are constructed, and read from case files. Linear growth gives a ratio of 4.
"""

import sys
import tempfile
import time
from pathlib import Path

import wakescale

TESTS = Path(__file__).parent.parent
SIZES = (50, 200)


def seconds(folder):
    """Of processor time, with the table rendered."""
    start = time.process_time()
    study = wakescale.correlate([folder], TESTS.parent / "methods.toml")
    str(study)
    assert (study.ok, len(study.details["coverage"])) == (True, 6)
    return time.process_time() - start


def main():
    sys.path.insert(0, str(TESTS))
    from fleets import archive, fleet

    with tempfile.TemporaryDirectory() as scratch:
        first, *folders = (archive(fleet(n, scatter=0.02), f"{scratch}/{n}") for n in (3, *SIZES))
        seconds(first)  # imports
        rounds = [[seconds(x) for x in folders] for _ in range(3)]
    best = [min(x) for x in zip(*rounds, strict=True)]
    for size, taken in zip(SIZES, best, strict=True):
        print(f"{size:4} ships {taken:6.2f} s {1e3 * taken / size:6.1f} ms a ship")
    print(f"ratio {best[1] / best[0]:.2f}, the best of {len(rounds)} rounds")


if __name__ == "__main__":
    main()
