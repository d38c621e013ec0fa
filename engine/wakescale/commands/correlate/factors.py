"""The correlation factors of some ships under one method, with a mean for each loading †."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import combinations
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array
from wakescale.commands.correlate import statistics
from wakescale.commands.correlate.ships import FACTORS
from wakescale.records.links import DESIGN

POWER, RATE = FACTORS.index("power_correction"), FACTORS.index("rate_correction")
ByLoading = Mapping[str, Array]  # one ship's mean of each of `FACTORS`, by loading


@attrs.frozen(eq=False, slots=False)
class Loading:
    """The ships that went on trial at one loading."""

    ships: list[str]
    factors: Array  # a row for each of `FACTORS`, and a column for each ship

    @cached_property
    def means(self) -> Array:
        return _means(self.factors)

    def residuals(self) -> list[dict[str, Any]]:
        power, rate = (statistics.residuals_percent(self.factors[i]) for i in (POWER, RATE))
        left_out = statistics.left_out_percent(self.factors[POWER]) if self.ships[1:] else [None]
        return [
            {
                "ship": ship,
                **_named(self.factors[:, i]),
                "power_residual_percent": power[i],
                "rate_residual_percent": rate[i],
                "leave_one_out_percent": left_out[i],
            }
            for i, ship in enumerate(self.ships)
        ]


@attrs.frozen(eq=False, slots=False)
class Factors:
    """A ship with trials at two loadings counts once in each.

    A loading's factor comes from the trials at that loading alone. So a ship that is left out of
    each of its loadings is left out whole.
    """

    ships: Mapping[str, ByLoading]

    @cached_property
    def loadings(self) -> dict[str, Loading]:
        """The design loading is first."""
        labels = {label for trials in self.ships.values() for label in trials}
        found = {}
        for label in sorted(labels, key=lambda label: (label != DESIGN, label)):
            names = [name for name, trials in self.ships.items() if label in trials]
            found[label] = Loading(names, np.array([self.ships[x][label] for x in names]).T)
        return found

    def summary(self) -> dict[str, Any]:
        """The factors are means over all trials. The scatter is that within the loadings."""
        return _summary(len(self.ships), list(self.loadings.values()))

    def by_loading(self) -> list[dict[str, Any]]:
        return [
            {"loading": label, **_summary(len(own.ships), [own]), "residuals": own.residuals()}
            for label, own in self.loadings.items()
        ]

    def residuals(self) -> list[dict[str, Any]]:
        """Each ship's figures, as a mean over its loadings."""
        rows: dict[str, list[dict[str, Any]]] = {ship: [] for ship in self.ships}
        for loading in self.loadings.values():
            for row in loading.residuals():
                rows[row.pop("ship")].append(row)
        found = []
        for ship, own in rows.items():
            means = _means(np.array([list(row.values()) for row in own], dtype=float).T)
            found.append({"ship": ship, **_named(means, own[0])})
        return found

    def relative_power(self) -> Array:
        """Each ship's C_P over the mean at its loading. A ship alone at a loading tells nothing."""
        found = []
        for trials in self.ships.values():
            ratios = [
                factors[POWER] / self.loadings[label].means[POWER]
                for label, factors in trials.items()
                if self.loadings[label].ships[1:]
            ]
            found += [np.mean(ratios)] if ratios else []
        return np.array(found)

    def residual_percent(self, part: "Factors") -> float:
        """The error in power on a part of these trials, under the C_P of all at each loading."""
        ratios = [
            own.factors[POWER] / self.loadings[label].means[POWER]
            for label, own in part.loadings.items()
        ]
        return float(100 * (1 / np.concatenate(ratios).mean() - 1))

    def loading_differences(self) -> list[dict[str, Any]]:
        """For each pair of loadings, whether C_P and C_N differ by more than scatter explains."""
        rows, chances = [], []
        for pair in combinations(self.loadings, 2):
            for row in (POWER, RATE):
                first, second = (
                    dict(zip(own.ships, own.factors[row].tolist(), strict=True))
                    for own in (self.loadings[label] for label in pair)
                )
                ratio = self.loadings[pair[1]].means[row] / self.loadings[pair[0]].means[row]
                rows.append(
                    {
                        "loadings": pair,
                        "factor": FACTORS[row],
                        "difference_percent": 100 * (ratio - 1),
                    }
                )
                chances.append(statistics.difference_p_value(first, second))
        return [
            row | {"p_value": p, "differs": None if p is None else p < statistics.SIGNIFICANCE}
            for row, p in zip(rows, statistics.holm(chances), strict=True)
        ]


def _summary(ships: int, loadings: list[Loading]) -> dict[str, Any]:
    power, rate = ([own.factors[row] for own in loadings] for row in (POWER, RATE))
    return {
        "ships": ships,
        **_named(_means(np.hstack([own.factors for own in loadings]))),
        "power_scatter_percent": statistics.scatter_percent(*power),
        "rate_scatter_percent": statistics.scatter_percent(*rate),
        "leave_one_out_percent": statistics.leave_one_out_percent(*power),
    }


def _means(rows: Array) -> Array:
    """The mean of each row, without the values that are not known."""
    known = [row[np.isfinite(row)] for row in rows]
    return np.array([row.mean() if row.size else np.nan for row in known])


def _named(values: Iterable[float], keys: Iterable[str] = FACTORS) -> dict[str, float | None]:
    return {key: float(x) if np.isfinite(x) else None for key, x in zip(keys, values, strict=True)}
