"""Where a plugin came from, and the guard that keeps what it does from spoiling a run."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import attrs
import numpy as np

from wakescale.base.errors import PluginError
from wakescale.registry.isolation import isolated, watched

DISABLE = "WAKESCALE_DISABLE_PLUGINS"


@attrs.define(eq=False)
class Provider:
    """One entry point of a distribution, or a file or object that is given for one run."""

    distribution: str
    version: str
    entry_point: str
    for_this_run: bool = False  # given with --plugin or `plugins`, and not installed
    editable: bool = False  # its source may have changed since `version` was installed
    source_sha256: str | None = None
    load_seconds: float | None = None
    printed: str = ""

    @property
    def built_in(self) -> bool:
        return self.distribution == "wakescale" and not self.for_this_run

    def __str__(self) -> str:
        return f"{self.distribution} {self.version}{', editable' if self.editable else ''}"

    @property
    def way_out(self) -> str:
        return (
            "Leave it out to run without it"
            if self.for_this_run
            else f"To run without it, set {DISABLE}={self.entry_point}"
        )

    @contextmanager
    def guard(self, subject: str, doing: str) -> Iterator[None]:
        """Name the plugin in what it raises. An outside one is also isolated and watched."""
        try:
            with np.errstate(all="ignore"), nullcontext() if self.built_in else self._held(subject):
                yield
        except KeyboardInterrupt as interrupt:
            if not self.built_in and not interrupt.args:
                interrupt.args = (f"interrupted in {subject} ({self}). {self.way_out}",)
            raise
        except BaseException as error:
            cause = str(error) if isinstance(error, PluginError) else _describe(error)
            raise PluginError(f"{subject} ({self}) {doing}: {cause}") from error

    @contextmanager
    def _held(self, subject: str) -> Iterator[None]:
        with isolated(self._keep), watched(f"waiting for {subject} ({self}). {self.way_out}"):
            yield

    def _keep(self, printed: str) -> None:
        self.printed = self.printed or printed


def _describe(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}".rstrip(": ")
    except Exception:
        return type(error).__name__
