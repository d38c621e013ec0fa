"""Statistics over ships †. Each array holds one factor, C_P or C_N, for each ship."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import stdtr

from wakescale.base.arrays import Array

SIGNIFICANCE = 0.05
SAME = 1e-6  # of a factor: entries that differ by less give the same predictions
FEWEST_TO_TEST = 3


def scatter_percent(*loadings: Array) -> float | None:
    """The standard deviation between ships, over the mean. Several loadings are pooled."""
    freedom = sum(factors.size - 1 for factors in loadings if factors.size)
    if not freedom:
        return None
    squares = sum(float(np.sum((factors / factors.mean() - 1) ** 2)) for factors in loadings)
    return 100 * math.sqrt(squares / freedom)


def residuals_percent(factors: Array) -> Array:
    """Each ship's prediction under the mean factor, less its trial, over its trial."""
    return 100 * (float(factors.mean()) / factors - 1)


def left_out_percent(factors: Array) -> Array:
    """The same, under the mean factor of the other ships."""
    others = (float(factors.sum()) - factors) / (factors.size - 1)
    return 100 * (others / factors - 1)


def leave_one_out_percent(*loadings: Array) -> float | None:
    """The root mean square of those errors, over the trials at all loadings."""
    errors = [left_out_percent(factors) for factors in loadings if factors.size > 1]
    return float(np.sqrt(np.mean(np.concatenate(errors) ** 2))) if errors else None


def are_the_same(one: Array, other: Array) -> bool:
    """Whether the entries differ by no more than one factor, which correlation takes out."""
    return bool(np.ptp(one / other) < SAME)


def paired_p_value(one: Array, other: Array) -> float | None:
    """How often chance alone gives so large a difference in scatter, on the same ships.

    Pitman and Morgan's test: two paired errors have equal variance just when their sum and their
    difference are uncorrelated. What a ship's trial adds to both errors cancels in the difference.
    """
    if one.size < FEWEST_TO_TEST or are_the_same(one, other):
        return None
    a, b = one / one.mean() - 1, other / other.mean() - 1
    total, gap = a + b, a - b
    if not total.any():
        return 1.0
    r2 = float((total @ gap) ** 2 / ((total @ total) * (gap @ gap)))
    freedom = one.size - 2
    return _two_sided(math.sqrt(freedom * r2 / max(1 - r2, 1e-30)), freedom)


def difference_p_value(first: Mapping[str, float], second: Mapping[str, float]) -> float | None:
    """How often chance alone gives so large a difference between two means over ships.

    It is Welch's test where no ship has both values, and the paired t-test where all have. In
    between, the ships with both give the correlation, and the smaller group the degrees of freedom.
    """
    one, other = (np.array(list(factors.values())) for factors in (first, second))
    if min(one.size, other.size) < 2:
        return None
    if (difference := abs(one.mean() - other.mean())) < SAME:
        return 1.0
    parts = np.array([one.var(ddof=1) / one.size, other.var(ddof=1) / other.size])
    variance = max(parts.sum(), SAME**2)
    freedom = variance**2 / max(parts**2 @ [1 / (one.size - 1), 1 / (other.size - 1)], SAME**4)
    pairs = np.array([(first[ship], second[ship]) for ship in first if ship in second])
    if len(pairs) >= FEWEST_TO_TEST and pairs.std(axis=0).min() > SAME:
        covariance = np.corrcoef(pairs.T)[0, 1] * one.std(ddof=1) * other.std(ddof=1)
        variance = max(variance - 2 * covariance * len(pairs) / (one.size * other.size), SAME**2)
        freedom = min(one.size, other.size) - 1
    return _two_sided(difference / math.sqrt(variance), max(freedom, 1))


def holm(chances: Sequence[float | None]) -> list[float | None]:
    """Holm's adjustment: among several comparisons, one is the more likely to stand out by chance.

    Entries that predict alike give one chance, and count as one comparison.
    """
    distinct = sorted({x for x in chances if x is not None})
    adjusted = np.maximum.accumulate([x * (len(distinct) - i) for i, x in enumerate(distinct)])
    return [None if x is None else min(1.0, float(adjusted[distinct.index(x)])) for x in chances]


def far_from_the_rest(factors: Array, small: float, large: float) -> dict[int, float]:
    """The ships that stand apart, each with its relative distance from the mean of the rest.

    Rosner's generalised test, which finds one such ship behind another, for up to a quarter of
    the ships. A distance under `small` never counts, and one under `large` needs more evidence.
    """
    values, included = np.log(factors), np.ones(factors.size, dtype=bool)
    taken: list[int] = []
    found = 0
    for step in range(max(1, factors.size // 4) if factors.size >= FEWEST_TO_TEST else 0):
        farthest = int(np.where(included, np.abs(values - values[included].mean()), -1).argmax())
        included[farthest] = False
        taken.append(farthest)
        rest = values[included]
        distance = abs(float(values[farthest] - rest.mean()))
        if distance < small:
            break
        error = max(float(rest.std(ddof=1)), small / 10) * math.sqrt(1 + 1 / rest.size)
        chance = (rest.size + 1) * _two_sided(distance / error, rest.size - 1)
        if chance < (SIGNIFICANCE if distance > large else SIGNIFICANCE / 10):
            found = step + 1
    mean = float(np.delete(factors, taken[:found]).mean())
    return {i: float(factors[i]) / mean - 1 for i in taken[:found]}


def _two_sided(t: float, freedom: float) -> float:
    return float(2 * stdtr(freedom, -t))
