"""The page of a scaled field: polar contours on one colour scale, and wake against angle."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import as_array
from wakescale.commands.field import outcome as summary
from wakescale.commands.field.survey import Rings, Scattered
from wakescale.output.blocks import Heading, Text
from wakescale.output.page import about, page, provenance, remarks
from wakescale.output.plotting import (
    REFERENCE,
    WIDTH,
    Plot,
    house_style,
    label,
    legend,
    line_styles,
    panels,
)
from wakescale.output.safe_matplotlib import Figure, MaxNLocator
from wakescale.output.study import Study
from wakescale.plugin import WakeField

CAUTION = (
    "These methods have not been checked here against a measured full-scale field. "
    "The ITTC prefers full-scale CFD where it is available."
)
_ANGLE = np.linspace(-180, 180, 181)
_ACROSS = 3
Fields = list[tuple[str, WakeField]]


def field_page(study: Study, model: Rings | Scattered) -> str:
    done = [result for result in study.results if result.size]
    fields: Fields = [("model", model), *((x.method, model.with_wake(x["wake"])) for x in done)]
    with house_style():
        plots = (
            [_contours(fields), *_against_angle(fields, summary.plot_radii(study))] if done else []
        )
    return page(
        study.case or "",
        "Nominal wake field at full scale",
        {
            "Result": [*summary.overview(study), Text(CAUTION)],
            "Remarks": [*remarks(study), *about(study)],
            "Fields": plots,
            "By radius": summary.by_radius(study, every_radius=True),
            "Provenance": [Heading("Settings"), summary.parameters(study), *provenance(study)],
        },
    )


def _contours(fields: Fields) -> Plot:
    inner, outer = fields[0][1].inner_radius, fields[0][1].outer_radius
    radius = np.linspace(inner, outer, 45)
    grids = [field.at(radius[:, None], _ANGLE) for _, field in fields]
    levels = MaxNLocator(14).tick_values(np.min(grids) - 1e-6, np.max(grids) + 1e-6)
    across = 2 if len(fields) in (2, 4) else _ACROSS
    down = -(-len(fields) // across)
    figure = Figure(figsize=(WIDTH, down * (0.3 + 6.3 / across)), layout="constrained")
    for i, ((name, _), grid) in enumerate(zip(fields, grids, strict=True)):
        axes = figure.add_subplot(
            down, across, i + 1, projection="polar", theta_offset=np.pi / 2, theta_direction=-1
        )
        axes.grid(False)
        filled = axes.contourf(np.radians(_ANGLE), radius, grid, levels, cmap="viridis")
        axes.plot(np.radians(_ANGLE), np.ones_like(_ANGLE), "--", color="white", linewidth=0.8)
        axes.set(ylim=(0, outer), yticks=[], xticks=np.radians([0, 90, 180, 270]))
        axes.tick_params(labelsize=7, pad=-1)
        axes.set_title(label(name, 28), fontweight="bold")
    figure.colorbar(filled, ax=figure.axes, label="Wake w = 1 − V_x/V [-]", shrink=0.85)
    caption = "The fields seen from astern, on one colour scale." + (
        " The dashed circle is the tip." if outer > 1 else ""
    )
    return Plot("contours", caption, figure)


def _against_angle(fields: Fields, radii: list[float]) -> Iterator[Plot]:
    styles = line_styles(name for name, _ in fields[1:])
    for start in range(0, len(radii), _ACROSS):
        chosen = radii[start : start + _ACROSS]
        figure, all_axes = panels("Wake against angle", len(chosen), sharey=True)
        for axes, radius in zip(all_axes, chosen, strict=True):
            for i, (name, field) in enumerate(fields):
                style = {**styles[name], "markevery": (4 * i, 30)} if i else REFERENCE
                axes.plot(_ANGLE, field.at(as_array(radius), _ANGLE), label=label(name), **style)
            axes.set(
                title=f"r/R = {radius:g}",
                xlabel="Angle from the top [deg]",
                xticks=range(-180, 181, 90),
            )
        all_axes[0].set_ylabel("Wake w [-]")
        legend(figure, all_axes[0])
        yield Plot("angle", "Angles run clockwise, seen from astern.", figure)
