"""The kinds of finding that only the report has."""

from enum import auto

from wakescale.base.findings import FindingKind


class ReportFinding(FindingKind):
    CHECK_DIFFERS = auto()
    MISSING_LETTERS = auto()
    NO_ANSWER = auto()
    NO_LOAD_VARIATION = auto()
    NO_PRIMARY = auto()
    PLOT_GAP = auto()
