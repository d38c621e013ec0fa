"""Reading the installed distributions' entry points, without importing any."""

import importlib
import json
import os
import sys
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from wakescale.base.errors import PluginError
from wakescale.plugin import hooks
from wakescale.plugin.declaration import name_key
from wakescale.registry.installations import Installation, installations
from wakescale.registry.provider import Provider


class EntryPoint(NamedTuple):
    """`value` is "module" or "module:attribute", by the PyPA's specification."""

    name: str
    value: str

    @property
    def module(self) -> str:
        return self.value.partition(":")[0].strip()

    def load(self) -> Any:
        attributes = self.value.partition(":")[2].replace(".", " ").split()
        return reduce(getattr, attributes, importlib.import_module(self.module))


class Offer(NamedTuple):
    """An entry point of the group `wakescale`, or the reason why a distribution's are unknown."""

    provider: Provider
    point: EntryPoint | PluginError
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
    found: dict[tuple[str, str], Offer] = {}
    for distribution in installations():
        if f"[{hooks.PROJECT}]" in distribution.read("entry_points.txt"):
            for offer in _offered(distribution):  # Python imports the first copy on the path
                key = (name_key(offer.provider.distribution), offer.provider.entry_point)
                found.setdefault(key, offer)
    return tuple(
        sorted(found.values(), key=lambda x: (not x.provider.built_in, x.provider.entry_point))
    )


def _header(distribution: Installation, name: str) -> str | None:
    text = distribution.read("METADATA") or distribution.read("PKG-INFO")
    lines = (line.partition(":") for line in text.splitlines())
    return next((value.strip() for key, _, value in lines if key.title() == name), None)


def _is_editable(distribution: Installation) -> bool:
    """As the installer recorded it, by PEP 610."""
    try:
        return json.loads(distribution.read("direct_url.json"))["dir_info"]["editable"] is True
    except (ValueError, LookupError, TypeError):
        return False


def _points(distribution: Installation) -> Iterator[EntryPoint]:
    group = ""
    for line in map(str.strip, distribution.read("entry_points.txt").splitlines()):
        if line.startswith("[") and line.endswith("]"):
            group = line.strip("[]")
        elif group == hooks.PROJECT and line and not line.startswith(("#", ";")):
            name, _, value = map(str.strip, line.partition("="))
            if not (name and value):
                raise ValueError(f'"{line}" is not of the form NAME = MODULE')
            yield EntryPoint(name, value.partition("[")[0].strip())  # without its extras


def _offered(distribution: Installation) -> list[Offer]:
    name = _header(distribution, "Name") or "an unnamed distribution"
    version = _header(distribution, "Version") or "unversioned"
    owner, folder = Provider(name, version, name), distribution.folder
    try:
        with owner.guard(f"the plugin {name}", "has unreadable entry points"):
            points = list(_points(distribution))
    except PluginError as error:
        return [Offer(owner, error, folder)]
    editable = _is_editable(distribution)
    return [Offer(Provider(name, version, x.name, editable=editable), x, folder) for x in points]
