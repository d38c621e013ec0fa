"""Lists and counts in messages."""

from collections.abc import Iterable

MOST_NAMES = 8


def some(names: Iterable[str], most: int = MOST_NAMES) -> str:
    """A list of names that stays short."""
    listed = list(dict.fromkeys(names))
    if len(listed) <= most + 1:
        return ", ".join(listed)
    return f"{', '.join(listed[:most])} and {len(listed) - most} more"


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' if number != 1 else ''}"
