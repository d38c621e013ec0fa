"""Runs that disagree with their neighbours or their repeats. They are named, and never dropped."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from wakescale.base.arrays import Array, as_array, middle
from wakescale.checks import run_findings
from wakescale.checks.run_evidence import (
    FACTOR_NAMES,
    Evidence,
    implied_resistance,
    is_large,
    is_load_varied,
    propulsion_evidence,
    resistance_evidence,
)
from wakescale.checks.run_findings import RunAssessment, Suspect
from wakescale.physics import outliers
from wakescale.physics.interpolation import SPEED_TOLERANCE
from wakescale.physics.resistance import froude
from wakescale.physics.runs import Groups
from wakescale.physics.speed_series import FEWEST_SPEEDS, USUAL_FACTORS, USUAL_RESISTANCE
from wakescale.pipeline.reduction import Readings, run_readings
from wakescale.pipeline.resistance import ResistanceAnalysis
from wakescale.pipeline.self_propulsion import PropulsionFactors, each_run, runs_at
from wakescale.pipeline.ship_resistance import Conditions
from wakescale.records.measurements import PropulsionTest

LARGEST_SCATTER = 5  # times the usual
_MOST_OTHER_TESTS = 4
_INTERFERENCE = 0.5  # the largest usual amplitude of humps and hollows, over the wave resistance
_MOST_RESTARTS = 12  # more than this, and the table is simply not in order of speed
_LIKE_RESISTANCE = ("tow_force", "thrust_deduction")  # an error in R can look like these
Key = tuple[str, str]  # configuration and table


def judge(
    analyses: Sequence[PropulsionFactors], hulls: Sequence[ResistanceAnalysis] = ()
) -> dict[Key, RunAssessment]:
    """Assess each test behind these faired factors, and behind these resistance tests alone."""
    towed: dict[Key, Evidence] = {}
    for hull in (*(x.hull for x in analyses), *hulls):  # a baseline comes before its devices
        for test in (x for x in hull.curves if hull.tests.key(x) not in towed):
            towed[hull.tests.key(test)] = resistance_evidence(hull, test)
    propelled = {
        (x.model.name, "propulsion"): propulsion_evidence(x)
        for x in analyses
        if not x.model.borrows_factors
    }
    if (level := _level([*towed.values(), *propelled.values()])) > 1:
        towed, propelled = (
            {k: x.allowing(level) for k, x in y.items()} for y in (towed, propelled)
        )
    found = {key: _judge_propulsion(x) for key, x in propelled.items()}
    by_resistance = {
        key: _judge_resistance(x, _other_tests(x, towed, propelled, found))
        for key, x in towed.items()
    }
    for key, x in propelled.items():
        tests = x.hull.tests
        if (
            isinstance(x.table.test, PropulsionTest)
            and by_resistance[tests.key(tests.test)].findings
        ):
            found[key] = _judge_propulsion(x.allowing(as_array([1, 1e3, 1])))  # t rests on that R
    found = by_resistance | found
    doubted = {name for (name, _), x in found.items() if x.findings}
    for key, x in (towed | propelled).items():
        if doubted.isdisjoint((x.factors.model if x.factors else x.hull.tests).setup.chain) and (
            suspect := _against_baseline(x)
        ):
            found[key] = run_findings.suspect_runs(x.table, [suspect])
            doubted.add(key[0])
    return found


def _against_baseline(own: Evidence) -> Suspect | None:
    """A test of three or four runs has no curve of its own, but should follow its baseline's."""
    series, speeds = own.series, own.table.test.speed_m_s
    if not (series and series.fairing and series.fitted_with):
        return None
    known = series.fitted_with[0].fairing  # its scatter is free of this test's input errors
    if not (known and known.is_faired):
        return None
    values = np.column_stack(series.measured)
    differences = values - np.column_stack(series.baseline_curves)
    chosen = np.flatnonzero(np.isfinite(differences).all(axis=1))
    if not 3 <= chosen.size <= series.speed.size == speeds.size < FEWEST_SPEEDS:
        return None
    values, weights = values[chosen], series.fairing.observed.weights
    scatter = np.maximum(known.scatter.size / np.sqrt(weights.min()), known.usual)
    if (odd := outliers.odd_one_out(differences[chosen], scatter)) is None:
        return None
    run, size = int(speeds.argsort()[chosen[odd[0]]]), odd[1]
    if own.factors is None:
        return Suspect(own.table, run, "resistance", 100 * float(np.expm1(size[0])))
    worst = int((np.abs(size) / scatter).argmax())
    return _propulsion_suspect(own, run, values[odd[0]], size, worst, scatter)


def _propulsion_suspect(
    own: Evidence, run: int, values: Array, size: Array, worst: int, usual: Array
) -> Suspect:
    """The run's w, t and η_R are too high by `size`, and `worst` is the most unusual of them."""
    assert own.factors is not None  # it is a propulsion test
    expected = values - size
    cause = _likely_column(own.factors, run, expected, usual)
    percent = 100 * float(size[worst] / abs(expected[worst]))
    return Suspect(own.table, run, *(cause or (FACTOR_NAMES[worst], percent)))


def _outliers(own: Evidence, pairs: bool = False) -> dict[int, outliers.Shifts]:
    runs = own.runs
    if runs is None or not is_large(runs):
        return {} if runs is None or own.is_quiet else runs.outliers(pairs)
    groups, root = Groups(own.table.test.speed_m_s[own.used]), np.sqrt(runs.weights)
    is_varied = np.full(root.size, own.factors is not None and is_load_varied(own.factors))
    load = runs.trend[:, -1]  # where the load is varied
    is_varied &= (groups.highest(load) > groups.lowest(load))[groups.of_run]
    residuals = groups.fit(load, np.ones_like(is_varied), is_varied).residuals(runs.values.T) * root
    repeated = np.flatnonzero(groups.counts[groups.of_run] >= 5)
    found = outliers.among_many(residuals.T[repeated], runs.usual) if repeated.size else {}
    return {int(repeated[i]): x._replace(size=x.size / root[repeated[i]]) for i, x in found.items()}


def _level(tables: list[Evidence]) -> float:
    """This tank's scatter over the usual: the median of all series, each without its worst run."""
    found = [
        np.zeros(len(x.names)) if x.is_quiet else x.runs.shifts().scatter.min(axis=0)
        for x in tables
        if x.runs and not is_large(x.runs)
    ]
    return min(middle(np.concatenate(found)), LARGEST_SCATTER) if found else 1.0


def _other_tests(
    own: Evidence,
    towed: Mapping[Key, Evidence],
    propelled: Mapping[Key, Evidence],
    found: Mapping[Key, RunAssessment],
) -> Iterator[outliers.RunSeries]:
    """Other measurements of this hull's curve. They share its humps, but not its input errors.

    The configuration's own propulsion test comes first, then the baseline's tests, then the rest.
    """

    assert own.runs is not None  # only a table with enough runs is asked about
    first = (own.hull.tests.name, own.hull.tests.setup.family)
    others = [
        x for x in (*towed.values(), *propelled.values()) if x.hull.tests.setup.family == first[1]
    ]
    for x in sorted(others, key=lambda x: [*first, x.table.key[0]].index(x.table.key[0])):
        if x.factors is None:
            if x.runs and not np.array_equal(x.runs.values, own.runs.values):
                yield x.runs
        elif isinstance(x.table.test, PropulsionTest):
            suspects = found[x.table.key[0], "propulsion"].suspects
            if runs := implied_resistance(
                x, [y.run for y in suspects if y.column not in _LIKE_RESISTANCE]
            ):
                yield runs


def _judge_resistance(own: Evidence, other_tests: Iterator[outliers.RunSeries]) -> RunAssessment:
    if own.runs is None or (own.is_quiet and not is_large(own.runs)):
        return RunAssessment()
    if not own.is_quiet and (sets := _two_sets(own)):
        return sets
    named = {i: float(x.size[0]) for i, x in _outliers(own).items()}
    usable = (
        ()
        if own.is_quiet
        else (test for test in other_tests if test.speed.any() and not is_large(test))
    )
    others = list(islice(usable, _MOST_OTHER_TESTS)) if own.runs.speed.any() else []
    if others:
        joint = outliers.together([own.runs, *others])
        seen = joint.shifts().size[:, 0] if named else np.empty(0)
        named = {i: size for i, size in named.items() if seen[i] / size > 1 / 3}
        named |= {i: float(x.size[0]) for i, x in joint.outliers().items() if i < own.used.size}
    named = {i: size for i, size in named.items() if abs(size) > _possible_hollow(own, i, others)}
    suspects = [
        Suspect(own.table, int(own.used[i]), "resistance", 100 * float(np.expm1(size)))
        for i, size in named.items()
    ]
    return _assessment(own, suspects, USUAL_RESISTANCE)


def _possible_hollow(own: Evidence, index: int, other_tests: list[outliers.RunSeries]) -> float:
    """How far wave interference could put a run from its neighbours, as a share of R.

    The waves of bow and stern interfere with a phase of about 0.75/Fr². Where the speeds are far
    apart, a real hump or hollow may show in a single run. Another run at that speed rules this out.
    """
    speeds = own.table.test.speed_m_s[own.used]
    speed, curve = speeds[index], next(y for x, y in own.hull.curves.items() if x is own.table.test)
    others = np.delete(speeds, index)
    if (
        np.abs(np.concatenate([others, *(test.speed for test in other_tests)]) / speed - 1).min()
        <= SPEED_TOLERANCE
    ):
        return 0.0
    gaps = [
        x.min() for x in (speed - others[others < speed], others[others > speed] - speed) if x.size
    ]
    gap = math.sqrt(math.prod(gaps)) if len(gaps) == 2 else 2 * gaps[0]
    step = 1.5 * gap / speed / float(froude(speed, own.hull.tests.ship.model_length_m)) ** 2
    i = int(np.abs(curve.speed - speed).argmin())
    nearby = np.median(curve.measured_cr[max(i - 2, 0) : i + 3])
    waves = max(nearby - max(np.quantile(curve.measured_cr, 0.15), 0), 0)
    bend = _INTERFERENCE * waves * (1 - math.cos(min(step, math.pi))) / (nearby + curve.viscous[i])
    return float(bend + 3 * USUAL_RESISTANCE[0])


def _judge_propulsion(own: Evidence) -> RunAssessment:
    table, factors, runs, used = own.table, own.factors, own.runs, own.used
    if runs is None or factors is None:
        return RunAssessment()
    if not own.is_quiet and (sets := _two_sets(own)):
        return sets
    suspects = [
        _propulsion_suspect(own, int(used[i]), runs.values[i], size, int(x.argmax()), runs.usual)
        for i, (size, x, _) in _outliers(own, pairs=True).items()
    ]
    if FEWEST_SPEEDS - 1 <= used.size < table.test.speed_m_s.size:
        # An input error may put a run outside the open-water table.
        typical = as_array([middle(x) for x in runs.values.T])
        wake = each_run(factors.model, factors.hull, factors.open_water).factors.w
        for run in np.flatnonzero(np.isnan(wake))[: min(used.size // 4, 8)].tolist():
            cause = _likely_column(factors, run, typical, runs.usual)
            if cause and abs(cause[1]) > 10:
                suspects.append(Suspect(table, run, *cause))
    ignored = runs.usual > 2 * LARGEST_SCATTER * USUAL_FACTORS
    return _assessment(own, suspects, np.where(ignored, np.inf, USUAL_FACTORS))


def _two_sets(own: Evidence) -> RunAssessment | None:
    """Where the speeds start again, the rows that follow may belong to another test."""
    runs, speed = own.runs, own.table.test.speed_m_s[own.used]
    assert runs is not None  # the callers have checked
    steps = np.diff(speed) / speed[1:] * (1 if middle(np.diff(speed)) >= 0 else -1)
    starts = np.flatnonzero(steps < (-0.005 if Groups(speed).counts.size > 1 else np.inf)) + 1
    starts = starts[((starts > 1) & (starts < speed.size - 1)) | (speed.size == 2)]
    if not 0 < starts.size <= _MOST_RESTARTS:
        return None
    size, deviate, _ = runs.shifts(as_array(np.arange(speed.size)[:, None] >= starts))
    best, series = np.unravel_index(deviate.argmax(), deviate.shape)
    if not outliers.is_beyond_chance(float(deviate.max()), speed.size):
        return None
    if speed.size > 2 and runs.shifts().deviate.max() > deviate.max():  # one run explains more
        return None
    first = int(own.used[starts[best]])
    return run_findings.two_sets(own.table, first, own.names[series], float(size[best, series]))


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
    least = misfit.min(axis=1)
    least[-1] += 4  # a carriage's speed is seldom the wrong one
    column = int(least.argmin())
    return (names[column], 100 * float(np.expm1(-best[column]))) if least[column] < 50 else None


def _assessment(own: Evidence, suspects: list[Suspect], usual: Array) -> RunAssessment:
    if suspects:
        return run_findings.suspect_runs(own.table, suspects)
    if own.series and own.series.fairing and own.series.fairing.source == "own":
        scatter = own.series.fairing.scatter.size
        worst = int((scatter / usual).argmax())
        if scatter[worst] > LARGEST_SCATTER * usual[worst]:
            return run_findings.large_scatter(
                own.table, own.names[worst], scatter[worst], usual[worst]
            )
    return RunAssessment()
