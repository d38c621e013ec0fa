"""How fairing, standard errors and suspect runs do on constructed campaigns with a known answer.

python tests/benchmarks/scatter.py [CAMPAIGNS]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))
from campaigns import DESIGNS, accuracy, detection, exact_change


def main(campaigns=200):
    print("design, ratio, exact, within 2 SE (saving, power: unfaired, faired), alarms, named")
    for name, design in DESIGNS.items():
        found = accuracy(design, campaigns)
        named = detection(design, campaigns)
        print(
            f"{name:24} {found.ratio:.2f} ({found.rms['none']:.2f} to {found.rms['smooth']:.2f})",
            f"{exact_change(design):.3f}",
            np.round([100 * x for x in found.covered.values()], 1),
            f"{100 * found.alarms:.1f}",
            {column: round(100 * share) for column, share in named.items()},
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
