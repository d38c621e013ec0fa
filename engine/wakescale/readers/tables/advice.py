"""Advice that has been tried: the lines of TOML that turn a refused table into one that is read.

A refusal carries the changes to the table's keys that might remove its cause. The search makes
each change and reads again, the likeliest first, until nothing is refused. Only then is it printed.
"""

import heapq
import itertools
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from wakescale.base.errors import InputError

Spec = Mapping[str, Any]
_Read = TypeVar("_Read")
_MOST_TRIALS, _MOST_ROWS_TRIED = 600, 2_000_000
_CLEARLY_LIKELIER = 0.6  # in cost, for one guess to be offered and its rival not
_UNLIKELY = 10.0  # the cost of implausible values, where nothing about them was guessed


class Fix(NamedTuple):
    """A change to a table's keys. `columns` and `skip_rows` add to what the table has."""

    changes: Spec  # None removes a label from `columns`
    premise: str  # completes "If ..."
    cost: float = 0.0  # 0 where nothing speaks against it, 1 for a fair guess
    guess: tuple[str, str] | None = None  # a quantity, and a heading that does not name it
    needs_physics: bool = False  # only the size of the values can confirm it


Fixes = Callable[[], Iterable[Fix]]


class TableError(InputError):
    """A refusal that a change to the table's keys might remove."""

    def __init__(
        self, cause: str, remedy: str, fixes: Fixes = tuple, *, file: str = "", place: str = ""
    ) -> None:
        super().__init__(cause, remedy, file=file, place=place)
        self.fixes = fixes
        self.rows = 0  # how much was read, which limits the number of fixes that are tried

    def __reduce__(self) -> tuple[Any, ...]:
        """The fixes hold the whole table, and serve only the reader that raised the error."""
        rebuild, arguments, state = super().__reduce__()
        return rebuild, arguments, state | {"fixes": tuple}


class ReversedSignError(TableError):
    """A column is negative that must be positive. This does not speak against a guessed label."""


class Advice(NamedTuple):
    """The keys that make a table readable, each whole, or else what stands in the way."""

    keys: Spec
    fixes: tuple[Fix, ...] = ()
    obstacle: str = ""
    is_ambiguous: bool = False  # the table could be read, but in several ways

    @property
    def premises(self) -> list[str]:
        return list(dict.fromkeys(fix.premise for fix in self.fixes))


def advised(
    key: str,
    spec: Spec,
    read: Callable[[Spec], _Read],
    misfit: Callable[[_Read], float] | None = None,
) -> _Read:
    """Read the table at `key`. A refusal ends with the lines that correct it, if any do."""
    try:
        return read(spec)
    except TableError as error:
        advice = Search(spec, read, misfit).advice_for(error) if key else Advice({})
        remedy = f"{error.remedy} {_worded(key, spec, advice)}".strip()
        raise InputError(error.cause, remedy, file=error.file, place=error.place) from None


class _Trial(NamedTuple):
    cost: float
    order: int
    keys: Spec
    fixes: tuple[Fix, ...]


class Search(Generic[_Read]):
    """`misfit` is the cost of what was read: 0 for usual values, infinite for impossible ones."""

    def __init__(
        self,
        spec: Spec,
        read: Callable[[Spec], _Read],
        misfit: Callable[[_Read], float] | None = None,
    ) -> None:
        self._spec, self._read, self._misfit = spec, read, misfit
        self._queue: list[_Trial] = []
        self._order = itertools.count()
        self._readable: list[_Trial] = []
        self._obstacle = ""

    def advice_for(self, error: TableError) -> Advice:
        self._follow(_Trial(0.0, 0, {}, ()), error)
        most = min(_MOST_TRIALS, 3 + _MOST_ROWS_TRIED // max(error.rows, 1))
        for trial in itertools.islice(self._trials(), most):
            self._try(trial)
        if not self._readable:
            return Advice({}, obstacle=self._obstacle)
        best, *others = sorted(self._readable)
        for other in others:
            if other.cost < best.cost + _CLEARLY_LIKELIER and (choice := _open_choice(best, other)):
                return Advice({}, obstacle=choice, is_ambiguous=True)
        return Advice(best.keys, best.fixes)

    def _trials(self) -> Iterator[_Trial]:
        seen = set()
        while self._queue:
            trial = heapq.heappop(self._queue)
            if self._readable and trial.cost >= min(self._readable).cost + _CLEARLY_LIKELIER:
                return
            if (mark := json.dumps(trial.keys, sort_keys=True)) not in seen:
                seen.add(mark)
                yield trial

    def _try(self, trial: _Trial) -> None:
        try:
            found = self._read({**self._spec, **trial.keys})
        except InputError as error:
            leads_on = isinstance(error, TableError) and self._follow(trial, error)
            # After a guess, a refusal of the values says only that the guess was wrong.
            refutes = error.file and _is_guess(trial) and not isinstance(error, ReversedSignError)
            if not (leads_on or self._obstacle or refutes):
                self._obstacle = f"Beyond that: {_briefly(error)}"
            return
        misfit = self._misfit(found) if self._misfit else 0.0
        if misfit < math.inf or not _is_guess(trial):
            self._readable.append(trial._replace(cost=trial.cost + min(misfit, _UNLIKELY)))

    def _follow(self, trial: _Trial, error: TableError) -> bool:
        """Queue the ways on from a refusal. False if there is none."""
        waiting = len(self._queue)
        for fix in error.fixes():
            if fix.cost < math.inf and (self._misfit or not fix.needs_physics):
                keys = {**trial.keys, **_whole({**self._spec, **trial.keys}, fix.changes)}
                step = _Trial(trial.cost + fix.cost, next(self._order), keys, (*trial.fixes, fix))
                heapq.heappush(self._queue, step)
        return len(self._queue) > waiting


def _is_guess(trial: _Trial) -> bool:
    return any(fix.guess or fix.needs_physics for fix in trial.fixes)


def _open_choice(best: _Trial, other: _Trial) -> str:
    """Where two ways to read one table take different columns for a quantity."""
    if any(best.keys.get(key) != other.keys.get(key) for key in ("sheet", "range")):
        return ""
    ours, theirs = (dict(x.guess for x in trial.fixes if x.guess) for trial in (best, other))
    for quantity, heading in ours.items():
        if theirs.get(quantity, heading) != heading:
            return (
                f'Either "{heading}" or "{theirs[quantity]}" could hold {quantity}: '
                "label the right one with `columns`."
            )
    return ""


def _briefly(error: InputError) -> str:
    place = error.place.rpartition(".data, ")[2]
    return str(InputError(error.cause, error.remedy, place=place))


def _whole(spec: Spec, changes: Spec) -> dict[str, Any]:
    keys = dict(changes)
    if "columns" in keys:
        labels = {**spec.get("columns", {}), **keys["columns"]}
        keys["columns"] = {heading: x for heading, x in labels.items() if x is not None}
    if "skip_rows" in keys:
        keys["skip_rows"] = sorted({*spec.get("skip_rows", ()), *keys["skip_rows"]})
    return keys


def _worded(key: str, spec: Spec, advice: Advice) -> str:
    name = re.sub(r"^\[(.*)\[(\d+)\]\]$", r"table \2 of [[\1]]", f"[{key}]")
    if not advice.keys:
        return advice.obstacle
    *first, last = advice.premises
    premises = f"{', '.join(first)} and {last}" if first else last
    what = "this line" if len(advice.keys) == 1 else "these lines"
    old = " and ".join(f"`{x}`" for x in advice.keys if spec.get(x))
    instead = f", in place of its {old}" if old else ""
    lines = "".join(f"\n    {line}" for line in toml_lines(advice.keys))
    return f"If {premises}, add {what} under {name}{instead}:{lines}"


def toml_lines(keys: Spec) -> list[str]:
    order = {"file": 0, "sheet": 1, "range": 2, "where": 3, "columns": 4}
    return [f"{x} = {toml_value(keys[x])}" for x in sorted(keys, key=lambda x: order.get(x, 9))]


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{toml_value(key)} = {toml_value(x)}" for key, x in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    text = json.dumps(value, ensure_ascii=False)
    return "".join(x if x.isprintable() else f"\\U{ord(x):08x}" for x in text)
