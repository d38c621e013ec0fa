"""The size of each error: as the case gives it, as its runs show it, or illustrative."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.comparison.error_sources import ILLUSTRATIVE_REPRODUCIBILITY
from wakescale.physics.resistance import straight_line
from wakescale.physics.speed_series import SMOOTH, USUAL_FACTORS, USUAL_RESISTANCE, Fairing, Series
from wakescale.pipeline.reduction import Readings, run_readings
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run
from wakescale.records.case import Uncertainty
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion
from wakescale.registry.entries import Extrapolation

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
_STEP = 1e-4
_EXACT = 0.01  # of the usual scatter


class Budget(NamedTuple):
    sizes: Uncertainty
    is_illustrative: bool  # the case has no [uncertainty] table
    from_runs: tuple[str, ...]  # the keys that the scatter of the runs gave
    assumed: tuple[str, ...] = ()  # those that the table leaves out, and that the runs cannot give

    def reproducibility(self, extrapolation: Extrapolation) -> float:
        """In percent."""
        default = ILLUSTRATIVE_REPRODUCIBILITY if self.is_illustrative else 0.0
        return extrapolation.settings.reproducibility_percent or default


def budget(given: Uncertainty | None, analyses: Collection[PropulsionFactors]) -> Budget:
    """`analyses` are the faired factors of each configuration.

    A key for the scatter that the case leaves out comes from the runs. Where the runs are too
    few to show it, it takes its illustrative value, so that the interval is not too narrow.
    """
    has_repeat = given is not None and given._gives("repeat_percent")
    if given and has_repeat and not given.repeat_percent:  # the case asks for no scatter at all
        return Budget(given, False, ())
    found = {k: x for k, x in _from_runs(analyses).items() if not (given and given._gives(k))}
    if given is None:
        sizes = attrs.evolve(ILLUSTRATIVE, **found)
        if "repeat_percent" in found:
            sizes = attrs.evolve(sizes, speed_percent=0.0)  # the scatter of the runs contains it
        return Budget(sizes, True, tuple(found))
    short: dict[str, None] = {}
    for x in (x for x in analyses if not x.model.borrows_factors):
        tests = {x.hull.tests.key(test): curve.series for test, curve in x.hull.curves.items()}
        for key, series in (tests | {x.model.key: x.series}).items():
            if not _hides_scatter(series):
                continue
            if key == x.model.key and isinstance(x.model.propulsion, ReducedPropulsion):
                short |= dict.fromkeys(REDUCED)
            elif not has_repeat:
                of_runs = ("rate_percent", "tow_force_percent") if key == x.model.key else ()
                short |= dict.fromkeys(["repeat_percent", *of_runs])
    assumed = {k: getattr(ILLUSTRATIVE, k) for k in short if k not in found and not given._gives(k)}
    return Budget(attrs.evolve(given, **found, **assumed), False, tuple(found), tuple(assumed))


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
    """R and η_R give the scatter of a reading. The rest in w comes from n, and in t from F."""
    readings, measured, reduced = _Pool(), _Pool(), _Pool()
    for x in analyses:
        for test, curve in x.hull.curves.items():
            if x.hull.tests.key(test)[0] == x.model.name and (towed := _own(curve.series)):
                readings.add(_variance(towed), towed.freedom)
        fairing = None if x.model.borrows_factors else _own(x.series)
        if fairing and isinstance(x.model.propulsion, PropulsionTest):
            rate, thrust, torque, tow_force = _effects(x, x.model.propulsion)
            variance, of_readings = _variance(fairing), thrust + torque
            readings.add(variance[2:] / of_readings[2], fairing.freedom)
            own = as_array([rate[0], tow_force[1]])
            measured.add(np.stack([variance[:2], of_readings[:2]]) / own, fairing.freedom)
        elif fairing:
            reduced.add(_variance(fairing), fairing.freedom)

    found = {}
    if (repeat := readings.variance[0]) > (SMOOTH * USUAL_RESISTANCE[0]) ** 2:
        found["repeat_percent"] = 100 * np.sqrt(repeat)
        if measured.freedom:
            left = np.maximum(measured.variance[0] - repeat * measured.variance[1], 0)
            found["rate_percent"], found["tow_force_percent"] = 100 * np.sqrt(left)
    for key, variance, usual in zip(REDUCED, reduced.variance, USUAL_FACTORS, strict=False):
        if variance > (SMOOTH * usual) ** 2:
            found[key] = np.sqrt(variance)
    # A scatter beyond what may be written in a case comes from an input error, which is warned of.
    return {k: float(f"{x:.2g}") for k, x in found.items() if x < (0.2 if k in REDUCED else 20)}


def _hides_scatter(series: Series | None) -> bool:
    """Whether a test is too short to show its scatter. Values exactly on a line have none."""
    if (
        not (series and (fairing := series.fairing))
        or fairing.source == "own"
        or fairing.shows_scatter
    ):
        return False
    speed, values = series.speed[fairing.usable], np.stack(series.measured)[:, fairing.usable]
    if speed.size < 3:
        return True
    intercept, slope, _ = straight_line(speed, values)
    return bool(
        (np.abs(values - intercept - slope * speed) > _EXACT * fairing.usual[:, None]).any()
    )


def _own(series: Series | None) -> Fairing | None:
    fairing = series.fairing if series else None
    return fairing if fairing and fairing.source == "own" else None


def _variance(fairing: Fairing) -> Array:
    """Of one run. With a floor in newtons, it is that at 80 % of the highest speed."""
    return fairing.scatter**2 / fairing.floor.weights(as_array(0.8 * fairing.floor.top))


def _effects(factors: PropulsionFactors, test: PropulsionTest) -> Array:
    """By reading and factor: the mean square of the factor's change for a relative change."""
    runs, given, _ = each_run(factors.model, factors.hull, factors.open_water)
    readings = as_array(run_readings(factors.model, test))
    units = np.vstack([readings[:3], runs.resistance.corrected])
    stepped = readings[:, None] + _STEP * np.eye(4)[..., None] * units[:, None]
    change = (as_array(runs.reduce(Readings(*stepped))[0]) - as_array(given)[:, None]) / _STEP
    return as_array(np.nanmean(change**2, axis=-1).T)
