"""Rows that are not runs of the test: readings at rest, and the samples of a time signal."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from wakescale.readers.tables.grid import Row, cell_at
from wakescale.readers.tables.header import FoundColumn, Header, text_of
from wakescale.readers.tables.headings import tidy
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.numbers import number_in

# Below these, in SI units, the carriage or the shaft stands still. No tank measures so slowly.
_AT_REST = {"speed": 0.02, "ship_speed": 0.1, "froude": 0.003}
_AT_REST |= dict.fromkeys(("rate", "rate_1", "rate_2"), 0.05)
_TIME = re.compile(r"(elapsed )?(time|t|zeit|temps|時間|시간)(?:[ _,/\[(]+(?:in )?(\w*)[\])]?)?")
# The longest step between samples, by the unit of time. Runs in a tank lie minutes apart.
_LONGEST_STEP = {"s": 2.0, "sec": 2.0, "seconds": 2.0, "ms": 2000.0}
_LONGEST_STEP_WITHOUT_UNIT = 0.1
ONE_ROW_FOR_EACH_RUN = (
    "One row for each run is needed. Average the steady part of each run, subtract the reading at "
    "rest, and give those values."
)
_FEWEST_SAMPLES, _FEWEST_SAMPLES_AT_REST = 20, 10


def has_runs(layout: Layout) -> bool:
    """Whether each row of such a table is a run of a model test."""
    return layout.scale == "model" and "speed" in layout.columns


def rest_test(columns: Mapping[str, FoundColumn], layout: Layout) -> Callable[[Row], bool]:
    """A function that tells whether a row was read with the carriage and the shafts at rest."""
    motions = [(x, _AT_REST[name]) for name, x in columns.items() if name in _AT_REST]
    may_turn = any("torque" in x for x in columns) and not any("rate" in x for x in columns)
    if may_turn or not motions or not has_runs(layout):
        return lambda row: False
    limits = [(x.position, limit / x.claim.unit.factor) for x, limit in motions]

    def is_at_rest(row: Row) -> bool:
        for position, limit in limits:
            number = number_in(cell_at(row, position))
            if number is None or abs(number) >= limit:
                return False
        return True

    return is_at_rest


def time_signal_evidence(header: Header, runs: Sequence[int], at_rest: Sequence[int]) -> str:
    """What shows these rows to be the samples of a time signal, or "" if nothing does."""
    rows = sorted([*runs, *at_rest])
    if len(rows) < _FEWEST_SAMPLES:
        return ""
    for i in range(*header.bounds):
        heading, unit = (text_of(cell_at(row, i)) for row in (header.headings, header.units))
        if match := _TIME.fullmatch(tidy(f"{heading} {unit}").lower()):
            times = [number_in(cell_at(header.grid.rows[row], i)) for row in rows[:1000]]
            if step := _sampling_step([x for x in times if x is not None], match[2], match[3]):
                return f'"{heading}" rises by {step:.3g} from each row to the next'
    in_sequence = sum(b - a == 1 for a, b in pairwise(at_rest))
    if runs and in_sequence >= _FEWEST_SAMPLES_AT_REST and _has_ramp(header, rows):
        return "the speed rises from rest in many small steps"
    return ""


def _sampling_step(times: list[float], name: str, unit: str | None) -> float:
    """The step of a clock that is read too often for separate runs, or else 0."""
    if len(times) < _FEWEST_SAMPLES:
        return 0.0
    steps = np.diff(times)
    step = float(np.median(steps))
    if unit:
        longest = _LONGEST_STEP.get(unit, 0.0)
    else:  # a clock in days or hours does not start at 0
        longest = _LONGEST_STEP_WITHOUT_UNIT if name != "t" and times[0] <= step else 0.0
    is_regular = np.mean(np.abs(steps - step) <= 0.5 * step) > 0.9
    return step if is_regular and 0 < step <= longest else 0.0


def _has_ramp(header: Header, rows: Sequence[int]) -> bool:
    """Whether the carriage accelerates through the lowest speeds, at which no run is made."""
    for column in header.offers.get("speed", ())[:1]:
        cells = (cell_at(header.grid.rows[row], column.position) for row in rows)
        speeds = np.abs([number_in(x) or 0.0 for x in cells])
        share = speeds / speeds.max(initial=1e-9)
        return bool(((share > 0.02) & (share < 0.2)).sum() >= 3)
    return False
