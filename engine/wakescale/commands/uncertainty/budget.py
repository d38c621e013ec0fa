"""The size of each error: as the case gives it, as its runs show it, or illustrative."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.comparison.error_sources import (
    USUAL_READINGS,
    error_sources,
    is_too_short,
    reading_effects,
)
from wakescale.physics.speed_series import (
    SMOOTH,
    USUAL_FACTORS,
    USUAL_RESISTANCE,
    Fairing,
    Series,
    TestKey,
)
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.records.case import Case, Uncertainty
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion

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
    temperature_c=0.1,
)
# The keys that give the scatter of the two kinds of table.
MEASURED = ("repeat_percent", "rate_percent", "tow_force_percent")
REDUCED = ("wake", "thrust_deduction", "eta_r")
_USUAL = dict(
    zip((*MEASURED, *REDUCED), (*100 * USUAL_READINGS[[1, 0, 3]], *USUAL_FACTORS), strict=True)
)


class Budget(NamedTuple):
    sizes: Uncertainty
    from_runs: tuple[str, ...] = ()  # the keys that the scatter of the runs gave
    assumed: tuple[str, ...] = ()  # those that the table leaves out, and that the runs cannot give
    # For these keys the case gives no value. Their tests get the errors that `compare` gives them,
    # and `sizes` only reports what those errors amount to.
    as_in_compare: tuple[str, ...] = ()

    @property
    def drawn_sizes(self) -> Uncertainty:
        return attrs.evolve(self.sizes, **dict.fromkeys(self.as_in_compare, 0.0))


def scatter_keys(case: Case, key: TestKey) -> tuple[str, ...]:
    """The keys of [uncertainty] that give the scatter of this test."""
    is_reduced = isinstance(case.configurations[key[0]].propulsion, ReducedPropulsion)
    return REDUCED if is_reduced and key[1].endswith("propulsion") else MEASURED


def budget(case: Case, analyses: Collection[PropulsionFactors]) -> Budget:
    """`analyses` are the faired factors of each configuration.

    A key for the scatter that the case leaves out comes from the runs. Where the runs are too
    few to show it, it takes the usual value, so that the interval is not too narrow.
    """
    given = case.uncertainty
    written = {key for key in _USUAL if given and given._gives(key)}
    if given and "repeat_percent" in written and not given.repeat_percent:
        return Budget(given)  # the case asks for no scatter at all
    found = {key: size for key, size in _from_runs(analyses).items() if key not in written}
    fairings = error_sources(analyses, is_faired=False).fairings
    assumed: dict[str, float] = {}
    as_in_compare: list[str] = []
    for keys in (MEASURED, REDUCED):
        tests = {key: x for key, x in fairings.items() if scatter_keys(case, key) == keys}
        short = [key for key, fairing in tests.items() if is_too_short(fairing)]
        if not given and found.keys().isdisjoint(keys) and len(short) < len(tests):
            continue  # smooth tables get the illustrative scatter
        if tests and written.isdisjoint(keys):
            as_in_compare += keys
        assumed |= _usual_values(keys, short, written, found)
    sizes = attrs.evolve(given or ILLUSTRATIVE, **found, **assumed)
    if not given and "repeat_percent" in as_in_compare:
        sizes = attrs.evolve(sizes, speed_percent=0.0)  # the scatter of the runs contains it
    return Budget(sizes, tuple(found), tuple(assumed), tuple(as_in_compare))


def _usual_values(
    keys: tuple[str, ...], short: list[TestKey], written: set[str], found: Mapping[str, float]
) -> dict[str, float]:
    """For the tests that are short. Measured runs get no more than a written repeat_percent."""
    if not short or (keys == MEASURED and "repeat_percent" in written):
        return {}
    if not any(table.endswith("propulsion") for _, table in short):
        keys = keys[:1]
    return {key: float(_USUAL[key]) for key in keys if key not in written and key not in found}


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
                readings.add(_variance(towed), towed.scatter.freedom)
        fairing = None if x.model.borrows_factors else _own(x.series)
        if fairing and isinstance(x.model.propulsion, PropulsionTest):
            rate, thrust, torque, tow_force = (reading_effects(x) ** 2).mean(axis=-1).T
            variance, of_readings = _variance(fairing), thrust + torque
            readings.add(variance[2:] / of_readings[2], fairing.scatter.freedom)
            own = as_array([rate[0], tow_force[1]])
            measured.add(np.stack([variance[:2], of_readings[:2]]) / own, fairing.scatter.freedom)
        elif fairing:
            reduced.add(_variance(fairing), fairing.scatter.freedom)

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


def _own(series: Series | None) -> Fairing | None:
    """The fairing of a test that shows its scatter by itself."""
    fairing = series.fairing if series else None
    return fairing if fairing and fairing.source == "own" else None


def _variance(fairing: Fairing) -> Array:
    """Of one run. With a floor in newtons, it is that at 80 % of the highest speed."""
    return fairing.scatter.size**2 / fairing.floor.weights(as_array(0.8 * fairing.floor.top))
