"""The savings: their causes, their course over speed, and the retests that put them in scale."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakescale.commands.explain.saving_parts import LABELS, split_saving
from wakescale.commands.report import design_point, wording
from wakescale.commands.report.cells import (
    SIDE_BY_SIDE,
    Figures,
    Part,
    PrintedColumn,
    moved,
    numerals,
    quantity_cells,
    table,
    with_uncertainty,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import SAVING, by_row, is_long, name, place
from wakescale.commands.report.powering import across
from wakescale.commands.report.speed_tables import aligned, sharing_speeds
from wakescale.output.blocks import Table, Text
from wakescale.output.side_by_side import by_configuration
from wakescale.output.study import Study
from wakescale.pipeline import Prediction
from wakescale.records.results import Result, baseline_label, label_of


def parts(contents: ReportContents) -> Iterator[Part]:
    built = contents.built
    blocks = list[Part](_causes(contents))
    even, tested = _with_savings(contents.even), _with_savings(contents.tested)
    for first, family in contents.families.items():
        is_aside = bool(built) and built[0] not in family
        if contents.primary and not built:
            blocks += _by_design(contents, [x for member in family for x in even[member]])
        for member in (x for x in family if tested[x]):
            if not contents.primary:
                blocks += moved(_by_method(contents, even[member]), bool(built))
            if not contents.by_design:
                blocks += moved([Figures("saving", member)], bool(built))
                blocks += moved([Figures("axial factor", member)])
        if contents.by_design and any(tested[x] for x in family):
            blocks += moved([Figures("saving", first)], is_aside)
            blocks += moved([Figures("axial factor", first)])
    yield from wording.with_error_statement(blocks, contents.tested.results)
    yield from _retests(contents)


def _with_savings(study: Study) -> dict[str, list[Result]]:
    return {
        configuration: [x for x in results if x.size and _has_saving(x)]
        for configuration, results in by_configuration(study).items()
    }


def _has_saving(result: Result) -> bool:
    return SAVING in result.columns and bool(np.isfinite(result[SAVING]).any())


def _causes(contents: ReportContents) -> Iterator[Part]:
    rows = [x for x in design_point.rows(contents) if x.point.get(SAVING) is not None]
    splits = []
    for row in rows:
        prediction = contents.predictions[row.compared.configuration, row.result.method]
        assert isinstance(prediction, Prediction)
        i = np.abs(prediction.factors.conditions.speed - row.point["speed_model_m_s"]).argmin()
        with np.errstate(all="ignore"):
            splits.append({x.cause: float(x.saving_percent[i]) for x in split_saving(prediction)})
    if not rows:
        return
    columns = [
        PrintedColumn(label.capitalize(), numerals([x.get(cause, 0.0) for x in splits], ".2f"))
        for cause, label in LABELS.items()
        if any(cause in x for x in splits)
    ]
    columns.append(PrintedColumn("Saving [%]", quantity_cells([x.point for x in rows], SAVING)))
    caption = (
        f"The causes of the saving {place(contents)}, in percentage points. Before rounding, "
        "the parts add up to the saving. A negative part costs power."
    )
    yield from moved([by_row(contents, caption, rows, columns)], is_long(contents))


def _by_design(contents: ReportContents, results: Sequence[Result]) -> Iterator[Table]:
    for some in sharing_speeds([x for x in results if x.size > 1], 3):
        speeds, points = aligned(some)
        columns = [speeds]
        for result, own in zip(some, points, strict=True):
            found = with_uncertainty(own, SAVING)
            names = {"value": "saving"}
            over = f"{label_of(result)} against {baseline_label(result)}"
            columns += [PrintedColumn(f"{names.get(x, x)}\n[%]", y, over) for x, y in found.items()]
        subjects = ", ".join(name(contents, x.configuration) for x in some)
        yield table(f"{subjects}: saving in delivered power at each speed.", columns, 0)


def _by_method(contents: ReportContents, results: Sequence[Result]) -> Iterator[Table]:
    if any(x.size > 1 for x in results):
        subject = f"{name(contents, results[0].configuration)} against {baseline_label(results[0])}"
        for some in sharing_speeds(results, SIDE_BY_SIDE):
            by = wording.part_of([x.method for x in results], [x.method for x in some])
            yield across(f"{subject}: saving in delivered power{by}.", some, [SAVING])


def retest_sentences(contents: ReportContents) -> Iterator[str]:
    for x in contents.tested.details.get("retests", ()):
        if (difference := x["difference_percent"]) is not None:
            retest, original = contents.labels([x["configuration"], x["of"]])
            yield (
                f"The retest {retest} takes {abs(difference):.2f} % "
                f"{'more' if difference >= 0 else 'less'} power than {original}. That is a "
                "difference between two tests of the same model, and not a saving."
            )


def _retests(contents: ReportContents) -> Iterator[Part]:
    if retests := contents.tested.details.get("retests"):
        columns = [
            PrintedColumn("Retest", [contents.campaign.label(x["configuration"]) for x in retests]),
            PrintedColumn("Repeats", [contents.campaign.label(x["of"]) for x in retests]),
            *(
                PrintedColumn(heading, numerals([x[key] for x in retests], ".2f"))
                for key, heading in (
                    ("difference_percent", "Difference in power [%]"),
                    ("standard_error_percent", "Standard error from scatter [%]"),
                )
            ),
        ]
        caption = "The retests: each one's power over the original's, averaged over the speeds."
        yield table(caption, columns, 2)
        yield Text(
            "A saving may contain such a difference if the device and its baseline were tested on "
            "different days."
        )
