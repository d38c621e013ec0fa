"""A hash of a plugin's source, which tells two states of one version apart."""

import hashlib
import os
import sys
from collections.abc import Iterator

_LARGEST = 10_000_000  # bytes; a larger file is data, and counts by its name and size


def source_root(module: str) -> str | None:
    """The folder of the outermost package round an imported module, or else the module's file."""
    parts = module.split(".")
    for depth in range(1, len(parts) + 1):
        outer = sys.modules.get(".".join(parts[:depth]))
        file = getattr(outer, "__file__", None)  # a namespace package has none
        if isinstance(file, str):
            return os.path.dirname(file) if hasattr(outer, "__path__") else file
    return None


def source_sha256(root: str) -> str | None:
    """Of one file; or of a folder's files and their names, wherever the folder stands."""
    try:
        if not os.path.isdir(root):
            return _file_sha256(root)
        listing = "".join(f"{_file_sha256(path)}  {name}\n" for name, path in sorted(_files(root)))
    except OSError:  # as in a zip archive
        return None
    return hashlib.sha256(listing.encode("utf-8", "replace")).hexdigest()


def _files(folder: str, prefix: str = "") -> Iterator[tuple[str, str]]:
    for entry in list(os.scandir(folder)):
        if entry.name.startswith(".") or entry.name == "__pycache__":
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _files(entry.path, f"{prefix}{entry.name}/")
        elif entry.is_file():
            yield prefix + entry.name, entry.path


def _file_sha256(path: str) -> str:
    size = os.path.getsize(path)
    with open(path, "rb") as stream:
        return hashlib.sha256(stream.read() if size <= _LARGEST else b"%d" % size).hexdigest()
