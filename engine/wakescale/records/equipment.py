"""The tank, the engine and the title block of the report."""

import datetime
from typing import Any

import attrs

from wakescale.base.arrays import Array, count_distinct
from wakescale.base.errors import InputError
from wakescale.base.frozen import Record
from wakescale.base.validation import POSITIVE, Range, check_lengths, column, typed
from wakescale.records.measurements import Source


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Tank:
    """The cross-section of the water in the towing tank.

    Args:
        breadth_m: The breadth, in m.
        depth_m: The water depth, in m.
    """

    breadth_m: float | None = attrs.field(default=None, validator=POSITIVE)
    depth_m: float | None = attrs.field(default=None, validator=POSITIVE)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class EngineLimit(Record):
    """The highest brake power that the engines give at each propeller speed.

    Args:
        rpm: The propeller speeds, in revolutions per minute.
        brake_power_kw: The brake power of all shafts, in kW.
        source: Where a reader found the table.
    """

    rpm: Array = attrs.field(converter=column, validator=POSITIVE)
    brake_power_kw: Array = attrs.field(converter=column, validator=POSITIVE)
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        check_lengths(self)
        if count_distinct(self.rpm) < max(self.rpm.size, 2):
            cause = "the limit curve needs two or more propeller speeds, each given once"
            raise InputError(cause, "Give one brake power for each propeller speed.")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Engine:
    """The main engines.

    Args:
        mcr_kw: The maximum continuous rating of all shafts together, in kW.
        mcr_rpm: The propeller speed at MCR, after any gear, in revolutions per minute.
        ncr_percent: The normal continuous rating, in percent of MCR.
        limit: The limit curve of the load diagram.
    """

    mcr_kw: float = attrs.field(validator=POSITIVE)
    mcr_rpm: float | None = attrs.field(default=None, validator=POSITIVE)
    ncr_percent: float | None = attrs.field(
        default=None, validator=Range(10, 100, hint="The value is in percent of MCR, such as 85.")
    )
    limit: EngineLimit | None = attrs.field(default=None, validator=typed(EngineLimit))


def _as_text(value: Any) -> Any:
    """TOML reads a bare date or number as such."""
    plain = isinstance(value, datetime.date) or type(value) is int
    return str(value) if plain else value


@attrs.frozen(kw_only=True, eq=False, slots=False)
class TitleBlock:
    """The head of the client's report.

    Args:
        title: The report's title.
        client: The client's name.
        organisation: The name of the tank.
        number: The report's number.
        date: The report's date.
        author: The author's name.
        logo: The content of a PNG or JPEG file.
    """

    title: str = attrs.field(default="", validator=typed(str))
    client: str = attrs.field(default="", validator=typed(str))
    organisation: str = attrs.field(default="", validator=typed(str))
    number: str = attrs.field(default="", converter=_as_text, validator=typed(str))
    date: str = attrs.field(default="", converter=_as_text, validator=typed(str))
    author: str = attrs.field(default="", validator=typed(str))
    logo: bytes | None = attrs.field(default=None, validator=typed(bytes), repr=False)

    def __attrs_post_init__(self) -> None:
        if self.logo is not None and self.logo_type is None:
            cause = "the file is neither a PNG nor a JPEG picture"
            raise InputError(cause, "Save the logo in one of these formats.", place="logo")

    @property
    def logo_type(self) -> str | None:
        """The logo's media type."""
        marks = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}
        return next((x for mark, x in marks.items() if (self.logo or b"").startswith(mark)), None)
