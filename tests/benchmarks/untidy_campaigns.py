"""Savings and their stated errors on untidy campaigns with a known answer.

python tests/benchmarks/untidy_campaigns.py [CAMPAIGNS [SEED]]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))
from untidy import SHAPES, SHIPS, Campaign, exact_miss, false_alarms, score


def main(count=200, seed=100):
    for name, ship in SHIPS.items():
        misses = [
            exact_miss(Campaign(ship, runs, 13)) for runs in ((0, 12), (0, 6, 12), (0, 3, 6, 9, 12))
        ]
        print(f"{name}: exact data at 2, 3 and 5 speeds misses by", np.round(misses, 3))
        print("  faired error, ratio to unfaired; covered % and stated/real, unfaired and faired")
        campaigns = {
            "constant": Campaign(ship),
            "3 speeds": Campaign(ship, (1, 5, 9)),
            "0.3 % between days": Campaign(ship, days=0.3),
            "2 %, reduced": Campaign(ship, scatter=2 / 0.3, is_reduced=True),
            **{
                f"{key} by {via}": Campaign(ship, shape=x, via=via)
                for key, x in SHAPES.items()
                for via in ("eta_r", "cr")
            },
        }
        for title, campaign in campaigns.items():
            raw, faired = score(campaign, count, seed).values()
            worst = faired.covered[[0, 6, -1]].min() if faired.covered.size > 6 else np.nan
            print(
                f"  {title:20} {faired.rms:.2f} {faired.rms / raw.rms:.2f};",
                *(f"{100 * x.covered.mean():.0f} {x.caution:.2f}," for x in (raw, faired)),
                f"least at the ends and the peak {100 * worst:.0f}",
                flush=True,
            )
        alarms = [false_alarms(ship, count, seed, x) for x in (True, False)]
        print(
            "  false suspect runs, %, with noise in newtons and in percent:",
            np.round(100 * np.array(alarms)),
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
