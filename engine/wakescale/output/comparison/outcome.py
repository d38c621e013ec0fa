"""`compare`: the ship as built, the steps and the rivals, and then the methods side by side."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from wakescale.comparison.as_built import AsBuilt
from wakescale.comparison.designs import DesignRanking
from wakescale.comparison.retests import Retest
from wakescale.comparison.run import Comparison
from wakescale.output import data, rounding
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.comparison.as_built import answer, step_tables
from wakescale.output.comparison.design_tables import (
    by_one_method,
    engines_by_one_method,
    overview,
    ranking_table,
    reasons_by_configuration,
)
from wakescale.output.comparison.differing_settings import differing_settings
from wakescale.output.comparison.method_tables import heading, method_tables
from wakescale.output.comparison.speed_tables import asked_speeds_table, speed_table
from wakescale.output.finishing import finish_study
from wakescale.output.side_by_side import (
    SideBySide,
    by_configuration,
    campaign_of,
    method_title,
    same_speeds,
    side_by_side,
    titles,
)
from wakescale.output.study import FOR_TABLES_ONLY, OMITTED_IF_NONE, Outcome, Study
from wakescale.output.tables import (
    engine_table,
    entry_settings,
    footnotes,
    opening,
    setting,
    skips_and_failures,
)
from wakescale.records.quantities import ENGINE, ENGINE_SPEEDS
from wakescale.records.results import Result, error_key

_MOST_ROWS = 16  # designs times methods. A hull with more gets an overview, not a table for each
_ONE_DESIGN = "--configuration NAME shows one design by every method."


@attrs.frozen(kw_only=True)
class ComparisonOutcome(Outcome):
    command = "compare"
    last_columns = (
        "device",
        "baseline",
        *ENGINE,
        "engine_extended",
        "title",
        "extended",
        "delivered_power_kw_uncertainty",
        "saving_percent_uncertainty",
        "rpm_measured",
        "delivered_power_kw_measured",
        "saving_percent_measured",
        "total_saving_percent",
        "total_saving_percent_uncertainty",
        "loading",
        "devices",
        "as_built",
        *map(error_key, ("speed_kn", "speed_gain_kn", *ENGINE_SPEEDS)),
    )

    tables: Sequence[Mapping[str, Any]] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_speed_kn: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_power_kw: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_mcr_percent: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    primary: str | None = None
    designs: Sequence[DesignRanking] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    suspect_runs: Sequence[Mapping[str, Any]]
    retests: Sequence[Retest]
    as_built: Sequence[AsBuilt] = attrs.field(default=(), metadata=FOR_TABLES_ONLY)
    is_selection: bool = attrs.field(default=False, metadata=FOR_TABLES_ONLY)  # of configurations

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from self._header(study)
        found, results = side_by_side(study), by_configuration(study)
        opening_blocks = list(self._answer(study, results))
        shown, hints = [*opening_blocks], []
        has_several_speeds = len(self.at_speed_kn or ()) > 1
        is_short = not (view.all_speeds or self.is_selection or has_several_speeds)
        if opening_blocks and is_short and len(study.results) > _MOST_ROWS:
            shown += self._others(results)
            hints.append(_ONE_DESIGN)
        else:
            for hull, names in self._by_hull(results).items():
                rankings = [x for x in self.designs or () if x.baseline == hull]
                for ranking in () if opening_blocks else rankings:
                    shown += ranking_table(ranking, study)
                rows = len(rankings[0].designs) * len(results[hull]) if rankings else 0
                if rows > _MOST_ROWS and not (view.all_speeds or has_several_speeds):
                    shown += overview(rankings, {name: results[name] for name in (hull, *names)})
                    hints = [_ONE_DESIGN]
                    continue
                for name in names:
                    own = [x for x in found if x.configuration == name]
                    shown += self._configuration(own, results[name], view)
        shown += _engines(results, self.primary) if has_several_speeds and self.primary else ()
        shown += self.retest_table(study)
        yield from shown
        yield from footnotes(study, shown)
        if not (self._is_asked or view.all_speeds) and any(x.speeds > 1 for x in found):
            hints.insert(
                0, "Each table is at the middle tested speed. See --speed KN and --all-speeds."
            )
        if hints:
            yield Heading(" ".join(hints))

    def _answer(self, study: Study, results: Mapping[str, Sequence[Result]]) -> Iterator[Block]:
        """With a ship as built: that ship at each loading, then the steps, and then the rivals."""
        for ship in self.as_built:
            yield from answer(ship, results[ship.name], self.primary)
        if len(self.at_speed_kn or ()) < 2:  # or each step's own table has a row for each speed
            for ship in self.as_built:
                yield from step_tables(ship, self.primary, titles(study))
        for ranking in self.designs or () if self.as_built else ():
            yield from ranking_table(ranking, study)

    def _others(self, results: Mapping[str, Sequence[Result]]) -> Iterator[Block]:
        """In place of a table for each configuration, one row for each by one method."""
        counts = Counter(x.method for own in results.values() for x in own if x.size)
        method = self.primary or max(counts, key=counts.__getitem__, default=None)
        steps = {name for ship in self.as_built for name in ship.steps}
        others = {name: own for name, own in results.items() if name not in steps}
        key, places = self.as_built[0].key, self.as_built[0].places
        yield from by_one_method(others, method, key, places, "Other configurations")
        yield from _engines(results, method)
        if reasons := list(reasons_by_configuration(results.values())):
            yield Heading("Missing results")
            yield from reasons

    @property
    def _is_asked(self) -> bool:
        return bool(self.at_speed_kn or self.at_power_kw)

    def _header(self, study: Study) -> Iterator[Block]:
        ratios = {setting(x["friction_ratio"]) for x in entry_settings(study).values()}
        has_power = any("delivered_power_kw" in x.columns for x in study.results)
        yield from opening(study, friction_ratio=has_power and len(ratios) == 1)
        if self.primary is not None and len(names := titles(study)) > 1:
            yield Text(f"Primary method: {names[self.primary]}. The others show its sensitivity.")
        yield from differing_settings(study)
        for percent, power in zip(self.at_mcr_percent or (), self.at_power_kw or (), strict=False):
            yield Text(
                f"{percent:g} % of MCR as brake power gives {power:,.0f} kW delivered power."
            )

    def _by_hull(self, results: Mapping[str, Sequence[Result]]) -> dict[str, list[str]]:
        """Ranked designs and their retests go with their hull. Any other stands by itself."""
        hulls = {x.configuration: y.baseline for y in self.designs or () for x in y.designs}
        hulls |= {hull: hull for hull in hulls.values() if hull not in hulls}
        hulls |= {x["configuration"]: hulls[x["of"]] for x in self.retests if x["of"] in hulls}
        groups: dict[str, list[str]] = {}
        for name in results:
            groups.setdefault(hulls.get(name, name), []).append(name)
        return groups

    def _configuration(
        self, places: Sequence[SideBySide], results: Sequence[Result], view: View
    ) -> Iterator[Block]:
        has_several_speeds = len(self.at_speed_kn or ()) > 1
        if view.all_speeds and not self.at_power_kw:
            yield heading(places[0]._replace(at=None))
            for group in same_speeds(results):
                yield from speed_table(group)
        elif has_several_speeds:
            yield heading(places[0]._replace(at=None))
            if computed := [result for result in results if result.size]:
                yield from asked_speeds_table(computed, self.primary)
        else:
            for compared in places:
                yield heading(compared)
                if compared.rows:
                    yield from method_tables(compared, not self._is_asked and compared.speeds > 1)
        if places[1:] and not self._is_asked:
            yield Text("Blockage gives these methods different speeds; --speed KN gives them one.")
        if not (has_several_speeds and self.primary):
            yield from engine_table(results)
        yield from skips_and_failures(results)

    def retest_table(self, study: Study) -> Iterator[Block]:
        if self.retests:
            differences = [x["difference_percent"] for x in self.retests]
            errors = [x["standard_error_percent"] for x in self.retests]
            cells = rounding.plus_minus(differences, errors, ".2f")
            label = campaign_of(study).label
            rows = [
                [label(retest["configuration"]), label(retest["of"]), cell]
                for retest, cell in zip(self.retests, cells, strict=True)
            ]
            yield Heading("Retests")
            yield Table(["retest", "of", "power\ndifference %"], rows, 2)
            yield Text(
                "This is a difference between test days, not a saving. Its ± is scatter only."
            )

    def rows(self, study: Study) -> Iterator[Mapping[str, Any]]:
        for result in study.results:
            engine = result.details.get("engine", {})
            more: dict[str, Any] = {"device": result.device, "baseline": result.baseline}
            more |= {"loading": result.loading, "devices": "+".join(result.devices) or None}
            more |= {"as_built": result.as_built}
            more |= {key: value for key, value in engine.items() if key != "extended"}
            more |= {"engine_extended": engine["extended"]} if "extended" in engine else {}
            yield from (row | more for row in data.point_rows(result))

    def summary(self, study: Study) -> Mapping[str, Any]:
        spread = [
            {
                "configuration": x.configuration,
                x.key: x.at,
                "saving_percent": x.extent("saving_percent"),
            }
            for x in side_by_side(study, all_speeds=True)
            if x.baseline
        ]
        return {"spread": spread}


def _engines(results: Mapping[str, Sequence[Result]], method: str | None) -> Iterator[Block]:
    if table := list(engines_by_one_method(results, method)):
        first = next(x for own in results.values() for x in own if x.method == method)
        yield Heading(f"With the engine, by {method_title(first)}")
        yield from table


def outcome_of(comparison: Comparison) -> ComparisonOutcome:
    return ComparisonOutcome(
        at_speed_kn=comparison.speed_kn.tolist() or None,
        at_power_kw=comparison.power_kw.tolist() or None,
        at_mcr_percent=comparison.mcr_percent or None,
        primary=comparison.log.primary,
        suspect_runs=comparison.runs.suspect_runs,
        retests=comparison.retests,
    )


def study_of(comparison: Comparison, outcome: Outcome | None = None) -> Study:
    outcome = outcome or outcome_of(comparison)
    return finish_study(comparison.log, outcome, comparison.results, comparison.case)
