"""`compare`: for each device, the methods side by side."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import span
from wakescale.records.results import Result, Study
from wakescale.writers import rounding
from wakescale.writers.answers import (
    Answer,
    Point,
    all_agree,
    answers,
    by_configuration,
    same_speeds,
)
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import engine_table, opening, setbacks, short_headings, title
from wakescale.writers.summaries.speeds import SERVICE, speed_table


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study)
    found = answers(study)
    asked = "at_speed_kn" in study.details or "at_power_kw" in study.details
    for name, results in by_configuration(study).items():
        own = [answer for answer in found if answer.configuration == name]
        if view.all_speeds and "at_power_kw" not in study.details:
            yield heading(own[0]._replace(at=None))
            for group in same_speeds(results):
                yield from speed_table(group)
        else:
            for answer in own:
                yield heading(answer)
                if answer.rows:
                    yield from _answer(answer, not asked and answer.speeds > 1)
        if own[1:] and not asked:
            yield Text("Blockage gives these entries different speeds; --speed KN gives them one.")
        yield from engine_table(results)
        yield from setbacks(results)
    if not (asked or view.all_speeds) and any(answer.speeds > 1 for answer in found):
        yield Heading("Each table is at the middle tested speed. See --speed KN and --all-speeds.")


def heading(answer: Answer) -> Heading:
    text = title(answer.configuration, answer.device)
    text += f" against {answer.baseline}" if answer.baseline else ""
    return Heading(text if answer.at is None else f"{text} at {answer.place}")


def labelled(answer: Answer) -> list[tuple[str, Result, Point]]:
    """The rows with their names. A bare hull on which all methods agree has one row."""
    result, first = answer.rows[0]
    if all_agree(answer.device, [point for _, point in answer.rows]):
        return [(f"all {len(answer.rows)} methods", result, first)]
    return [(result.method, result, point) for result, point in answer.rows]


def spread(answer: Answer) -> str | None:
    savings, powers = answer.extent("saving_percent"), answer.extent("delivered_power_kw")
    if len(labelled(answer)) < 2 or powers is None:
        return None
    parts = []
    if answer.key == "speed_kn":
        if savings:
            parts.append(f"{savings[1] - savings[0]:.2f} points of saving")
        parts.append(f"{powers[1] - powers[0]:,.0f} kW")
    elif speeds := answer.extent("speed_kn"):
        parts.append(f"{speeds[1] - speeds[0]:.3f} kn")
    if rates := answer.extent("rpm"):
        parts.append(f"{rates[1] - rates[0]:.2f} rpm")
    return f"Spread between methods: {', '.join(parts)}"


def _answer(answer: Answer, over_speeds: bool) -> Iterator[Block]:
    rows = labelled(answer)
    keys = ["w_ship", "rpm", "delivered_power_kw" if answer.key == "speed_kn" else "speed_kn"]
    if answer.baseline:
        bare = answer.extent("baseline_power_kw")
        keys += ["baseline_power_kw"] * bool(
            answer.key == "speed_kn" and bare and bare[0] != bare[1]
        )
        keys += ["saving_percent"] + ["speed_gain_kn"] * (answer.key != "speed_kn")
    headings = ["method", *short_headings(keys)]
    cells = _named_cells(rows, keys)
    if over_speeds and answer.baseline:
        speeds = np.concatenate([result["speed_kn"] for _, result, _ in rows])
        headings.append(f"saving %\n{span(speeds, '.1f')} kn")
        errors = [point.get("saving_percent_standard_error") for _, _, point in rows]
        for row, (_, result, _) in zip(cells, rows, strict=True):
            savings = result["saving_percent"][np.isfinite(result["saving_percent"])]
            ends = rounding.rounded([*np.sort(savings)[:1], *np.sort(savings)[-1:]], errors, ".2f")
            row.append(" to ".join(ends) if savings.size else "-")
    yield Table(headings, cells)
    if text := spread(answer):
        yield Text(text)
    if keys := [key for key in SERVICE if key in rows[0][2]]:
        yield Table(["method", *short_headings(keys)], _named_cells(rows, keys))


def _named_cells(rows: list[tuple[str, Result, Point]], keys: list[str]) -> list[list[str]]:
    cells = rounding.cells([point for _, _, point in rows], keys)
    return [[name, *row] for (name, _, _), row in zip(rows, cells, strict=True)]
