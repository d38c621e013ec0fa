"""The installed distributions' metadata files.

`importlib.metadata` takes a quarter of numpy's time to import, which every command would pay. So
plain folders are listed here, and it is asked only where the path holds anything else.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib.machinery import PathFinder
from typing import NamedTuple


class Installation(NamedTuple):
    folder: str  # the one on the path
    reader: Callable[[str], str | None]

    def read(self, name: str) -> str:
        """Empty if there is no such file. It need not be UTF-8: an author's name often is not."""
        try:
            return (self.reader(name) or "").lstrip("\ufeff")
        except UnicodeDecodeError as error:
            return error.object.decode("utf-8-sig", "replace")
        except OSError:
            return ""


def installations() -> Iterator[Installation]:
    """In the order of the path."""
    folders = [os.fspath(x) or "." for x in sys.path if isinstance(x, str | os.PathLike)]
    other_finders = (
        x is not PathFinder and hasattr(x, "find_distributions") for x in sys.meta_path
    )
    if any(other_finders) or any(os.path.isfile(x) or x.endswith(".egg") for x in folders):
        from importlib import metadata

        for x in metadata.distributions():
            yield Installation(str(x.locate_file("")), x.read_text)
        return
    for folder in folders:
        with suppress(OSError, ValueError):
            for name in sorted(os.listdir(folder)):
                if name.lower().endswith((".dist-info", ".egg-info")):
                    yield Installation(folder, partial(_text, os.path.join(folder, name)))


def _text(folder: str, name: str) -> str:
    with open(os.path.join(folder, name), encoding="utf-8") as stream:
        return stream.read()
