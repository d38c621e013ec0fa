"""Each test's scatter and its repeats, so that an analyst can judge the test."""

from collections.abc import Iterable, Iterator
from typing import TypedDict

import numpy as np

from wakescale.physics.curves import fit_errors
from wakescale.physics.speed_series import Series
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.sampling import curve_key
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.records.measurements import OpenWater


class ScatterOfTest(TypedDict):
    """The standard deviation of one run. It is None where the runs are too few to show it."""

    configuration: str
    test: str
    quantity: str  # "resistance_percent", "w", "t", "eta_r", "kt" or "kq"
    runs: int
    speeds: int  # for an open-water test, its advance ratios
    scatter: float | None  # about the faired curve
    among_repeats: float | None  # about the mean at each speed, or the fit against load
    usual: float | None


def scatter_of_tests(
    analyses: Iterable[PropulsionFactors], hulls: Iterable[ResistanceAnalysis]
) -> list[ScatterOfTest]:
    """`analyses` and `hulls` are faired. A test that is inherited is listed once."""
    found: dict[tuple[str, str], list[ScatterOfTest]] = {}

    def add_resistance(hull: ResistanceAnalysis) -> None:
        for test, curve in hull.curves.items():
            rows = _of_runs(curve.series, test.speed_m_s.size, ["resistance_percent"], 100)
            found.setdefault(hull.tests.key(test), list(rows))

    for factors in analyses:
        model = factors.model
        add_resistance(factors.hull)
        if not model.borrows_factors:
            runs = model.propulsion.speed_m_s.size
            found[model.key] = list(_of_runs(factors.series, runs, ["w", "t", "eta_r"], 1))
        curves = model.propulsor.test
        found.setdefault(curve_key(curves), list(_of_curves(model.name, curves)))
    for hull in hulls:
        add_resistance(hull)
    return [row for rows in found.values() for row in rows]


def _of_runs(
    series: Series | None, runs: int, names: list[str], unit: float
) -> Iterator[ScatterOfTest]:
    assert series is not None  # the analyses are faired
    assert series.fairing is not None
    fairing, observed = series.fairing, series.fairing.observed
    for index, name in enumerate(names):
        variance = observed.repeat_squares[index] / max(observed.repeat_freedom, 1)
        yield ScatterOfTest(
            configuration=series.key[0],
            test=series.key[1].removeprefix("unit "),
            quantity=name,
            runs=runs,
            speeds=series.speed.size,
            scatter=None
            if fairing.source == "assumed"
            else unit * float(fairing.scatter.size[index]),
            among_repeats=unit * float(np.sqrt(variance)) if observed.repeat_freedom else None,
            usual=unit * float(fairing.usual[index]),
        )


def _of_curves(configuration: str, test: OpenWater) -> Iterator[ScatterOfTest]:
    _, scatter = fit_errors(test.j, np.stack([test.kt, test.kq]), test.degree)
    for name, size in zip(("kt", "kq"), scatter.tolist(), strict=True):
        yield ScatterOfTest(
            configuration=configuration,
            test="open_water",
            quantity=name,
            runs=test.j.size,
            speeds=np.unique(test.j).size,
            scatter=size or None,
            among_repeats=None,
            usual=None,
        )
