"""How the time of `correlate` and of `compare FOLDER` grows with the cases of an archive.

pip install ".[test]" && python tests/benchmarks/fleet.py

The fleets are constructed, and read from case files. Linear growth gives a ratio of 10.
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import wakescale

TESTS = Path(__file__).parent.parent
SIZES = (20, 200)
TWO = ("ittc1978", "ittc2021")
COMMANDS = {
    "correlate": lambda folder: wakescale.correlate([folder], only=TWO),
    "compare": lambda folder: wakescale.compare(folder, only=TWO),
}


def seconds(command, folder):
    """Of processor time, with the table rendered."""
    start = time.process_time()
    study = command(folder)
    str(study)
    assert study.ok
    return time.process_time() - start


def peak_megabytes(command, folder):
    tracemalloc.start()
    command(folder)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    sys.path.insert(0, str(TESTS))
    from fleets import archive, fleet

    with tempfile.TemporaryDirectory() as scratch:
        first, *folders = (archive(fleet(n, scatter=0.02), f"{scratch}/{n}") for n in (3, *SIZES))
        for name, command in COMMANDS.items():
            seconds(command, first)  # imports
            small, large = (min(seconds(command, x) for _ in range(2)) for x in folders)
            print(f"{name}: {small:.2f} s and {large:.2f} s, a ratio of {large / small:.1f}")
        small, large = (peak_megabytes(COMMANDS["compare"], x) for x in folders)
        print(f"compare: {small:.1f} MB and {large:.1f} MB at the peak")


if __name__ == "__main__":
    main()
