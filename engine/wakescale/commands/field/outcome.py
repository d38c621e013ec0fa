"""`field`: the model's field and each scaled one, side by side."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import auto
from typing import Any

import attrs

from wakescale.base.findings import FindingKind
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.data import point_rows
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import listed, skips_and_failures
from wakescale.records.quantities import number

Figures = Mapping[str, Any]


class FieldFinding(FindingKind):
    FIELD_ABOVE_MODEL = auto()
    NEGATIVE_WAKE = auto()
    NOT_A_PLAIN_HULL = auto()
    OUTSIDE_SURVEY = auto()
    SHORT_SURVEY = auto()
    SINGLE_SCREW = auto()
    UNSCALED_COMPONENTS = auto()


@attrs.frozen(kw_only=True)
class FieldOutcome(Outcome):
    command = "field"

    model: Figures
    design: Mapping[str, Any]
    from_case: Mapping[str, Any] | None
    plot_radii: Sequence[float] | None

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield Heading(study.case or "")
        yield from overview(study)
        yield from by_radius(study)

    def rows(self, study: Study) -> Iterable[Mapping[str, Any]]:
        return [row for x in study.results for row in point_rows(x, with_details=False)]


def fields(study: Study) -> list[tuple[str, Figures]]:
    return [("model", FieldOutcome.of(study).model)] + [
        (x.method, x.details) for x in study.results if x.size
    ]


def overview(study: Study) -> Iterator[Block]:
    if origin := FieldOutcome.of(study).from_case:
        yield Text(
            f"From {origin['case']} ({origin['configuration']}, {origin['wake_method']}, "
            f"{origin['speed_kn']:.2f} kn): contraction {origin['contraction']:.4f}, "
            f"wake ratio {origin['wake_ratio']:.4f}"
        )
    yield _table(
        study,
        {
            "volume\nmean": lambda x: number(x["volume_mean"], ".4f"),
            "peak depth\nat the tip": lambda x: number(x["peak_depth"], ".4f"),
            "difficulty\nindex": lambda x: number(x["difficulty_index"], ".3g"),
            "% of disc from\noutside survey": lambda x: number(
                x.get("outside_share", 0) * 100, ".0f"
            ),
        },
    )
    inner, outer = FieldOutcome.of(study).model["volume_mean_radii"]
    yield Text(f"The volume mean is from r/R = {inner:.3g} to {outer:.3g}.")
    for result in study.results:
        for name, move in result.details.get("sensitivity", {}).items():
            (low, high), (first, second) = move["values"], move["volume_means"]
            yield Text(
                f"{result.method}: with {name} from {low:g} to {high:g}, "
                f"the mean wake goes from {first:.4f} to {second:.4f}."
            )
    yield from skips_and_failures(study.results)
    yield from _criteria(study)


def _table(study: Study, columns: Mapping[str, Callable[[Figures], str]]) -> Table:
    rows = [[name, *(cell(x) for cell in columns.values())] for name, x in fields(study)]
    return Table(["field", *columns], rows)


def _criteria(study: Study) -> Iterator[Block]:
    def cell(key: str, form: str, verdict: str = "") -> Callable[[Figures], str]:
        words = {True: " yes", False: "  no", None: ""}
        return lambda x: number(x["criteria"][key], form) + words[x["criteria"].get(verdict)]

    yield Heading("Odabasi-Fitzsimmons criteria, and whether each is met")
    yield _table(
        study,
        {
            "w_max": cell("w_max", ".3f"),
            "(1) limit": cell("limit_1", ".2f", "met_1"),
            "(2) limit": cell("limit_2", ".3f", "met_2"),
            "(3) width": cell("peak_width_deg", ".0f", "met_3"),
            "(4)\nsigma_n": cell("cavitation_number", ".3f"),
            "(4)\ngradient": cell("wake_gradient", ".3f"),
        },
    )
    sector = FieldOutcome.of(study).model["criteria"]["limit_3_deg"]
    yield Text(
        "(1) w_max < min(0.75, C_B). (2) w_max < 1.7 times the mean at 0.7R. (3) The peak's width "
        f"at the tip, at half its depth, is at least {f'{sector:.0f}' if sector else '360/Z + 10'} "
        "deg. (4) has no verdict: its chart is not available."
    )
    if missing := [key for key, value in FieldOutcome.of(study).design.items() if value is None]:
        yield Text(f"Figures shown as - need: {', '.join(missing)}.")


def by_radius(study: Study, every_radius: bool = False) -> Iterator[Block]:
    named = fields(study)
    yield Heading("Circumferential mean wake")
    across = 4 if len(named) % 4 == 0 else 3
    for start in range(0, len(named), across):
        part = named[start : start + across]
        rings = zip(*(x["circumferential_means"] for _, x in part), strict=True)
        rows = [
            [f"{ring[0]['radius']:g}", *(number(x["wake"], ".4f") for x in ring)] for ring in rings
        ]
        yield Table(["r/R", *(name for name, _ in part)], rows)
    radii = [ring["radius"] for ring in named[0][1]["harmonics"]]
    for i in sorted(
        {_nearest(radii, r) for r in (plot_radii(study) if every_radius else [0.7])}
        if radii
        else ()
    ):
        yield Heading(f"Amplitudes of the harmonics at r/R = {radii[i]:g}")
        rows = [
            [name, *(number(y, ".3f") for y in x["harmonics"][i]["amplitudes"])]
            for name, x in named
        ]
        yield Table(["field", *map(str, range(1, len(rows[0])))], rows)


def plot_radii(study: Study) -> list[float]:
    """Those of the file; else the reported radii nearest to 0.5, 0.7 and the tip."""
    radii = [ring["radius"] for ring in FieldOutcome.of(study).model["harmonics"]]
    usual = {radii[_nearest(radii, r)] for r in (0.5, 0.7, 1.0) if radii}
    return sorted(FieldOutcome.of(study).plot_radii or usual)


def _nearest(radii: list[float], wanted: float) -> int:
    return min(range(len(radii)), key=lambda i: abs(radii[i] - wanted))


def parameters(study: Study) -> Table:
    rows = [[result.method, listed(result.settings)] for result in study.results if result.size]
    return Table(["method", "parameters"], rows, 2)
