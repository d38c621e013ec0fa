"""Reading the installed distributions' entry points, without importing any."""

import importlib
import json
import os
import sys
from functools import lru_cache
from importlib import metadata
from typing import Any, NamedTuple

from wakescale.base.errors import PluginError
from wakescale.plugin import hooks
from wakescale.plugin.declaration import name_key
from wakescale.registry.provider import Provider


class Offer(NamedTuple):
    """An entry point of the group `wakescale`, or the reason why a distribution's are unknown."""

    provider: Provider
    point: metadata.EntryPoint | PluginError
    folder: str  # where the distribution is installed


def offers() -> tuple[Offer, ...]:
    """The built-in ones first. They are read again only when a folder on the path has changed."""
    return _read(tuple(map(_stamp, sys.path)))


def _stamp(folder: str) -> tuple[Any, ...]:
    """Installing or removing a distribution changes its folder's time."""
    try:
        status = os.stat(folder or ".")
    except (OSError, TypeError, ValueError):
        return (str(folder),)
    return folder, status.st_ino, status.st_mtime_ns


@lru_cache(maxsize=1)
def _read(path_state: object) -> tuple[Offer, ...]:
    importlib.invalidate_caches()
    found: dict[tuple[str, str], Offer] = {}
    for distribution in map(_Tolerant, metadata.distributions()):
        if f"[{hooks.PROJECT}]" in (distribution.read_text("entry_points.txt") or ""):
            for offer in _offered(distribution):  # Python imports the first copy on the path
                key = (name_key(offer.provider.distribution), offer.provider.entry_point)
                found.setdefault(key, offer)
    return tuple(
        sorted(found.values(), key=lambda x: (not x.provider.built_in, x.provider.entry_point))
    )


class _Tolerant(metadata.Distribution):
    """A distribution whose files need not be UTF-8: an author's name often is not."""

    def __init__(self, distribution: metadata.Distribution) -> None:
        self._distribution = distribution

    def read_text(self, filename: str) -> str | None:
        try:
            return self._distribution.read_text(filename)
        except UnicodeDecodeError as error:
            return error.object.decode("utf-8", "replace")
        except OSError:
            return None

    def locate_file(self, path: Any) -> Any:
        return self._distribution.locate_file(path)

    def header(self, name: str) -> str | None:
        """As `metadata[name]`, whose parser takes longer to import than all plugins to load."""
        text = self.read_text("METADATA") or self.read_text("PKG-INFO") or ""
        lines = (line.partition(":") for line in text.lstrip("\ufeff").splitlines())
        return next((value.strip() for key, _, value in lines if key.title() == name), None)

    @property
    def editable(self) -> bool:
        """As the installer recorded it, by PEP 610."""
        try:
            return (
                json.loads(self.read_text("direct_url.json") or "")["dir_info"]["editable"] is True
            )
        except (ValueError, LookupError, TypeError):
            return False


def _offered(distribution: _Tolerant) -> list[Offer]:
    name = distribution.header("Name") or "an unnamed distribution"
    version, editable = distribution.header("Version") or "unversioned", distribution.editable
    owner, folder = Provider(name, version, name), str(distribution.locate_file(""))
    try:
        with owner.guard(f"the plugin {name}", "has unreadable entry points"):
            points = distribution.entry_points.select(group=hooks.PROJECT)
    except PluginError as error:
        return [Offer(owner, error, folder)]
    return [Offer(Provider(name, version, x.name, editable=editable), x, folder) for x in points]
