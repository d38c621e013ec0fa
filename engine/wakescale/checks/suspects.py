"""Runs that disagree with their neighbours or their repeats. They are named, and never dropped."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, as_array, middle
from wakescale.checks.findings import Finding
from wakescale.physics import outliers
from wakescale.physics.fairing import FEWEST_SPEEDS
from wakescale.physics.runs import Groups
from wakescale.physics.smooth_curves import polynomial
from wakescale.pipeline.fairing import USUAL_FACTORS, USUAL_RESISTANCE, Series
from wakescale.pipeline.reduction import Readings, run_readings
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run, runs_at
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_resistance import Conditions
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, ResistanceTest

LARGEST_SCATTER = 5  # times the usual
_FACTORS = ("wake", "thrust_deduction", "eta_r")
_MOST_RESTARTS = 12  # more than this, and the table is simply not in order of speed


class Table(NamedTuple):
    key: tuple[str, str]  # configuration and table
    test: ResistanceTest | PropulsionTest | ReducedPropulsion

    @property
    def path(self) -> str:
        source = self.test.source
        return source.key if source else "configurations." + ".".join(self.key)

    def row(self, run: int) -> int:
        """As `skip_rows` counts; a table without such rows counts its runs from 1."""
        source = self.test.source
        return source.rows[run] if source and source.rows else run + 1

    def leaving_out(self, runs: list[int], what: str) -> str:
        source = self.test.source
        if source is None or not source.rows:
            return f"leave {what} out of the table."
        rows = sorted({*source.skip_rows, *map(self.row, runs)})
        return f"leave {what} out under [{self.path}] with\n    skip_rows = {rows}"


class Suspect(NamedTuple):
    table: Table
    run: int
    column: str
    percent: float  # how far the column's value lies above what the other runs predict

    def record(self) -> dict[str, Any]:
        return {
            "table": self.table.path,
            "row": self.table.row(self.run),
            "speed_model_m_s": float(self.table.test.speed_m_s[self.run]),
            "column": self.column,
            "deviation_percent": self.percent,
        }


class Verdict(NamedTuple):
    suspects: tuple[Suspect, ...] = ()
    findings: tuple[Finding, ...] = ()


def verdicts(factors: PropulsionFactors) -> Iterator[tuple[tuple[str, str], Verdict]]:
    """On each test behind these factors, which are faired."""
    for test in factors.hull.curves:
        yield factors.hull.tests.key(test), _resistance(factors.hull, test)
    yield (factors.model.name, "propulsion"), _propulsion(factors)


@shared
def _resistance(hull: ResistanceAnalysis, test: ResistanceTest) -> Verdict:
    curve, table = hull.curves[test], Table(hull.tests.key(test), test)
    runs, used = _runs(test.speed_m_s, curve.relative(curve.cr_by_run)[:, None], USUAL_RESISTANCE)
    if runs is None or runs.are_quiet():
        return Verdict()
    if sets := _two_sets(table, runs, used, ("resistance",)):
        return Verdict((), (sets,))
    suspects = [
        Suspect(table, int(used[i]), "resistance", 100 * float(np.expm1(shift.size[0])))
        for i, shift in runs.outliers().items()
    ]
    return _verdict(table, suspects, curve.series, ("resistance",), USUAL_RESISTANCE)


@shared
def _propulsion(factors: PropulsionFactors) -> Verdict:
    model, test = factors.model, factors.model.propulsion
    _, by_run, load = each_run(model, factors.hull, factors.open_water)
    table, values = Table((model.name, "propulsion"), test), np.column_stack(by_run)
    usual = USUAL_FACTORS
    if load is not None and _resistance(factors.hull, factors.hull.tests.test).findings:
        usual = usual * [1, 1e3, 1]  # t rests on that resistance, and so says nothing
    varied = factors.loading is not None and factors.loading.varied.any()
    runs, used = _runs(test.speed_m_s, values, usual, load if varied else None)
    if runs is None:
        return Verdict()
    named: dict[int, outliers.Shifts] = {}
    if not runs.are_quiet():
        if sets := _two_sets(table, runs, used, _FACTORS):
            return Verdict((), (sets,))
        named = {int(used[i]): shift for i, shift in runs.outliers().items()}

    suspects = []
    for run, (size, deviate) in named.items():
        expected, worst = values[run] - size, int(deviate.argmax())
        cause = _likely_column(factors, run, expected, usual)
        percent = 100 * float(size[worst] / abs(expected[worst]))
        suspects.append(Suspect(table, run, *(cause or (_FACTORS[worst], percent))))
    if used.size >= FEWEST_SPEEDS - 1:  # a slip may put a run outside the open-water table
        typical = as_array([middle(x) for x in runs.values.T])
        for run in np.flatnonzero(np.isnan(by_run.w))[: used.size // 4].tolist():
            cause = _likely_column(factors, run, typical, usual)
            if cause and abs(cause[1]) > 10:
                suspects.append(Suspect(table, run, *cause))
    return _verdict(table, suspects, factors.series, _FACTORS, usual)


def _runs(
    speed: Array, values: Array, usual: Array, load: Array | None = None
) -> tuple[outliers.Runs | None, Index]:
    """With few speeds there is no curve, and runs are judged by their repeats alone."""
    used = np.flatnonzero(np.isfinite(values).all(axis=1))
    if used.size < 2:
        return None, used
    speed, groups = speed[used], Groups(speed[used])
    trend = polynomial(speed, 1)
    if groups.counts.size < FEWEST_SPEEDS:
        speed, trend = np.zeros_like(speed), np.eye(groups.counts.size)[groups.of_run]
    if load is not None:
        trend = np.hstack([trend, polynomial(load[used], 2)[:, :2]])
    enough = used.size > trend.shape[1]
    return outliers.Runs(speed, values[used], trend, usual) if enough else None, used


def _two_sets(
    table: Table, runs: outliers.Runs, used: Index, names: tuple[str, ...]
) -> Finding | None:
    """Where the speeds start afresh, the rows that follow may belong to another test."""
    speed = table.test.speed_m_s[used]
    steps = np.diff(speed) / speed[1:] * (1 if middle(np.diff(speed)) >= 0 else -1)
    starts = np.flatnonzero(steps < (-0.005 if Groups(speed).counts.size > 1 else np.inf)) + 1
    starts = starts[((starts > 1) & (starts < speed.size - 1)) | (speed.size == 2)]
    if not 0 < starts.size <= _MOST_RESTARTS:
        return None
    size, deviate = runs.shifts(as_array(np.arange(speed.size)[:, None] >= starts))
    best, series = np.unravel_index(deviate.argmax(), deviate.shape)
    if not outliers.is_beyond_chance(float(deviate.max()), speed.size):
        return None
    if speed.size > 2 and runs.shifts().deviate.max() > deviate.max():  # one run explains more
        return None
    later, step = (
        list(range(int(used[starts[best]]), table.test.speed_m_s.size)),
        float(size[best, series]),
    )
    amount = f"{np.expm1(step):+.1%}" if len(names) == 1 else f"{step:+.3f}"
    found = f"from row {table.row(later[0])} on, {names[series]} differs by {amount}"
    return Finding(
        "two-sets-of-runs",
        f"[{table.path}] seems to hold two tests, which are averaged: {found}",
        "If they are two draughts or two models, give each a configuration of its own, and "
        + table.leaving_out(later, "the other's rows"),
        for_client=f'the {table.key[1].replace("_", " ")} test of "{table.key[0]}" holds two sets '
        f"of runs whose {_spoken(names[series])} differs by {amount}, and they are averaged",
    )


def _likely_column(
    factors: PropulsionFactors, run: int, expected: Array, usual: Array
) -> tuple[str, float] | None:
    """The one reading whose change brings the run nearest to the expected w, t and η_R."""
    model, test = factors.model, factors.model.propulsion
    if not isinstance(test, PropulsionTest):
        return None
    conditions = each_run(model, factors.hull, factors.open_water).runs.conditions
    names = ("rate", "thrust", "torque", "tow_force", "speed")
    given = as_array([x[run] for x in (*run_readings(model, test), conditions.speed)])
    best = np.zeros(len(names))
    for reach, points in ((5.0, 1001), (0.01, 101)):  # in the logarithm of the change
        changes = best[:, None] + np.linspace(-reach, reach, points)
        changes[-1] = np.clip(changes[-1], -0.3, 0.3)
        tried = given[:, None, None] * np.exp(np.eye(len(names))[..., None] * changes)
        *readings, speed = tried.reshape(len(names), -1)
        water = (np.full(speed.shape, x[run]) for x in conditions[1:])
        runs = runs_at(model, factors.hull, factors.open_water, Conditions(speed, *water))
        found = np.column_stack(runs.reduce(Readings(*readings))[0])
        misfit = np.nan_to_num((((found - expected) / usual) ** 2).sum(axis=1), nan=np.inf)
        misfit = misfit.reshape(changes.shape)
        best = changes[np.arange(len(names)), misfit.argmin(axis=1)]
    least = misfit.min(axis=1) + as_array(
        [0, 0, 0, 0, 4]
    )  # a carriage's speed is seldom the wrong one
    column = int(least.argmin())
    return (names[column], 100 * float(np.expm1(-best[column]))) if least[column] < 50 else None


def _verdict(
    table: Table,
    suspects: list[Suspect],
    series: Series | None,
    names: tuple[str, ...],
    usual: Array,
) -> Verdict:
    subject = f'the {table.key[1].replace("_", " ")} test of "{table.key[0]}"'
    if suspects:
        suspects = sorted(suspects, key=lambda x: x.run)
        one = len(suspects) == 1
        lead = "a suspect run, which disagrees" if one else "suspect runs, which disagree"
        listed = "; ".join(f"row {table.row(x.run)}, {_describe(x, x.column)}" for x in suspects)
        plain = "; ".join(_describe(x, _spoken(x.column)) for x in suspects)
        them = "it" if one else "them"
        finding = Finding(
            "suspect-run",
            f"[{table.path}] has {lead} with the others ({listed})",
            f"{'It is' if one else 'They are'} used as given. Correct {them}, or "
            + table.leaving_out([x.run for x in suspects], them),
            for_client=f"{subject} has {lead} with the others ({plain})",
        )
        return Verdict(tuple(suspects), (finding,))
    excess = series.fairing.scatter / usual if series and series.fairing else usual * 0
    if excess.max() <= LARGEST_SCATTER:
        return Verdict()
    worst = int(excess.argmax())
    amount = format(excess[worst] * usual[worst], ".1%" if len(names) == 1 else ".3f")
    found = f"scatters {excess[worst]:.0f} times as much as is usual: by {amount} in"
    finding = Finding(
        "large-scatter",
        f"[{table.path}] {found} {names[worst]}",
        "It may mix two draughts, or hold several slips.",
        for_client=f"{subject} {found} the {_spoken(names[worst])}",
    )
    return Verdict((), (finding,))


def _describe(suspect: Suspect, column: str) -> str:
    speed, side = (
        suspect.table.test.speed_m_s[suspect.run],
        "high" if suspect.percent > 0 else "low",
    )
    return f"at {speed:.4g} m/s: the {column} seems {abs(suspect.percent):.1f} % too {side}"


def _spoken(column: str) -> str:
    return "relative rotative efficiency" if column == "eta_r" else column.replace("_", " ")
