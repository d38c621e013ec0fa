"""How the distribution behind a plugin is named."""

from collections.abc import Mapping
from typing import Any


def distribution(method: Mapping[str, Any]) -> str:
    return f"{method['distribution']} {method['version']}"


def provided_by(credit: Mapping[str, Any]) -> str:
    """A plugin's distribution and version. An editable one's code is known by its hash alone."""
    if not credit["editable"]:
        return distribution(credit)
    digest = f", sha256:{credit['source_sha256'][:12]}" if credit["source_sha256"] else ""
    return f"{distribution(credit)} (editable{digest})"
