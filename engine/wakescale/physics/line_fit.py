"""A least-squares line through one set of runs, and how well the runs agree with it."""

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics.resistance import straight_line


class LineFit:
    """ordinate = intercept + slope × abscissa. A value is NaN if the runs are too few."""

    def __init__(self, abscissa: Array, ordinate: Array) -> None:
        self.intercept = self.slope = self.scatter = self.slope_error = np.nan
        self._residuals, self._leverage = np.zeros(abscissa.size), np.zeros(abscissa.size)
        if abscissa.size < 2 or not np.ptp(abscissa):
            return
        with np.errstate(divide="ignore", invalid="ignore"):
            self.intercept, self.slope, _ = (float(a[0]) for a in straight_line(abscissa, ordinate))
        self._residuals = ordinate - self.intercept - self.slope * abscissa
        squares = (abscissa - abscissa.mean()) ** 2
        self._leverage = 1 / abscissa.size + squares / squares.sum()
        if abscissa.size > 2:
            self.scatter = float(np.sqrt(self._residuals @ self._residuals / (abscissa.size - 2)))
            self.slope_error = self.scatter / float(np.sqrt(squares.sum()))

    def stray(self, least_miss: float, deviations: float) -> tuple[int, float] | None:
        """The run that the line through the others misses, and by how much. This needs four runs.

        The miss must exceed both `least_miss` and so many `deviations` of the others' scatter.
        """
        size, free = self._residuals.size, 1 - self._leverage
        if size < 4:
            return None
        miss = np.divide(self._residuals, free, out=np.zeros(size), where=free > 1e-9)
        own = miss * self._residuals  # each run's part of the sum of squares
        worst = int(own.argmax())
        others = (self._residuals @ self._residuals - own[worst]) / (size - 3)
        is_stray = own[worst] > max(deviations**2 * others, least_miss**2)
        return (worst, float(miss[worst])) if is_stray else None
