"""`uncertainty`: intervals, the inputs behind them, and the spread between methods."""

from collections.abc import Iterator

from wakescale.records.quantities import number, show
from wakescale.records.results import Study
from wakescale.writers.answers import Answer, Point, answers, by_configuration
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import opening, setbacks, short_headings
from wakescale.writers.summaries.comparison import heading, labelled


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study)
    yield Text(basis(study))
    yield from _drawn(study)
    found = answers(study, view.all_speeds)
    for name, results in by_configuration(study).items():
        own = [answer for answer in found if answer.configuration == name]
        for answer in own:
            yield heading(answer)
            if answer.rows:
                yield from _intervals(answer)
        yield from setbacks(results)
        yield from ranking(own[0])


def basis(study: Study) -> str:
    kind = (
        "illustrative uncertainties"
        if study.details["illustrative"]
        else "the case's uncertainties"
    )
    samples, seed = study.details["samples"], study.details["seed"]
    return f"95 % intervals from {samples:,} samples (seed {seed}), with {kind}."


def _drawn(study: Study) -> Iterator[Block]:
    """Errors that are shared mostly cancel in a saving, and the others do not."""
    ways: dict[str, list[str]] = {}
    for source, way in study.details["drawn"].items():
        ways.setdefault(way, []).append(source)
    for way, sources in ways.items():
        yield Text(f"Errors {way}: {', '.join(sources)}.")


def interval(point: Point, key: str) -> str:
    ends = point.get(f"{key}_interval")
    return " to ".join(show(key, end) for end in ends) if ends else "-"


def _width(point: Point, key: str) -> float:
    low, high = point.get(f"{key}_interval") or (0.0, 0.0)
    return float(high - low)


def _intervals(answer: Answer) -> Iterator[Block]:
    keys = ["rpm", "delivered_power_kw", *["saving_percent"] * bool(answer.baseline)]
    named = labelled(answer)
    headings, rows = ["method"], [[name] for name, _, _ in named]
    for key, text in zip(keys, short_headings(keys), strict=True):
        with_value = key != "rpm" or not answer.baseline  # there is no room for all three
        headings += [text, "95 %\ninterval"] if with_value else ["rpm\ninterval"]
        for row, (_, _, point) in zip(rows, named, strict=True):
            row += [show(key, point[key])] * with_value + [
                interval(point, key).replace(" to ", "..")
            ]
    yield Table(headings, rows)
    savings = answer.extent("saving_percent")
    if savings and answer.rows[1:]:
        yield Text(
            f"Spread between methods: {savings[1] - savings[0]:.2f} points of saving. "
            f"Widest interval: {widest_saving(answer):.2f} points."
        )


def widest_saving(answer: Answer) -> float:
    return max(_width(point, "saving_percent") for _, point in answer.rows)


def ranking(answer: Answer) -> Iterator[Block]:
    keys = ["saving_percent"] * bool(answer.baseline) + ["delivered_power_kw"]
    sampled = [row for row in answer.rows if "variance_shares" in row[0].details]
    if not sampled:
        return
    result, _ = max(sampled, key=lambda row: round(_width(row[1], keys[0]), 9))
    shares = [
        {x["input"]: x["share_percent"] for x in result.details["variance_shares"].get(key, ())}
        for key in keys
    ]
    if names := dict.fromkeys(name for share in shares for name in share):
        yield Heading(f"{answer.configuration}: share of the variance, under {result.method}")
        rows = [
            [name, *(number(share.get(name, 0.0), ".1f") for share in shares)] for name in names
        ]
        yield Table(["input", *["saving %"] * bool(answer.baseline), "power %"], rows)
