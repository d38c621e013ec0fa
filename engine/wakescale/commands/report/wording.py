"""Warnings, notes, skips and failures for a client: what was found, without the remedies."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from wakescale.base.findings import Finding
from wakescale.base.wording import some as some_of
from wakescale.checks.findings import likely_first, note_texts, warning_texts
from wakescale.checks.kinds import Check
from wakescale.checks.words import plain
from wakescale.commands.report.analyses import Analysis, label
from wakescale.commands.report.cells import Part, minus
from wakescale.commands.report.contents import ReportContents
from wakescale.output.blocks import Table, Text
from wakescale.output.error_statement import error_statement
from wakescale.output.symbols import typeset
from wakescale.output.tables import setting
from wakescale.records.equipment import Tank
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result, label_of

# These concern the analyst's files alone, or repeat the summary or the case's notes.
_LEFT_OUT = (
    Check.UNKNOWN_DEVICE,
    Check.IDLE_SETTING,
    Check.IDLE_SERIES,
    Check.METHODS_WITHIN_ERROR,
    Check.CAVEAT,
)
# The keys that a reason for a skip or a failure may name.
_KEYS = {
    "open_water_series": "the series of open-water tests",
    "open_water_low": "the open-water test at low Reynolds number",
    "unit_open_water": "the open-water test with the device",
    "open_water": "the open-water test",
    "factor_axial": "axial factor",
    **{
        key: f"the {plain(key)}"
        for record in (Ship, Propeller, Tank)
        for key in attrs.fields_dict(record)
        if "_" in key
    },
}
_SETTINGS = {
    "factor_axial": "axial factor",
    "rate_correction": "correction of the propeller speed",
    "cap_wake": "wake never above the model's",
}
_SYMBOLS = [x.symbol for x in QUANTITIES.values() if "_" in x.symbol]
_SYMBOLS += ["C_TM", "C_F", "K_T", "K_Q", "K_T/J^2", "Re_c", "Fr_h", "C_P", "C_N", "eta_R", "+/-"]
_WORDS = {**_KEYS, **{x: typeset(x) for x in _SYMBOLS}}
_TABLE = r"(?:(?:ship|propeller|tank)\.(?=\w))?"


def warnings(contents: ReportContents, findings: Iterable[Finding]) -> list[str]:
    return [_sentence(contents, x) for x in warning_texts(_for_client(findings))]


def notes(contents: ReportContents) -> list[str]:
    return [_sentence(contents, x) for x in note_texts(_for_client(contents.findings))]


def skips_and_failures(contents: ReportContents, results: Iterable[Result]) -> Iterator[str]:
    """One line for all the skipped methods, and one for each failure."""
    skipped: dict[str, dict[str, list[str]]] = {}  # the configurations, by method and reason
    failed: dict[tuple[str, str], list[str]] = {}  # the methods, by configuration and reason
    for result in results:
        causes = "; ".join(x.for_client or x.cause for x in result._causes)
        reason = _spoken(contents, causes.rstrip(".")) if causes else ""
        if result.status == "skipped":
            skipped.setdefault(result.method, {}).setdefault(reason, []).append(label_of(result))
        elif result.status == "failed":
            failed.setdefault((label_of(result), reason), []).append(result.method)
    alike: dict[str, list[str]] = {}
    for method, reasons in skipped.items():
        names = some_of((name for own in reasons.values() for name in own), 2)
        alike.setdefault(f"for {names}: {'; or '.join(list(reasons)[:2])}", []).append(method)
    if alike:
        yield f"Skipped {'; and '.join(f'{some_of(x)} {text}' for text, x in alike.items())}."
    for (name, reason), methods in failed.items():
        yield f"Failed {', '.join(methods)} for {name}: {reason}."


def with_error_statement(blocks: Sequence[Part], results: Iterable[Result]) -> Sequence[Part]:
    """The blocks, after the line that says what a ± includes if any of their tables has one."""
    headings = (x for block in blocks if isinstance(block, Table) for x in block.headings)
    if not any(x.startswith("±") for x in headings):
        return blocks
    return [Text(error_statement(results)), *blocks]


def part_of(
    every: Sequence[str], some: Sequence[str], titles: Mapping[str, str] | None = None
) -> str:
    """For a caption: the methods of a table that holds only some of them."""
    names = ((titles or {}).get(x, x) for x in some)
    return "" if len(some) == len(every) else f" by {', '.join(names)}"


def setting_name(key: str) -> str:
    return _SETTINGS.get(key) or plain(key)


def setting_value(value: Any) -> str:
    if isinstance(value, Mapping):
        given = (f"{setting_name(k)} {setting_value(x)}" for k, x in value.items() if k != "name")
        return ", ".join(filter(None, [value.get("name"), *given]))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return minus(setting(value)) if isinstance(value, int | float) else setting(value)


def scope(some: Sequence[Analysis], every: Sequence[Analysis]) -> str:
    """Names these analyses among the others: by method or by configuration, if that is enough."""
    loadings = dict.fromkeys(x.setup.loading for x in some)
    at_loadings = [x for x in every if x.setup.loading in loadings]
    if len(some) == len(at_loadings) < len(every) and len({label(x) for x in some}) > 1:
        return f"the loading {' and '.join(loadings)}"
    keys, own = ([(label(x), x.method.name) for x in group] for group in (every, some))
    for side in (1, 0):
        names = dict.fromkeys(key[side] for key in keys if key in own)
        if all(key in own for key in keys if key[side] in names):
            return ", ".join(names)
    groups: dict[str, list[str]] = {}
    for entry in dict.fromkeys(entry for _, entry in own):
        groups.setdefault(", ".join(x for x, y in own if y == entry), []).append(entry)
    return "; ".join(f"{names} under {', '.join(entries)}" for names, entries in groups.items())


def _for_client(findings: Iterable[Finding]) -> list[Finding]:
    return [
        x._replace(cause=x.for_client or x.cause, remedy="")
        for x in likely_first(findings)
        if x.in_report and x.kind not in _LEFT_OUT
    ]


def _sentence(contents: ReportContents, text: str) -> str:
    text = _spoken(contents, text).rstrip(".") + "."
    is_word = re.match("[a-z]+ ", text) and not text.startswith(tuple(_names(contents)))
    return text[0].upper() + text[1:] if is_word else text


def _names(contents: ReportContents) -> list[str]:
    """The user's own, which stay as they are."""
    return [*contents.labels(contents.case.configurations), *contents.titles.values()]


def _spoken(contents: ReportContents, text: str) -> str:
    words = _WORDS | {name: name for name in _names(contents)}
    for entry, title in contents.titles.items():  # a finding names a method by its key
        words |= {f"{word} {entry}": f"{word} {title}" for word in ("under", "by")}
    choices = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    return re.sub(rf"(?<!\w){_TABLE}({choices})(?!\w)", lambda x: words[x[1]], text)
