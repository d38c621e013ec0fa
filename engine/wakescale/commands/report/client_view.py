"""Results and findings as a client may see them: true, and with nothing confidential."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.findings import Finding, Reason
from wakescale.checks.kinds import Check
from wakescale.commands.report.analyses import (
    READ_SETTINGS,
    Analysis,
    is_confidential,
    secret_settings,
    usage,
)
from wakescale.commands.report.contents import Analyses
from wakescale.commands.uncertainty.outcome import UncertaintyFinding
from wakescale.output.study import Study
from wakescale.records.quantities import OWN_VALUES
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod

CONFIDENTIAL = "confidential"
NOT_USED = "not used"


class ClientView(NamedTuple):
    methods: Mapping[str, PredictionMethod]  # by the names of their entries; none is broken
    analyses: Analyses  # by configuration and the name of the entry
    titles: Mapping[str, str]

    @property
    def secret_parameters(self) -> frozenset[str]:
        plugins = (x.declaration for y in self.methods.values() for x in y.plugins.values())
        return frozenset(y.name for x in plugins if x.confidential for y in x.parameters)

    @property
    def public_plugins(self) -> frozenset[str]:
        plugins = [x.declaration for y in self.methods.values() for x in y.plugins.values()]
        return frozenset({x.name for x in plugins} - {x.name for x in plugins if x.confidential})

    def study(self, study: Study) -> Study:
        return attrs.evolve(study, results=tuple(map(self.result, study.results)))

    def result(self, result: Result) -> Result:
        method = self.methods.get(result.method)
        causes = tuple(self._reason(x, method) for x in result._causes)
        result = attrs.evolve(result, causes=causes)
        if method:
            analysis = self.analyses.get((str(result.configuration), result.method))
            result = _stated_truly(_without_secrets(result, method, analysis), method, analysis)
        return attrs.evolve(result, method=self.titles[result.method])

    def titled(self, analyses: Analyses) -> dict[tuple[str, str], Analysis]:
        return {
            (name, self.titles[entry]): x._replace(
                method=x.method._replace(name=self.titles[entry])
            )
            for (name, entry), x in analyses.items()
        }

    def findings(self, findings: Iterable[Finding]) -> list[Finding]:
        secret = {str(x.method.wake) for x in self.analyses.values() if is_confidential(x)}
        shown = []
        for x in findings:
            if x.kind is Check.OWN_WARNING and (by := [y for y in secret if f"{y} " in x.cause]):
                x = x._replace(for_client=f"{by[0]} gave a warning, whose text is confidential")
            elif x.kind is UncertaintyFinding.RANGE_OVERRIDES and self.secret_parameters:
                continue
            if x.where in self.titles and not any(x.where == name for name, _ in self.analyses):
                x = x._replace(where=self.titles[x.where])
            shown.append(x)
        return shown

    def _reason(self, cause: Finding, method: PredictionMethod | None) -> Finding:
        """A plugin's error message is for the analyst, and may hold any of its coefficients."""
        if cause.kind is Reason.PLUGIN_FAILED:
            return cause._replace(for_client="one of its plugins failed")
        plugins = method.plugins.values() if method else ()
        if cause.kind is Reason.NOT_APPLICABLE and any(x.declaration.confidential for x in plugins):
            return cause._replace(for_client="the method does not apply to this configuration")
        return cause


def is_secret(source: str, secret: frozenset[str]) -> bool:
    """Whether the name of a source of error, such as "parameters.NAME.PSS", has a secret in it."""
    return not secret.isdisjoint(re.findall(r"\w+", source))


def without_secret_ranges(sizes: Mapping[str, Any], secret: frozenset[str]) -> dict[str, Any]:
    """The values of `[uncertainty]`, without the ranges of confidential parameters."""
    ranges = {
        key: x for key, x in sizes.get("parameters", {}).items() if not is_secret(key, secret)
    }
    others = {key: x for key, x in sizes.items() if key != "parameters"}
    return others | ({"parameters": ranges} if ranges else {})


def _without_secrets(result: Result, method: PredictionMethod, x: Analysis | None) -> Result:
    settings, hidden = dict(result.settings), secret_settings(method)
    for stage, plugin in method.plugins.items():
        if plugin.declaration.confidential or stage in hidden:
            settings |= {"parameters": {}} if stage == "wake" else {stage: plugin.declaration.name}
    settings |= dict.fromkeys(hidden - method.plugins.keys(), CONFIDENTIAL)
    secret = tuple(
        f"{OWN_VALUES}{stage}." for stage, y in method.plugins.items() if y.declaration.confidential
    )
    hidden_values = secret if x is not None and not is_confidential(x) else OWN_VALUES
    columns = {
        key: values
        for key, values in result.columns.items()
        if not key.startswith(hidden_values) and key not in hidden - method.plugins.keys()
    }
    details = {key: y for key, y in result.details.items() if key != "values" or not secret}
    return attrs.evolve(result, settings=settings, columns=columns, details=details)


def _stated_truly(result: Result, method: PredictionMethod, x: Analysis | None) -> Result:
    """Only what the result used."""
    settings, credits = dict(result.settings), {}
    unused: set[str] = set()
    if x is not None:
        used = usage(x)
        unused = {*method.plugins.keys() - used.plugins.keys(), *set(READ_SETTINGS) - {*used.read}}
        off = {key for key, plugin in method.plugins.items() if plugin.declaration.is_neutral}
        settings |= dict.fromkeys((unused - off) & settings.keys() - {"wake"}, NOT_USED)
    for stage, credit in result.plugins.items():
        if stage not in unused and x is not None:
            credits[stage] = {**credit, "description": ""}
    columns = {
        key: y for key, y in result.columns.items() if key != "friction_ratio" or key not in unused
    }
    return attrs.evolve(result, settings=settings, plugins=credits, columns=columns)
