"""The size of each error: as the case gives it, as its runs show it, or illustrative."""

from collections.abc import Iterable
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.physics.speed_series import USUAL_FACTORS, USUAL_RESISTANCE
from wakescale.pipeline.reduction import Readings, run_readings
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run
from wakescale.records.case import Uncertainty
from wakescale.records.measurements import PropulsionTest

ILLUSTRATIVE = Uncertainty(
    resistance_percent=0.5,
    thrust_percent=0.5,
    torque_percent=0.5,
    open_water_percent=0.5,
    speed_percent=0.05,
    rate_percent=0.1,
    tow_force_percent=0.3,
    form_factor=0.02,
    correlation_allowance=0.05e-3,
    repeat_percent=0.3,
    wake=0.003,
    thrust_deduction=0.003,
    eta_r=0.003,
)
REDUCED = ("wake", "thrust_deduction", "eta_r")
_SMOOTH = 1 / 6  # of the usual scatter: runs with less were computed or faired, and show nothing
_STEP = 1e-4


class Budget(NamedTuple):
    sizes: Uncertainty
    from_runs: tuple[str, ...]  # the keys that the runs' own scatter gave


def budget(given: Uncertainty | None, analyses: Iterable[PropulsionFactors]) -> Budget:
    """`analyses` are the faired factors of each configuration."""
    if given and given._gives("repeat_percent"):
        return Budget(given, ())
    found = {k: x for k, x in _from_runs(analyses).items() if not (given and given._gives(k))}
    sizes = attrs.evolve(given or ILLUSTRATIVE, **found)
    if given is None and "repeat_percent" in found:
        sizes = attrs.evolve(sizes, speed_percent=0.0)  # the runs' scatter holds it
    return Budget(sizes, tuple(found))


class _Pool:
    """Estimates of a variance, averaged by their degrees of freedom."""

    def __init__(self) -> None:
        self._squares: Array | float = 0.0
        self.freedom = 0

    def add(self, variance: Array, freedom: int) -> None:
        self._squares, self.freedom = self._squares + variance * freedom, self.freedom + freedom

    @property
    def variance(self) -> Array:
        return np.atleast_1d(self._squares / max(self.freedom, 1))


def _from_runs(analyses: Iterable[PropulsionFactors]) -> dict[str, float]:
    """R and η_R give the scatter of a reading. What is left in w is the rate's, and in t F's."""
    readings, measured, reduced = _Pool(), _Pool(), _Pool()
    for x in analyses:
        for test, curve in x.hull.curves.items():
            if x.hull.tests.owner(test) is x.hull.tests and curve.series and curve.series.fairing:
                readings.add(curve.series.fairing.scatter**2, curve.series.fairing.freedom)
        fairing = x.series.fairing if x.series else None
        if fairing and isinstance(x.model.propulsion, PropulsionTest):
            rate, thrust, torque, tow_force = _effects(x, x.model.propulsion)
            variance, of_readings = fairing.scatter**2, thrust + torque
            readings.add(variance[2:] / of_readings[2], fairing.freedom)
            own = as_array([rate[0], tow_force[1]])
            measured.add(np.stack([variance[:2], of_readings[:2]]) / own, fairing.freedom)
        elif fairing:
            reduced.add(fairing.scatter**2, fairing.freedom)

    found = {}
    if (repeat := readings.variance[0]) > (_SMOOTH * USUAL_RESISTANCE[0]) ** 2:
        found["repeat_percent"] = 100 * np.sqrt(repeat)
        if measured.freedom:
            left = np.maximum(measured.variance[0] - repeat * measured.variance[1], 0)
            found["rate_percent"], found["tow_force_percent"] = 100 * np.sqrt(left)
    for key, variance, usual in zip(REDUCED, reduced.variance, USUAL_FACTORS, strict=False):
        if variance > (_SMOOTH * usual) ** 2:
            found[key] = np.sqrt(variance)
    # A scatter beyond what may be written in a case comes from a slip, which a warning names.
    return {k: float(f"{x:.2g}") for k, x in found.items() if x < (0.2 if k in REDUCED else 20)}


def _effects(factors: PropulsionFactors, test: PropulsionTest) -> Array:
    """By reading and factor: the mean square of the factor's change for a relative change."""
    runs, given, _ = each_run(factors.model, factors.hull, factors.open_water)
    readings = as_array(run_readings(factors.model, test))
    units = np.vstack([readings[:3], runs.resistance.corrected])
    stepped = readings[:, None] + _STEP * np.eye(4)[..., None] * units[:, None]
    change = (as_array(runs.reduce(Readings(*stepped))[0]) - as_array(given)[:, None]) / _STEP
    return as_array(np.nanmean(change**2, axis=-1).T)
