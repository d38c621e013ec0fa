"""The page of `explain`: each table with a bar chart of its parts."""

from wakescale.commands.explain.outcome import (
    QUANTITIES,
    Explanation,
    ExplanationOutcome,
    explained_keys,
    heading,
)
from wakescale.commands.explain.saving_parts import LABELS
from wakescale.output.blocks import Block, Heading
from wakescale.output.page import about, page, provenance, remarks
from wakescale.output.palette import looks
from wakescale.output.plotting import REFERENCE, Plot, house_style, label, panels
from wakescale.output.study import Study
from wakescale.records.quantities import number

_AXES = {
    "delivered_power_kw": "Delivered power [kW]",
    "rpm": "Propeller speed [rpm]",
    "saving_percent": "Saving [percentage points]",
}
_ROW_HEIGHT = 0.27  # inches


def explanation_page(study: Study) -> str:
    outcome = ExplanationOutcome.of(study)
    first, *second = outcome.names(study)
    subject = f"Why {second[0]} differs from {first}" if second else f"The savings by {first}"
    items: list[Block | Plot] = []
    with house_style():
        for x in outcome.explanations:
            items += [Heading(heading(study, x)), outcome.table(study, x)]
            items += [_bars(heading(study, x), x, bool(second))] if x["parts"] else []
    tables = [x for x in items if not isinstance(x, Plot)]
    return page(
        study.case or "",
        subject,
        {
            "Result": [*outcome.introduction(study), *items, *outcome.conclusion(study, tables)],
            "Remarks": [*remarks(study), *about(study)],
            "Provenance": provenance(study),
        },
    )


def _bars(title: str, explanation: Explanation, of_settings: bool) -> Plot:
    parts, keys = explanation["parts"], explained_keys(explanation)
    names = [label(x["cause"] if of_settings else LABELS[x["cause"]]) for x in parts]
    rows = range(len(parts) + 1)
    height = 1.0 + _ROW_HEIGHT * len(rows)
    figure, axes = panels(title, len(keys), height, sharey=True)
    colours = [looks(["part"])["part"].colour] * len(parts) + [REFERENCE["color"]]
    for panel, key in zip(axes, keys, strict=True):
        values = [x[key] for x in parts]
        values.append(sum(values))
        bars = panel.barh(rows, values, color=colours, height=0.6)
        panel.bar_label(bars, [number(x, QUANTITIES[key]) for x in values], padding=2, fontsize=8)
        low, high = min(0, *values), max(0, *values)
        room = max(0.4 * (high - low), 1 if key == "delivered_power_kw" else 0.01)
        panel.set_xlim(low - room, high + room)
        panel.axvline(0, **REFERENCE)
        panel.grid(axis="y", visible=False)
        panel.locator_params(axis="x", nbins=4)
        panel.set_xlabel(_AXES[key])
    axes[0].set_yticks(rows, [*names, "all causes"])
    axes[0].invert_yaxis()
    caption = "The change that each cause makes. The parts add up to the last bar."
    return Plot("parts", caption, figure)
