"""Splitting a change among its causes, so that no order of the causes is preferred.

A cause's part is its mean effect over all orders in which the causes could be applied. These are
the values of L. S. Shapley (1953), "A value for n-person games". They add up to the whole change.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

import numpy as np

from wakescale.base.arrays import Array

MOST_PARTS = 8  # each further part doubles the work
Group: TypeAlias = tuple[str, ...]
Evaluate: TypeAlias = Callable[[frozenset[str]], Array]


class Split(NamedTuple):
    parts: dict[Group, Array]  # a group of several causes has one part
    smallest: Group  # grouped because the causes are too many
    inseparable: list[Group]  # grouped because a mixture of them has no value


def split_change(causes: Sequence[str], evaluate: Evaluate) -> Split:
    """`evaluate` gives the values with some causes applied, and NaN where it cannot."""
    evaluate = cache(evaluate)
    start, end = evaluate(frozenset()), evaluate(frozenset(causes))
    wanted = np.isfinite(start + end)
    groups: list[Group] = [(cause,) for cause in causes]
    smallest: Group = ()
    if len(causes) > MOST_PARTS:
        effects = np.abs([evaluate(frozenset(x))[wanted] - start[wanted] for x in groups])
        largest = np.maximum(np.nan_to_num(effects).max(axis=0), 1e-6)
        sizes = np.nan_to_num(effects / largest, nan=np.inf).max(axis=1)
        few = np.argsort(sizes, kind="stable")[: len(causes) - MOST_PARTS + 1]
        smallest = tuple(causes[i] for i in sorted(few))
        groups = [x for x in groups if x[0] not in smallest] + [smallest]
    before = list(groups)

    def failures(groups: list[Group]) -> int:
        return int((~np.isfinite(_table(groups, evaluate)[:, wanted])).any(axis=1).sum())

    while len(groups) > 1 and failures(groups):
        groups = min((_joined(groups, *pair) for pair in combinations(groups, 2)), key=failures)
    values = _shapley(_table(groups, evaluate), len(groups))
    return Split(
        dict(zip(groups, values, strict=True)), smallest, [x for x in groups if x not in before]
    )


def _joined(groups: list[Group], first: Group, second: Group) -> list[Group]:
    return [first + second if x == first else x for x in groups if x != second]


def _table(groups: list[Group], evaluate: Evaluate) -> Array:
    """Row m has the values with those groups applied whose bits are set in m."""
    return np.stack(
        [
            evaluate(frozenset(x for i, group in enumerate(groups) if m >> i & 1 for x in group))
            for m in range(2 ** len(groups))
        ]
    )


def _shapley(table: Array, count: int) -> list[Array]:
    """φ_i = Σ [v(S ∪ i) − v(S)] / [n C(n − 1, |S|)], over all sets S without i."""
    parts = []
    for i in range(count):
        without = np.array([m for m in range(2**count) if not m >> i & 1])
        weights = np.array([1 / (count * comb(count - 1, m.bit_count())) for m in without.tolist()])
        parts.append(weights @ (table[without | 1 << i] - table[without]))
    return parts
