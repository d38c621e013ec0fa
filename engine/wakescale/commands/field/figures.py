"""The figures by which a propeller designer judges a field (26th ITTC, sections 3.1 and 7)."""

from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.validation import POSITIVE, Range
from wakescale.commands.field.survey import Rings, outside
from wakescale.plugin import WakeField

HARMONICS = 8
STEP = 0.25  # degrees
ANGLES = np.arange(0, 360, STEP)
_FROM_TOP = np.abs((ANGLES + 180) % 360 - 180)


@attrs.frozen(kw_only=True, slots=False)
class Design:
    """What is known of the ship and its propeller. A figure that lacks an input is left out."""

    block_coefficient: float | None = attrs.field(
        default=None, validator=Range(0, 1, open_low=True)
    )
    draught_aft_m: float | None = attrs.field(default=None, validator=POSITIVE)
    displacement_m3: float | None = attrs.field(default=None, validator=POSITIVE)
    diameter_m: float | None = attrs.field(default=None, validator=POSITIVE)
    blades: int | None = attrs.field(default=None, validator=Range(2, 20, whole=True))
    area_ratio: float | None = attrs.field(default=None, validator=Range(0, 2, open_low=True))
    shaft_height_m: float | None = attrs.field(default=None, validator=POSITIVE)
    tip_clearance_m: float | None = attrs.field(default=None, validator=POSITIVE)
    rpm: float | None = attrs.field(default=None, validator=POSITIVE)
    thrust_kn: float | None = attrs.field(default=None, validator=POSITIVE)


def disc(field: WakeField) -> tuple[float, float]:
    """The part of the propeller's disc that the field covers."""
    return field.inner_radius, min(field.outer_radius, 1.0)


def volume_mean(field: WakeField) -> float:
    """∫ w r dr dθ / ∫ r dr dθ over the disc, by Gauss's rule in r."""
    inner, outer = disc(field)
    nodes, weights = np.polynomial.legendre.leggauss(48)
    radius = inner + (outer - inner) * (nodes + 1) / 2
    means = field.at(radius[:, None], ANGLES).mean(axis=1)
    return float(np.average(means, weights=weights * radius))


def report_radii(field: WakeField) -> Array:
    """The survey's own radii if they are few, else every tenth of R."""
    if isinstance(field, Rings) and field.radii.size <= 20:
        return field.radii
    tenths = np.arange(1, 16) / 10
    return tenths[~outside(field, tenths)]


def cavitation_number(
    diameter: float, shaft_height: float, draught_aft: float, rate: float
) -> float:
    """σ_n = (9.903 − D/2 − Z_p + T_A)/(0.051 (πnD)²), from m and 1/s †."""
    return (9.903 - diameter / 2 - shaft_height + draught_aft) / (
        0.051 * (np.pi * rate * diameter) ** 2
    )


def difficulty_index(depth: float, design: Design) -> float | None:
    """T n² Δw⁵ ∇^¾ / (5e7 Z (A_E/A_0) √C), from kN, rpm, m³ and m."""
    d = design
    if not (
        d.thrust_kn
        and d.rpm
        and d.displacement_m3
        and d.blades
        and d.area_ratio
        and d.tip_clearance_m
    ):
        return None
    above = d.thrust_kn * d.rpm**2 * depth**5 * d.displacement_m3**0.75
    return float(above / (5e7 * d.blades * d.area_ratio * d.tip_clearance_m**0.5))


def peak_width(ring: Array) -> float | None:
    """The angle over which the upper half's highest peak exceeds half its depth †."""
    top = int(np.where(_FROM_TOP <= 90, ring, -np.inf).argmax())
    if ring[top] - ring.min() < 1e-9:
        return None
    excess = np.roll(ring, -top) - (ring[top] + ring.min()) / 2
    width = 0.0
    for side in (excess, np.roll(excess[::-1], 1)):
        end = int((side < 0).argmax())
        width += STEP * (end - side[end] / (side[end] - side[end - 1]))
    return float(width)


def figures(field: WakeField, design: Design) -> dict[str, Any]:
    radii = report_radii(field)
    spectrum = np.fft.rfft(field.at(radii[:, None], ANGLES))[:, : HARMONICS + 1] / ANGLES.size
    tip, at_07 = (
        None if outside(field, as_array(r)) else field.at(as_array(r), ANGLES) for r in (1.0, 0.7)
    )
    depth = None if tip is None else float(np.ptp(tip))
    return {
        "volume_mean": volume_mean(field),
        "volume_mean_radii": disc(field),
        "circumferential_means": [
            {"radius": float(r), "wake": float(row[0].real)}
            for r, row in zip(radii, spectrum, strict=True)
        ],
        # w = mean + Σ amplitude_k cos(k θ − phase_k), from k = 1
        "harmonics": [
            {
                "radius": float(r),
                "amplitudes": (2 * np.abs(row[1:])).tolist(),
                "phases_deg": np.where(
                    np.abs(row[1:]) > 1e-12, -np.angle(row[1:], deg=True), 0.0
                ).tolist(),
            }
            for r, row in zip(radii, spectrum, strict=True)
        ],
        "peak_depth": depth,
        "criteria": _criteria(field, tip, at_07, design),
        "difficulty_index": None if depth is None else difficulty_index(depth, design),
    }


def _criteria(
    field: WakeField, tip: Array | None, at_07: Array | None, d: Design
) -> dict[str, Any]:
    """Odabasi and Fitzsimmons (1978). The chart that judges the fourth is not available to us."""
    sector = w_max = sigma = None
    if d.blades:
        sector = 360 / d.blades + 10
        inner, outer = disc(field)
        surveyed = report_radii(field)
        radii = np.r_[np.linspace(inner, outer, 41), surveyed[surveyed <= outer]]
        w_max = float(field.at(radii[:, None], ANGLES[sector / 2 >= _FROM_TOP]).max())
    if d.diameter_m and d.shaft_height_m and d.draught_aft_m and d.rpm:
        sigma = cavitation_number(d.diameter_m, d.shaft_height_m, d.draught_aft_m, d.rpm / 60)
    first = min(0.75, d.block_coefficient) if d.block_coefficient else None
    second = None if at_07 is None else 1.7 * float(at_07.mean())
    width = None if tip is None else peak_width(tip)
    return {
        "w_max": w_max,
        "limit_1": first,
        "met_1": None if w_max is None or first is None else w_max < first,
        "limit_2": second,
        "met_2": None if w_max is None or second is None else w_max < second,
        "peak_width_deg": width,
        "limit_3_deg": sector,
        "met_3": None if width is None or sector is None else width >= sector,
        "cavitation_number": sigma,
        "wake_gradient": None
        if tip is None or tip.mean() >= 1
        else float(np.ptp(tip) / (1 - tip.mean())),
    }
