"""From each ship's factors to the fleet's, and the entries in order."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key
from wakescale.commands.correlate import statistics
from wakescale.commands.correlate.ships import FACTORS, NO_DEVICE, ShipTrials, mean_factors

POWER, RATE = FACTORS.index("power_correction"), FACTORS.index("rate_correction")


@attrs.frozen
class Fleet:
    """The ships, and each one's mean factors under the entries that cover it."""

    ships: dict[str, ShipTrials]
    _means: dict[str, dict[str, Array]]  # by entry and ship
    entries: list[str]  # those that cover a ship

    @classmethod
    def of(cls, ships: Collection[ShipTrials], entries: Iterable[str]) -> "Fleet":
        means = {
            entry: {x.name: mean_factors(x.covered[entry]) for x in ships if entry in x.covered}
            for entry in entries
        }
        return cls({x.name: x for x in ships}, means, [entry for entry, x in means.items() if x])

    def covered(self, entry: str) -> list[str]:
        return list(self._means[entry])

    def factors(self, entry: str, ships: Iterable[str]) -> Array:
        """A row for each of `FACTORS`, and a column for each ship."""
        return np.array([self._means[entry][x] for x in ships]).T

    def covering(self, ships: Iterable[str]) -> list[str]:
        return [x for x in self.entries if self._means[x].keys() >= set(ships)]

    def common_ships(self, every_entry: bool) -> list[str]:
        """The ships to rank on. One entry that covers few must not cost the others the rest.

        So unless `every_entry` is to be ranked, ships are weighed against entries. Only those on
        which the entries differ have any weight: bare hulls seldom do.
        """
        reach = sorted((frozenset(self._means[x]) for x in self.entries), key=len, reverse=True)
        shared = list(accumulate(reach, lambda one, other: one & other))

        def worth(ships: frozenset[str]) -> tuple[int, int]:
            powers = np.array([self.factors(x, ships)[POWER] for x in self.covering(ships)])
            telling = int((np.ptp(powers, axis=0) > statistics.SAME).sum())
            return (len(powers) - 1) * telling**2, len(ships)

        choices = filter(None, dict.fromkeys([*reach, *shared]))
        chosen = shared[-1] if every_entry and shared[-1] else max(choices, key=worth)
        return [x for x in self.ships if x in chosen]

    def correlation(self, entry: str, ships: Sequence[str]) -> dict[str, Any]:
        return {"method": entry, **_summary(self.factors(entry, ships))}

    def ranking(self, ships: Sequence[str]) -> list[dict[str, Any]]:
        """The entries that cover these ships, best first. Equal errors share a rank."""
        rows = [self.correlation(x, ships) for x in self.covering(ships)]
        errors = [round(x["leave_one_out_percent"] or 0, 6) for x in rows]
        for row, error in zip(rows, errors, strict=True):
            row["rank"] = 1 + sum(x < error for x in errors) if len(ships) > 1 else None
        rows.sort(key=lambda x: x["rank"] or 0)
        return [x | {"residuals": self._residuals(x["method"], ships)} for x in rows]

    def _residuals(self, entry: str, ships: Sequence[str]) -> list[dict[str, Any]]:
        factors = self.factors(entry, ships)
        power, rate = (statistics.residuals_percent(factors[i]) for i in (POWER, RATE))
        left_out = statistics.left_out_percent(factors[POWER]) if len(ships) > 1 else [None]
        return [
            {
                "ship": ship,
                **_named(factors[:, i]),
                "power_residual_percent": power[i],
                "rate_residual_percent": rate[i],
                "leave_one_out_percent": left_out[i],
            }
            for i, ship in enumerate(ships)
        ]

    def comparisons(self, best: str) -> list[dict[str, Any]]:
        """Each other entry against the best, on all the ships that both cover."""
        pairs = {}
        for other in (x for x in self.entries if x != best):
            ships = [x for x in self._means[other] if x in self._means[best]]
            pairs[other] = [
                np.array([self._means[x][y][POWER] for y in ships]) for x in (best, other)
            ]
        chances = statistics.holm([statistics.paired_p_value(*x) for x in pairs.values()])
        return [
            {
                "method": other,
                "against": best,
                "ships": ours.size,
                "verdict": _verdict(ours, theirs, chance),
                "p_value": chance,
            }
            for (other, (ours, theirs)), chance in zip(pairs.items(), chances, strict=True)
        ]

    def by_device(self, row: Mapping[str, Any], ships: Sequence[str]) -> list[dict[str, Any]]:
        """A ship that went on trial with and without its device counts under both."""
        words: dict[str, str] = {}
        means: dict[str, list[Array]] = {NO_DEVICE: []}
        for ship in ships:
            results = self.ships[ship].covered[row["method"]]
            devices = [
                words.setdefault(device_key(x.device), x.device) if x.device else NO_DEVICE
                for x in results
            ]
            for device in dict.fromkeys(devices):
                own = (x for x, word in zip(results, devices, strict=True) if word == device)
                means.setdefault(device, []).append(mean_factors(own))
        found = []
        for device, factors in ((word, np.array(x).T) for word, x in means.items() if x):
            residual = 100 * (row["power_correction"] / factors[POWER].mean() - 1)
            found.append(
                {"device": device, **_summary(factors), "power_residual_percent": residual}
            )
        return found


def _verdict(best: Array, other: Array, chance: float | None) -> str:
    """What the other entry is, beside the best."""
    if chance is not None and chance < statistics.SIGNIFICANCE:
        ours, theirs = (statistics.scatter_percent(x) or 0.0 for x in (best, other))
        return "worse" if theirs > ours else "better"
    return "same" if best.size > 1 and statistics.are_the_same(best, other) else "undecided"


def _summary(factors: Array) -> dict[str, Any]:
    means = [x[np.isfinite(x)].mean() if np.isfinite(x).any() else np.nan for x in factors]
    return {
        "ships": factors.shape[1],
        **_named(means),
        "power_scatter_percent": statistics.scatter_percent(factors[POWER]),
        "rate_scatter_percent": statistics.scatter_percent(factors[RATE]),
        "leave_one_out_percent": statistics.leave_one_out_percent(factors[POWER]),
    }


def _named(values: Iterable[float]) -> dict[str, float | None]:
    return {
        key: float(x) if np.isfinite(x) else None for key, x in zip(FACTORS, values, strict=True)
    }
