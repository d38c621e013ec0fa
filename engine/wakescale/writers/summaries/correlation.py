"""`correlate`: the entries in order, whether the fleet can tell them apart, and each ship."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from wakescale.base.wording import counted, some
from wakescale.records.quantities import number
from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import opening

Row = Mapping[str, Any]
Spelling = Callable[[str], str]  # for the product's own symbols, which a page typesets
_COLUMNS = {
    "power_correction": ("C_P", ".4f"),
    "rate_correction": ("C_N", ".4f"),
    "friction_correction": ("dC_FC\nx 1000", "+.3f"),
    "wake_correction": ("dw_C", "+.4f"),
    "power_scatter_percent": ("scatter\npower %", ".2f"),
    "rate_scatter_percent": ("scatter\nrate %", ".2f"),
    "leave_one_out_percent": ("left-out\nerror %", ".2f"),
}
_SCREENFUL = 25  # ships
_SIDE_BY_SIDE = 5  # entries


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study, title(study))
    parts = [ranking(study), coverage(study), by_device(study), by_ship(study)]
    if len(study.details["fleet"]) > _SCREENFUL:  # the answer must not scroll away
        parts.reverse()
    for part in parts:
        yield from part


def title(study: Study) -> str:
    return f"Model tests against the sea trials of {counted(len(study.details['fleet']), 'ship')}"


def _figures(row: Row, keys: Iterable[str] = _COLUMNS) -> list[str]:
    friction = row["friction_correction"]
    values = {**row, "friction_correction": None if friction is None else 1e3 * friction}
    return [number(values[key], _COLUMNS[key][1]) for key in keys]


def _headings(spell: Spelling, keys: Iterable[str] = _COLUMNS) -> list[str]:
    return [spell(_COLUMNS[key][0]) for key in keys]


def ranking(study: Study, spell: Spelling = str) -> Iterator[Block]:
    rows = study.details["correlations"]
    ships = rows[0]["ships"]
    if ships == 1:
        yield Heading(f"Factors of {rows[0]['residuals'][0]['ship']}")
    else:
        yield Heading(f"Ranked on the same {ships} ships, by the error on a ship left out")
    names = [f"{x['rank'] or ''} {x['method']}".strip() for x in rows]
    cells = [[y, *_figures(x)] for x, y in zip(rows, names, strict=True)]
    yield Table(["", *_headings(spell)], cells)
    yield Text(spell("Apply either C_P and C_N, or dC_FC and dw_C."))
    if ships == 1:
        yield Text("One ship gives factors and no ranking.")
    else:
        yield from map(Text, verdicts(study.details))
    ranked = {x["ship"] for x in rows[0]["residuals"]}
    if far := [x["ship"] for x in study.details["outliers"] if x["ship"] in ranked]:
        yield Text(f"Far from the rest, and counted in these figures: {some(far)}.")


def verdicts(details: Row) -> Iterator[str]:
    """The paired comparisons in words."""
    best = details["correlations"][0]
    first = best["method"]
    groups: dict[str, list[str]] = {}
    for x in details["comparisons"]:
        aside = [] if x["ships"] == best["ships"] else [f"on {counted(x['ships'], 'ship')}"]
        if x["p_value"] is not None:
            aside.append("p < 0.001" if x["p_value"] < 0.001 else f"p = {x['p_value']:.2g}")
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
    details = study.details
    ranked = details["correlations"][0]["ships"]
    names = {x["method"] for x in details["correlations"]}
    missed: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for row in details["coverage"]:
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
    if missed or partly or details["left_out"]:
        yield Heading("Not covered")
    for ship, why in list(partly.items())[:most]:
        yield Text(f"Part of the trial of {ship}: {why}.")
    if rest := list(partly)[most:]:
        yield Text(f"Part of the trials of {some(rest, most)}.")
    for (reason, uncovered), entries in missed.items():
        yield Text(f"{some(uncovered, most)}, by {', '.join(entries)}: {reason}.")
    if details["left_out"]:
        yield Text(f"Left out as broken: {some((x['file'] for x in details['left_out']), most)}.")
    if unranked := [x["method"] for x in details["coverage"] if x["method"] not in names]:
        yield Text(
            f"Not ranked, for want of those ships: {', '.join(unranked)}. "
            "--device or --method narrows the fleet."
        )
    others = [
        x
        for x in details["coverage"]
        if x["ships"] and (x["ships"] != ranked or x["method"] not in names)
    ]
    if others:
        yield Heading("On all the ships that each covers; these rows do not compare")
        keys = [key for key in _COLUMNS if key != "rate_scatter_percent"]
        rows = [[x["method"], str(x["ships"]), *_figures(x, keys)] for x in others]
        yield Table(["", "ships", *_headings(spell, keys)], rows)


def by_device(study: Study, spell: Spelling = str) -> Iterator[Block]:
    entries = study.details["correlations"]
    keys = ("power_correction", "rate_correction", "power_scatter_percent")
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
    entries: Sequence[Row] = study.details["correlations"]
    ships = [x for x in study.details["fleet"] if x["ranked"]]
    if len(ships) < 2:
        return
    far = {x["ship"] for x in study.details["outliers"]}
    yield Heading(spell("Each ship's residual in power, %: predicted with C_P, less measured"))
    for start in range(0, len(entries), _SIDE_BY_SIDE):
        shown = entries[start : start + _SIDE_BY_SIDE]
        rows = [
            [
                ship["ship"] + " *" * (ship["ship"] in far),
                "+".join(ship["devices"]),
                *(number(x["residuals"][i]["power_residual_percent"], "+.2f") for x in shown),
            ]
            for i, ship in enumerate(ships)
        ]
        yield Table(["ship", "device", *(_two_lines(x["method"]) for x in shown)], rows, 2)
    if far:
        yield Text("* stands far from the rest")


def _two_lines(name: str) -> str:
    return name.replace("-", "\n-", 1) if len(name) > 8 else name
