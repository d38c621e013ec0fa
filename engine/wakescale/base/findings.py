"""Findings: warnings, notes and the reasons for missing results, as data until they are printed."""

from enum import Enum, auto
from typing import Any, NamedTuple


class FindingKind(str, Enum):
    """The base of the lists of kinds. A package or a command declares the kinds that it reports."""

    @staticmethod
    def _generate_next_value_(name: str, *_: Any) -> str:
        return name.lower().replace("_", "-")


class Reason(FindingKind):
    """Why a result, or one of its speeds, is missing."""

    NOT_APPLICABLE = auto()
    PLUGIN_FAILED = auto()
    BAD_INPUT = auto()
    OUTSIDE_TESTS = auto()
    NO_OPERATING_POINT = auto()


class Finding(NamedTuple):
    """A warning, a note or a reason. Code identifies it by `kind`, and never by its words."""

    kind: FindingKind
    cause: str
    remedy: str = ""
    where: str = ""
    size: str = ""
    is_note: bool = False
    for_client: str = ""  # the cause for a report's reader, where `cause` speaks of keys or files
    about: tuple[str, ...] = ()  # the configurations whose results it touches
    of_case: bool = False  # found in the case itself, and so true under every method
    in_report: bool = True  # False if it concerns only the analyst's files or installation

    @property
    def text(self) -> str:
        """The cause and the remedy, without a final full stop."""
        return f"{self.cause}. {self.remedy}".rstrip(".") if self.remedy else self.cause


def note(kind: FindingKind, text: str, for_client: str = "") -> Finding:
    return Finding(kind, text, is_note=True, for_client=for_client)


def analyst_note(kind: FindingKind, text: str) -> Finding:
    """A note that the client's report leaves out."""
    return Finding(kind, text, is_note=True, in_report=False)
