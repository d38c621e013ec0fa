"""From each ship's factors to the fleet's, and the entries in order."""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key
from wakescale.commands.correlate import statistics
from wakescale.commands.correlate.factors import POWER, ByLoading, Factors
from wakescale.commands.correlate.ships import NO_DEVICE, ShipTrials, mean_factors
from wakescale.records.results import Result


@attrs.frozen
class Fleet:
    """The ships, and each one's mean factors under the entries that cover it."""

    ships: dict[str, ShipTrials]
    _means: dict[str, dict[str, ByLoading]]  # by entry and ship
    entries: list[str]  # those that cover a ship

    @classmethod
    def of(cls, ships: Collection[ShipTrials], entries: Iterable[str]) -> "Fleet":
        means: dict[str, dict[str, ByLoading]] = {
            entry: {x.name: mean_factors(x.covered[entry]) for x in ships if entry in x.covered}
            for entry in entries
        }
        return cls({x.name: x for x in ships}, means, [entry for entry, x in means.items() if x])

    def covered(self, entry: str) -> list[str]:
        return list(self._means[entry])

    def factors(self, entry: str, ships: Iterable[str]) -> Factors:
        return Factors({ship: self._means[entry][ship] for ship in ships})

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
            powers = [
                [sum(x[POWER] for x in self._means[entry][ship].values()) for ship in ships]
                for entry in self.covering(ships)
            ]
            telling = int((np.ptp(powers, axis=0) > statistics.SAME).sum())
            return (len(powers) - 1) * telling**2, len(ships)

        choices = filter(None, dict.fromkeys([*reach, *shared]))
        chosen = shared[-1] if every_entry and shared[-1] else max(choices, key=worth)
        return [x for x in self.ships if x in chosen]

    def correlation(self, entry: str, ships: Sequence[str]) -> dict[str, Any]:
        return {"method": entry, **self.factors(entry, ships).summary()}

    def ranking(self, ships: Sequence[str]) -> list[dict[str, Any]]:
        """The entries that cover these ships, best first. Equal errors share a rank."""
        rows = [self.correlation(x, ships) for x in self.covering(ships)]
        errors = [round(x["leave_one_out_percent"] or 0, 6) for x in rows]
        for row, error in zip(rows, errors, strict=True):
            is_ranked = row["leave_one_out_percent"] is not None
            row["rank"] = 1 + sum(x < error for x in errors) if is_ranked else None
            factors = self.factors(row["method"], ships)
            row["residuals"] = factors.residuals()
            row["devices"] = self._by_device(row["method"], ships)
            row["loadings"] = factors.by_loading()
            row["loading_differences"] = factors.loading_differences()
        return sorted(rows, key=lambda x: x["rank"] or 0)

    def comparisons(self, best: str) -> list[dict[str, Any]]:
        """Each other entry against the best, on all the ships that both cover."""
        pairs, counts = {}, {}
        for other in (x for x in self.entries if x != best):
            ships = [x for x in self._means[other] if x in self._means[best]]
            pairs[other] = [self.factors(x, ships).relative_power() for x in (best, other)]
            counts[other] = len(ships)
        chances = statistics.holm([statistics.paired_p_value(*x) for x in pairs.values()])
        return [
            {
                "method": other,
                "against": best,
                "ships": counts[other],
                "verdict": _verdict(ours, theirs, chance),
                "p_value": chance,
            }
            for (other, (ours, theirs)), chance in zip(pairs.items(), chances, strict=True)
        ]

    def _by_device(self, entry: str, ships: Sequence[str]) -> list[dict[str, Any]]:
        """A ship that went on trial with and without its device counts under both."""
        words = {device_key(NO_DEVICE): NO_DEVICE}
        results: dict[str, dict[str, list[Result]]] = {NO_DEVICE: {}}  # by device and ship
        for ship in ships:
            for result in self.ships[ship].covered[entry]:
                word = result.device or NO_DEVICE
                device = words.setdefault(device_key(word), word)
                results.setdefault(device, {}).setdefault(ship, []).append(result)
        found, whole = [], self.factors(entry, ships)
        for device, by_ship in results.items():
            if by_ship:
                part = Factors({ship: mean_factors(own) for ship, own in by_ship.items()})
                residual = whole.residual_percent(part)
                found.append(
                    {"device": device, **part.summary(), "power_residual_percent": residual}
                )
        return found


def _verdict(best: Array, other: Array, chance: float | None) -> str:
    """What the other entry is, beside the best."""
    if chance is not None and chance < statistics.SIGNIFICANCE:
        ours, theirs = (statistics.scatter_percent(x) or 0.0 for x in (best, other))
        return "worse" if theirs > ours else "better"
    return "same" if best.size > 1 and statistics.are_the_same(best, other) else "undecided"
