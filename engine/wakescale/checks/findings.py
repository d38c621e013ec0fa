"""Ordering findings by their likely cause, and turning them into messages."""

from collections.abc import Iterable

from wakescale.base.findings import Finding
from wakescale.checks.causes import EXPLAINS, RANK


def likely_first(findings: Iterable[Finding]) -> list[Finding]:
    """Causes before consequences, each once, and without what a cause among them explains.

    Of findings that differ only in their size, the first that has one is kept, and a warning
    before a note.
    """
    found = list(findings)
    explained = {
        (kind, name) for x in found for kind in EXPLAINS.get(x.kind, ()) for name in x.about
    }
    kept: dict[tuple[str, ...], Finding] = {}
    for x in found:
        if not any((x.kind, name) in explained for name in x.about or (x.where,)):
            key = (x.kind, x.cause, x.remedy, x.where)
            if key not in kept or _weight(x) > _weight(kept[key]):
                kept[key] = x
    return sorted(kept.values(), key=lambda x: RANK.get(x.kind, 0))


def _weight(finding: Finding) -> tuple[bool, bool]:
    return bool(finding.size), not finding.is_note


def of_case(findings: Iterable[Finding], configuration: str | None) -> list[Finding]:
    """What was found in the case itself, and touches every result of this configuration."""
    return [x for x in findings if x.of_case and configuration in x.about]


def warning_texts(findings: Iterable[Finding]) -> tuple[str, ...]:
    """One message for each cause, with all its places."""
    causes: dict[tuple[str, str], dict[str, str]] = {}
    for x in likely_first(findings):
        if not x.is_note:
            causes.setdefault((x.cause, x.remedy), {}).setdefault(x.where, x.size)
    messages = []
    for (cause, remedy), places in causes.items():
        listed = "; ".join(": ".join(filter(None, place)) for place in places.items())
        messages.append(f"{cause}{f' ({listed})' if listed else ''}. {remedy}".rstrip())
    return tuple(messages)


def note_texts(findings: Iterable[Finding]) -> list[str]:
    notes = sorted((x for x in likely_first(findings) if x.is_note), key=lambda x: x.in_report)
    return [f"{x.cause} ({x.size})" if x.size else x.cause for x in notes]
