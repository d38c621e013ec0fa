"""The outcome of `compare --against`, and its tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

import attrs

from wakescale.base.wording import counted, some
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.comparison.outcome import ComparisonOutcome
from wakescale.output.side_by_side import titles
from wakescale.output.study import Study
from wakescale.output.tables import opening
from wakescale.records.quantities import number, quantity_of
from wakescale.records.results import Result, label_of

# If one of these has moved, the table leaves out the quantities that follow from them.
_MAIN = ("status", "speed_kn", "delivered_power_kw", "rpm", "saving_percent")


@attrs.frozen
class Moved:
    """A quantity of one result, at the speed at which it has moved most."""

    configuration: str
    method: str
    quantity: str  # a key of a point or of the engine's figures, or "status"
    speed_kn: float | None
    old: Any
    new: Any

    @property
    def change(self) -> float | None:
        numbers = all(isinstance(x, int | float) for x in (self.old, self.new))
        return self.new - self.old if numbers else None


@attrs.frozen
class Change:
    """A possible cause. For a file, `old` and `new` are hashes, or None if it was not read."""

    kind: str  # "input", "setting" or "version"
    name: str
    old: Any
    new: Any
    methods: Sequence[str] = ()  # empty where the change is not that of a method


@attrs.frozen(kw_only=True)
class Check:
    file: str
    checked: int  # stored results
    moved: Sequence[Moved]
    changes: Sequence[Change]
    uncertainties_moved: bool
    not_stored: Sequence[Mapping[str, str]]

    def by_result(self) -> dict[tuple[str, str], list[Moved]]:
        results: dict[tuple[str, str], list[Moved]] = {}
        for moved in self.moved:
            results.setdefault((moved.configuration, moved.method), []).append(moved)
        return results

    def headline(self) -> str:
        count = len(self.by_result()) or "none"
        return f"{PurePath(self.file).name}: {count} of the {counted(self.checked, 'result')} moved"


@attrs.frozen(kw_only=True)
class CheckedOutcome(ComparisonOutcome):
    last_columns = (*ComparisonOutcome.last_columns, "moved")

    against: Check

    def failures(self, study: Study) -> list[Result]:
        """A stored result that fails has either moved, or failed in the stored run too."""
        new = {(x["configuration"], x["method"]) for x in self.against.not_stored}
        new |= {(x.configuration, x.method) for x in self.against.moved}
        return [x for x in super().failures(study) if (x.configuration, x.method) in new]

    def rows(self, study: Study) -> Iterator[Mapping[str, Any]]:
        moved = self.against.by_result()
        for row in super().rows(study):
            own = moved.get((row["configuration"], row["method"]), ())
            yield {**row, "moved": " | ".join(x.quantity for x in own)}

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        check, names = self.against, titles(study)
        labels = {result.configuration: label_of(result) for result in study.results}
        yield from opening(study, friction_ratio=False)
        results, file = check.by_result(), PurePath(check.file).name
        yield Heading(f"Against {check.headline()}")
        if results:
            yield Text("Each quantity is shown at the speed at which it moved most.")
            rows = []
            for (configuration, method), moved in results.items():
                rows.append(
                    [f"{labels.get(configuration, configuration)}, by {names.get(method, method)}"]
                )
                rows += map(_row, [x for x in moved if x.quantity in _MAIN] or moved)
            yield Table(["", "at kn", "old", "new", "change"], rows)
        if check.uncertainties_moved:
            yield Text("The ± of some results has changed. This does not count as a moved result.")
        if check.not_stored:
            added = some(
                f"{labels[x['configuration']]} by {names[x['method']]}" for x in check.not_stored
            )
            yield Text(f"Not in {file}, and so not checked: {added}.")
        yield Heading("What changed" if check.changes else "No input, setting or version changed.")
        for change in check.changes:
            yield Text(f"- {_described(change, names)}")


def verdict(study: Study, check: Check) -> str:
    """One line that explains the exit status, also where the output is JSON, CSV or a file."""
    text = f"against {check.headline()}"
    if check.moved:
        return f"{text}: {some(f'{name} by {method}' for name, method in check.by_result())}"
    return (
        text if study.ok else f"{text}, but a method or plugin that the stored run lacks has failed"
    )


def _row(moved: Moved) -> list[str]:
    if moved.quantity == "status":
        return ["  Status", "", str(moved.old), str(moved.new), ""]
    quantity = quantity_of(moved.quantity)
    change = number(moved.change, f"+{quantity.form}")
    if moved.change and not change.strip("+0."):
        change = f"{moved.change:+.1g}"
    cells = [number(moved.speed_kn, ".2f"), quantity.show(moved.old), quantity.show(moved.new)]
    return [f"  {quantity.heading}", *cells, change]


def _described(change: Change, names: Mapping[str, str]) -> str:
    old, new = (
        re.sub(r"^([0-9a-f]{12})[0-9a-f]{52}$", r"\1", str(x)) for x in (change.old, change.new)
    )
    if change.kind == "input" and None in (change.old, change.new):
        return f"{change.name} is {'no longer read' if change.new is None else 'a new input'}"
    if change.kind == "input" and old != change.old:
        return f"{change.name} has changed"
    some_only = change.kind == "setting" and set(change.methods) != set(names)
    where = f" (for {some(names[x] for x in change.methods)})" if some_only else ""
    return f"{change.name}: {old} -> {new}{where}"
