"""Slips in what blockage, a form factor or a roughness rests on. Thresholds are ours."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakescale.base.arrays import span
from wakescale.checks.findings import Finding
from wakescale.pipeline import Prediction

SHALLOW = 0.7  # depth Froude number
SECTION_OVER_BOX = (0.3, 1.1)  # A_X/(B T)
SECTION_OVER_LENGTH = (0.001, 0.06)  # A_X/L², where B and T are not given
LARGEST_TANK = 100.0  # m
FORM_FACTOR = (0.0, 0.6)


def findings(prediction: Prediction) -> Iterator[Finding]:
    if prediction.model.blockage:
        yield from _tank(prediction)
        yield from _section(prediction)
    yield from _form_factor(prediction)
    yield from _roughness(prediction)


def _tank(prediction: Prediction) -> Iterator[Finding]:
    model = prediction.model
    ship, tank = model.ship, model.hull.surroundings.tank
    for side, size, own in (
        ("breadth", tank.breadth_m, ship.beam_m),
        ("depth", tank.depth_m, ship.draught_m),
    ):
        if size and not (own or 0) / ship.scale < size < LARGEST_TANK:
            yield Finding(
                "tank-size",
                f"the tank's {side} does not suit the model, and the blockage correction uses it",
                f"Check tank.{side}_m, which is in metres.",
                size=f"{size:g} m",
            )
    depth_froude = model.blockage.input.get("depth_froude") if model.blockage else None
    if depth_froude is not None and depth_froude.max() >= SHALLOW:
        yield Finding(
            "shallow-tank",
            f"the depth Froude number reaches {SHALLOW}, where shallow water changes the waves",
            "A blockage correction does not cover that. Check tank.depth_m.",
            size=f"Fr_h = {span(depth_froude, '.2f')}",
        )


def _section(prediction: Prediction) -> Iterator[Finding]:
    ship = prediction.model.ship
    if ship.beam_m and ship.draught_m:
        words, area, (low, high) = (
            "beam times draught",
            ship.beam_m * ship.draught_m,
            SECTION_OVER_BOX,
        )
    else:
        words, area, (low, high) = "the length squared", ship.length_m**2, SECTION_OVER_LENGTH
    if ship.midship_area_m2 and not low <= ship.midship_area_m2 / area <= high:
        yield Finding(
            "midship-area",
            "the midship section does not suit the hull, and the blockage correction uses it",
            "midship_area_m2 is the ship's, below the waterline of this draught.",
            size=f"{ship.midship_area_m2 / area:.3g} of {words}",
        )


def _form_factor(prediction: Prediction) -> Iterator[Finding]:
    method = prediction.method.extrapolation.form_factor_method
    k, (low, high) = prediction.factors.resistance.form_factor, FORM_FACTOR
    if method.declaration.needs and np.any((k < low) | (k > high)):
        yield Finding(
            "form-factor-size",
            f"{method} gives a k outside {low:g} to {high:g}",
            f"Check {', '.join(method.declaration.needs)}; or it does not hold for such a hull.",
            size=f"k = {span(k, '.3f')}",
        )


def _roughness(prediction: Prediction) -> Iterator[Finding]:
    """A height in metres or millimetres lies within the viscous sublayer."""
    choice = prediction.factors.settings.roughness
    if not isinstance(choice, Mapping) or prediction.factors.resistance.roughness_allowance.any():
        return
    for key in (key for key, value in choice.items() if key.endswith("_um") and value):
        yield Finding(
            "idle-roughness",
            "the roughness is too fine to add any friction",
            f"{key} is in micrometres.",
            prediction.method.name,
            f"{choice[key]} um",
        )
