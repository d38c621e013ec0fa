"""Checks that blockage, form factor and roughness are within their range of validity."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakescale.base.arrays import span
from wakescale.base.findings import Finding
from wakescale.checks.kinds import Check
from wakescale.pipeline import Analysis

SHALLOW = 0.7  # depth Froude number
FORM_FACTOR = (0.0, 0.6)


def findings(prediction: Analysis) -> Iterator[Finding]:
    yield from _shallow_water(prediction)
    yield from _form_factor(prediction)
    yield from _roughness(prediction)


def _shallow_water(prediction: Analysis) -> Iterator[Finding]:
    blockage = prediction.blockage
    depth_froude = blockage.input.get("depth_froude") if blockage else None
    if depth_froude is not None and depth_froude.max() >= SHALLOW:
        yield Finding(
            Check.SHALLOW_TANK,
            f"the depth Froude number reaches {SHALLOW}, where shallow water changes the waves",
            "A blockage correction does not correct this effect. Check tank.depth_m, or leave "
            "out the fastest runs.",
            size=f"Fr_h = {span(depth_froude, '.2f')}",
        )


def _form_factor(prediction: Analysis) -> Iterator[Finding]:
    method = prediction.method.extrapolation["form_factor_method"]
    k, (low, high) = prediction.resistance.form_factor, FORM_FACTOR
    if method.declaration.needs and np.any((k < low) | (k > high)):
        yield Finding(
            Check.FORM_FACTOR_SIZE,
            f"{method} gives a k outside {low:g} to {high:g}",
            f"Check {', '.join(method.declaration.needs)}. If these are right, the formula is "
            "not valid for this hull, so choose another form_factor_method.",
            size=f"k = {span(k, '.3f')}",
        )


def _roughness(prediction: Analysis) -> Iterator[Finding]:
    """A roughness that is given in metres or millimetres is too small to add friction."""
    choice = prediction.method.extrapolation.settings.choice("roughness")
    if not isinstance(choice, Mapping) or prediction.resistance.roughness_allowance.any():
        return
    for key in (key for key, value in choice.items() if key.endswith("_um") and value):
        yield Finding(
            Check.IDLE_ROUGHNESS,
            "the roughness is too fine to add any friction",
            f"Give {key} in micrometres.",
            prediction.method.name,
            f"{choice[key]} um",
        )
