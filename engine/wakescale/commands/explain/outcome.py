"""`explain`: a table of causes for each configuration and speed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import attrs

from wakescale.commands.explain.saving_parts import LABELS
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.comparison.outcome import ComparisonOutcome
from wakescale.output.side_by_side import by_configuration, titles
from wakescale.output.study import Study
from wakescale.output.tables import (
    choice,
    footnotes,
    marked,
    opening,
    setting,
    short_headings,
    skips_and_failures,
)
from wakescale.records.quantities import number
from wakescale.records.results import (
    Point,
    baseline_label,
    error_key,
    index_at,
    label_of,
)

# These are mappings because "from", one of their JSON keys, cannot be the name of a field.
Part: TypeAlias = Mapping[str, Any]
Explanation: TypeAlias = Mapping[str, Any]
QUANTITIES = {"delivered_power_kw": ",.0f", "rpm": ".2f", "saving_percent": ".2f"}


@attrs.frozen(kw_only=True)
class ExplanationOutcome(ComparisonOutcome):
    command = "explain"

    methods: Sequence[str]
    explanations: Sequence[Explanation]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study, friction_ratio=False)
        yield from self.introduction(study)
        tables: list[Block] = []
        for explanation in self.explanations:
            tables += [Heading(heading(study, explanation)), self.table(study, explanation)]
        yield from tables
        yield from self.conclusion(study, tables)

    def names(self, study: Study) -> list[str]:
        return [titles(study)[name] for name in self.methods]

    def introduction(self, study: Study) -> Iterator[Block]:
        first, *second = self.names(study)
        if not second:
            yield Text(f"Each saving by {first}, split into its causes.")
        else:
            yield Text(f"What changes from {first} to {second[0]}:")
            changes: dict[str, dict[str, list[str]]] = {}  # the devices, by cause and change
            for x in self.explanations:
                for cause, change in (y for part in x["parts"] for y in _changes(part)):
                    devices = changes.setdefault(cause, {}).setdefault(change, [])
                    devices.append(x["device"] or "no device")
            for cause, every in changes.items():
                ways = {x: y for x, y in every.items() if set(y) != {"no device"}} or every
                for change, devices in ways.items():
                    where = f" ({', '.join(dict.fromkeys(devices))})" if len(ways) > 1 else ""
                    yield Text(f"- {cause}{where}: {change}")
            if self.explanations and not changes:
                yield Text("- Nothing: the methods have the same wake method and settings.")
        if self.at_power_kw:
            powers = ", ".join(f"{x:,.0f}" for x in self.at_power_kw)
            yield Text(f"Each table is at the speed that {first} gives for {powers} kW.")

    def conclusion(self, study: Study, shown: Sequence[Block]) -> Iterator[Block]:
        for result in study.results:
            if result.status != "ok":
                yield Heading(label_of(result, with_device=True))
                yield from skips_and_failures([result])
        yield from footnotes(study, shown)
        if self.explanations and not (self.at_speed_kn or self.at_power_kw):
            yield Heading("Each table is at the middle tested speed. See --speed KN.")

    def table(self, study: Study, explanation: Explanation) -> Table:
        keys = explained_keys(explanation)
        two = len(self.methods) == 2
        result = study.result(explanation["configuration"], self.methods[0])
        names = self.names(study) if two else [baseline_label(result), label_of(result)]
        start, end = (
            self._point(study, explanation, method, side)
            for method, side in (
                (self.methods[0] if two else None, "from"),
                (self.methods[-1], "to"),
            )
        )
        first, last = ([_with_error(x, key) for key in keys] for x in (start, end))
        total = {key: end[key] - start[key] for key in keys}
        rows = [
            [f"  {cause_label(part, two)}", *([] if two else _ends(part)), *_signed(part, keys)]
            for part in explanation["parts"]
        ]
        blank = [] if two else ["", ""]
        rows = [
            [names[0], *blank, *first],
            *rows,
            ["  all causes", *blank, *_signed(total, keys)],
            [names[1], *blank, *last],
        ]
        return Table(["", *([] if two else ["from", "to"]), *short_headings(keys)], rows)

    @staticmethod
    def _point(study: Study, explanation: Explanation, method: str | None, side: str) -> Point:
        """One end of an explanation, with its uncertainties if a result has this speed."""
        known = {}
        if method is not None:
            result = study.result(explanation["configuration"], method)
            if (i := index_at(result, "speed_kn", explanation["speed_kn"])) is not None:
                known = result.points[i]
        return {**known, **explanation[side]}

    def rows(self, study: Study) -> Iterator[Mapping[str, Any]]:
        for x in self.explanations:
            place = {key: x[key] for key in ("configuration", "speed_kn")}
            for part in x["parts"]:
                ends = {key: part[key] for key in ("from", "to")}
                texts = {k: setting(v) for k, v in ends.items() if isinstance(v, Mapping | bool)}
                yield {**place, **part, **texts, "extended": x["extended"]}

    def summary(self, study: Study) -> Mapping[str, Any]:
        return {}


def heading(study: Study, explanation: Explanation) -> str:
    result = by_configuration(study)[explanation["configuration"]][0]
    text = label_of(result, with_device=True)
    if "saving_percent" in explained_keys(explanation):
        text += f" against {baseline_label(result)}"
    return marked(f"{text} at {explanation['speed_kn']:.2f} kn", explanation)


def explained_keys(explanation: Explanation) -> list[str]:
    return [key for key in QUANTITIES if None not in (explanation[x][key] for x in ("from", "to"))]


def cause_label(part: Part, is_setting: bool) -> str:
    cause: str = part["cause"]
    if not is_setting:
        return LABELS[cause] + (", kN" if cause == "resistance" else "")
    return cause


def _changes(part: Part) -> Iterator[tuple[str, str]]:
    causes = part["cause"].split(" + ")
    for cause in causes:
        before, after = (part[x][cause] if causes[1:] else part[x] for x in ("from", "to"))
        yield cause, f"{choice(before)} -> {choice(after)}"


def _with_error(point: Point, key: str) -> str:
    """The value keeps the decimals of the parts, so that the column can be added up."""
    value, error = point[key], point.get(error_key(key))
    text = number(value, QUANTITIES[key])
    is_shown = rounding.telling(key, [value], [error])
    return f"{text} ± {number(error, QUANTITIES[key])}" if is_shown else text


def _ends(part: Part) -> list[str]:
    return [
        number(part[x], ",.1f" if part["cause"] == "resistance" else ".4f") for x in ("from", "to")
    ]


def _signed(values: Mapping[str, Any], keys: Sequence[str]) -> list[str]:
    texts = [number(values[key], f"+{QUANTITIES[key]}") for key in keys]
    return [text if text.strip("+0.") else text.lstrip("+") for text in texts]
