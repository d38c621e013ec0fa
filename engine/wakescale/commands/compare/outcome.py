"""`compare`: for each device, the methods side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import span
from wakescale.commands.common.side_by_side import (
    SideBySide,
    all_agree,
    by_configuration,
    method_title,
    same_speeds,
    side_by_side,
)
from wakescale.commands.common.tables import (
    engine_table,
    opening,
    short_headings,
    skips_and_failures,
    title,
)
from wakescale.commands.compare.design_tables import DesignRanking
from wakescale.commands.compare.retests import Retest
from wakescale.commands.compare.speed_tables import SERVICE, speed_table
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.rounding import Point
from wakescale.output.study import OMITTED_IF_NONE, Outcome, Study
from wakescale.records.results import Result


@attrs.frozen(kw_only=True)
class ComparisonOutcome(Outcome):
    command = "compare"

    tables: Sequence[Mapping[str, Any]] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_speed_kn: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_power_kw: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_mcr_percent: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    primary: str | None = None
    designs: Sequence[DesignRanking] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    suspect_runs: Sequence[Mapping[str, Any]]
    retests: Sequence[Retest]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study)
        found = side_by_side(study)
        asked = self.at_speed_kn or self.at_power_kw
        for name, results in by_configuration(study).items():
            own = [compared for compared in found if compared.configuration == name]
            if view.all_speeds and not self.at_power_kw:
                yield heading(own[0]._replace(at=None))
                for group in same_speeds(results):
                    yield from speed_table(group)
            else:
                for compared in own:
                    yield heading(compared)
                    if compared.rows:
                        yield from _answer(compared, not asked and compared.speeds > 1)
            if own[1:] and not asked:
                yield Text(
                    "Blockage gives these entries different speeds; --speed KN gives them one."
                )
            yield from engine_table(results)
            yield from skips_and_failures(results)
        if not (asked or view.all_speeds) and any(compared.speeds > 1 for compared in found):
            yield Heading(
                "Each table is at the middle tested speed. See --speed KN and --all-speeds."
            )

    def summary(self, study: Study) -> Mapping[str, Any]:
        spread = [
            {
                "configuration": x.configuration,
                x.key: x.at,
                "saving_percent": x.extent("saving_percent"),
            }
            for x in side_by_side(study, all_speeds=True)
            if x.baseline
        ]
        return {"spread": spread}


def heading(compared: SideBySide) -> Heading:
    text = title(compared.configuration, compared.device)
    text += f" against {compared.baseline}" if compared.baseline else ""
    return Heading(text if compared.at is None else f"{text} at {compared.place}")


def labelled(compared: SideBySide) -> list[tuple[str, Result, Point]]:
    """The rows with their names. A bare hull on which all methods agree has one row."""
    result, first = compared.rows[0]
    if all_agree(compared.device, [point for _, point in compared.rows]):
        return [(f"all {len(compared.rows)} methods", result, first)]
    return [(method_title(result), result, point) for result, point in compared.rows]


def spread(compared: SideBySide) -> str | None:
    savings, powers = compared.extent("saving_percent"), compared.extent("delivered_power_kw")
    if len(labelled(compared)) < 2 or powers is None:
        return None
    parts = []
    if compared.key == "speed_kn":
        if savings:
            parts.append(f"{savings[1] - savings[0]:.2f} points of saving")
        parts.append(f"{powers[1] - powers[0]:,.0f} kW")
    elif speeds := compared.extent("speed_kn"):
        parts.append(f"{speeds[1] - speeds[0]:.3f} kn")
    if rates := compared.extent("rpm"):
        parts.append(f"{rates[1] - rates[0]:.2f} rpm")
    return f"Spread between methods: {', '.join(parts)}"


def _answer(compared: SideBySide, over_speeds: bool) -> Iterator[Block]:
    rows = labelled(compared)
    keys = ["w_ship", "rpm", "delivered_power_kw" if compared.key == "speed_kn" else "speed_kn"]
    if compared.baseline:
        bare = compared.extent("baseline_power_kw")
        keys += (
            ["baseline_power_kw"]
            if compared.key == "speed_kn" and bare and bare[0] != bare[1]
            else []
        )
        keys += ["saving_percent"] + (["speed_gain_kn"] if compared.key != "speed_kn" else [])
    headings = ["method", *short_headings(keys)]
    cells = _named_cells(rows, keys)
    if over_speeds and compared.baseline:
        speeds = np.concatenate([result["speed_kn"] for _, result, _ in rows])
        headings.append(f"saving %\n{span(speeds, '.1f')} kn")
        errors = [point.get("saving_percent_standard_error") for _, _, point in rows]
        for row, (_, result, _) in zip(cells, rows, strict=True):
            savings = result["saving_percent"][np.isfinite(result["saving_percent"])]
            ends = rounding.rounded([*np.sort(savings)[:1], *np.sort(savings)[-1:]], errors, ".2f")
            row.append(" to ".join(ends) if savings.size else "-")
    yield Table(headings, cells)
    if text := spread(compared):
        yield Text(text)
    if keys := [key for key in SERVICE if key in rows[0][2]]:
        yield Table(["method", *short_headings(keys)], _named_cells(rows, keys))


def _named_cells(rows: list[tuple[str, Result, Point]], keys: list[str]) -> list[list[str]]:
    cells = rounding.cells([point for _, _, point in rows], keys)
    return [[name, *row] for (name, _, _), row in zip(rows, cells, strict=True)]
