"""The errors. Bad input stops a run. A skipped method or a failed plugin loses only one result."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from wakescale.base.findings import Finding, Reason


class WakescaleError(Exception):
    """The base of all our errors. They can be pickled, whatever their arguments are."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _blank_error, (type(self),), vars(self) | {"args": self.args}


def _blank_error(kind: type[BaseException]) -> BaseException:
    return kind.__new__(kind)


class InputError(WakescaleError, ValueError):
    """Bad input. The message names the file, the place, the cause and the remedy.

    Args:
        cause: What is wrong.
        remedy: What the user can do about it.
        file: The name of the file, if the input came from one.
        place: The key, or the sheet and row.
        index: The position of the wrong value in its column, counted from 0.
    """

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str = "",
        place: str = "",
        index: int | None = None,
    ) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place
        self.index = index

    def __str__(self) -> str:
        text = ": ".join(part for part in (self.file, self.place, self.cause) if part)
        return f"{text}. {self.remedy}".rstrip()


class MissingKeyError(InputError):
    """A file lacks a key or a table that it must have."""


class MislabelledError(InputError):
    """A coefficient's column holds `excess` times what its label says."""

    def __init__(self, cause: str, symbol: str, excess: float) -> None:
        remedy = f"The values are probably {excess:g} times {symbol}."
        super().__init__(cause, remedy, place=symbol.lower())
        self.symbol = symbol
        self.excess = excess


class NotApplicableError(WakescaleError):
    """A method does not apply to a configuration. `finding` is the reason."""

    def __init__(self, cause: str, remedy: str = "", *, for_client: str = "") -> None:
        self.finding = Finding(Reason.NOT_APPLICABLE, cause, remedy, for_client=for_client)
        super().__init__(self.finding.text)


class UnfitCaseError(NotApplicableError):
    """The case lacks what a setting needs. It counts as bad input if no method can run."""


class PluginError(WakescaleError):
    """A plugin failed; the message names its distribution, its version and the cause."""


@contextmanager
def located(file: str = "", place: str = "") -> Iterator[None]:
    """Give the file, and the path of the enclosing key, to errors that have no file yet."""
    try:
        yield
    except InputError as error:
        if not error.file:
            error.file = file
            error.place = ".".join(part for part in (place, error.place) if part)
        raise


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` was probably meant to be: a near spelling, or a key with its unit."""
    from difflib import get_close_matches

    known = {choice.lower(): choice for choice in choices}
    longer = [key for key in known if word and key.startswith(f"{word.lower()}_")]
    found = get_close_matches(word.lower(), longer or known, n=1, cutoff=0 if longer else 0.6)
    return known[found[0]] if found else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, then all of them."""
    known = list(dict.fromkeys(choices))
    guess = nearest(word, known)
    return (
        f'Did you mean "{guess}"? ' if guess else ""
    ) + f"The choices are: {', '.join(known) or 'none'}."
