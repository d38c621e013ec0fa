"""Plausibility checks on the resistance test and the form factor."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import as_array, middle, span
from wakescale.base.findings import Finding
from wakescale.checks import prohaska
from wakescale.checks.kinds import Check
from wakescale.checks.prohaska import LARGEST_FORM_FACTOR, PROHASKA_REACH
from wakescale.physics.resistance import PROHASKA_FROUDE, froude
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.ship_resistance import Resistance
from wakescale.records.settings import name_of

LOWEST_REYNOLDS = 2e6
BELOW_ZERO = 0.015  # of C_TM: scatter, and a fitted k, leave C_R this far below zero
SLOW_WAVES, SMALL_FORM_FACTOR = 0.12, 0.06  # C_R over C_TM at low speed; and k
LARGEST_APPENDAGES = 0.45  # of C_TM


def findings(hull: ResistanceAnalysis, resistance: Resistance) -> Iterator[Finding]:
    k = float(hull.form_factor[0])
    if hull.prohaska:
        yield from prohaska.findings(hull, hull.prohaska, k)
    if k >= LARGEST_FORM_FACTOR and not hull.prohaska:
        yield Finding(
            Check.FORM_FACTOR_SIZE,
            f"form_factor = {k:g} looks like 1+k",
            f"Give k and not 1+k, for example {abs(k - 1):.3g}.",
            for_client=f"the form factor k of {k:g} may be 1+k",
        )
    else:
        yield from _residuary(hull)
    if resistance.reynolds_model.min() < LOWEST_REYNOLDS:
        cause = f"the model's Reynolds number is below {LOWEST_REYNOLDS:.0e}"
        yield Finding(
            Check.HULL_REYNOLDS,
            cause,
            "The flow may be partly laminar. Check length_m and the scale, and rely on the "
            "faster runs.",
            size=span(resistance.reynolds_model, ".2e"),
            for_client=f"{cause}, so its flow may be partly laminar",
        )
    if hull.appendages:
        share = as_array(resistance.c_appendages) / middle(hull.appendages[0].ct)
        if np.any(share < 0):
            cause = "the hull has more resistance without its appendages than with them"
            yield Finding(
                Check.APPENDAGES_SWAPPED, cause, "Check that the two tests are not swapped."
            )
        elif np.any(share > LARGEST_APPENDAGES):
            cause = f"the appendages make over {LARGEST_APPENDAGES:.0%} of the resistance"
            remedy = "Check the units of resistance_unappended."
            yield Finding(Check.APPENDAGES_SIZE, cause, remedy, size=span(share, ".0%"))


def _residuary(hull: ResistanceAnalysis) -> Iterator[Finding]:
    """Checks C_R at the slowest third of the speeds above Fr 0.1, where a wrong k shows first."""
    curve = hull.curve
    fr = froude(curve.speed, hull.tests.ship.model_length_m)
    slow = np.flatnonzero(fr >= PROHASKA_FROUDE[0])
    slow = slow[: max(3, slow.size // 3)] if slow.size else np.arange(fr.size)[-3:]
    ct, cr = curve.ct[slow], curve.measured_cr[slow]
    if -BELOW_ZERO <= (share := middle(cr / ct)) <= SLOW_WAVES:
        return
    method = name_of(hull.extrapolation.settings.choice("form_factor_method"))
    k, most = (middle(x / curve.cf[slow]) - 1 for x in (curve.viscous[slow], ct))
    is_by_method = hull.extrapolation.is_on("form_factor_method")
    source = f'form_factor_method = "{method}"' if is_by_method else "form_factor"
    allowed = f"k up to {most:.2f}" if most > 0 else "no k"
    size = f"1000 C_R = {1e3 * middle(cr):.2f}, and the test allows {allowed}"
    if share < 0:
        yield Finding(
            Check.NEGATIVE_RESIDUARY,
            f"C_R is below zero: k = {k:.3g}, from {source}, is more than the resistance allows",
            "The predicted power is then too low. Check k, wetted_surface_m2 and the temperature.",
            size=size,
            for_client=f"C_R is below zero with k = {k:.3g}, so the power is probably too low",
        )
    elif 1e-6 < k < SMALL_FORM_FACTOR and middle(fr[slow]) < PROHASKA_REACH:
        yield Finding(
            Check.SMALL_FORM_FACTOR,
            f"C_R is large where a ship makes hardly any waves: k = {k:.3g}, from {source}, "
            "seems too small",
            "Check k. For an analysis without a form factor, give k = 0.",
            size=size,
            for_client=f"the form factor k of {k:.3g} seems too small, which raises the power",
        )
