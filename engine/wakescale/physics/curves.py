"""Open-water curves: least-squares polynomials in J, and the J at which they meet a load."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from wakescale.base.arrays import Array, Real, as_array, count_distinct
from wakescale.physics.joint_fit import LEAST_FREEDOM, square_root

DEFAULT_DEGREE = 4  # ours; a case may give another
TOLERANCE = 1e-10  # in J
_LAST_STEP = 2e-6  # Newton's error after a step this short is about its square
_NEWTON_STEPS = 12  # after these, bisection takes over
_BISECTIONS = 50  # they narrow the range of J to rounding error


class Curve:
    """K(J), which holds from `low` to `high` only. Its coefficients may differ by sample."""

    def __init__(self, j: Array, k: Array, degree: int | None = None) -> None:
        degree = _degree(j, degree)
        self.low, self.high = float(j.min()), float(j.max())
        terms = k @ _fitting_matrix(j.tobytes(), degree)
        self.terms = _columns(terms)  # the constant term first
        # Solving starts from the nearest parabola, whose root has a closed form.
        grid = np.linspace(self.low, self.high, 21)
        powers = np.vander(grid, degree + 1, increasing=True).T
        self._parabola = _columns(terms @ (powers @ _fitting_matrix(grid.tobytes(), 2)))
        self._start_is_root = degree <= 2
        if terms.ndim == 1:
            values = self(grid)
            gap = np.abs(values - _horner(self._parabola, grid)).max()
            flattest = np.abs(np.diff(values) / np.diff(grid)).min()
            self._start_is_root = bool(gap < 0.1 * TOLERANCE * flattest)
        self._spread: dict[tuple[int, ...], list[Array]] = {}
        self._loads: dict[int, tuple[Array, Array]] = {}  # the most and the least, by power

    def __call__(self, j: Array) -> Array:
        return _horner(self._terms_for(j), j)

    def _terms_for(self, j: Array) -> list[Array]:
        """Sampled terms, repeated for each speed: numpy is slow to broadcast along short rows."""
        if j.ndim != 2 or self.terms[0].shape != (len(j), 1):
            return self.terms
        if j.shape not in self._spread:
            self._spread[j.shape] = [np.repeat(term, j.shape[1], axis=1) for term in self.terms]
        return self._spread[j.shape]

    def first_rise(self) -> float | None:
        """The lowest J of the table's range at which a single curve does not fall, if any."""
        if self.terms[0].ndim > 1:  # several curves at once only rescale one that is checked
            return None
        grid = np.linspace(self.low, self.high, 401)
        rising = np.diff(self(grid)) >= 0
        return float(grid[:-1][rising][0]) if rising.any() else None

    def solve(self, load: Array, power: int = 0) -> Array:
        """J at which K(J)/J**power equals `load`, or NaN where no J of the table does.

        K(J)/J**power must fall with J.
        """
        low = max(self.low, 1e-6) if power else self.low
        if power not in self._loads:
            ends = as_array([low, self.high])
            limits = self(ends) / ends**power
            self._loads[power] = limits[..., :1], limits[..., 1:]
        most, least = self._loads[power]
        if not (load.min() >= least.max() and load.max() <= most.min()):
            load = np.where((load >= least) & (load <= most), load, np.nan)
        j = self._start(load, power)
        if self._start_is_root and power in (0, 2):
            return j
        # The roots of K(J) - load J**power; a NaN load stays NaN throughout.
        terms: list[Real] = [*self._terms_for(j), *[0.0] * (power + 1 - len(self.terms))]
        terms[power] = terms[power] - load
        step, slope = np.empty_like(j), np.empty_like(j)
        np.copyto(j, low, where=np.isnan(j))
        for _ in range(_NEWTON_STEPS):
            j.clip(low, self.high, out=j)
            _value_and_slope(terms, j, step, slope)
            step /= slope
            j -= step
            if not np.fmax.reduce(np.abs(step, out=step), axis=None) > _LAST_STEP:
                return j
        return _bisect(terms, low, self.high)

    def _start(self, load: Array, power: int) -> Array:
        """The root for the parabola a + bJ + cJ², in the form that does not cancel."""
        a, b, c = self._parabola
        if not power:
            a = a - load
        root = a * load if power else -a * c
        root += b * b / 4 - a * c if power else b * b / 4
        with np.errstate(invalid="ignore", divide="ignore"):
            np.sqrt(root, out=root)
            root -= b / 2
            return np.divide(a, root, out=root)


def _degree(j: Array, degree: int | None) -> int:
    return min(DEFAULT_DEGREE, count_distinct(j) - 1) if degree is None else degree


def fit_errors(j: Array, values: Array, degree: int | None) -> tuple[Array, Array]:
    """The covariance of the fitted curves, and the scatter of each curve's points about its fit.

    `values` has a row for each curve. The covariance is given as independent errors in the values,
    by curve, error and point. Points that are too few to show a scatter give zero.
    """
    shapes = np.linalg.qr(np.vander(j, _degree(j, degree) + 1))[0].T
    residuals, freedom = values - values @ shapes.T @ shapes, j.size - len(shapes)
    covariance = (
        residuals @ residuals.T / freedom if freedom >= LEAST_FREEDOM else 0 * values @ values.T
    )
    errors = np.stack([np.kron(column[:, None], shapes) for column in square_root(covariance).T])
    return errors, np.sqrt(np.diag(covariance))


def blend(curves: Sequence[Curve], weights: Sequence[Array]) -> Curve:
    """The weighted sum of curves, over the J that they share: a curve for each set of weights."""
    degree = max(len(curve.terms) for curve in curves) - 1
    j = np.linspace(
        max(curve.low for curve in curves), min(curve.high for curve in curves), 2 * degree + 1
    )
    parts = (
        w[..., None] * curve(j)[..., None, :] for curve, w in zip(curves, weights, strict=True)
    )
    return Curve(j, as_array(sum(parts)), degree)


def _columns(terms: Array) -> list[Array]:
    return [np.ascontiguousarray(terms[..., order, None]) for order in range(terms.shape[-1])]


@lru_cache(maxsize=32)
def _fitting_matrix(j: bytes, degree: int) -> Array:
    return as_array(np.linalg.pinv(np.vander(np.frombuffer(j), degree + 1, increasing=True)).T)


def _horner(terms: Sequence[Real], j: Array) -> Array:
    """A polynomial's value. It works in place, as large batches are bound by memory traffic."""
    value = np.empty(np.broadcast(j, *terms).shape)
    np.multiply(j, terms[-1], out=value)
    for term in terms[-2:0:-1]:
        value += term
        value *= j
    value += terms[0]
    return value


def _value_and_slope(terms: Sequence[Real], j: Array, value: Array, slope: Array) -> None:
    slope[...] = terms[-1]
    np.multiply(j, terms[-1], out=value)
    value += terms[-2]
    for term in terms[-3::-1]:
        slope *= j
        slope += value
        value *= j
        value += term


def _bisect(terms: Sequence[Real], low: float, high: float) -> Array:
    """The root of a falling polynomial on which Newton's method does not converge."""
    width = (high - low) / 2
    j = as_array([low + width])
    for _ in range(_BISECTIONS):
        width /= 2
        j = j + width * np.sign(_horner(terms, j))
    return j
