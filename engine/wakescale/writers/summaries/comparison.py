"""`compare`: for each device, the methods side by side."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import span
from wakescale.records.quantities import number, show
from wakescale.records.results import Result, Study
from wakescale.writers.answers import Answer, Point, all_agree, answers, by_configuration
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import opening, setbacks, short_headings, title

_ENGINE = ("brake_power_kw", "service_rpm", "service_delivered_power_kw", "service_brake_power_kw")


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study)
    found = answers(study, view.all_speeds)
    asked = "at_speed_kn" in study.details or "at_power_kw" in study.details
    one_of_many = not (asked or view.all_speeds)
    for name, results in by_configuration(study).items():
        for answer in (x for x in found if x.configuration == name):
            yield heading(answer)
            if answer.rows:
                yield from _answer(answer, one_of_many and answer.speeds > 1)
        yield from setbacks(results)
    if one_of_many and any(answer.speeds > 1 for answer in found):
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
    cells = [[name, *(show(key, point.get(key)) for key in keys)] for name, _, point in rows]
    if over_speeds and answer.baseline:
        speeds = np.concatenate([result["speed_kn"] for _, result, _ in rows])
        headings.append(f"saving %\n{span(speeds, '.1f')} kn")
        for row, (_, result, _) in zip(cells, rows, strict=True):
            savings = result["saving_percent"][np.isfinite(result["saving_percent"])]
            ends = (number(f(savings), ".2f") for f in (np.min, np.max))
            row.append(" to ".join(ends) if savings.size else "-")
    yield Table(headings, cells)
    if text := spread(answer):
        yield Text(text)
    yield from engine_table(answer)


def engine_table(answer: Answer) -> Iterator[Block]:
    rows = labelled(answer)
    if keys := [key for key in _ENGINE if key in rows[0][2]]:
        cells = [[name, *(show(key, point.get(key)) for key in keys)] for name, _, point in rows]
        yield Table(["method", *short_headings(keys)], cells)
