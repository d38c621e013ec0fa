"""`correlate`: the methods in order, whether the fleet can tell them apart, and each ship."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import auto
from typing import Any

import attrs

from wakescale.base.findings import FindingKind
from wakescale.base.wording import counted, some
from wakescale.commands.common.case_book import CaseFindings
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.data import scalars
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import opening
from wakescale.records.quantities import number

Row = Mapping[str, Any]
Spelling = Callable[[str], str]  # for the product's own symbols, which a page typesets
_COLUMNS = {
    "power_correction": ("C_P", ".4f"),
    "rate_correction": ("C_N", ".4f"),
    "friction_correction": ("dC_FC\nx 1000", "+.3f"),
    "wake_correction": ("dw_C", "+.4f"),
    "power_scatter_percent": ("scatter\npower %", ".2f"),
    "rate_scatter_percent": ("scatter\nrpm %", ".2f"),
    "leave_one_out_percent": ("left-out\nerror %", ".2f"),
}
_SCREENFUL = 25  # ships
_SIDE_BY_SIDE = 5  # entries


class CorrelateFinding(FindingKind):
    FAR_SHIP = auto()
    FITTED_TO_FLEET = auto()
    MIXED_SETTINGS = auto()
    NO_TRIAL = auto()
    SAME_NAME = auto()
    SMALL_FLEET = auto()
    TRIAL_UNREAD = auto()


@attrs.frozen(kw_only=True)
class CorrelationOutcome(Outcome):
    command = "correlate"

    correlations: Sequence[Row]
    comparisons: Sequence[Row]
    coverage: Sequence[Row]
    fleet: Sequence[Row]
    outliers: Sequence[Row]
    left_out: Sequence[Row]
    cases: Sequence[CaseFindings]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study, title(study))
        parts = [ranking(study), coverage(study), by_device(study), by_ship(study)]
        if len(self.fleet) > _SCREENFUL:  # the answer must not scroll away
            parts.reverse()
        for part in parts:
            yield from part

    def rows(self, study: Study) -> Iterable[Row]:
        for method in study.details["correlations"]:
            for loading in method["loadings"]:
                yield scalars(method) | scalars(loading)


def title(study: Study) -> str:
    ships = counted(len(CorrelationOutcome.of(study).fleet), "ship")
    return f"Model tests against the sea trials of {ships}"


def unranked(row: Row) -> str:
    """Why no method has a rank."""
    ships = "one ship" if row["ships"] == 1 else "one ship at each loading"
    return f"{ships} gives factors and no ranking"


def factor_words(row: Row, key: str) -> str:
    """Such as "0.9800", or "0.9800 (design), 1.0400 (ballast)"."""
    if not row["loadings"][1:]:
        return f"{row[key]:.4f}"
    return ", ".join(f"{x[key]:.4f} ({x['loading']})" for x in row["loadings"])


def _figures(row: Row, keys: Iterable[str] = _COLUMNS) -> list[str]:
    friction = row["friction_correction"]
    values = {**row, "friction_correction": None if friction is None else 1e3 * friction}
    return [number(values[key], _COLUMNS[key][1]) for key in keys]


def _headings(spell: Spelling, keys: Iterable[str] = _COLUMNS) -> list[str]:
    return [spell(_COLUMNS[key][0]) for key in keys]


def ranking(study: Study, spell: Spelling = str) -> Iterator[Block]:
    rows = CorrelationOutcome.of(study).correlations
    ships = rows[0]["ships"]
    if ships == 1:
        yield Heading(f"Factors of {rows[0]['residuals'][0]['ship']}")
    else:
        yield Heading(f"Ranked on the same {ships} ships, by the error on a ship left out")
    names = [f"{x['rank'] or ''} {x['method']}".strip() for x in rows]
    if rows[0]["loadings"][1:]:
        yield _by_loading(rows, names, spell)
    else:
        cells = [[name, *_figures(row)] for row, name in zip(rows, names, strict=True)]
        yield Table(["", *_headings(spell)], cells)
    yield Text(spell("Apply either C_P and C_N, or dC_FC and dw_C."))
    yield from map(Text, _loading_differences(rows[0], spell))
    if rows[0]["rank"] is None:
        yield Text(f"{unranked(rows[0]).capitalize()}.")
    else:
        yield from map(Text, conclusions(CorrelationOutcome.of(study)))
    ranked = {x["ship"] for x in rows[0]["residuals"]}
    if far := [x["ship"] for x in CorrelationOutcome.of(study).outliers if x["ship"] in ranked]:
        yield Text(f"Far from the rest, and counted in these figures: {some(far)}.")


def _by_loading(rows: Sequence[Row], names: Sequence[str], spell: Spelling) -> Table:
    cells = []
    for row, name in zip(rows, names, strict=True):
        errors = [
            text if key.endswith("percent") else ""
            for key, text in zip(_COLUMNS, _figures(row), strict=True)
        ]
        cells.append([name, str(row["ships"]), *errors])
        cells += [[f"    {x['loading']}", str(x["ships"]), *_figures(x)] for x in row["loadings"]]
    return Table(["", "ships", *_headings(spell)], cells)


def _loading_differences(row: Row, spell: Spelling) -> Iterator[str]:
    verdicts = {
        True: "That is more than the scatter explains ({}).",
        False: "The scatter can explain that ({}).",
        None: "One ship at a loading is too few to judge that.",
    }
    for x in row["loading_differences"]:
        (first, second), size = x["loadings"], x["difference_percent"]
        if x["differs"] or x["factor"] == "power_correction":
            yield (
                f"By {row['method']}, {spell(_COLUMNS[x['factor']][0])} is {abs(size):.1f} % "
                f"{'lower' if size < 0 else 'higher'} at the loading {second} than at {first}. "
                + verdicts[x["differs"]].format(_chance(x["p_value"] or 0))
            )


def _chance(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def conclusions(outcome: CorrelationOutcome) -> Iterator[str]:
    """The paired comparisons in words."""
    best = outcome.correlations[0]
    first = best["method"]
    groups: dict[str, list[str]] = {}
    for x in outcome.comparisons:
        aside = [] if x["ships"] == best["ships"] else [f"on {counted(x['ships'], 'ship')}"]
        if x["p_value"] is not None:
            aside.append(_chance(x["p_value"]))
        name = f"{x['method']} ({', '.join(aside)})" if aside else x["method"]
        groups.setdefault(x["verdict"], []).append(name)
    for verdict, sentence in (
        ("worse", f"{first} predicts better than {{}}."),
        ("better", f"On the ships that both cover, {first} predicts worse than {{}}."),
        ("undecided", f"The fleet is too small to tell {first} from {{}}."),
        ("same", f"These ships cannot tell {first} from {{}}: the predictions are the same."),
    ):
        if verdict in groups:
            before, _, after = sentence.rpartition("{}")
            yield before + ", ".join(groups[verdict]) + after


def coverage(study: Study, most: int = 8, spell: Spelling = str) -> Iterator[Block]:
    """`most` is how many ships are named for one reason."""
    outcome = CorrelationOutcome.of(study)
    ranked = outcome.correlations[0]["ships"]
    names = {x["method"] for x in outcome.correlations}
    missed: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for row in outcome.coverage:
        reasons: dict[str, list[str]] = {}
        for x in row["not_covered"]:
            reasons.setdefault(x["reason"], []).append(x["ship"])
        listed = list(reasons.items())
        if rest := [ship for _, ships in listed[most:] for ship in ships]:
            listed[most:] = [("other reasons, which the JSON has", rest)]
        for reason, ships in listed:
            missed.setdefault((reason, tuple(ships)), []).append(row["method"])
    failed = (x for x in study.results if x.status == "failed" and x.size)
    partly = {x.details["ship"]: x.reason for x in failed if x.method in names}
    if missed or partly or outcome.left_out:
        yield Heading("Not covered")
    for ship, why in list(partly.items())[:most]:
        yield Text(f"Part of the trial of {ship}: {why}.")
    if rest := list(partly)[most:]:
        yield Text(f"Part of the trials of {some(rest, most)}.")
    for (reason, uncovered), entries in missed.items():
        yield Text(f"{some(uncovered, most)}, by {', '.join(entries)}: {reason}.")
    if outcome.left_out:
        yield Text(
            f"Left out for an input error: {some((x['file'] for x in outcome.left_out), most)}."
        )
    if without_rank := [x["method"] for x in outcome.coverage if x["method"] not in names]:
        yield Text(
            f"Not ranked, as they do not cover those ships: {', '.join(without_rank)}. "
            "--device or --method narrows the fleet."
        )
    others = [
        x
        for x in outcome.coverage
        if x["ships"] and (x["ships"] != ranked or x["method"] not in names)
    ]
    if others:
        yield Heading("Each method on all the ships that it covers; do not compare these rows")
        keys = [key for key in _COLUMNS if key != "rate_scatter_percent"]
        rows = [[x["method"], str(x["ships"]), *_figures(x, keys)] for x in others]
        yield Table(["", "ships", *_headings(spell, keys)], rows)


def by_device(study: Study, spell: Spelling = str) -> Iterator[Block]:
    entries = CorrelationOutcome.of(study).correlations
    keys = ["power_correction", "rate_correction", "power_scatter_percent"]
    if entries[0]["loadings"][1:]:  # a mean over loadings would show which loadings a device had
        keys = keys[2:]
    yield Heading("By device")
    rows = [
        [
            "" if i else devices[0]["device"],
            entry["method"],
            str(x["ships"]),
            *_figures(x, keys),
            number(x["power_residual_percent"], "+.2f"),
        ]
        for devices in zip(*(x["devices"] for x in entries), strict=True)
        for i, (entry, x) in enumerate(zip(entries, devices, strict=True))
    ]
    headings = ["device", "", "ships", *_headings(spell, keys), "residual\npower %"]
    yield Table(headings, rows, 2)


def by_ship(study: Study, spell: Spelling = str) -> Iterator[Block]:
    entries: Sequence[Row] = CorrelationOutcome.of(study).correlations
    devices = {x["ship"]: x["devices"] for x in CorrelationOutcome.of(study).fleet}
    if entries[0]["rank"] is None:
        return
    far = {x["ship"] for x in CorrelationOutcome.of(study).outliers}
    yield Heading(spell("Each ship's residual in power, %: predicted with C_P, minus measured"))
    for start in range(0, len(entries), _SIDE_BY_SIDE):
        shown = entries[start : start + _SIDE_BY_SIDE]
        rows = []
        for loadings in zip(*(x["loadings"] for x in shown), strict=True):
            rows += [[loadings[0]["loading"]]] if entries[0]["loadings"][1:] else []
            for residuals in zip(*(x["residuals"] for x in loadings), strict=True):
                ship = residuals[0]["ship"]
                sizes = [number(x["power_residual_percent"], "+.2f") for x in residuals]
                rows.append([ship + (" *" if ship in far else ""), "+".join(devices[ship]), *sizes])
        yield Table(["ship", "device", *(_two_lines(x["method"]) for x in shown)], rows, 2)
    if far:
        yield Text("* far from the other ships")


def _two_lines(name: str) -> str:
    return name.replace("-", "\n-", 1) if len(name) > 8 else name
