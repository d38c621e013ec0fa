"""A finding: something doubtful or worth knowing, kept as data until it is printed."""

from collections.abc import Iterable
from typing import NamedTuple


class Finding(NamedTuple):
    """A warning or a note. Code tells findings apart by `kind`, and never by their words."""

    kind: str
    cause: str
    remedy: str = ""
    where: str = ""
    size: str = ""
    is_note: bool = False
    for_client: str = ""  # the cause for a report's reader, where `cause` speaks of keys or files


def note(kind: str, text: str) -> Finding:
    return Finding(kind, text, is_note=True)


def warning_texts(findings: Iterable[Finding]) -> tuple[str, ...]:
    """One message for each cause, with all its places."""
    causes: dict[tuple[str, str], dict[str, str]] = {}
    for x in findings:
        if not x.is_note:
            causes.setdefault((x.cause, x.remedy), {}).setdefault(x.where, x.size)
    messages = []
    for (cause, remedy), places in causes.items():
        listed = "; ".join(": ".join(filter(None, place)) for place in places.items())
        messages.append(f"{cause}{f' ({listed})' if listed else ''}. {remedy}".rstrip())
    return tuple(messages)


def note_texts(findings: Iterable[Finding]) -> list[str]:
    return [x.cause for x in findings if x.is_note]
