"""Importing makes many lasting objects and no garbage, so a search for cycles only slows it."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collection() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # or the program has frozen objects of its own
            gc.freeze()
            gc.unfreeze()  # all now count as old, without having been searched
        if was_enabled:
            gc.enable()
