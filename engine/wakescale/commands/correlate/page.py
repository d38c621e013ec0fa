"""The page of `correlate`: its tables, predicted against measured power, and the residuals."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.devices import device_key
from wakescale.commands.correlate import outcome as summary
from wakescale.commands.correlate.outcome import CorrelationOutcome
from wakescale.commands.correlate.ships import NO_DEVICE
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.page import page, provenance, remarks
from wakescale.output.plotting import (
    REFERENCE,
    Plot,
    house_style,
    label,
    legend,
    line_styles,
    name_axes,
    panels,
)
from wakescale.output.safe_matplotlib import Axes, StrMethodFormatter
from wakescale.output.study import Study
from wakescale.output.symbols import typeset
from wakescale.records.results import Result

_HOW_TO_READ = (
    "C_P and C_N are the trial's power and rpm over the predicted ones, averaged over each ship's "
    "speeds and then over the ships at each loading. "
    "dC_FC is added to C_TS and dw_C is taken off the ship's wake, "
    "instead of them. Scatter is the standard deviation between ships over the mean. The left-out "
    "error is the root mean square of each ship's error in power under the other ships' C_P. p is "
    "how often chance alone would give so large a difference in scatter, allowing for the number "
    "of comparisons. Trials are taken as corrected to calm water."
)


class _Points(NamedTuple):
    """The trial points of one device under one entry, with the entry's C_P applied."""

    measured: Array
    predicted: Array
    length: Array
    speed: Array

    @property
    def residual(self) -> Array:
        return 100 * (self.predicted / self.measured - 1)


def correlation_page(study: Study) -> str:
    entries = CorrelationOutcome.of(study).correlations
    points = {x["method"]: _points(study, x) for x in entries}
    far = {x["ship"] for x in CorrelationOutcome.of(study).outliers}
    with house_style():
        power = _power_plot(study, entries[0]["method"], points[entries[0]["method"]], far)
        residuals = list(_residual_plots(points))
    every_ship = len(CorrelationOutcome.of(study).fleet) + 8
    sections: dict[str, list[Block | Plot]] = {
        "Result": [*summary.ranking(study, typeset), Text(typeset(_HOW_TO_READ)), power],
        "Remarks": [*remarks(study), *summary.coverage(study, every_ship, typeset)],
        "Residuals": [
            *residuals,
            *summary.by_device(study, typeset),
            *summary.by_ship(study, typeset),
        ],
        "The cases": list(_cases(study)),
        "Provenance": list(provenance(study)),
    }
    return page("Trial correlation", summary.title(study), sections)


def _results(study: Study, entry: str) -> list[Result]:
    ranked = {x["ship"] for x in CorrelationOutcome.of(study).fleet if x["ranked"]}
    return [
        x for x in study.results if x.method == entry and x.size and x.details["ship"] in ranked
    ]


def _corrected_power(entry: Mapping[str, Any], result: Result) -> Array:
    """The prediction with the C_P of its loading."""
    factors: dict[str | None, float] = {
        x["loading"]: x["power_correction"] for x in entry["loadings"]
    }
    return factors[result.loading] * result["delivered_power_kw"]


def _points(study: Study, entry: Mapping[str, Any]) -> dict[str, _Points]:
    lengths = {x["ship"]: x["length_m"] for x in CorrelationOutcome.of(study).fleet}
    words = {device_key(x["device"]): x["device"] for x in entry["devices"]}
    parts: dict[str, list[Array]] = {word: [] for word in words.values()}
    for x in _results(study, entry["method"]):
        predicted = _corrected_power(entry, x)
        length = np.full(x.size, lengths[x.details["ship"]])
        own = np.array([x["trial_power_kw"], predicted, length, x["speed_kn"]])
        parts[words[device_key(x.device or NO_DEVICE)]].append(own)
    return {device: _Points(*np.hstack(x)) for device, x in parts.items()}


def _marks(axes: Axes, device: str, x: Array, y: Array, styles: Mapping[str, Any]) -> None:
    name = "no device" if device == NO_DEVICE else label(device)
    axes.plot(x, y, **styles[device] | {"linestyle": "none"}, label=name)


def _power_plot(study: Study, entry: str, points: Mapping[str, _Points], far: set[str]) -> Plot:
    figure, (axes,) = panels(f"Predicted against measured power: {entry}", 1, height=4.6)
    styles = line_styles(points)
    for device, x in points.items():
        _marks(axes, device, x.measured, x.predicted, styles)
    top = 1.05 * max(float(np.max([x.measured, x.predicted])) for x in points.values())
    ends = np.array([0, top])
    axes.plot(ends, ends, **REFERENCE, label="equal", zorder=1)
    axes.fill_between(ends, 0.95 * ends, 1.05 * ends, color="0.92", label="within 5 %", zorder=0)
    best = CorrelationOutcome.of(study).correlations[0]
    for ship, result in {x.details["ship"]: x for x in _results(study, entry)}.items():
        if ship in far and len(far) <= 8:
            at = (result["trial_power_kw"][-1], _corrected_power(best, result)[-1])
            side = "right" if at[0] > 0.75 * top else "left"
            axes.annotate(label(ship), at, (0, -13), textcoords="offset points", ha=side)
    axes.set(xlim=ends, ylim=ends)
    name_axes(axes, "Measured on trial [kW]", "Predicted, with C_P [kW]")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    legend(figure, axes)
    return Plot("power", f"Delivered power at each trial point, under {entry}.", figure)


def _residual_plots(points: Mapping[str, Mapping[str, _Points]]) -> Iterator[Plot]:
    """One for each entry, all to one scale."""
    largest = max(np.abs(x.residual).max() for own in points.values() for x in own.values())
    reach = max(1.0, 1.1 * float(largest))
    for entry, own in points.items():
        figure, (by_length, by_speed, by_device) = panels(
            f"Residuals in power: {entry}", 3, height=2.4, sharey=True
        )
        styles = line_styles(own)
        for i, (device, x) in enumerate(own.items()):
            _marks(by_length, device, x.length, x.residual, styles)
            _marks(by_speed, device, x.speed, x.residual, styles)
            apart = i + 0.4 * (np.arange(x.speed.size) + 0.5) / x.speed.size - 0.2
            _marks(by_device, device, apart, x.residual, styles)
        for axes, name in (
            (by_length, "Length [m]"),
            (by_speed, "Speed [kn]"),
            (by_device, "Device"),
        ):
            axes.axhline(0, **REFERENCE, zorder=1)
            axes.set_xlabel(name)
        by_length.set(ylim=(-reach, reach), ylabel="Predicted minus measured [%]")
        tilt: dict[str, Any] = {"rotation": 40, "ha": "right"} if len(own) > 4 else {}
        by_device.set_xticks(range(len(own)), [label(x, 10) for x in own], **tilt)
        by_device.set_xlim(-0.5, len(own) - 0.5)
        caption = f"Each trial point under {entry} with its {typeset('C_P')}, marked by device."
        yield Plot(f"residuals-{entry}", caption, figure)


def _cases(study: Study) -> Iterator[Block]:
    about = {x["ship"]: x for x in CorrelationOutcome.of(study).fleet}
    rows = [
        [
            x["ship"],
            x["file"] or "",
            ", ".join(about[x["ship"]]["devices"]),
            f"{about[x['ship']]['length_m']:.1f}",
            str(len(x["warnings"])),
        ]
        for x in CorrelationOutcome.of(study).cases
    ]
    yield Table(["ship", "file", "device", "length\nm", "warnings"], rows, 3)
    for x in CorrelationOutcome.of(study).left_out:
        yield Heading(f"{x['file']} is left out")
        yield Text(x["reason"])
    for x in CorrelationOutcome.of(study).cases:
        if x["warnings"] or x["notes"]:
            yield Heading(x["ship"])
            yield from (Text(f"Warning: {text}") for text in x["warnings"])
            yield from (Text(f"Note: {text}") for text in x["notes"])
