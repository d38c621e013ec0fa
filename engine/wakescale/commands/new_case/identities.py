"""What the names and titles around a test say of its configuration."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wakescale.commands.new_case.inventory import FoundTest
from wakescale.readers.tables.stated import without_stated
from wakescale.readers.tables.titles import (
    device_in,
    device_words,
    is_bare,
    is_full_scale,
    loading_in,
    words_of,
)

_PLAIN_WORDS = re.compile(
    r"resistance|res|propulsion|prop|self|sp|selfpropulsion|tests?|data|results?|runs?|table"
    r"|sheet\d*|tabelle\d*|model|calm|water|the|of|at|in|and|with|mit|plus|fitted|hull|condition"
    r"|csv|txt|widerstand\w*|propulsions\w+|bare|naked|baseline|without|w|o|wo|no|ohne"
    r"|removed|off|angle|deg"
)
_BOTH = re.compile(r"with(out)? ?(and|or|/|&) ?with(out)?", re.I)


class Identity(NamedTuple):
    """A test, and what is said of its configuration."""

    test: FoundTest
    titles: list[str]  # those that tell it from the other tests, the nearest first
    words: list[str]  # the words in them that may name a configuration
    name: list[str]  # those of the words that stand beside the device's, or else all
    device: str | None  # "" for a device of no known kind
    is_bare: bool  # whether a title says that it has no device
    loading: str | None

    @property
    def is_full_scale(self) -> bool:
        return not self.test.has_model_forces and any(map(is_full_scale, self.titles))


def identify(tests: Sequence[FoundTest]) -> list[Identity]:
    titles = [_titles(test, tests) for test in tests]
    common = set.intersection(*({w for x in own for w in words_of(x)} for own in titles))
    identities = []
    for test, own in zip(tests, titles, strict=True):
        peers = [x for other, x in zip(tests, titles, strict=True) if other.kind == test.kind]
        others = titles if len(peers) == 1 else peers
        distinct = [x for x in own if len(others) == 1 or not all(x in y for y in others)]
        device, bare, source = _device(test, own, tests, titles)
        words = [w for x in distinct for w in words_of(x) if w not in common or len(tests) == 1]
        words = [w for w in words if not _PLAIN_WORDS.fullmatch(w) and device_in(w) is None]
        named = device_words(source) if device is not None else []
        loading = next(filter(None, map(loading_in, distinct)), None)
        words = list(dict.fromkeys([*named, *(w for w in words if w != "pre")]))
        name = [w for w in words if not named or w in words_of(source) or w == loading]
        identities.append(Identity(test, distinct, words, name, device, bare, loading))
    return identities


def _titles(test: FoundTest, tests: Sequence[FoundTest]) -> list[str]:
    """The nearest title first. A sheet's name goes first if the sheet has one test of the kind."""
    neighbours = [
        x for x in tests if (x.kind, x.path, x.sheet) == (test.kind, test.path, test.sheet)
    ]
    lines = test.lines[::-1]
    around = [test.sheet, *lines] if len(neighbours) == 1 else [*lines, test.sheet]
    return list(filter(None, map(without_stated, (test.label, *around, test.path.stem))))


def _device(
    test: FoundTest, own: list[str], tests: Sequence[FoundTest], titles: list[list[str]]
) -> tuple[str | None, bool, str]:
    """The device, whether the test is said to have none, and the title that says so.

    A title that also stands over the tests of another configuration is the whole campaign's.
    """
    peers = [x for other, x in zip(tests, titles, strict=True) if other.kind == test.kind]
    everywhere = set.intersection(*({w for x in y for w in device_words(x)} for y in peers))
    campaign = everywhere if len(peers) > 1 else set()
    for title in own:
        if (said := _said(title, campaign)) is None:
            continue
        is_the_campaigns = any(
            (nearer := _first_said(theirs[: theirs.index(title)], campaign)) is not None
            and (nearer != said or other.kind == test.kind)
            for other, theirs in zip(tests, titles, strict=True)
            if other is not test and title in theirs
        )
        if title == test.label or not is_the_campaigns:
            return *said, title
    return None, False, ""


def _first_said(titles: list[str], campaign: set[str]) -> tuple[str | None, bool] | None:
    return next((said for x in titles if (said := _said(x, campaign))), None)


def _said(title: str, campaign: set[str]) -> tuple[str | None, bool] | None:
    """The device and whether there is none, if the title says either.

    `campaign` holds device words that every test has, as in "Stator project, bare hull".
    """
    if _BOTH.search(title):
        return None
    words = device_words(title)
    if is_bare(title) and set(words) <= campaign:
        return None, True
    return (device_in(" ".join(words)), False) if words else None
