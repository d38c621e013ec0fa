"""Warnings, notes and setbacks for a client: what was found, without the analyst's remedies."""

import re
from collections.abc import Iterable, Iterator, Sequence

import attrs

from wakescale.base.findings import Finding
from wakescale.checks.findings import likely_first, note_texts, warning_texts
from wakescale.checks.kinds import Check
from wakescale.checks.words import plain
from wakescale.commands.report.contents import ReportContents
from wakescale.output.symbols import typeset
from wakescale.pipeline import Prediction
from wakescale.records.equipment import Tank
from wakescale.records.particulars import Propeller, Ship
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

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
_SYMBOLS = [x.symbol for x in QUANTITIES.values() if "_" in x.symbol]
_SYMBOLS += ["C_TM", "C_F", "K_T", "K_Q", "K_T/J^2", "Re_c", "Fr_h", "C_P", "C_N", "eta_R", "+/-"]
_WORDS = {**_KEYS, **{x: typeset(x) for x in _SYMBOLS}}
_TABLE = r"(?:(?:ship|propeller|tank)\.(?=\w))?"


def warnings(contents: ReportContents) -> list[str]:
    return [_sentence(contents, x) for x in warning_texts(_findings(contents))]


def notes(contents: ReportContents) -> list[str]:
    return [_sentence(contents, x) for x in note_texts(_findings(contents))]


def skips_and_failures(contents: ReportContents, results: Iterable[Result]) -> Iterator[str]:
    """Skips and failures, each configuration's reasons once."""
    reasons: dict[tuple[str, str | None, str], list[str]] = {}
    for result in results:
        if result.status != "ok":
            causes = "; ".join(x.for_client or x.cause for x in result._causes)
            reason = _spoken(contents, causes.rstrip("."))
            reasons.setdefault((result.status, result.configuration, reason), []).append(
                result.method
            )
    for (status, name, reason), methods in reasons.items():
        yield f"{status.capitalize()} {', '.join(methods)} for {name}: {reason}."


def scope(some: Sequence[Prediction], every: Sequence[Prediction]) -> str:
    """Names these predictions among the others: by entry or by configuration, if that is enough."""
    keys, own = ([(x.model.name, x.method.name) for x in group] for group in (every, some))
    for side in (1, 0):
        names = dict.fromkeys(key[side] for key in keys if key in own)
        if all(key in own for key in keys if key[side] in names):
            return ", ".join(names)
    groups: dict[str, list[str]] = {}
    for entry in dict.fromkeys(entry for _, entry in own):
        groups.setdefault(", ".join(x for x, y in own if y == entry), []).append(entry)
    return "; ".join(f"{names} under {', '.join(entries)}" for names, entries in groups.items())


def _findings(contents: ReportContents) -> list[Finding]:
    return [
        x._replace(cause=x.for_client or x.cause, remedy="")
        for x in likely_first(contents.findings)
        if x.in_report and x.kind not in _LEFT_OUT
    ]


def _sentence(contents: ReportContents, text: str) -> str:
    text = _spoken(contents, text).rstrip(".") + "."
    is_word = re.match("[a-z]+ ", text) and not text.startswith(tuple(_names(contents)))
    return text[0].upper() + text[1:] if is_word else text


def _names(contents: ReportContents) -> list[str]:
    """The user's own, which stay as they are."""
    return [*contents.case.configurations, *(x.method for x in contents.chosen.results)]


def _spoken(contents: ReportContents, text: str) -> str:
    words = _WORDS | {name: name for name in _names(contents)}
    choices = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    return re.sub(rf"(?<!\w){_TABLE}({choices})(?!\w)", lambda x: words[x[1]], text)
