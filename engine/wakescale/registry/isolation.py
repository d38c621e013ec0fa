"""Undoing what an outside plugin changes in the process, and naming one that hangs."""

import io
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO, cast

PATIENCE = 2.0  # seconds in one import or one call, after which the plugin is named
_GLANCE = 0.2  # seconds between the watcher's looks
_TURN = threading.RLock()  # threads share what is saved and restored here


class _ThreadOutput:
    """Stands in for standard output. Only the thread that runs the plugin writes to `captured`."""

    def __init__(self, captured: TextIO, others: TextIO) -> None:
        self._thread, self._captured, self._others = threading.get_ident(), captured, others

    def __getattr__(self, name: str) -> Any:
        is_plugin = threading.get_ident() == self._thread
        return getattr(self._captured if is_plugin else self._others, name)


@contextmanager
def isolated(keep: Callable[[str], None]) -> Iterator[None]:
    """Restore the working folder and the warning filters, and give `keep` what was printed."""
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", "replace", write_through=True)
    with _TURN:
        folder, filters, show = _working_folder(), list(warnings.filters), warnings.showwarning
        try:
            with redirect_stdout(cast(TextIO, _ThreadOutput(output, sys.stdout or output))):
                yield
        finally:
            # catch_warnings would show a plugin's warning again at every call.
            if warnings.filters != filters:
                warnings.resetwarnings()
                warnings.filters = filters
            warnings.showwarning = show
            if folder is not None and _working_folder() != folder:
                os.chdir(folder)
            with suppress(ValueError):  # the plugin closed the stream
                if output.tell():
                    output.seek(0)
                    keep(output.read(200).strip())


def _working_folder() -> str | None:
    try:
        return os.getcwd()
    except OSError:  # it has been deleted
        return None


class _Watcher:
    """One thread for all calls, as a timer for each would cost more than most formulas.

    It ends when it finds no plugin running.
    """

    def __init__(self) -> None:
        self._running: list[tuple[float, str]] = []
        self._said: set[str] = set()
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()

    @contextmanager
    def watched(self, message: str) -> Iterator[None]:
        """Write `message` to standard error if the block outlasts `PATIENCE`."""
        call = (time.monotonic(), message)
        with self._lock:
            self._running.append(call)
            if self._thread is None or not self._thread.is_alive():  # none survives a fork
                self._thread = threading.Thread(target=self._watch, name="wakescale", daemon=True)
                self._thread.start()
        try:
            yield
        finally:
            self._running.remove(call)

    def _watch(self) -> None:
        while True:
            time.sleep(_GLANCE)
            with self._lock:
                running = self._running[-1:]
                if not running:
                    self._thread = None
                    self._said.clear()
                    return
            start, message = running[0]
            if time.monotonic() - start > PATIENCE and message not in self._said:
                self._said.add(message)
                with suppress(AttributeError, OSError, ValueError):  # there is no standard error
                    sys.stderr.write(
                        f"note: {message if message.isprintable() else ascii(message)}\n"
                    )
                    sys.stderr.flush()


watched = _Watcher().watched
