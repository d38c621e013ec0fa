"""Results out: tables, JSON, CSV, plots, pages and workbooks."""

from importlib import import_module

from wakescale.records.results import Study
from wakescale.writers.blocks import Block, View

_SUMMARIES = {
    "compare": "writers.summaries.comparison",
    "predict": "writers.summaries.prediction",
    "uncertainty": "writers.summaries.uncertainty",
    "load-variation": "writers.summaries.load_variation",
    "wake": "writers.summaries.wakes",
    "calibrate": "writers.summaries.calibration",
    "correlate": "writers.summaries.correlation",
    "minimum-power": "writers.summaries.minimum_power",
    "shorten": "writers.summaries.shortening",
    "split": "writers.summaries.split",
    "methods": "writers.summaries.catalogue",
    "field": "fields.summary",
}


def summary(study: Study, view: View | None = None) -> list[Block]:
    """What a command prints. Only that command's code is imported."""
    module = import_module(f"wakescale.{_SUMMARIES[study.command]}")
    blocks: list[Block] = list(module.blocks(study, view or View()))
    return blocks


def render(study: Study, form: str, view: View | None = None) -> str:
    """`form` is table, json, csv, or html for a notebook."""
    if form == "table":
        from wakescale.writers.terminal import to_text

        return to_text(summary(study, view))
    if form == "html":
        from wakescale.writers.markup import notebook

        return notebook(study, summary(study, view))
    from wakescale.writers import data

    return data.to_json(study) if form == "json" else data.to_csv(study)
