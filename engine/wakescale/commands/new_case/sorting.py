"""Sorting the tests that were found into configurations. Each test is placed or has a reason."""

import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from wakescale.commands.new_case.identities import Identity, identify
from wakescale.commands.new_case.inventory import FoundTest
from wakescale.readers.tables.titles import words_of
from wakescale.records.links import BARE

_NEVER_MAIN = re.compile(r"\b(overload|bollard|yaw|sway|drift|pmm|seakeeping|in waves)\b")
_SIDE_KEYS = {"load var": "load_variation", "unappended": "resistance_unappended"}
_OTHER_CURVES = {"low", "unit"}  # of the same propeller
_FINS = {"fin", "fins", "pbcf"}
_PROPELLER = re.compile(r"\b(prop|propeller|screw)\b", re.I)


class Group(NamedTuple):
    """The tests of one configuration."""

    resistance: Identity | None = None
    propulsion: Identity | None = None
    name: str = ""
    is_pair_certain: bool = True
    open_water: Identity | None = None  # of another propeller than the case's

    @property
    def members(self) -> list[Identity]:
        return [x for x in (self.propulsion, self.resistance) if x]

    @property
    def device(self) -> str | None:
        return max((x.device for x in self.members if x.device is not None), default=None)

    @property
    def loading(self) -> str | None:
        return next((x.loading for x in self.members if x.loading), None)

    @property
    def is_bare(self) -> bool:
        return any(x.is_bare for x in self.members)

    @property
    def words(self) -> list[str]:
        """Those that both of its tests have, or else those of the first."""
        lists = [x.words for x in self.members] or [[]]
        return [x for x in lists[0] if x in lists[-1]] or lists[0] or lists[-1]


class Fins(NamedTuple):
    """Boss cap fins, which are tested in open water only."""

    name: str
    baseline: str
    open_water: FoundTest


class Sorted(NamedTuple):
    open_water: FoundTest | None
    groups: list[Group]  # the bare hull first
    unused: list[tuple[FoundTest, str]]  # each with the reason
    fins: list[Fins]


def sort_tests(tests: Sequence[FoundTest]) -> Sorted:
    curves, hulls = ([x for x in tests if (x.kind == "open_water") == y] for y in (True, False))
    ranked = sorted(identify(curves) if curves else [], key=_open_water_rank)
    reason = "the case takes one open-water test; a configuration may name another as its own"
    identities = identify(hulls) if hulls else []
    unused = [(x.test, why) for x in identities if (why := _reason_against(x, identities))]
    # Once the side tests are gone, other words may be common to all the rest.
    main = [x for x in hulls if not any(x is test for test, _ in unused)]
    groups = _named(_paired(identify(main) if main else []))
    fins: list[Fins] = []
    for curve in ranked[1:]:
        is_plain = curve.test.runs and not (curve.is_full_scale or _OTHER_CURVES & set(curve.words))
        if is_plain and curve.device is None and (owner := _owner(curve, groups)) is not None:
            groups[owner] = groups[owner]._replace(open_water=curve)
        elif is_plain and not _FINS.isdisjoint(curve.words) and any(x.propulsion for x in groups):
            fins.append(_fins(curve, groups, fins))
        else:
            unused.insert(sum(x.kind == "open_water" for x, _ in unused), (curve.test, reason))
    return Sorted(ranked[0].test if ranked else None, groups, unused, fins)


def _owner(curve: Identity, groups: Sequence[Group]) -> int | None:
    """The one configuration whose self-propulsion test is named after this curve's propeller."""
    words = set(curve.words)
    owners = [
        index
        for index, group in enumerate(groups)
        if group.propulsion
        and any(_PROPELLER.search(title) for title in group.propulsion.titles)
        and index
        and words
        and words <= set(group.propulsion.words)
        and group.open_water is None
    ]
    return owners[0] if len(owners) == 1 else None


def _fins(curve: Identity, groups: Sequence[Group], others: Sequence[Fins]) -> Fins:
    """The baseline is the configuration with the same propeller, as far as the titles tell."""
    same = (x for x in groups if x.open_water and set(x.open_water.words) <= set(curve.words))
    taken = {group.name for group in groups} | {fins.name for fins in others}
    names = (f"fins-{number}" if number > 1 else "fins" for number in count(1))
    return Fins(next(x for x in names if x not in taken), next(same, groups[0]).name, curve.test)


def _open_water_rank(item: Identity) -> tuple[bool, ...]:
    is_variant = item.device is not None or bool(_OTHER_CURVES & set(item.words))
    is_stock = "stock" in item.words
    return item.test.lacks_column, item.is_full_scale, is_variant, not item.test.runs, not is_stock


def _text(item: Identity) -> str:
    return " | ".join(" ".join(words_of(title)) for title in item.titles)


def _reason_against(item: Identity, every: Sequence[Identity]) -> str:
    """Why a test is not its configuration's main test of the kind, or "" if it may be."""
    peers = [x for x in every if x.test.kind == item.test.kind and x is not item]
    if (side := _NEVER_MAIN.search(_text(item))) and any(
        not _NEVER_MAIN.search(_text(x)) for x in peers
    ):
        hint = "; a configuration may name it as `overload`" if side[0] == "overload" else ""
        return f'its title says "{side[0]}"{hint}'
    twins = [x for x in peers if (x.device, x.loading) == (item.device, item.loading)]
    twins = [x for x in twins if not (x.test.lacks_column or x.is_full_scale)]
    for words, key in _SIDE_KEYS.items():
        if words in _text(item) and any(words not in _text(x) for x in twins):
            return f"it is a side test, which a configuration may name as `{key}`"
    if twins and item.is_full_scale:
        return "its title says full scale, and the model's test is found as well"
    return item.test.checks[0] if twins and item.test.lacks_column else ""


def _likeness(a: Identity, b: Identity) -> float:
    """Above 0 where two tests seem to be one configuration's, and below 0 where they cannot be."""
    if a.test.home == b.test.home:
        return 10
    if (a.device is None) != (b.device is None) or (a.device and b.device and a.device != b.device):
        return -1
    if a.loading != b.loading and (
        (a.loading and b.loading) or "ballast" in (a.loading, b.loading)
    ):
        return -1
    ours, theirs = set(a.words), set(b.words)
    shared = len(ours & theirs) / len(ours | theirs) if ours | theirs else 1
    is_alike = (a.is_bare and b.is_bare) or a.device is not None
    return shared + 0.5 * is_alike


def _has_name(item: Identity) -> bool:
    return any(word.isalpha() for word in item.words)


def _paired(items: Sequence[Identity]) -> list[Group]:
    """Pair resistance and propulsion tests by their likeness, and the rest in their order."""
    towed, driven = ([x for x in items if x.test.kind == y] for y in ("resistance", "propulsion"))
    scores = {(i, k): _likeness(a, b) for i, a in enumerate(driven) for k, b in enumerate(towed)}
    partners: dict[int, int] = {}
    # Where the names pair some tests, two tests with different names are not a pair.
    do_names_pair = any(x > 0 for x in scores.values())
    for i, k in sorted(scores, key=lambda x: (-scores[x], not towed[x[1]].test.runs)):
        are_named_apart = do_names_pair and _has_name(driven[i]) and _has_name(towed[k])
        is_possible = scores[i, k] > 0 or (scores[i, k] == 0 and not are_named_apart)
        if is_possible and i not in partners and k not in partners.values():
            partners[i] = k
    groups = []
    for i, item in enumerate(driven):
        if i not in partners:
            groups.append(Group(None, item))
            continue
        k = partners[i]
        rivals = [x for (a, b), x in scores.items() if (a == i) != (b == k)]
        is_only_pair = len(items) == 2 and item.is_bare == towed[k].is_bare
        is_certain = is_only_pair or scores[i, k] > max([0, *rivals])
        groups.append(Group(towed[k], item, is_pair_certain=is_certain))
    groups += [Group(x) for k, x in enumerate(towed) if k not in partners.values()]
    return sorted(groups, key=lambda x: towed.index(x.resistance) if x.resistance else len(towed))


def _named(groups: list[Group]) -> list[Group]:
    """The bare hull first, without tests if every test has a device."""

    def rank(group: Group) -> tuple[bool, bool, bool, bool]:
        is_named_otherwise = not group.is_bare and bool(group.words)
        return group.loading == "ballast", is_named_otherwise, not group.is_bare, bool(group.words)

    bare = min((x for x in groups if x.device is None), key=rank, default=Group())
    named = [bare._replace(name=BARE)]
    for group in (x for x in groups if x is not bare):
        is_only = sum(x.device == group.device for x in groups) == 1
        words = [x for x in group.words if x.isascii()]
        words = [x for x in words if not is_only or any(x in y.name for y in group.members)][:3]
        stem = "-".join(words) if re.search("[a-z]", "".join(words)) else "-".join(["test", *words])
        name, count = stem, 1
        while name in ("test", *(x.name for x in named)):
            count += 1
            name = f"{stem}-{count}"
        named.append(group._replace(name=name))
    return named
