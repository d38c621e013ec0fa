"""The outcome of `compare` on an archive, and its tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from wakescale.base.wording import counted, some
from wakescale.commands.common.case_book import CaseFindings
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.side_by_side import titles
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import opening
from wakescale.records.quantities import number, quantity_of
from wakescale.records.results import VANISHING, Result, label_of

Row = Mapping[str, Any]


class Compared(NamedTuple):
    """A quantity in which two methods are compared."""

    name: str
    heading: str
    difference: str  # its key
    unit: str  # of the difference

    def change(self, value: Any, reference: Any) -> float:
        return float(100 * (value / reference - 1) if self.unit == "%" else value - reference)


QUANTITIES = {
    "speed_kn": Compared("speed", "kn", "speed_difference_kn", "kn"),
    "delivered_power_kw": Compared("delivered power", "P_D kW", "power_difference_percent", "%"),
    "effective_power_kw": Compared(
        "effective power", "P_E kW", "effective_power_difference_percent", "%"
    ),
    "rpm": Compared("propeller speed", "rpm", "rpm_difference_percent", "%"),
    "total_saving_percent": Compared(
        "total saving", "saving %", "saving_difference_points", "percentage points"
    ),
}


@attrs.frozen(kw_only=True)
class ArchiveOutcome(Outcome):
    command = "compare"

    differences: Sequence[Row]  # for each case, configuration, speed and method
    summary_of_differences: Sequence[Row]  # for each method after the first
    left_out: Sequence[Row]
    cases: Sequence[CaseFindings]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study, f"An archive of {counted(len(self.cases), 'case')}")
        names = titles(study)
        first, *others = names
        if self.differences:
            for method in others:
                yield Heading(f"A is {names[first]}, and B is {names[method]}")
                yield self._table(first, method)
            if not others:
                yield Heading(f"By {names[first]}")
                yield self._table(first)
            remarks = ["A change is B minus A."] if others else []
            if "total_saving_percent" in self._keys()[1]:
                remarks.append("The saving is the total saving.")
            yield from map(Text, remarks)
        yield from _skips(study.results, names)
        if self.left_out:
            yield Text(f"Left out for an input error: {some(x['file'] for x in self.left_out)}.")
        for summary in self.summary_of_differences if self.differences else ():
            yield Heading(f"{names[summary['method']]} against {names[first]}")
            yield from self._conclusions(summary)

    def rows(self, study: Study) -> Iterable[Row]:
        rows = [{key: x for key, x in row.items() if key != "at"} for row in self.differences]
        return rows + [
            {"case": x["file"], "status": "failed", "reason": x["reason"]} for x in self.left_out
        ]

    def _keys(self) -> tuple[str, list[str]]:
        """What the methods share in a row, and the quantities that are compared there."""
        shared = self.differences[0]["at"]
        keys = [key for key in QUANTITIES if any(x[key] is not None for x in self.differences)]
        computed = [row for row in self.differences if row["effective_power_kw"] is not None]
        if computed and all(row["delivered_power_kw"] is not None for row in computed):
            keys.remove("effective_power_kw")  # it stands in where there is a resistance test only
        return shared, [key for key in keys if key != shared]

    def _table(self, *methods: str) -> Table:
        shared, keys = self._keys()
        headings = ["case and configuration", QUANTITIES[shared].heading]
        for quantity in (QUANTITIES[key] for key in keys):
            change = f"change\n{quantity.unit.split()[-1]}"
            headings += (
                [f"{quantity.heading}\nA", "\nB", change] if methods[1:] else [quantity.heading]
            )
        cells, case = [], None
        by_method = ([row for row in self.differences if row["method"] == x] for x in methods)
        for rows in zip(*by_method, strict=True):
            place = next((row[shared] for row in rows if row[shared] is not None), None)
            if rows[0]["case"] != case:
                case = rows[0]["case"]
                cells.append([case])
            line = [f"  {rows[0]['title']}", quantity_of(shared).show(place)]
            for key in keys:
                line += [quantity_of(key).show(row[key]) for row in rows]
                line += [number(row[QUANTITIES[key].difference], "+.2f") for row in rows[1:]]
            cells.append(line)
        return Table(headings, cells)

    def _conclusions(self, summary: Row) -> Iterator[Text]:
        for quantity in (QUANTITIES[key] for key in self._keys()[1]):
            found = summary.get(quantity.difference)
            if found is None:
                yield Text(f"No row has a {quantity.name} by both methods.")
            elif abs(found["largest"]) < VANISHING:
                yield Text(f"The {quantity.name} is the same in {counted(found['rows'], 'row')}.")
            else:
                yield Text(
                    f"The mean difference in {quantity.name} is {found['mean']:+.2f} "
                    f"{quantity.unit}, over {counted(found['rows'], 'row')}. The largest is "
                    f"{found['largest']:+.2f} {quantity.unit}, "
                    f"in {found['case']}: {found['title']}."
                )


def _skips(results: Iterable[Result], names: Mapping[str, str]) -> Iterator[Text]:
    places: dict[tuple[str, str | None], list[str]] = {}
    for result in results:
        if result.status == "skipped":
            place = f"{result.details['case']}: {label_of(result)}"
            places.setdefault((result.method, result.reason), []).append(place)
    for (method, reason), skipped in places.items():
        yield Text(f"Skipped {names[method]} for {some(skipped)}: {reason}.")
