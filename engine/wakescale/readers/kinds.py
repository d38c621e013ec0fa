"""The kinds of finding that the readers report."""

from enum import auto

from wakescale.base.findings import FindingKind


class Reading(FindingKind):
    CODE_PAGE = auto()
    UNREAD_FORMATS = auto()
    TABLE_CHOICE = auto()
    ROWS_LEFT_OUT = auto()
    UNSELECTED_ROWS = auto()
    VOID_RUN = auto()
    HIDDEN_ROWS = auto()
    COLUMN_CHOICE = auto()
    UNUSED_COLUMNS = auto()
    GAUGE_ZERO = auto()
    TIME_SIGNAL = auto()
    MIXED_CONFIGURATIONS = auto()
    STATED_SCALE = auto()
    STATED_LENGTH = auto()
    STATED_SURFACE = auto()
    STATED_DIAMETER = auto()
    STATED_EFFICIENCY = auto()
    STATED_REYNOLDS = auto()
    NOMINAL_WAKE = auto()
    STATED_SPEED = auto()
    SOURCES_LEFT_OUT = auto()
    CONSTRUCTED_DATA = auto()
