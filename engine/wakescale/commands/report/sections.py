"""The report's sections in order. The page and the workbook are both made from them."""

from collections.abc import Iterable

from wakescale.commands.report import (
    comparison,
    method,
    model_tests,
    particulars,
    powering,
    summary,
)
from wakescale.commands.report.cells import Part
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.sheet import calculation_sheet


def body(contents: ReportContents) -> dict[str, Iterable[Part]]:
    return {
        "1 Summary": summary.parts(contents),
        "2 Particulars": particulars.parts(contents),
        "3 Speed, power and rate": powering.parts(contents),
        "4 Model tests": model_tests.parts(contents),
        "5 Comparison of methods": comparison.parts(contents),
        "6 Method and assumptions": method.parts(contents),
        "Appendix A: Calculation sheet": calculation_sheet(contents),
    }


def titles(contents: ReportContents) -> tuple[str, str]:
    """The title, and the line below it."""
    case, subject = contents.case, "Full-scale powering prediction from model tests"
    return (case.report.title, case.name) if case.report.title else (case.name, subject)
