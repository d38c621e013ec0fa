"""Whether the formulas that a report prints give wakescale's own result."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import xlsxwriter

from wakescale.base.findings import Finding
from wakescale.base.frozen import replaced
from wakescale.commands.report.analyses import Analysis
from wakescale.commands.report.check_sheet import Column, write_check
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.kinds import ReportFinding
from wakescale.commands.report.names import NAMES
from wakescale.output.symbols import typeset, unmarked
from wakescale.pipeline.uses import Use, uses
from wakescale.plugin.inputs import MissingInputError
from wakescale.registry.guard import Installed

_AGREEING = 1e-6  # relative
_POWERS = ("effective_power_kw", "delivered_power_kw")
_OF_THE_TESTS = ("blockage", "tow_force", "propulsion_analysis")  # printed, but not in `Check`
_TWO_FORMS = "A plugin's `formula` probably differs from its `compute`: run check-plugin."


def differences(contents: ReportContents) -> list[Finding]:
    """The sheet `Check` is computed for the page too, because the page prints its formulas."""
    with xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True}) as book:
        columns = write_check(book, book.add_worksheet(), contents)
    found: dict[tuple[str, str], Finding] = {}
    for column in columns:
        analysis = column.chain.analysis
        plugins = analysis.method.plugins.values()
        reason = "A step or a setting is missing from the report's formulas."
        reason = _TWO_FORMS if any(map(_has_two_forms, plugins)) else reason
        for key, cause in (*_in_the_tests(analysis), *_in_the_sheet(column)):
            name, remedy = analysis.method.name, f"The results are wakescale's. {reason}"
            found.setdefault((name, key), Finding(ReportFinding.CHECK_DIFFERS, cause, remedy, name))
    return list(found.values())


def _has_two_forms(plugin: Installed[Any]) -> bool:
    return plugin.declaration.parsed not in (None, plugin.declaration.compute)


def _in_the_sheet(column: Column) -> Iterator[tuple[str, str]]:
    """The first step that differs, with its effect on the power."""
    own, cells = column.chain.values, column.cells
    keys = [x.key for x in column.chain.steps if x.key in cells and x.key != "saving_percent"]
    differing = [x for x in keys if not np.isclose(cells[x].value, own[x], _AGREEING, 1e-12)]
    if differing and np.isfinite(own[first := differing[0]]):
        power = [key for key in _POWERS if key in keys][-1]
        percent = 100 * (cells[power].value / own[power] - 1)
        cause = (
            f"the report's formulas give {cells[first].value:.6g} for "
            f"“{unmarked(typeset(NAMES[first].label))}”, and wakescale has {own[first]:.6g}. "
            f"The {NAMES[power].label.lower()} then differs by {percent:+.2g} %"
        )
        yield first, cause


def _in_the_tests(analysis: Analysis) -> Iterator[tuple[str, str]]:
    for stage, use in uses(analysis).items():
        declaration = use.plugin.declaration
        if stage in _OF_THE_TESTS and _has_two_forms(use.plugin) and not declaration.confidential:
            for result, pair in zip(declaration.step.results, _both_forms(use), strict=True):
                printed, used = (np.ravel(x) for x in np.broadcast_arrays(*pair))
                differs = ~np.isclose(printed, used, _AGREEING, 1e-12, equal_nan=True)
                if differs.any():
                    values = f"{printed[differs][0]:.6g}, and wakescale has {used[differs][0]:.6g}"
                    yield stage, f"the formula of {use.plugin} gives {result.symbol} = {values}"


def _both_forms(use: Use) -> list[tuple[Any, Any]]:
    """For each result: its value by `formula`, and by `compute`."""
    given, declaration = replaced(use.input, **use.call.given), use.plugin.declaration
    parameters = use.plugin.parameters_for(given.get("device"))
    try:
        with np.errstate(all="ignore"):
            printed = declaration.parsed(given, **parameters)
    except MissingInputError:  # only the formula reads it
        printed = np.full(len(declaration.step.results), np.nan)
    if len(declaration.step.results) == 1:
        return [(printed, use.call.value)]
    return list(zip(printed, use.call.value, strict=True))
