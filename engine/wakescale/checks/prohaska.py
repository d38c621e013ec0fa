"""Plausibility checks on a form factor that is fitted by Prohaska's method."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from wakescale.base.arrays import Array, as_array, middle
from wakescale.base.errors import NotApplicableError
from wakescale.base.findings import Finding
from wakescale.base.wording import counted
from wakescale.checks.kinds import Check
from wakescale.physics.resistance import PROHASKA_FROUDE, froude, straight_line
from wakescale.pipeline.resistance import Prohaska, ResistanceAnalysis
from wakescale.pipeline.ship_resistance import Resistance
from wakescale.plugin.stages import FormFactor

LARGEST_FORM_FACTOR = 0.8
PROHASKA_ERROR = 0.03  # in k
PROHASKA_REACH = 0.15  # the Froude number of the slowest run
HUMP = 0.02  # in k, or in C_TM/C_FM
FAR_FROM_FULLNESS = 0.17  # in k, from Watanabe's estimate
LARGEST_USUAL = 0.42  # where the case does not give the hull's fullness
# How far k may move without the slowest runs. It may fall further than it may rise, because wave
# resistance often grows faster than Fr⁴ towards Fr = 0.2.
_USUAL_SHIFT = (-0.025, 0.012)
_BEYOND_SCATTER = 3.0  # standard deviations


def findings(hull: ResistanceAnalysis, fit: Prohaska, k: float) -> Iterator[Finding]:
    ship, test = hull.tests.prohaska
    fr, error = froude(test.speed_m_s, ship.model_length_m), float(fit.standard_error[0])
    slowest, found = fr[fr >= PROHASKA_FROUDE[0]].min(), f"k = {k:.3f} +/- {error:.3f}"
    if slowest > PROHASKA_REACH:
        yield Finding(
            Check.PROHASKA_REACH,
            "Prohaska's runs do not reach down to low speed, so k is extrapolated far",
            "Add runs from Froude number 0.1 to 0.13, or give form_factor as a number.",
            size=f"the slowest has Fr = {slowest:.3f}; {found}",
        )
    elif _is_humped(fit):
        yield Finding(
            Check.PROHASKA_HUMP,
            "Prohaska's runs do not lie on a rising line, so a hump probably makes k wrong",
            "A bulb or a transom near the surface has this effect. Give form_factor as a number.",
            size=found,
        )
    elif shifted := _without_slowest(fit):
        yield Finding(
            Check.PROHASKA_SLOW_RUNS,
            "the fitted form factor depends on the slowest runs more than their scatter explains",
            "Laminar flow lowers k, and a wet transom raises it. Leave the slowest runs out with "
            "skip_rows, or give form_factor as a number.",
            size=f"{found}, but {shifted[1]:.3f} without the {counted(shifted[0], 'slowest run')}",
        )
    if not 0 <= k < LARGEST_FORM_FACTOR or error > PROHASKA_ERROR:
        remedy = "Check the slow runs for errors, or give form_factor as a number."
        yield Finding(Check.PROHASKA_FIT, "Prohaska's fit is poor", remedy, size=found)


def _is_humped(fit: Prohaska) -> bool:
    """The line falls, or the runs leave it in a smooth arc, by more than their scatter explains."""
    order = np.argsort(fit.abscissa, kind="stable")
    x, y = fit.abscissa[order], fit.ordinate[order]
    miss = y - fit.intercept - fit.slope * x
    scatter = 0.6 * middle(np.abs(np.diff(miss, 2)))  # of one run; an arc hardly moves it
    if -fit.slope[0] * np.ptp(x) > max(HUMP, 4 * np.std(miss)):
        return True
    by_three = np.sort([miss[:-2], miss[1:-1], miss[2:]], axis=0)[1]  # one bad run is no arc
    if np.ptp(by_three) > max(HUMP, 4.5 * scatter):
        return True
    slower = slice(max(4, x.size // 2))
    if np.ptp(x[slower]) == 0:
        return False
    intercept, _, error = straight_line(x[slower], y[slower])
    return bool(abs(intercept[0] - fit.intercept[0]) > max(HUMP, 6 * error[0]))


def _without_slowest(fit: Prohaska) -> tuple[int, float] | None:
    """The number of slow runs whose removal moves k most clearly, and k without them."""
    order = np.argsort(fit.abscissa, kind="stable")
    x, y = fit.abscissa[order], fit.ordinate[order]
    # The scatter of single runs, from neighbours, so that a gradual bend does not count as scatter.
    spread = (x[-1] / x) ** 0.25  # slow runs scatter more
    residuals = np.diff(y - fit.slope * x, 2) / spread[1:-1]
    scatter = max(float(np.sqrt(np.mean(residuals**2) / 6)), 5e-4)
    whole, best = _intercept_weights(x), (0.0, 0, 0.0)
    for count in np.unique(np.linspace(1, min(x.size // 2, x.size - 4), 8).astype(int)).tolist():
        if np.ptp(x[count:]) > 0.3 * np.ptp(x):
            weights = np.concatenate([np.zeros(count), _intercept_weights(x[count:])])
            shift = float((weights - whole) @ y)
            deviate = abs(shift) / (scatter * float(np.linalg.norm((weights - whole) * spread)))
            if not _USUAL_SHIFT[0] < shift < _USUAL_SHIFT[1]:
                best = max(best, (deviate, count, float(weights @ y) - 1))
    return best[1:] if best[0] > _BEYOND_SCATTER else None


def _intercept_weights(x: Array) -> Array:
    return as_array(1 / x.size - x.mean() * (x - x.mean()) / np.sum((x - x.mean()) ** 2))


def fullness_findings(hull: ResistanceAnalysis, resistance: Resistance) -> Iterator[Finding]:
    """A fitted k against the estimate from the hull's fullness, where the case allows one."""
    if hull.prohaska is None or not 0 <= (k := float(hull.form_factor[0])) < LARGEST_FORM_FACTOR:
        return
    usual, is_far = f"few hulls have more than {LARGEST_USUAL}", k > LARGEST_USUAL
    installed = hull.extrapolation["form_factor_method"].registry.all(FormFactor)
    for estimate in [method for method in installed if method.declaration.is_estimate][:1]:
        with suppress(NotApplicableError):
            expected = float(np.mean(estimate.call(resistance.form_factor_input.unread())[0]))
            usual, is_far = (
                f"{estimate.declaration.name.capitalize()}'s estimate is {expected:.2f}",
                abs(k - expected) > FAR_FROM_FULLNESS,
            )
    if is_far:
        yield Finding(
            Check.PROHASKA_FULLNESS,
            "the fitted form factor is unusual for a hull of this fullness",
            "A wet transom or too small a wetted_surface_m2 raises k, and laminar flow lowers it. "
            "Check the slow runs, or give form_factor as a number.",
            hull.tests.name,
            f"k = {k:.3f}, and {usual}",
            about=(hull.tests.name,),
        )
