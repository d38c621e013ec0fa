"""The report's sections in order. The page and the workbook are both made from them."""

from wakescale.commands.report import (
    as_built,
    comparison,
    method,
    model_tests,
    particulars,
    powering,
    runs,
    savings,
    summary,
    wording,
)
from wakescale.commands.report.cells import InAppendix, Part
from wakescale.commands.report.contents import ReportContents, with_power
from wakescale.commands.report.sheet import calculation_sheet

FURTHER = "Appendix D: Further results"


def body(contents: ReportContents) -> dict[str, list[Part]]:
    """The sections that have any content, each under its number and title."""
    has_power = bool(with_power(contents.analyses.values()))
    powers, efficiencies = powering.parts(contents), list(comparison.efficiencies(contents))
    client = {
        "Summary": (as_built if contents.built else summary).parts(contents),
        "Particulars": particulars.parts(contents),
        "Power and propeller speed" if has_power else "Effective power": powers,
        "Savings": [*as_built.rivals(contents), *savings.parts(contents)],
        "Model tests": [*model_tests.parts(contents), *(efficiencies if contents.primary else ())],
        "Comparison of methods": () if contents.primary else efficiencies,
        "Sensitivity to the method": comparison.sensitivity(contents),
        "Method and assumptions": method.parts(contents),
    }
    sections: dict[str, list[Part]] = {}
    further: list[Part] = []
    for title, found in client.items():
        parts = list(found)
        if kept := [part for part in parts if not isinstance(part, InAppendix)]:
            sections[f"{len(sections) + 1} {title}"] = list(kept)
        further += [part.part for part in parts if isinstance(part, InAppendix)]
    return sections | {
        "Appendix A: Calculation sheet": list(calculation_sheet(contents)),
        "Appendix B: Measured runs": list(runs.parts(contents)),
        FURTHER: list(wording.with_error_statement(further, contents.tested.results)),
    }


def titles(contents: ReportContents) -> tuple[str, str]:
    """The title, and the line below the title."""
    case, subject = contents.case, "Full-scale powering prediction from model tests"
    return (case.report.title, case.name) if case.report.title else (case.name, subject)
