"""Plausibility checks on an open-water test and its Reynolds number."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import as_array, middle, span
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.physics import propeller
from wakescale.pipeline.configurations import PropellerTests
from wakescale.pipeline.open_water import OpenWaterAnalysis, OpenWaterCurves, blade_reynolds
from wakescale.pipeline.sharing import shared
from wakescale.records.measurements import OpenWater

LOWEST_REYNOLDS, HIGHEST_REYNOLDS = 2e5, 4e6
HIGHEST_RATE = 100.0  # 1/s
SAME_REYNOLDS = 1.4  # another choice of radius, chord or J changes the number by less
FAR_REYNOLDS = 1.9  # a smaller ratio changes the power by about half a percent at most
LARGEST_MISFIT = 0.02
MERIT = (0.48, 1.15)  # η_0 over an actuator disc's; a duct may beat the disc
ZERO_THRUST = (0.7, 1.6)  # its J over P/D
LEAST_ZERO_THRUST = 0.45
_VISCOSITY = as_array(1.1e-6)


def _table(test: OpenWater) -> str:
    return test.source.key if test.source else "open_water"


@shared
def sizes(tests: PropellerTests, test: OpenWater) -> list[Finding]:
    """Check the table at light load, where all propellers are most alike."""
    i = np.where(test.kt > 0.3 * test.kt.max(), test.j, -np.inf).argmax(axis=0, keepdims=True)
    j, kt, kq = test.j[i], test.kt[i], test.kq[i]
    merit, pitch = float(propeller.merit(j, kt, kq)[0]), tests.propeller.pitch_ratio
    if not MERIT[0] < merit < MERIT[1]:
        found = f"{propeller.efficiency(j, kt, kq)[0]:.2f} at J = {j[0]:.2f}"
        cause = f"the open-water efficiency is too {'high' if merit > 1 else 'low'} for a propeller"
        remedy = "Check the columns J, KT and KQ, and that they belong to the same propeller."
        return [Finding(Check.OPEN_WATER_SIZE, cause, remedy, _table(test), found)]
    top = test.kt.argmax()
    if kt[0] > 0.6 * test.kt[top]:
        return []
    zero = j[0] + kt[0] * (j[0] - test.j[top]) / (test.kt[top] - kt[0])
    found = f"the thrust ends near J = {zero:.2f}"
    if zero < LEAST_ZERO_THRUST:
        cause = "the open-water test's J is too small for a propeller"
        return [Finding(Check.OPEN_WATER_SIZE, cause, "Check the column J.", _table(test), found)]
    if pitch and not ZERO_THRUST[0] < zero / pitch < ZERO_THRUST[1]:
        cause = f"pitch_ratio = {pitch:g} does not fit the open-water test"
        remedy = "The thrust should reach zero a little above J = P/D. Check pitch_ratio and J."
        client = f"the pitch ratio of {pitch:g} does not fit the open-water test"
        return [Finding(Check.PITCH, cause, remedy, _table(test), found, for_client=client)]
    return []


@shared
def findings(tests: PropellerTests, analysis: OpenWaterAnalysis, is_scaled: bool) -> list[Finding]:
    """Without a scale correction the test's Reynolds number is not read, and may be the ship's."""
    found = list(_misfit(tests.test, analysis.model))
    if tests.low:
        found += _misfit(tests.low, analysis.behind)
    by_reynolds = sorted(tests.series, key=lambda x: x.reynolds or 0)
    for test, (_, curves) in zip(by_reynolds, analysis.series, strict=True):
        found += _misfit(test, curves)
    for test in (*([tests.test] if is_scaled else []), *tests.series):
        found += _reynolds(tests, test)
    reynolds = analysis.scaling_input.get("reynolds")
    if reynolds is not None and reynolds.min() < LOWEST_REYNOLDS:
        cause = f"the open-water Reynolds number is below {LOWEST_REYNOLDS:.0e}"
        remedy = (
            "Laminar flow makes the curves and their scale correction unreliable. Check "
            "`reynolds` or rate_rps, or use a test at a higher rate of revolution."
        )
        client = f"{cause}, so laminar flow makes the curves unreliable"
        size = span(reynolds, ".2e")
        found.append(
            Finding(
                Check.BLADE_REYNOLDS, cause, remedy, _table(tests.test), size, for_client=client
            )
        )
    low, usual = tests.low and tests.low.reynolds, tests.test.reynolds
    if low and usual and low > usual:
        found.append(
            Finding(
                Check.CURVES_SWAPPED,
                "open_water_low has a higher `reynolds` than open_water",
                "Check that the two tables are not swapped.",
                size=f"{low:.2e} against {usual:.2e}",
                for_client="the two open-water tests may be swapped",
            )
        )
    return found


def _reynolds(tests: PropellerTests, test: OpenWater) -> Iterator[Finding]:
    viscosity = test.water.viscosity if test.water else _VISCOSITY
    remedy = "Give the model's Reynolds number in this test, on the chord at 0.75R."
    if tests.propeller.chord_m is None:
        per_rate = np.nan
    else:
        per_rate = middle(blade_reynolds(tests, test.j, 1.0, viscosity))
    rate = np.nan if test.rate_rps is None else middle(as_array(test.rate_rps).ravel())
    given = test.reynolds or per_rate * rate
    key = f"reynolds = {given:.3g}" if test.reynolds else f"rate_rps = {rate:.3g}"
    size = f"this would need {given / per_rate:,.0f} revolutions a second" if per_rate > 0 else ""
    if given > HIGHEST_REYNOLDS or given / per_rate > HIGHEST_RATE:
        cause = f"{key} is more than a model propeller reaches"
        remedy += " This value may be the ship's." if test.reynolds else " Give rate_rps in 1/s."
    elif (times := np.exp(abs(np.log(given / (per_rate * rate))))) > SAME_REYNOLDS:
        cause = f"{key} disagrees with the test's own rate of revolution"
        remedy += " Check `reynolds`, the rate of revolution and chord_m."
        size = f"{rate:.3g} 1/s gives {per_rate * rate:.3g}"
        if times < FAR_REYNOLDS:
            text = f"{_table(test)}: {key} is used, though the test's rate of revolution of {size}"
            plain = f"the open-water Reynolds number is taken as {given:.3g}, though {size}"
            yield note(Check.BLADE_REYNOLDS_APART, text, plain)
            return
    else:
        return
    client = f"the open-water Reynolds number of {given:.3g}, which sets the scale correction, "
    client += "may be wrong"
    yield Finding(Check.BLADE_REYNOLDS_SIZE, cause, remedy, _table(test), size, for_client=client)


def _misfit(test: OpenWater, curves: OpenWaterCurves) -> Iterator[Finding]:
    for symbol, values, curve in (("KT", test.kt, curves.kt), ("KQ", test.kq, curves.kq)):
        miss = np.abs(curve(test.j) - values) / np.abs(values).max()
        if miss.max() > LARGEST_MISFIT:
            yield Finding(
                Check.OPEN_WATER_MISFIT,
                f"the open-water fit misses a point by over {LARGEST_MISFIT:.0%} of the largest "
                "value",
                "Check the row at this J, leave it out with skip_rows, or change `degree`.",
                f"{symbol} of {_table(test)}",
                f"{miss.max():.1%} at J = {test.j[miss.argmax()]:.3f}",
            )
