"""Everything that a report shows. Methods have their titles here, and nothing is confidential."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from wakescale.base.arrays import Array
from wakescale.base.findings import Finding
from wakescale.base.wording import some
from wakescale.commands.report.analyses import Analysis
from wakescale.comparison.designs import DesignRanking
from wakescale.output.side_by_side import SideBySide
from wakescale.output.study import Study
from wakescale.pipeline import Prediction
from wakescale.records.campaign import Campaign
from wakescale.records.case import Case
from wakescale.records.links import DESIGN, label_key
from wakescale.records.results import Point, Result

EEDI_RATING = 75  # percent of MCR
Analyses = Mapping[tuple[str, str], Analysis]  # by configuration and method


class Sweep(NamedTuple):
    """A device over the whole range of the axial factor. Each array is factors by speeds."""

    formula: str
    speed_ship: Array
    factor: Array
    w_ship: Array
    saving_percent: Array
    places: Mapping[str, float]  # the axial factor of each method that has one


class OtherMethods(NamedTuple):
    """The methods beside the primary one, at the design point."""

    results: Sequence[Result]
    predictions: Analyses
    findings: Sequence[Finding]  # those that the primary method does not give


class ReportContents(NamedTuple):
    """With a primary method, only `others` and `rankings` hold any other method."""

    case: Case
    primary: str | None  # also the only method, where there is just one
    by_design: bool  # a primary method is named, so a plot compares designs and not methods
    chosen: Study  # at the speed or power of the design point, or else the same as `tested`
    design: Sequence[SideBySide]  # the results at the design point
    design_basis: str  # how the design point was chosen, if the user did not give it
    tested: Study  # at the tested speeds, of which one may have given way to the design point
    even: Study  # at whole and half knots; at the tested speeds, where these span fewer than two
    record: Study  # at exactly the tested speeds
    predictions: Analyses  # behind `chosen`
    analyses: Analyses  # behind `tested`
    findings: Sequence[Finding]
    others: OtherMethods
    rankings: Sequence[DesignRanking]
    titles: Mapping[str, str]  # of the methods, by the names of their entries
    families: Mapping[str, list[str]]  # the configurations of each hull and draught, by the first
    sweeps: Mapping[str, Sweep]
    at_eedi_rating: Mapping[tuple[str, str], Point]  # at 75 % of MCR, where the tests reach it
    load_variation: Mapping[str, list[Result]]  # the complete results, by configuration
    secret_parameters: frozenset[str]  # the names of the confidential methods' parameters
    public_plugins: frozenset[str]  # the names of the plugins in use that are not confidential

    @property
    def campaign(self) -> Campaign:
        return self.case._campaign

    @property
    def built(self) -> list[str]:
        """The ship as built at each loading, with the design loading first."""
        names = [name for name in self.case.configurations if self.campaign[name].as_built]
        return sorted(names, key=lambda name: self.campaign[name].loading != DESIGN)

    @property
    def main_method(self) -> str:
        """For a table that shows one method: the first of those that give the most results."""
        counts = Counter(result.method for result in self.tested.results if result.size)
        return self.primary or next((name for name, _ in counts.most_common()), "")

    def labels(self, names: Iterable[str | None]) -> list[str]:
        """The configurations as the report calls them, each once."""
        return list(map(self.campaign.label, dict.fromkeys(names)))

    def subject(self, family: Sequence[str]) -> str:
        """Names the configurations of one hull and draught in a plot's title."""
        loadings = [self.campaign[first].loading for first in self.families]
        loading = self.campaign[family[0]].loading
        if loadings[1:] and loadings.count(loading) == 1:
            return self.loading(family[0])
        return some(self.labels(family), 2)

    def loading(self, name: str) -> str:
        """Such as "Design loading" or "Ballast"."""
        loading = self.campaign[name].loading
        own = (x.loading for x in self.case.configurations.values() if x.loading)
        spelt = next((x for x in own if label_key(x) == loading), loading).strip()
        return loading_title(spelt)

    @property
    def credited(self) -> Study:
        """The results of every method, for the provenance."""
        results = (*self.record.results, *self.others.results)
        return attrs.evolve(self.chosen, results=results)

    def first_analyses(self) -> dict[str, Analysis]:
        """For each configuration, the first method's that counts the device as part of the hull."""
        first: dict[str, Analysis] = {}
        for (name, _), x in self.analyses.items():
            if name not in first or (_as_propulsor(first[name]) and not _as_propulsor(x)):
                first[name] = x
        return first


def loading_title(label: str) -> str:
    """A loading's label as a heading. A number, such as a draught, needs a word before it."""
    if label_key(label) == DESIGN:
        return "Design loading"
    return f"{label[0].upper()}{label[1:]}" if label[0].isalpha() else f"Loading {label}"


def _as_propulsor(x: Analysis) -> bool:
    return isinstance(x, Prediction) and x.model.as_propulsor


def with_power(analyses: Iterable[Analysis]) -> list[Prediction]:
    return [x for x in analyses if isinstance(x, Prediction)]


def by_curves(analyses: Iterable[Analysis]) -> list[list[Prediction]]:
    """In groups that have the same open-water tests, and the same curves for the ship."""
    groups: dict[tuple[object, ...], list[Prediction]] = {}
    for x in with_power(analyses):
        tests = x.model.propulsor
        terms = (term.tobytes() for curve in x.open_water.ship for term in curve.terms)
        groups.setdefault((tests.test, tests.low, tests.series, *terms), []).append(x)
    return list(groups.values())
