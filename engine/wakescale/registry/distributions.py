"""Reading the entry points of the installed distributions, without importing any."""

import json
import os
import re
import sys
from difflib import get_close_matches
from email.parser import HeaderParser
from functools import lru_cache
from importlib import metadata
from typing import Any, NamedTuple

from wakescale.base.errors import PluginError
from wakescale.plugin import hooks
from wakescale.plugin.declaration import name_key
from wakescale.registry.provider import Provider


class PluginEntryPoint(NamedTuple):
    """An entry point of the group `wakescale`, or the reason why those of a package are unknown."""

    provider: Provider
    point: metadata.EntryPoint | PluginError
    folder: str  # where the distribution is installed
    other_version: str = ""  # of the same distribution in the same folder, which is not used


def entry_points() -> tuple[PluginEntryPoint, ...]:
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
def _read(path_state: object) -> tuple[PluginEntryPoint, ...]:
    found = []
    for distribution in metadata.distributions():
        text = _text(distribution, "entry_points.txt")
        if f"[{hooks.PROJECT}]" not in text:
            found += _in_wrong_group(distribution, text)
        else:
            name, version = _name_and_version(distribution)
            # An interrupted install or uninstall may leave an empty folder of metadata.
            copies = [x for x in metadata.distributions(name=name) if _metadata(x)] or [
                distribution
            ]
            first, folder = copies[0], _folder(copies[0])  # Python imports this one
            if (_name_and_version(first)[1], folder) == (version, _folder(distribution)):
                beside = (_name_and_version(x)[1] for x in copies if _folder(x) == folder)
                other = next((x for x in beside if x != version), "")
                found += [x._replace(other_version=other) for x in _entry_points(first)]
    unique = {(x.provider.distribution, x.provider.entry_point): x for x in found}.values()
    return tuple(sorted(unique, key=lambda x: (not x.provider.built_in, x.provider.entry_point)))


def _folder(distribution: metadata.Distribution) -> str:
    return str(distribution.locate_file(""))


def _text(distribution: metadata.Distribution, name: str) -> str:
    """A metadata file, or "" if there is none. It need not be UTF-8."""
    try:
        return (distribution.read_text(name) or "").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        return error.object.decode("utf-8-sig", "replace")
    except OSError:
        return ""


def _metadata(distribution: metadata.Distribution) -> str:
    return _text(distribution, "METADATA") or _text(distribution, "PKG-INFO")


def _in_wrong_group(distribution: metadata.Distribution, text: str) -> list[PluginEntryPoint]:
    """A group such as "wakescale.plugins" or "wakescales" was surely meant for this program."""
    for group in re.findall(r"^\s*\[(.+)\]", text, re.M):
        key = name_key(group)
        is_misspelt = key[:1] == "w" and get_close_matches(key, [hooks.PROJECT], cutoff=0.8)
        if hooks.PROJECT in key or is_misspelt:
            name, version = _name_and_version(distribution)
            error = PluginError(
                f'the plugin {name} ({name} {version}) has entry points in the group "{group}", '
                f"so it is not loaded. Write [project.entry-points.{hooks.PROJECT}] in its "
                "pyproject.toml, and install it again"
            )
            return [PluginEntryPoint(Provider(name, version, name), error, _folder(distribution))]
    return []


def _name_and_version(distribution: metadata.Distribution) -> tuple[str, str]:
    headers = HeaderParser().parsestr(_metadata(distribution))
    return headers["Name"] or "an unnamed distribution", headers["Version"] or "unversioned"


def _is_editable(distribution: metadata.Distribution) -> bool:
    """As the installer recorded it, by PEP 610."""
    try:
        return json.loads(_text(distribution, "direct_url.json"))["dir_info"]["editable"] is True
    except (ValueError, LookupError, TypeError):
        return False


def _entry_points(distribution: metadata.Distribution) -> list[PluginEntryPoint]:
    (name, version), folder = _name_and_version(distribution), _folder(distribution)
    owner = Provider(name, version, name)
    try:
        with owner.guard(f"the plugin {name}", "has unreadable entry points"):
            points = [x for x in distribution.entry_points if x.group == hooks.PROJECT]
            for point in points:
                if not (point.name and point.pattern.match(point.value)):
                    raise ValueError(f'"{point.name}" is not of the form NAME = MODULE')
    except PluginError as error:
        return [PluginEntryPoint(owner, error, folder)]
    editable = _is_editable(distribution)
    return [
        PluginEntryPoint(Provider(name, version, x.name, editable=editable), x, folder)
        for x in points
    ]
