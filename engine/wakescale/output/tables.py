"""Headings, tables and footnotes that several commands show."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from wakescale.base.wording import MOST_NAMES
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.error_statement import error_statement
from wakescale.output.side_by_side import method_title
from wakescale.output.study import Study
from wakescale.records.by_loading import BY_LOADING, is_by_loading
from wakescale.records.quantities import ENGINE, quantity_of
from wakescale.records.results import Result, is_scaled
from wakescale.records.settings import Assumed

EXTENDED = " *"
_HEADING = 9  # characters; a longer name of a method is broken


def short_headings(keys: Iterable[str]) -> list[str]:
    quantities = map(quantity_of, keys)
    return [x.short or "\n".join(filter(None, (x.symbol, x.unit))) for x in quantities]


def method_headings(names: Iterable[str]) -> list[str]:
    """Methods' titles on several short lines, so that many columns fit side by side."""
    return [
        "\n".join(
            line
            for part in (name.replace("-", "\n-", 1) if len(name) > _HEADING else name).split("\n")
            for line in textwrap.wrap(part, _HEADING + 3)
        )
        for name in names
    ]


def opening(study: Study, title: str | None = None, friction_ratio: bool = True) -> Iterator[Block]:
    yield Heading(title or study.case or "")
    included = ", ".join(study.provenance.get("included", ()))
    yield Text(
        f"Methods: {study.provenance['methods']}" + (f", with {included}" if included else "")
    )
    if friction_ratio and study.case is not None and (entries := entry_settings(study)):
        yield Text(f"Friction ratio: {setting_by_entry(entries, 'friction_ratio')}")


def entry_settings(study: Study) -> dict[str, Mapping[str, Any]]:
    """Each method's settings, by its title."""
    by_method: dict[str, list[Result]] = {}
    for result in study.results:
        if result.settings:
            by_method.setdefault(method_title(result), []).append(result)
    return {title: joined_settings(results) for title, results in by_method.items()}


def joined_settings(results: Sequence[Result]) -> dict[str, Any]:
    """The settings of one method's results. One that differs between the loadings is a table."""
    settings = dict(results[-1].settings)
    for key in settings.keys() & BY_LOADING:
        values = {result.loading: result.settings[key] for result in results}
        if tables := [value for value in values.values() if is_by_loading(value)]:
            settings[key] = tables[0]  # a result that was skipped has the whole table
        elif any(value != settings[key] for value in values.values()):
            settings[key] = values
    return settings


def setting_by_entry(entries: Mapping[str, Mapping[str, Any]], key: str) -> str:
    """One setting's value; where the methods differ, each value with the methods that use it."""
    users: dict[str, list[str]] = {}
    for name, settings in entries.items():
        users.setdefault(setting(settings[key]), []).append(name)
    return "; ".join(
        f"{x} for {', '.join(names)}" if len(users) > 1 else x for x, names in users.items()
    )


def skips_and_failures(results: Iterable[Result]) -> Iterator[Text]:
    """Skips and failures with their reasons, each reason once."""
    reasons: dict[tuple[str, str | None], dict[str, None]] = {}
    every = set()
    for result in results:
        every.add(result.method)
        if result.status != "ok":
            reasons.setdefault((result.status, result.reason), {})[method_title(result)] = None
    for (status, reason), methods in reasons.items():
        is_all = len(methods) == len(every) > MOST_NAMES
        names = f"all {len(every)} methods" if is_all else ", ".join(methods)
        yield Text(f"{status.capitalize()} {names}: {reason}.")


def engine_figures(results: Iterable[Result]) -> dict[str, Mapping[str, float | None]]:
    """One configuration's figures by method, or in one row if all agree on a bare hull."""
    found = [x for x in results if "engine" in x.details]
    figures = {method_title(x): x.details["engine"] for x in found}
    if found[1:] and not is_scaled(found[0]):
        first = found[0].details["engine"]
        if all(x == first for x in figures.values()):
            return {f"all {len(found)} methods": first}
    return figures


def engine_table(results: Iterable[Result]) -> Iterator[Block]:
    return figures_table("method", engine_figures(results))


def figures_table(heading: str, figures: Mapping[str, Mapping[str, Any]]) -> Iterator[Block]:
    """The engine's figures, with a row for each name."""
    if keys := [key for key in ENGINE if any(x[key] is not None for x in figures.values())]:
        cells = rounding.cells([dict(own) for own in figures.values()], keys)
        rows = [[marked(*own), *row] for own, row in zip(figures.items(), cells, strict=True)]
        yield Table([heading, *short_headings(keys)], rows)


def marked(text: str, point: Mapping[str, Any]) -> str:
    """The text that names a point, with a mark if the point is beyond its own tested speeds."""
    return text + EXTENDED if point.get("extended") else text


def footnotes(study: Study, shown: Iterable[Block]) -> Iterator[Block]:
    """What the mark in these blocks means, and what a ± includes."""
    texts = (
        text
        for x in shown
        for text in ([cell for row in x.rows for cell in row] if isinstance(x, Table) else [x.text])
    )
    is_extended = any(x.settings.get("device_speeds") == "baseline" for x in study.results)
    lines = []
    if is_extended and any(text.endswith(EXTENDED) for text in texts):
        lines.append(
            "* Extended beyond the configuration's own tested speeds. Its difference from the "
            "baseline is assumed to stay constant there."
        )
    lines += filter(None, [error_statement(study.results)])
    yield from map(Heading, lines)


def listed(values: Mapping[str, Any]) -> str:
    """Settings or parameters on one line."""
    return ", ".join(f"{key}={setting(value)}" for key, value in values.items())


def choice(value: Any) -> str:
    """The value of a setting, with a plugin's parameters in brackets after its name."""
    if not (isinstance(value, Mapping) and "name" in value):
        return setting(value)
    parameters = {key: x for key, x in value.items() if key != "name"}
    return f"{value['name']} ({listed(parameters)})" if parameters else str(value["name"])


def setting(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{{listed(value)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(setting, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Assumed):
        return f"{value:g} (assumed)"
    return f"{value:g}" if isinstance(value, float) else str(value)
