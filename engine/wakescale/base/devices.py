"""The words that name energy-saving devices."""

import unicodedata
from collections.abc import Mapping
from typing import Any

DEVICE_WORDS = {"PSS": "pre-swirl stator", "PSD": "pre-swirl duct", "WED": "wake-equalising duct"}
KNOWN_DEVICES = tuple(DEVICE_WORDS)
ALL_OTHERS = "*"  # in a table by device or by loading, the key for those that it does not name


def device_key(word: str) -> str:
    """The key that identifies a device. Letter case and character width are ignored."""
    return unicodedata.normalize("NFKC", word).strip().rstrip(".").upper()


def device_name(word: str) -> str:
    """A device's word as results show it."""
    key = device_key(word)
    return key if key in KNOWN_DEVICES else word.strip()


def for_device(values: Mapping[str, Any], device: str) -> Any:
    """A per-device table's value for `device`, or None."""
    named = (value for key, value in values.items() if device_key(key) == device_key(device))
    return next(named, values.get(ALL_OTHERS))


def is_device(word: str | None) -> bool:
    """Whether a `device` key names one: "none" is what a user writes for the bare hull."""
    return word is not None and word.strip().lower() not in ("", "none")
