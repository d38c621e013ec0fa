"""The report's sections in order. The page and the workbook are both made from them."""

from wakescale.commands.report import (
    comparison,
    method,
    model_tests,
    particulars,
    powering,
    runs,
    savings,
    summary,
)
from wakescale.commands.report.cells import Part
from wakescale.commands.report.contents import ReportContents, with_power
from wakescale.commands.report.sheet import calculation_sheet


def body(contents: ReportContents) -> dict[str, list[Part]]:
    """The sections that have any content, each under its number and title."""
    has_power = bool(with_power(contents.analyses.values()))
    powers, efficiencies = powering.parts(contents), list(comparison.efficiencies(contents))
    client = {
        "Summary": summary.parts(contents),
        "Particulars": particulars.parts(contents),
        "Power and propeller speed" if has_power else "Effective power": powers,
        "Savings": savings.parts(contents),
        "Model tests": [*model_tests.parts(contents), *(efficiencies if contents.primary else ())],
        "Comparison of methods": () if contents.primary else efficiencies,
        "Sensitivity to the method": comparison.sensitivity(contents),
        "Method and assumptions": method.parts(contents),
    }
    filled = [(title, parts) for title, x in client.items() if (parts := list(x))]
    return {f"{i} {title}": parts for i, (title, parts) in enumerate(filled, 1)} | {
        "Appendix A: Calculation sheet": list(calculation_sheet(contents)),
        "Appendix B: Measured runs": list(runs.parts(contents)),
    }


def titles(contents: ReportContents) -> tuple[str, str]:
    """The title, and the line below the title."""
    case, subject = contents.case, "Full-scale powering prediction from model tests"
    return (case.report.title, case.name) if case.report.title else (case.name, subject)
