"""Whether a column of labels divides a table into tests with the same speeds and other readings."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from wakescale.base.arrays import Array, Index

_FEWEST_SHARED, _MOST_GROUPS, _MOST_RUNS = 3, 50, 2000
_SAME = 0.01  # of the largest speed or J
_BEYOND_SCATTER = 4.0  # standard errors
_OTHER_LOAD = 0.05  # of the largest tow force
_OTHER_WATER = 1.0  # degrees
# Each reading grows with about this power of the speed. Coefficients and factors do not.
_POWERS = {"resistance": 2, "thrust": 2, "total_thrust": 2, "thrust_1": 2, "torque": 2, "rate": 1}
_POWERS |= dict.fromkeys(("ct", "kt", "kt_propeller", "kq", "wake", "thrust_deduction", "eta_r"), 0)


def difference_between_groups(labels: Sequence[str], values: Mapping[str, Array]) -> float:
    """The largest clear difference in a reading, as a share of that reading. It is 0 if none.

    `values` holds the columns by quantity, in any units. Runs that differ in their tow force or in
    their water are expected to differ, and are not compared.
    """
    along = next((values[x] for x in ("j", "speed", "ship_speed", "froude") if x in values), None)
    runs: dict[str, list[int]] = {}
    for run, label in enumerate(labels[:_MOST_RUNS]):
        runs.setdefault(label, []).append(run)
    groups = [np.array(own) for own in runs.values() if len(own) >= _FEWEST_SHARED]
    if along is None or len(groups) > _MOST_GROUPS:
        return 0.0
    found = [0.0]
    for first, second in combinations(groups, 2):
        gaps = np.abs(along[first, None] - along[second])
        shared = np.flatnonzero(gaps.min(axis=1) <= _SAME * np.abs(along).max())
        if shared.size >= max(_FEWEST_SHARED, min(first.size, second.size) / 2):
            found.append(
                _difference(values, along, first[shared], second[gaps.argmin(axis=1)[shared]])
            )
    return max(found)


def _difference(values: Mapping[str, Array], along: Array, ours: Index, theirs: Index) -> float:
    def gap(quantity: str) -> float:
        own = values.get(quantity)
        return 0.0 if own is None else float(np.abs(own[ours] - own[theirs]).mean())

    is_open_water = "torque" in values and "tow_force" not in values
    if "tow_force" in values and gap("tow_force") > _OTHER_LOAD * np.abs(values["tow_force"]).max():
        return 0.0
    if gap("temperature") > _OTHER_WATER or (
        is_open_water and gap("rate") > _SAME * values.get("rate", along).max()
    ):
        return 0.0
    found = [0.0]
    for quantity, power in _POWERS.items():
        if quantity not in values or ("j" in values and power):
            continue
        with np.errstate(all="ignore"):
            own = values[quantity] / (1 if is_open_water else along**power)
            change = (own[ours] - own[theirs]) / np.abs(own[ours]).max()
        size, error = abs(change.mean()), change.std(ddof=1) / np.sqrt(change.size)
        found.append(float(size) if size > _BEYOND_SCATTER * error else 0.0)
    return max(found)
