"""Ordering findings by their likely cause, and turning them into messages."""

import re
from collections.abc import Iterable, Mapping

from wakescale.base.findings import Finding
from wakescale.checks.causes import EXPLAINS, RANK

_REPEATED = 3  # a remark that is made this often is merged
_NAME = re.compile(r'"[^"]+"')


def likely_first(findings: Iterable[Finding]) -> list[Finding]:
    """The findings with causes before consequences, each once. An explained finding is dropped.

    If findings differ only in their size, the first with a size is kept. A warning is kept in
    preference to a note.
    """
    found = list(findings)
    explained = {
        (kind, name) for x in found for kind in EXPLAINS.get(x.kind, ()) for name in x.about
    }
    distinct: dict[tuple[str, ...], Finding] = {}
    for x in found:
        if not any((x.kind, name) in explained for name in x.about or (x.where,)):
            key = (x.kind, x.cause, x.remedy, x.where)
            if key not in distinct or _weight(x) > _weight(distinct[key]):
                distinct[key] = x
    return sorted(distinct.values(), key=lambda x: RANK.get(x.kind, 0))


def _weight(finding: Finding) -> tuple[bool, bool]:
    return bool(finding.size), not finding.is_note


def of_case(findings: Iterable[Finding], configuration: str | None) -> list[Finding]:
    """The findings about the case itself that concern every result of this configuration."""
    return [x for x in findings if x.of_case and configuration in x.about]


def warning_texts(findings: Iterable[Finding]) -> tuple[str, ...]:
    """One message for each cause, with all its places."""
    causes: dict[tuple[str, str], dict[str, str]] = {}
    for x in likely_first(findings):
        if not x.is_note:
            causes.setdefault((x.cause, x.remedy), {}).setdefault(x.where, x.size)
    return tuple(
        f"{text}. {remedy}".rstrip()
        for text, remedy in _merged(
            (_with_places(cause, places), remedy) for (cause, remedy), places in causes.items()
        )
    )


def note_texts(findings: Iterable[Finding]) -> list[str]:
    notes = sorted((x for x in likely_first(findings) if x.is_note), key=lambda x: x.in_report)
    return [text for text, _ in _merged((_with_places(x.cause, {"": x.size}), "") for x in notes)]


def _with_places(cause: str, sizes: Mapping[str, str]) -> str:
    """`sizes` is by place. A size that many places share is given once."""
    places: dict[str, list[str]] = {}
    for place, size in sizes.items():
        places.setdefault(size, []).append(place)
    items = dict.fromkeys(
        (
            ", ".join(filter(None, places[size]))
            if size and places[size][_REPEATED - 1 :]
            else place,
            size,
        )
        for place, size in sizes.items()
    )
    listed = "; ".join(filter(None, (": ".join(filter(None, item)) for item in items)))
    return f"{cause} ({listed})" if listed else cause


def _merged(messages: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Texts with their remedies. Texts that differ only in their first quoted name become one."""
    groups: dict[tuple[str, str], dict[str, None]] = {}
    for text, remedy in messages:
        groups.setdefault((_NAME.sub('""', text, count=1), remedy), {})[text] = None
    merged = []
    for (_, remedy), (first, *others) in groups.items():
        if len(others) + 1 < _REPEATED:
            merged += [(text, remedy) for text in (first, *others)]
        else:
            names = ", ".join(name for text in others for name in _NAME.findall(text)[:1])
            merged.append((f"{first}; the same holds for {names}", remedy))
    return merged
