"""Surveys through the table reader: long, or wide with a column for each radius."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index
from wakescale.base.errors import InputError, suggest
from wakescale.base.validation import Range, check_choice, check_keys
from wakescale.commands.field.survey import Rings, Scattered, interpolated
from wakescale.readers.documents import Document, optional
from wakescale.readers.tables import TABLE_KEYS, Tables
from wakescale.readers.tables.advice import Fix, advised
from wakescale.readers.tables.headings import tidy
from wakescale.readers.tables.layouts import SERIES, TEXT, ColumnSpec, Layout
from wakescale.readers.tables.table import DataTable

REPEATS_AGREE = 0.02  # two readings of one point, such as at 0 and 360 degrees
_QUANTITIES = {"wake": "wake", "Vx/V": "axial"}
_WAKE = Range(-0.6, 1.6, hint="The wake is a fraction. Divide velocities by the ship's speed.")
_RADIUS_HEADING = re.compile(
    r"(?:(?P<wake>wake|w)|(?P<axial>v[xa]/v[ms]?|u/[uv]))?(?:at|@)?(?:r/r|r|x)?=?"
    r"(?P<radius>\d{1,2}(?:[.,]\d{1,9})?|\.\d{1,9})r?(?:(?P<wake2>wake|w)|(?P<axial2>v[xa]/v))?"
)


def _radius_heading(heading: str) -> str | None:
    """For headings such as "0.7", "r/R=0.7", "w 0.7R" or "Vx/V (0.7)": the quantity and radius."""
    match = _RADIUS_HEADING.fullmatch(re.sub(r"[\s_()\[\]:]", "", tidy(heading[:60]).lower()))
    if not match:
        return None
    kind = next((x for x in ("wake", "axial") if match[x] or match[f"{x}2"]), "")
    return f"{kind}@{float(match['radius'].replace(',', '.'))}"


def _over_speed(*components: str) -> ColumnSpec:
    return ColumnSpec(
        "ratio", " ".join(f"{x}/{v}" for x in components for v in ("v", "vm", "vs", "v0"))
    )


SURVEY = Layout(
    "a wake survey",
    {
        "radius": ColumnSpec("ratio", "r/r r r/rp"),
        "angle": ColumnSpec("angle", "theta phi angularposition"),
        "wake": ColumnSpec("ratio", "w wn wx wakefraction nominalwake"),
        "axial": _over_speed("vx", "va", "u", "ux"),
        "tangential": _over_speed("vt", "vtheta"),
        "radial": _over_speed("vr"),
        "method": ColumnSpec(TEXT, ""),
    },
    ["radius angle wake|axial", f"angle {SERIES}"],
    optional="tangential radial method",
    series=_radius_heading,
    scale="",
)


class WakeSurvey(NamedTuple):
    """Distinct points of the whole disc, sorted by radius and angle."""

    radius: Array
    angle_deg: Array
    values: dict[str, Array]  # the wake, and any tangential and radial velocities over V
    field: Rings | Scattered


def read_survey(
    document: Document, key: str, spec: Mapping[str, Any], more: tuple[str, ...] = ()
) -> WakeSurvey:
    check_keys(spec, (*TABLE_KEYS, "symmetric", "quantity", "method", *more))
    if "quantity" in spec:
        check_choice(spec["quantity"], _QUANTITIES, "quantity")
    return advised(key, spec, partial(_survey, Tables(document), key), _misfit)


def _misfit(survey: WakeSurvey) -> float:
    """Angles in the wrong unit leave most of the disc empty."""
    return 0.0 if np.ptp(survey.angle_deg) > 90 else math.inf


def _survey(tables: Tables, key: str, spec: Mapping[str, Any]) -> WakeSurvey:
    table = tables.read(key, spec, SURVEY)
    rows = _rows_of_method(table, optional(spec, "method", str))
    if "radius" in table.values:
        radius, runs = table.values["radius"][rows], rows
        source = "wake" if "wake" in table.values else "axial"
        values = {"wake": _wake(table, source, source)[rows]}
        values |= {x: y[rows] for x, y in table.values.items() if x in ("tangential", "radial")}
        with table.blamed({}):
            Range(0, 5, hint="The value is r/R.").check_column(table.values["radius"], "radius")
    else:
        radius, wake = _wide(table, _QUANTITIES.get(spec.get("quantity", ""), ""), rows)
        runs, values = np.tile(rows, radius.size // rows.size), {"wake": wake}
    angle = np.round(table.values["angle"][runs], 6) % 360
    if optional(spec, "symmetric", bool, False):
        if (angle > 180).any() and ((angle > 0) & (angle < 180)).any():
            cause = "the survey is declared symmetric, but has points on both sides"
            fixes = [Fix({"symmetric": False}, "both sides are to be used")]
            remedy = "Remove symmetric = true, or keep one side."
            raise table.error(cause, remedy, "angle", fixes=fixes.copy)
        side = np.flatnonzero(angle % 180 != 0)
        radius, runs = np.append(radius, radius[side]), np.append(runs, runs[side])
        angle = np.append(angle, np.round(360 - angle[side], 6))
        values = {
            x: np.append(y, y[side] * (-1 if x == "tangential" else 1)) for x, y in values.items()
        }
    radius, angle, values = _distinct(table, runs, np.round(radius, 9), angle, values)
    if radius[0] >= 1:
        raise table.error("no point lies inside the propeller's disc", "Give the radius as r/R.")
    try:
        return WakeSurvey(radius, angle, values, interpolated(radius, angle, values["wake"]))
    except InputError as error:
        fixes = [Fix({"symmetric": True}, "the wake is the same on both sides")]
        is_half = 150 < np.ptp(angle) <= 180 or ((angle >= 180) | (angle == 0)).all()
        raise table.error(error.cause, error.remedy, fixes=(fixes * bool(is_half)).copy) from None


def _rows_of_method(table: DataTable, chosen: str | None) -> Index:
    """A file that `wakescale field` wrote holds a field for each method."""
    labels = table.words.get("method", [""] * len(table.rows))
    names = list(dict.fromkeys(labels))
    if chosen is not None and chosen not in names:
        raise InputError(
            f'the table has no method "{chosen}"', suggest(chosen, names), place="method"
        )
    if chosen is None and len(names) > 1:
        fixes = [Fix({"method": names[0]}, "the first is the one meant")]
        cause = f"the table holds several fields ({', '.join(names[:9])})"
        raise table.error(cause, "Choose one with `method`.", "method", fixes=fixes.copy)
    return np.flatnonzero([label == (chosen or names[0]) for label in labels])


def _wake(table: DataTable, column: str, quantity: str) -> Array:
    with table.blamed({}):
        _WAKE.check_column(table.values[column], column)
    return table.values[column] if quantity == "wake" else 1 - table.values[column]


def _wide(table: DataTable, declared: str, rows: Index) -> tuple[Array, Array]:
    columns = {key: key.removeprefix(SERIES).split("@") for key in table.values if "@" in key}
    named = {kind for kind, _ in columns.values() if kind} | ({declared} - {""})
    if len(named) != 1:
        cause = "it is unclear whether the columns hold w or Vx/V"
        remedy = 'Use only one of them, and say which with quantity = "wake" or "Vx/V".'
        outermost = table.values[max(columns, key=lambda key: float(columns[key][1]))]
        raise table.error(cause, remedy, fixes=tuple if named else partial(_quantity, outermost))
    (quantity,) = named
    for key, (_, radius) in columns.items():
        if float(radius) > 5:
            raise table.error("this heading is not a radius", "Give the radius as r/R.", key)
    radii = np.repeat([float(radius) for _, radius in columns.values()], rows.size)
    return radii, np.concatenate([_wake(table, key, quantity)[rows] for key in columns])


def _quantity(outermost: Array) -> list[Fix]:
    """Most of the outermost ring lies in nearly free flow, where w is small and Vx/V near 1."""
    usual = float(np.median(outermost))
    name = "wake" if usual < 0.5 else "Vx/V"
    premise = f"they hold {name} (the outermost ring is about {usual:.2f})"
    return [Fix({"quantity": name}, premise)] if abs(usual - 0.5) > 0.1 else []


def _distinct(
    table: DataTable, runs: Index, radius: Array, angle: Array, values: dict[str, Array]
) -> tuple[Array, Array, dict[str, Array]]:
    points, which = np.unique(radius + 1j * angle, return_inverse=True)
    means = {name: np.bincount(which, x) / np.bincount(which) for name, x in values.items()}
    gap = np.abs(values["wake"] - means["wake"][which])
    if gap.max() > REPEATS_AGREE / 2 + 1e-9:
        i = np.flatnonzero(which == which[gap.argmax()])
        cause = (
            f"the point at r/R = {radius[i[0]]:g}, {angle[i[0]]:g} deg is given more than once, "
            f"with wakes from {values['wake'][i].min():.3f} to {values['wake'][i].max():.3f}"
        )
        raise table.error(
            cause, "Correct the wrong row, or leave it out with skip_rows.", run=int(runs[i[-1]])
        )
    return points.real, points.imag, means
