"""Runs that the other runs predict badly. The method is ours."""

import math
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index
from wakescale.physics.smooth_curves import curves_at, probabilities

FALSE_ALARM = 0.004  # the chance that a run is named in a series without input errors
FINEST = 2 / 3  # of the usual scatter: no tank measures better, so rounding raises no alarm
_PRIOR_RUNS = 3  # the usual scatter counts as much as this many runs
_MOST_NAMED = 8  # runs in one test
_WORTH_A_LOOK = 2.5  # standard deviations, from which a run is set aside and judged by the others
_FEWEST_FOR_PAIRS = 8  # runs; with fewer, two wrong neighbours look like a bend
_MEDIAN_DEVIATE = 0.6745  # the median of the absolute value of a standard normal error
_BEYOND_A_PEAK = 8  # times the scatter: more than a real peak in a device's effect, with its errors


class Shifts(NamedTuple):
    """By candidate and series: how far it lies from the others, and that as a normal deviate."""

    size: Array
    deviate: Array
    scatter: Array  # of the others, over the usual


class RunSeries(NamedTuple):
    """`values` has a column for each series, and `trend` one for each freely fitted term."""

    speed: Array
    values: Array
    trend: Array
    usual: Array
    weights: Array  # of each run: the usual variance over its own

    def only(self, chosen: Index) -> "RunSeries":
        return RunSeries(
            self.speed[chosen],
            self.values[chosen],
            self.trend[chosen],
            self.usual,
            self.weights[chosen],
        )

    def shifts(self, sets: Array | None = None) -> Shifts:
        """Of each run; or of each set of runs, which a column of ones and zeros marks."""
        curves, root = (
            curves_at(self.speed, self.weights, self.trend),
            np.sqrt(self.weights)[:, None],
        )
        amplitudes, rest = curves.split(self.values * root / self.usual)
        if sets is None:
            own, misses = curves.modes, rest
            free = 1 - (curves.trend**2).sum(axis=1) - (own**2).sum(axis=2)
        else:
            own, outside = (part.transpose(0, 2, 1) for part in curves.split(sets * root))
            misses, free = outside @ rest, (outside**2).sum(axis=2)
        # Axes: shape, size, candidate, series.
        information = (curves.left @ (own**2).transpose(0, 2, 1) + np.maximum(free, 0)[:, None])[
            ..., None
        ]
        information = np.maximum(information, 1e-12)
        products = (own[..., None] * amplitudes[:, None]).transpose(0, 2, 1, 3)
        pull = curves.left @ products.reshape(*products.shape[:2], -1)
        pull = pull.reshape(*information.shape[:3], -1) + misses[:, None]
        shift = pull / information
        others = np.maximum(curves.squares(amplitudes, rest)[:, :, None] - pull * shift, 0)
        freedom = max(curves.freedom - 1, 0) + _PRIOR_RUNS
        variance = (others + _PRIOR_RUNS) / freedom
        chance = probabilities(
            curves.log_weight[..., None, None]
            - 0.5 * np.log(information)
            - freedom / 2 * np.log(variance)
        )
        size = (chance * shift).sum(axis=(0, 1))
        size_variance = (
            chance * (np.maximum(variance, FINEST**2) / information + (shift - size) ** 2)
        ).sum(axis=(0, 1))
        deviate = np.sqrt(
            (freedom - 0.5) * np.log1p(size**2 / size_variance / freedom)
        )  # from Student's t
        scatter = np.sqrt((chance * others).sum(axis=(0, 1)) / max(curves.freedom - 1, 1))
        return Shifts(size * self.usual / (root if sets is None else 1), deviate, scatter)

    def are_quiet(self) -> bool:
        """Whether one smooth curve passes so near all runs that none could be named."""
        curves = curves_at(self.speed, self.weights, self.trend)
        values = self.values * np.sqrt(self.weights)[:, None] / self.usual
        squares = curves.squares(*curves.split(values))
        cost = squares - 2 * (curves.log_weight - curves.log_weight.max())[..., None]
        return bool((cost.min(axis=(0, 1)) < (3 * FINEST) ** 2).all())

    def outliers(self, pairs: bool = False) -> dict[int, Shifts]:
        """The runs to name. The worst are set aside first, so that two cannot hide each other.

        With `pairs`, two neighbours that stand out together are not taken for a bend.
        """
        remaining = np.arange(self.speed.size)
        while self.speed.size - remaining.size < min(max(self.speed.size // 4, 1), _MOST_NAMED):
            worst = self.only(remaining)._worst(pairs and remaining.size >= _FEWEST_FOR_PAIRS)
            if not worst:
                break
            remaining = np.delete(remaining, worst)
        aside = np.delete(np.arange(self.speed.size), remaining).tolist()
        named = self._standing_out(aside)
        if 0 < len(named) < len(aside):  # the others are valid, and belong to the scatter
            named = self._standing_out(list(named))
        return named

    def _standing_out(self, aside: list[int]) -> dict[int, Shifts]:
        """Each of these runs, judged by the runs that are not among them."""
        named = {}
        for run in aside:
            chosen = np.delete(
                np.arange(self.speed.size), [other for other in aside if other != run]
            )
            alone = self.only(chosen).shifts((chosen == run)[:, None] * 1.0)
            if is_beyond_chance(float(alone.deviate.max()), self.speed.size):
                named[run] = Shifts(*(values[0] for values in alone))
        return named

    def _worst(self, pairs: bool) -> list[int]:
        single = self.shifts().deviate.max(axis=1)
        if single.max() >= _WORTH_A_LOOK:
            return [int(single.argmax())]
        if pairs:
            by_speed = np.eye(self.speed.size)[:, np.argsort(self.speed, kind="stable")]
            sets = by_speed[:, :-1] + by_speed[:, 1:]
            double = self.shifts(sets).deviate.max(axis=1)
            if is_beyond_chance(float(double.max()), self.speed.size):
                return np.flatnonzero(sets[:, double.argmax()]).tolist()
        return []


def together(members: list[RunSeries]) -> RunSeries:
    """Measurements of one curve, each of which keeps a trend of its own."""
    speeds, values, trends, usual, weights = zip(*members, strict=True)
    rows = []
    for own in trends:  # a member's trend is zero at the runs of the others
        rows.append(
            [
                columns if columns is own else np.zeros((len(own), columns.shape[1]))
                for columns in trends
            ]
        )
    trend = np.block(rows)
    return RunSeries(
        np.concatenate(speeds), np.concatenate(values), trend, usual[0], np.concatenate(weights)
    )


def among_many(residuals: Array, usual: Array) -> dict[int, Shifts]:
    """The runs to name in a large table, from each run's weighted residual among its repeats."""
    typical = np.median(np.abs(residuals), axis=0) / _MEDIAN_DEVIATE
    deviate = np.abs(residuals) / np.maximum(typical, FINEST * usual)
    worst = np.argsort(-deviate.max(axis=1))[:_MOST_NAMED].tolist()
    return {
        i: Shifts(residuals[i], deviate[i], typical / usual)
        for i in worst
        if is_beyond_chance(float(deviate[i].max()), residuals.size)
    }


def odd_one_out(differences: Array, scatter: Array) -> tuple[int, Array] | None:
    """Of a few runs, the one whose difference from a baseline is far from that of the others.

    `differences` has a row for each run, and a column for each series. The others must agree much
    better among themselves, so that an effect which changes steadily with speed is not named.
    Returns the run, and how far it lies from the others in each series.
    """
    for run, own in enumerate(differences):
        others = np.delete(differences, run, axis=0)
        size = own - others.mean(axis=0)
        if (np.abs(size) > np.maximum(_BEYOND_A_PEAK * scatter, 3 * np.ptp(others, axis=0))).any():
            return run, size
    return None


def is_beyond_chance(deviate: float, candidates: int) -> bool:
    return candidates * math.erfc(deviate / math.sqrt(2)) < FALSE_ALARM
