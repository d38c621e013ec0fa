"""A finding: something doubtful, kept as data until it is printed."""

from collections.abc import Iterable
from typing import NamedTuple


class Finding(NamedTuple):
    """A warning. Those with one cause are merged into one message."""

    cause: str
    remedy: str
    where: str = ""
    found: str = ""


def merge(findings: Iterable[Finding]) -> tuple[str, ...]:
    causes: dict[tuple[str, str], dict[str, str]] = {}
    for finding in findings:
        causes.setdefault(finding[:2], {}).setdefault(finding.where, finding.found)
    messages = []
    for (cause, remedy), places in causes.items():
        listed = "; ".join(": ".join(filter(None, place)) for place in places.items())
        messages.append(f"{cause}{f' ({listed})' if listed else ''}. {remedy}".rstrip())
    return tuple(messages)
