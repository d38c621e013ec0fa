"""Lists and counts in messages."""

import json
import re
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


def toml_key(word: str) -> str:
    """A word as a key in TOML, where only ASCII letters, digits, _ and - need no quotes."""
    return word if re.fullmatch(r"[\w-]+", word, re.A) else json.dumps(word, ensure_ascii=False)
