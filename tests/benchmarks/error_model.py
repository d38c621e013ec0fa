"""Savings, leads and speeds with their stated errors, on campaigns with a known answer.

python tests/benchmarks/error_model.py [CAMPAIGNS [SEED [SHIP ...]]]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))
import known_answers as known
from untidy import SHAPES, SHIPS, Campaign, exact_miss, false_alarms, score


def row(title, faired, unfaired=None):
    ratio = f"{faired.rms / unfaired.rms:.2f}" if unfaired else "-"
    print(
        f"  {title:28} {faired.rms:6.3f} {ratio:>5} {100 * faired.covered.mean():4.0f}",
        f"{100 * faired.covered.min():4.0f} {faired.caution:5.2f}",
        flush=True,
    )


def savings(ship, count, seed):
    campaigns = {
        "constant": Campaign(ship),
        "3 speeds": Campaign(ship, (1, 5, 9)),
        "1 speed": Campaign(ship, (5,)),
        "4 speeds, baseline too": Campaign(ship, (0, 1, 2, 3), 4),
        "days, not declared": Campaign(ship, days=0.3, is_declared=False),
        "2 % in R, reduced": Campaign(ship, scatter=2 / 0.3, is_reduced=True),
    }
    for key, shape in SHAPES.items():
        for via in ("eta_r", "cr"):
            campaigns[f"{key} by {via}"] = Campaign(ship, shape=shape, via=via)
    for title, campaign in campaigns.items():
        unfaired, faired = score(campaign, count, seed).values()
        row(title, faired, unfaired)


def others(ship, count, seed):
    unfaired, faired = known.powers(Campaign(ship, (5,)), "stator", count, seed).values()
    row("power at 1 speed", faired, unfaired)
    unfaired, faired = known.powers(Campaign(ship, (5,)), "bare", 4 * count, seed).values()
    row("power of the bare hull", faired, unfaired)
    print(f"  its largest bias: {np.abs(faired.miss.mean(axis=0)).max():.2f} %")
    for days in (1, 2):
        row(f"lead, on {days} days", known.leads(ship, count, seed, days))
    row("total saving", known.total_savings(ship, count, seed))
    row("fins", known.fins(ship, count, seed))
    for key, found in known.speeds_at_power(ship, count, seed).items():
        row(key, found)
    found, faults = known.load_varied_campaigns(ship, count, seed)
    row("load-varied", found)
    print(f"  with a warning or a wrong group: {100 * np.mean([bool(x) for x in faults]):.0f} %")


def agreement(ship, seed):
    rng, ratios = np.random.default_rng(seed), []
    for _ in range(3):
        ratios += [*known.interval_over_plus_minus(known.with_fins(ship, rng), "fins")]
        for campaign in (
            Campaign(ship),
            Campaign(ship, (1, 5, 9)),
            Campaign(ship, (0,), 1, days=0.3),
        ):
            for fairing in ("none", "smooth"):
                case = campaign.case(rng, fairing=fairing)
                ratios += [*known.interval_over_plus_minus(case, "stator")]
    print(f"  uncertainty over compare: {min(ratios):.2f} to {max(ratios):.2f}")


def main(count="200", seed="100", *ships):
    count, seed = int(count), int(seed)
    for name in ships or SHIPS:
        ship = SHIPS[name]
        short = ((0, 12), (0, 6, 12), (0, 3, 6, 9, 12))
        misses = [exact_miss(Campaign(ship, runs, 13)) for runs in short]
        print(f"{name}: exact data at 2, 3 and 5 speeds miss by", np.round(misses, 3))
        print("  error; over unfaired; covered %; at the worst speed; stated over real error")
        savings(ship, count, seed)
        others(ship, count, seed)
        agreement(ship, seed)
        alarms = [100 * false_alarms(ship, count, seed, x) for x in (True, False)]
        print("  false suspect runs, %, with noise in newtons and in percent:", np.round(alarms))


if __name__ == "__main__":
    main(*sys.argv[1:])
