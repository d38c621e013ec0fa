"""A case that points at the tests found in a tank's files, with its particulars left unfilled."""

import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

from wakescale.commands.new_case.inventory import Found, Inventory
from wakescale.output.blocks import printable
from wakescale.readers.missing import MEANINGS
from wakescale.readers.tables.advice import toml_lines, toml_value
from wakescale.readers.tables.titles import device_in, is_bare, is_full_scale, words_of
from wakescale.records.links import BARE

_PLAIN_WORDS = re.compile(
    r"resistance|res|propulsion|prop|self|sp|selfpropulsion|tests?|data|results?|runs?|table|sheet\d*"
    r"|model|calm|water|the|of|at|in|and|with|mit|hull|condition|csv|txt|widerstand\w*|propulsions\w+"
)
_SIDE_TEST = re.compile(r"\b(overload|load var\w*|unappended|bollard)\b")
_ANALYSIS = """\
[analysis]
fairing = "smooth"        # smooth curves through the runs; "none" takes each run as it is
"""
_HEAD = """\
# A wakescale case that points at your own files. Before it runs:
#  - give each line marked FILL IN its value, and remove the # at its start;
#  - read each CHECK, where the files left something open.
# `wakescale new-case` without --from writes a case that shows the optional keys.
format = 1
name = {name}
# notes = "Say what is measured and what is assumed: the report prints it."
"""


class _Configuration(NamedTuple):
    name: str
    words: list[str]  # that tell it from the others
    propulsion: Found | None
    resistance: Found | None = None


@attrs.define
class Draft:
    """`text` is the case, and `summary` says in a few lines what it holds."""

    _folder: Path
    _tests: list[Found]
    _placed: list[Found] = attrs.Factory(list)
    summary: list[str] = attrs.Factory(list)
    text: str = ""

    @classmethod
    def of(cls, folder: Path, inventory: Inventory) -> "Draft":
        self = cls(folder.resolve(), inventory.tests)
        lines = [_HEAD.format(name=toml_value(printable(self._folder.name)))]
        for section in ("ship", "propeller"):
            keys = [key for key in MEANINGS if key.startswith(section)]
            lines += [f"[{section}]", *(_blank(x.split(".")[1], MEANINGS[x]) for x in keys), ""]
        curves = self._usable("open_water")
        curves.sort(key=lambda x: device_in(x.title) is not None or "low" in words_of(x.title))
        chosen = ["it is the likeliest of the open-water tables"] if len(curves) > 1 else []
        lines += self._table("open_water", next(iter(curves), None), chosen)
        configurations = _paired(_named(self._usable("propulsion")), self._usable("resistance"))
        for configuration in configurations:
            lines += self._configuration(configuration, configurations)
        lines += [_ANALYSIS, *self._left_over(inventory.passed_over)]
        self.text = "\n".join(lines).rstrip() + "\n"
        return self

    def _usable(self, kind: str) -> list[Found]:
        """The tests of a kind, without the ship's tables and side tests where there are others."""
        tests = [x for x in self._tests if x.kind == kind]
        return [x for x in tests if not _is_aside(x)] or tests[:1]

    def _configuration(self, item: _Configuration, every: list[_Configuration]) -> Iterator[str]:
        key = f"configurations.{item.name}"
        if item.name != BARE:
            yield f"[{key}]"
            yield from _identity(item, every)
            yield ""
        several = len(self._usable("resistance")) > 1 or len(every) > 1
        title = " ".join(item.words)
        doubts = []
        if item.name == BARE and item.propulsion:
            is_open = not is_bare(title) if several else device_in(item.propulsion.title)
            doubts += ["it is taken for the hull without a device"] if is_open else []
        if item.resistance or item.name == BARE:
            is_sure = item.resistance and _likeness(item, item.resistance, self._tests) > 0
            paired = (
                ["it is taken to go with the propulsion test below"]
                if several and not is_sure
                else []
            )
            yield from self._table(f"{key}.resistance", item.resistance, paired)
        yield from self._table(f"{key}.propulsion", item.propulsion, doubts)

    def _table(self, key: str, test: Found | None, doubts: list[str]) -> Iterator[str]:
        yield f"[{key}]"
        if test is None:
            self.summary.append(f"{key}: not found")
            yield _blank("file", "no such test was found; or paste it as `data`")
        else:
            self._placed.append(test)
            doubts = [*doubts, *test.doubts]
            if "froude" in test.quantities and not {"speed", "ship_speed"} & test.quantities:
                doubts.append("the Froude number is taken to be on length_m")
            runs = f" ({test.runs} run{'s' if test.runs > 1 else ''})" if test.runs else ""
            self.summary.append(f"{key}: {test.place}{runs}" + ("; see CHECK" if doubts else ""))
            for doubt in doubts:
                yield from _comment(f"CHECK: {doubt}.")
            yield from self._pointer(test)
        yield from _conditions(key == "open_water", test)
        yield ""

    def _pointer(self, test: Found) -> list[str]:
        path = test.path.parent.resolve() / test.path.name
        try:
            path = Path(os.path.relpath(path, self._folder))
        except ValueError:  # on another drive
            path = path.absolute()
        return toml_lines({"file": path.as_posix(), **test.keys})

    def _left_over(self, passed_over: list[str]) -> Iterator[str]:
        for test in (x for x in self._tests if x not in self._placed):
            kind = test.kind.replace("_", "-")
            self.summary.append(f"not used: another {kind} test in {test.place}")
            yield from _comment(f"CHECK: another {kind} test is not used, in {test.place}:")
            yield from (f"#   {line}" for line in self._pointer(test))
        for reason in passed_over:
            self.summary.append(f"not used: {reason}")
            yield from _comment(f"Not used: {reason}.")


def _blank(key: str, meaning: str) -> str:
    return f"# {key} =".ljust(26) + f"# FILL IN: {printable(meaning)}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="# ", subsequent_indent="#   ")


def _conditions(is_open_water: bool, test: Found | None) -> Iterator[str]:
    """The blanks for what a test needs beside its table."""
    has = {*test.quantities, *test.keys} if test else set()
    has_rate, has_readings = bool(has & {"rate", "rate_rps"}), "j" not in has and test is not None
    if is_open_water and not has_rate:
        if has_readings:
            yield _blank("rate_rps", "the test's one rate, in 1/s")
        else:
            yield _blank("reynolds", MEANINGS["open_water.reynolds"])
    if not has & {"temperature", "temperature_c"} and (
        not is_open_water or has_rate or has_readings
    ):
        stated = test.stated_temperature if test else ""
        yield _blank(
            "temperature_c", "of the tank" + (f'; the file says "{stated}"' if stated else "")
        )


def _is_aside(test: Found) -> bool:
    return is_full_scale(test.title) or bool(_SIDE_TEST.search(" ".join(words_of(test.title))))


def _own_words(test: Found, every: Sequence[Found]) -> list[str]:
    """The words of a test's title that those of the same kind do not all share."""
    alike = [words_of(x.title) for x in every if x.kind == test.kind]
    if len(alike) == 1:  # then those that the tests of the other kind do not all share
        alike = [words_of(x.title) for x in every if x.kind != "open_water"]
    shared = set.intersection(*map(set, alike))
    words = [x for x in words_of(test.title) if x not in shared]
    if is_bare(test.title) and not all(is_bare(" ".join(x)) for x in alike):
        words = [BARE, *(x for x in words if not is_bare(x) and device_in(x) is None)]
        words = [x for x in words if x not in ("w", "o", "wo", "no")]
    elif any(is_bare(" ".join(x)) for x in alike):  # "with stator" beside "without stator"
        words += [x for x in words_of(test.title) if device_in(x) is not None and "with" in words]
    return list(dict.fromkeys(x for x in words if not _PLAIN_WORDS.fullmatch(x)))


def _named(tests: list[Found]) -> list[_Configuration]:
    """A configuration for each propulsion test, the bare hull first."""
    if not tests:
        return [_Configuration(BARE, [], None)]
    items = [_Configuration("", _own_words(test, tests), test) for test in tests]

    def rank(item: _Configuration) -> tuple[bool, bool, bool]:
        title = " ".join(item.words)
        return device_in(title) is not None, "ballast" in item.words, not is_bare(title)

    bare = min(items, key=rank)
    named = [bare._replace(name=BARE)]
    for item in (x for x in items if x is not bare):
        words = [x for x in item.words if x.isascii() and x != BARE][:3]
        name = "-".join(words) if re.search("[a-z]", "".join(words)) else ""
        while not name or name in (x.name for x in named):
            name = f"{name or 'test'}-{len(named) + 1}"
        named.append(item._replace(name=name))
    return named


def _likeness(item: _Configuration, test: Found, every: Sequence[Found]) -> float:
    """Above 0 where a resistance test seems to be this configuration's, below where it is not."""
    if item.propulsion and item.propulsion.home == test.home:
        return 2
    ours, theirs = item.words, _own_words(test, every)
    devices = [device_in(" ".join(words)) for words in (ours, theirs)]
    if devices[0] != devices[1] and (None not in devices or BARE in {item.name, *theirs}):
        return -1
    if devices[0] and devices[0] == devices[1]:
        ours, theirs = [*ours, devices[0]], [*theirs, devices[0]]
    return len({*ours} & {*theirs}) / max(len({*ours, *theirs}), 1)


def _paired(items: list[_Configuration], tests: list[Found]) -> list[_Configuration]:
    """Give each configuration its resistance test: by likeness, and else in their order."""
    every = [*tests, *(x.propulsion for x in items if x.propulsion)]
    pairs = [
        (-_likeness(item, test, every), i, bool(test.doubts), k)
        for i, item in enumerate(items)
        for k, test in enumerate(tests)
    ]
    chosen: dict[int, int] = {}
    for unlike, i, _, k in sorted(pairs):
        is_allowed = unlike < 0 or (unlike == 0 and (i == 0 or len(items) == len(tests)))
        if is_allowed and i not in chosen and k not in chosen.values():
            chosen[i] = k
    return [
        x._replace(resistance=tests[chosen[i]]) if i in chosen else x for i, x in enumerate(items)
    ]


def _identity(item: _Configuration, every: list[_Configuration]) -> Iterator[str]:
    """What a configuration is, as far as its title tells."""
    device = device_in(" ".join(item.words))
    if device:
        yield f'device = "{device}"'.ljust(26) + "# CHECK: from the table's name"
    else:
        yield "# device =".ljust(26) + '# CHECK: "PSS" stator, "PSD" duct, "WED" or another word'
    for hull in every[1:] if device is not None else ():
        words = set(hull.words) - {BARE}
        if device_in(" ".join(words)) is None and words and words <= set(item.words):
            yield f'baseline = "{hull.name}"'.ljust(26) + "# CHECK: from the table's name"
            return
    if device is None:
        yield "# CHECK: at another draught, give its wetted_surface_m2 and length_m here."
    if item.resistance is None:
        yield "# CHECK: no resistance test was found; a device then takes its baseline's."
