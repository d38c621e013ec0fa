"""`uncertainty`: intervals, the inputs behind them, and the spread between methods."""

from collections.abc import Iterator, Mapping, Sequence
from enum import auto
from typing import Any

import attrs

from wakescale.base.findings import FindingKind
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.comparison.method_tables import heading, labelled
from wakescale.output.comparison.outcome import ComparisonOutcome
from wakescale.output.side_by_side import SideBySide, by_configuration, side_by_side
from wakescale.output.study import Study
from wakescale.output.tables import opening, short_headings, skips_and_failures
from wakescale.records.quantities import number, show
from wakescale.records.results import Point, label_of


class UncertaintyFinding(FindingKind):
    ASSUMED_SCATTER = auto()
    FEW_SAMPLES = auto()
    ILLUSTRATIVE_UNCERTAINTY = auto()
    RANGE_OVERRIDES = auto()
    SAMPLES_OUTSIDE = auto()
    SCATTER_FROM_RUNS = auto()


@attrs.frozen(kw_only=True)
class UncertaintyOutcome(ComparisonOutcome):
    command = "uncertainty"

    samples: int
    seed: int
    illustrative: bool
    uncertainty: Mapping[str, Any]
    from_runs: Sequence[str]
    drawn: Mapping[str, str]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study)
        yield Text(basis(study))
        yield from _drawn(study)
        found = side_by_side(study, view.all_speeds)
        for name, results in by_configuration(study).items():
            own = [compared for compared in found if compared.configuration == name]
            for compared in own:
                yield heading(compared)
                if compared.rows and "rpm" in compared.rows[0][1]:
                    yield from _intervals(compared)
                elif compared.rows:
                    yield Text("No interval is given, because that needs a self-propulsion test.")
            yield from skips_and_failures(results)
            yield from ranking(own[0])


def basis(study: Study) -> str:
    kind = (
        "illustrative uncertainties"
        if UncertaintyOutcome.of(study).illustrative
        else "the case's uncertainties"
    )
    samples, seed = UncertaintyOutcome.of(study).samples, UncertaintyOutcome.of(study).seed
    text = f"95 % intervals from {samples:,} samples (seed {seed}), with {kind}."
    sizes = UncertaintyOutcome.of(study).uncertainty
    bases = [x.details["error_basis"] for x in study.results if "error_basis" in x.details]
    if not any(key in sizes for key in ("repeat_percent", "wake", "thrust_deduction", "eta_r")):
        text = f"{text[:-1]} and no scatter of the runs."
    if "reproducibility_percent" not in sizes:
        return f"{text} They leave out the test days, and the error of the extrapolation."
    is_assumed = all(basis["reproducibility_assumed"] for basis in bases)
    size = f"{'an assumed ' * is_assumed}{sizes['reproducibility_percent']:g} %"
    return f"{text} They include {size} between test days, but not the error of the extrapolation."


def _drawn(study: Study) -> Iterator[Block]:
    """Errors that are shared mostly cancel in a saving, and the others do not."""
    ways: dict[str, list[str]] = {}
    for source, way in UncertaintyOutcome.of(study).drawn.items():
        ways.setdefault(way, []).append(source)
    for way, sources in ways.items():
        yield Text(f"Errors {way}: {', '.join(sources)}.")


def interval(point: Point, key: str) -> str:
    ends = point.get(f"{key}_interval")
    return " to ".join(show(key, end) for end in ends) if ends else "-"


def _width(point: Point, key: str) -> float:
    low, high = point.get(f"{key}_interval") or (0.0, 0.0)
    return float(high - low)


def _intervals(compared: SideBySide) -> Iterator[Block]:
    keys = ["rpm", "delivered_power_kw", *(["saving_percent"] if compared.baseline else [])]
    named = labelled(compared)
    headings, rows = ["method"], [[name] for name, _, _ in named]
    for key, text in zip(keys, short_headings(keys), strict=True):
        with_value = key != "rpm" or not compared.baseline  # there is no room for all three
        headings += [text, "95 %\ninterval"] if with_value else ["rpm\ninterval"]
        for row, (_, _, point) in zip(rows, named, strict=True):
            row += ([show(key, point[key])] if with_value else []) + [
                interval(point, key).replace(" to ", "..")
            ]
    yield Table(headings, rows)
    if any(point.get("extended") for _, point in compared.rows):
        yield Text(
            "Extended: this speed is beyond the device's tests, and its effect is held constant."
        )
    savings = compared.extent("saving_percent")
    if savings and compared.rows[1:]:
        yield Text(
            f"Spread between methods: {savings[1] - savings[0]:.2f} percentage points of saving. "
            f"Widest interval: {widest_saving(compared):.2f} percentage points."
        )


def widest_saving(compared: SideBySide) -> float:
    return max(_width(point, "saving_percent") for _, point in compared.rows)


def ranking(compared: SideBySide) -> Iterator[Block]:
    keys = (["saving_percent"] if compared.baseline else []) + ["delivered_power_kw"]
    sampled = [row for row in compared.rows if "variance_shares" in row[0].details]
    if not sampled:
        return
    result, _ = max(sampled, key=lambda row: round(_width(row[1], keys[0]), 9))
    shares = [
        {x["input"]: x["share_percent"] for x in result.details["variance_shares"].get(key, ())}
        for key in keys
    ]
    if names := dict.fromkeys(name for share in shares for name in share):
        yield Heading(f"{label_of(compared.first)}: share of the variance, under {result.method}")
        rows = [
            [name, *(number(share.get(name, 0.0), ".1f") for share in shares)] for name in names
        ]
        yield Table(["input", *(["saving %"] if compared.baseline else []), "power %"], rows)
