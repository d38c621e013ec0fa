"""`compare`: for each hull the designs side by side, then the methods side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from wakescale.commands.common.differing_settings import differing_settings
from wakescale.commands.common.side_by_side import (
    SideBySide,
    by_configuration,
    same_speeds,
    side_by_side,
    titles,
)
from wakescale.commands.common.tables import (
    engine_table,
    entry_settings,
    footnotes,
    opening,
    setting,
    skips_and_failures,
)
from wakescale.commands.compare.design_tables import DesignRanking, overview, ranking_table
from wakescale.commands.compare.method_tables import heading, method_tables
from wakescale.commands.compare.retests import Retest
from wakescale.commands.compare.speed_tables import speed_table
from wakescale.output import data, rounding
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.study import OMITTED_IF_NONE, Outcome, Study
from wakescale.records.quantities import ENGINE
from wakescale.records.results import Result

_MOST_ROWS = 16  # designs times methods. A hull with more gets an overview, not a table for each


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
    )

    tables: Sequence[Mapping[str, Any]] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_speed_kn: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_power_kw: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    at_mcr_percent: Sequence[float] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    primary: str | None = None
    designs: Sequence[DesignRanking] | None = attrs.field(default=None, metadata=OMITTED_IF_NONE)
    suspect_runs: Sequence[Mapping[str, Any]]
    retests: Sequence[Retest]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from self._header(study)
        found, results = side_by_side(study), by_configuration(study)
        shown: list[Block] = []
        hints = []
        for hull, names in self._by_hull(results).items():
            rankings = [x for x in self.designs or () if x.baseline == hull]
            for ranking in rankings:
                shown += ranking_table(ranking, study)
            rows = len(rankings[0].designs) * len(results[hull]) if rankings else 0
            if rows > _MOST_ROWS and not view.all_speeds:
                shown += overview(rankings, {name: results[name] for name in names})
                hints = ["--configuration NAME shows one design by every method."]
                continue
            for name in names:
                own = [x for x in found if x.configuration == name]
                shown += self._configuration(own, results[name], view)
        shown += self.retest_table()
        yield from shown
        yield from footnotes(study, shown)
        if not (self._is_asked or view.all_speeds) and any(x.speeds > 1 for x in found):
            hints.insert(
                0, "Each table is at the middle tested speed. See --speed KN and --all-speeds."
            )
        if hints:
            yield Heading(" ".join(hints))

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
        hulls |= {hull: hull for hull in hulls.values()}
        hulls |= {x["configuration"]: hulls[x["of"]] for x in self.retests if x["of"] in hulls}
        groups: dict[str, list[str]] = {}
        for name in results:
            groups.setdefault(hulls.get(name, name), []).append(name)
        return groups

    def _configuration(
        self, places: Sequence[SideBySide], results: Sequence[Result], view: View
    ) -> Iterator[Block]:
        if view.all_speeds and not self.at_power_kw:
            yield heading(places[0]._replace(at=None))
            for group in same_speeds(results):
                yield from speed_table(group)
        else:
            for compared in places:
                yield heading(compared)
                if compared.rows:
                    yield from method_tables(compared, not self._is_asked and compared.speeds > 1)
        if places[1:] and not self._is_asked:
            yield Text("Blockage gives these methods different speeds; --speed KN gives them one.")
        yield from engine_table(results)
        yield from skips_and_failures(results)

    def retest_table(self) -> Iterator[Block]:
        if self.retests:
            differences = [x["difference_percent"] for x in self.retests]
            errors = [x["standard_error_percent"] for x in self.retests]
            cells = rounding.plus_minus(differences, errors, ".2f")
            rows = [
                [x["configuration"], x["of"], y] for x, y in zip(self.retests, cells, strict=True)
            ]
            yield Heading("Retests")
            yield Table(["retest", "of", "power\ndifference %"], rows, 2)
            yield Text(
                "This is a difference between test days, not a saving. Its ± is scatter only."
            )

    def rows(self, study: Study) -> Iterator[Mapping[str, Any]]:
        for result in study.results:
            engine = result.details.get("engine", {})
            more = {"device": result.device, "baseline": result.baseline}
            more |= {key: engine[key] for key in ENGINE if key in engine}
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
