"""Dates and times in cells. They are text, so that they are never taken for readings."""

import datetime
import re

_AS_ONCE_SHOWN = re.compile(r"\(date or time ([\d.]{1,20})\)")
_LAST_DAY = 2_950_000  # spreadsheets end with the year 9999


class Date(str):
    """A cell that its workbook formats as a date or a time, such as "2026-03-02 14:30"."""

    __slots__ = ()

    @classmethod
    def of(cls, moment: datetime.date | datetime.time) -> "Date":
        text = str(moment).partition(".")[0].removesuffix(" 00:00:00")
        return cls(text.removesuffix(":00") if text.count(":") == 2 else text)

    @classmethod
    def of_serial(cls, days: float, from_1904: bool = False) -> "Date":
        """Workbooks count days from the end of 1899, and some of the Mac's from 1904."""
        if not 0 <= days < _LAST_DAY:
            return cls(f"day {days:g}")
        start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
        moment = start + datetime.timedelta(seconds=round(days * 86400))
        return cls.of(moment.time() if days < 1 else moment)

    @property
    def day(self) -> str:
        return self.partition(" ")[0]


def as_label(text: str) -> str:
    """Version 0.2.0 showed a date by its number, and a stored `where` may still name it so."""
    match = _AS_ONCE_SHOWN.fullmatch(text)
    return Date.of_serial(float(match[1])) if match and match[1].count(".") < 2 else text
