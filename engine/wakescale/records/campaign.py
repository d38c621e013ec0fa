"""The campaign: what was on the model in each configuration, at which loading, on which day.

It is built once with its case, by `campaign_rules.py`. Every command, check and report asks it.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.findings import Finding
from wakescale.records.fittings import Fitting
from wakescale.records.particulars import Propeller, Ship

RETEST_IN_TOTAL = (
    "A retest is the same model on another day, so the difference from its first test is no part "
    "of the total saving. The total therefore does not follow from the first and the last power."
)
_QUOTED = re.compile(r'(?<!= )"([^"]+)"')  # a name in a sentence, and not the value of a key


class Owners(NamedTuple):
    """The configurations that hold the tests on which a configuration rests. None is the case."""

    resistance: str
    open_water: str | None
    other_curves: str | None  # open_water_low and open_water_series
    unit_open_water: str | None  # None where there is no such test


class Leg(NamedTuple):
    """A part of a total saving, over which two powers are compared directly."""

    end: str
    start: str


@attrs.frozen(kw_only=True, eq=False)
class Setup:
    """One configuration, with all that it inherits."""

    name: str
    title: str
    remarks: tuple[str, ...]  # follow the title in brackets: the loading, and "as built"
    device: str | None  # the word that it adds to its baseline
    last_device: str | None  # that word, or else the one that it inherits
    fitting: Fitting
    ship: Ship
    propeller: Propeller | None
    extra: Mapping[str, Any]
    owners: Owners
    loading: str
    day: tuple[str, str]  # a configuration without a `test_day` has a day of its own
    baseline: str | None  # against which the saving is given
    parent: str | None  # from which the tests are inherited: the original, or else the baseline
    ship_from: str | None
    fitted_as: str | None
    original: str  # the first test of this model; its own name, unless it is a retest
    chain: tuple[str, ...]  # it, its parent, that one's parent, and so on
    family: str  # the first configuration of its chain that has the same hull and draught
    total: tuple[Leg, ...]  # from it back to the start of its chain
    has_power: bool  # its tests lead to a delivered power, and not only to the effective power
    borrows_factors: bool  # it has no self-propulsion test, and takes w, t and η_R from its parent
    as_built: bool
    rivals: tuple[str, ...] = ()  # the designs that have its baseline, with itself among them

    @property
    def is_retest(self) -> bool:
        return self.original != self.name

    @property
    def has_earlier_steps(self) -> bool:
        """Whether its total saving is more than the saving against its baseline."""
        return bool(self.total) and self.total != (Leg(self.name, str(self.baseline)),)

    @property
    def total_passes_retest(self) -> bool:
        """Whether its total saving leaves out the step from a test to its retest."""
        return bool(self.total[1:]) or any(leg.end != self.name for leg in self.total)

    def label(self, *more: str | None) -> str:
        """The name in tables, plots and sentences, such as "Boss cap fins (ballast, as built)"."""
        remarks = ", ".join(filter(None, (*more, *self.remarks)))
        return f"{self.title} ({remarks})" if remarks else self.title


@attrs.frozen(eq=False)
class Campaign:
    """`setups` has each configuration after those that it rests on."""

    setups: Mapping[str, Setup]

    def __getitem__(self, name: str | None) -> Setup:
        return self.setups[str(name)]

    def __iter__(self) -> Iterator[Setup]:
        return iter(self.setups.values())

    def label(self, name: str | None) -> str:
        return self[name].label()

    def start_of(self, name: str | None) -> str:
        """The configuration against which the total saving is given."""
        return self[self[name].total[-1].start].original

    def tests_of(self, name: str) -> list[Setup]:
        """A configuration and its retests."""
        return [setup for setup in self if setup.original == name]

    def needed_by(self, names: Iterable[str]) -> set[str]:
        """These configurations, and all those on which their results rest."""
        found = set(names)
        for setup in reversed(list(self)):
            if setup.name in found:
                others = (setup.baseline, setup.parent, setup.ship_from, setup.fitted_as)
                found.update(filter(None, others))
        return found

    def resting_on(self, names: Iterable[str]) -> tuple[str, ...]:
        """These configurations, and all whose results rest on their tests."""
        found = dict.fromkeys(names)
        for setup in self:
            if any(other in found for other in (setup.baseline, setup.parent, setup.fitted_as)):
                found[setup.name] = None
        return tuple(found)

    def titled(self, finding: Finding) -> Finding:
        """The finding with titles in its sentences. A key that the user must write stays a key."""

        def label(match: re.Match[str]) -> str:
            return f'"{self.label(match[1])}"' if match[1] in self.setups else match[0]

        texts = ("cause", "remedy", "size", "for_client")
        changes: dict[str, Any] = {x: _QUOTED.sub(label, getattr(finding, x)) for x in texts}
        if finding.where in self.setups:
            changes["where"] = self.label(finding.where)
            changes["about"] = finding.about or (finding.where,)
        return finding._replace(**changes)
