"""How the configurations of a case refer to each other, and at which loading each one is.

Only the written keys are needed for this, so the reader can ask before it reads any table.
"""

import unicodedata
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from wakescale.base.devices import is_device
from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice
from wakescale.base.wording import some

BARE = "bare"
DESIGN = "design"  # the loading of a configuration that names none
REFERENCES = ("baseline", "retest_of", "fitted_as")  # the keys that name another configuration


class Keys(NamedTuple):
    """What a configuration says of its place in the campaign."""

    device: str | None  # a word, "none", or None where the key is left out
    baseline: str | None
    retest_of: str | None
    fitted_as: str | None
    loading: str | None
    has_propulsion: bool
    changes_propeller_only: bool  # it has its own open-water test, and no self-propulsion test
    ship_keys: int = 0  # the number of particulars that it gives itself

    @property
    def own_baseline(self) -> str | None:
        """The written baseline. A retest that names its original here has written none."""
        return None if self.baseline == self.retest_of else self.baseline


class Link(NamedTuple):
    """A configuration's place, with the defaults filled in."""

    loading: str
    baseline: str | None  # against which the saving is given
    parent: str | None  # from which the tests are inherited: the original, or else the baseline
    ship_from: str | None  # from which the particulars are inherited
    fitted_as: str | None


def label_key(label: str) -> str:
    """Labels of days and loadings are the same whatever their letter case and spaces."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


def link_configurations(keys: Mapping[str, Keys]) -> dict[str, Link]:
    """The links, with each configuration after those that it refers to."""
    for name, own in keys.items():
        _check_keys(name, own, keys)
    written = {name: {key: getattr(own, key) for key in REFERENCES} for name, own in keys.items()}
    order = _in_order(written)
    hulls = _Hulls(keys, order)
    links: dict[str, Link] = {}
    for name in order:
        own, loading = keys[name], hulls.loadings[name]
        baseline = ship_from = own.own_baseline
        if own.retest_of:
            baseline, ship_from = baseline or links[own.retest_of].baseline, own.retest_of
        elif baseline is None:
            baseline, ship_from = hulls.default_baseline(name)
            ship_from = ship_from or hulls.describing_loading(name)
        links[name] = Link(loading, baseline, own.retest_of or baseline, ship_from, own.fitted_as)
        written[name]["baseline"] = baseline or ship_from
        _check_loading(name, own, hulls.loadings)
    return {name: links[name] for name in _in_order(written)}


def _check_keys(name: str, own: Keys, keys: Mapping[str, Keys]) -> None:
    place = f"configurations.{name}"
    if name == BARE and is_device(own.device):
        remedy = "Remove the key, or rename the configuration."
        raise InputError("the bare hull has a device", remedy, place=f"{place}.device")
    for key in REFERENCES:
        other = getattr(own, key)
        if other is not None and (other == name or other not in keys):
            check_choice(other, [choice for choice in keys if choice != name], f"{place}.{key}")
    if own.fitted_as and own.retest_of:
        cause = f'a retest is fitted as its original "{own.retest_of}"'
        raise InputError(cause, "Remove fitted_as or retest_of.", place=f"{place}.fitted_as")


def _check_loading(name: str, own: Keys, loadings: Mapping[str, str]) -> None:
    place, loading = f"configurations.{name}", loadings[name]
    if own.fitted_as and loadings[own.fitted_as] == loading:
        raise InputError(
            f'"{own.fitted_as}" is at the same loading, {loading}',
            'If this test is at another draught, add a line such as loading = "ballast". If it is '
            f'at the same draught, write baseline = "{own.fitted_as}" in place of fitted_as.',
            place=f"{place}.fitted_as",
        )
    if own.retest_of and loadings[own.retest_of] != loading:
        raise InputError(
            f'a retest must be at the loading of "{own.retest_of}", which is '
            f"{loadings[own.retest_of]}",
            f'For the same model at another loading, write fitted_as = "{own.retest_of}" in place '
            "of retest_of.",
            place=f"{place}.loading",
        )


def _in_order(references: Mapping[str, Mapping[str, str | None]]) -> list[str]:
    """The names, each after those that its keys refer to. A circle is refused."""
    graph = {name: filter(None, own.values()) for name, own in references.items()}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]  # each name refers to the next one
    used = []
    for name, following in pairwise(circle):
        used.append(next(key for key, other in references[name].items() if other == following))
    subject = "baselines" if set(used) == {"baseline"} else "configurations"
    named = " or ".join(f"`{key}`" for key in dict.fromkeys(used))
    raise InputError(
        f"the {subject} form a circle ({', '.join(circle)})",
        f"Remove one of these {named} keys.",
        place=f"configurations.{circle[0]}.{used[0]}",
    )


class _Hulls:
    """Each configuration's loading, and the hulls without a device at each loading."""

    def __init__(self, keys: Mapping[str, Keys], order: list[str]) -> None:
        self._keys = keys
        self._uses_loadings = any(own.loading for own in keys.values())
        self._has_device: dict[str, bool] = {}
        for name in order:
            own = keys[name]
            source = own.fitted_as or own.retest_of or own.baseline
            inherits = own.device is None and name != BARE
            self._has_device[name] = is_device(own.device) or bool(
                inherits and source and self._has_device[source]
            )
        self._hulls: dict[str, list[str]] = {}
        for name, own in keys.items():
            if name == BARE or self._is_hull(name):
                self._hulls.setdefault(label_key(own.loading or DESIGN), []).append(name)
        self.loadings: dict[str, str] = {}
        for name in order:
            self.loadings[name] = self._loading(name)

    def _is_hull(self, name: str) -> bool:
        own = self._keys[name]
        has_no_tests = own.changes_propeller_only or (own.fitted_as and not own.has_propulsion)
        return not (self._has_device[name] or own.baseline or own.retest_of or has_no_tests)

    def _loading(self, name: str) -> str:
        own = self._keys[name]
        if own.loading:
            return label_key(own.loading)
        if source := own.retest_of or own.baseline:
            return self.loadings[source]
        # A device has the loading of "bare", if the case has no hull at the design loading.
        if BARE in self._keys and DESIGN not in self._hulls and not own.fitted_as:
            return label_key(self._keys[BARE].loading or DESIGN)
        return DESIGN

    def describing_loading(self, name: str) -> str | None:
        """At a loading without a bare hull: the configuration that gives the most particulars."""
        own, loading = self._keys[name], self.loadings[name]
        if not own.loading or any(
            not self._keys[x].fitted_as for x in self._hulls.get(loading, [])
        ):
            return None
        starts = [
            other
            for other, keys in self._keys.items()
            if self.loadings[other] == loading and not (keys.baseline or keys.retest_of)
        ]
        fullest = max(sorted(starts), key=lambda other: self._keys[other].ship_keys, default=name)
        return fullest if self._keys[fullest].ship_keys > own.ship_keys else None

    def default_baseline(self, name: str) -> tuple[str | None, str | None]:
        """The hull without a device at the same loading: as a baseline, and for its particulars.

        A hull with a resistance test only is no baseline for a self-propulsion test.
        """
        own, loading = self._keys[name], self.loadings[name]
        hulls = self._hulls.get(loading, [])
        if name in hulls:
            if not own.fitted_as:
                return None, None
            hulls = [hull for hull in hulls if not self._keys[hull].fitted_as]
        if BARE in hulls and name != BARE:
            return BARE, BARE
        if not (hulls and self._uses_loadings):
            return None, None
        usable = [x for x in hulls if self._keys[x].has_propulsion or not own.has_propulsion]
        if len(usable) > 1:
            raise InputError(
                f"there are several hulls without a device at the loading {loading}: "
                f"{some(usable)}",
                f'Name the one for the saving, as in baseline = "{usable[0]}".',
                place=f"configurations.{name}",
            )
        if usable:
            return usable[0], usable[0]
        return None, hulls[0] if len(hulls) == 1 else None
