"""How far one design is ahead of a rival, under one method and at one speed or power.

Two rivals are compared through their tests of the same day where they have such tests, because
the errors of that day then cancel. Otherwise their savings are compared.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from wakescale.comparison.run import Comparison
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import predict_beside
from wakescale.pipeline.sharing import shared_work
from wakescale.records.results import VANISHING, Point, error_key

_SAVING = "saving_percent"


class Rivals:
    """`points` has the designs and their retests that have a saving here."""

    def __init__(
        self, run: Comparison, method: str, names: Sequence[str], points: Mapping[str, Point]
    ) -> None:
        self._run, self._method, self._points = run, method, points
        self._campaign = run.case._campaign
        self._tests = {
            name: [test for test in self._campaign.tests_of(name) if test.name in points]
            for name in sorted(names)
            if name in points
        }

    @cached_property
    def order(self) -> list[str]:
        """The best first, by saving. No design stands above one that beat it on the same day."""
        remaining = sorted(
            self._tests, key=lambda design: self._points[design][_SAVING], reverse=True
        )
        order: list[str] = []

        def is_beaten(name: str) -> bool:
            others = (
                other for other in remaining if other != name and self.same_day_tests(other, name)
            )
            return any(self.lead(other, name) > 0 for other in others)

        while remaining:
            order.append(next((name for name in remaining if not is_beaten(name)), remaining[0]))
            remaining.remove(order[-1])
        if order[1:] and self.lead(*order[:2]) < 0:  # the tests of several days form a circle
            order[:2] = order[1], order[0]
        return order

    def same_day_tests(self, first: str, second: str) -> list[tuple[str, str]]:
        """For each day on which both were tested, the test of the first and that of the second."""
        days: dict[tuple[str, str], tuple[str, str]] = {}
        for ours, theirs in product(self._tests[first], self._tests[second]):
            if ours.day == theirs.day:
                pair = ours.name, theirs.name
                days[ours.day] = min(days.get(ours.day, pair), pair, key=sorted)
        return sorted(days.values())

    def lead(self, first: str, second: str) -> float:
        """The first design's saving less the second's, in percentage points."""
        pairs = self.same_day_tests(first, second)
        if not pairs:
            return float(self._points[first][_SAVING] - self._points[second][_SAVING])
        leads = []
        for pair in pairs:
            baseline = min(str(self._campaign[name].baseline) for name in pair)
            leads.append(self._saving(pair[0], baseline) - self._saving(pair[1], baseline))
        return sum(leads) / len(leads)

    def _saving(self, name: str, baseline: str) -> float:
        """Against this test of the baseline, which need not be the one that the case names."""
        point = self._points[name]
        if self._campaign[name].baseline == baseline:
            return float(point[_SAVING])
        own = self._run.predictions[name, self._method]
        with np.errstate(all="ignore"), shared_work(self._run.work):
            other = predict_beside(own, self._run.models[baseline]).power.delivered_kw
        saving = saving_percent(own.power.delivered_kw, other)[self._index(name)]
        return float(saving if np.isfinite(saving) else point[_SAVING])

    def lead_uncertainty(self, first: str, second: str) -> float | None:
        """In percentage points. It is None where the tests do not show their errors."""
        pairs = self.same_day_tests(first, second)
        if not pairs and self._campaign[first].baseline != self._campaign[second].baseline:
            # Savings that are taken against different tests of the hull share no errors.
            errors = [self._points[name].get(error_key(_SAVING)) or 0.0 for name in (first, second)]
            return math.hypot(*errors) if min(errors) >= VANISHING else None
        errors = []
        for ours, theirs in pairs or [(first, second)]:
            with np.errstate(all="ignore"):
                error = self._run.saving_difference_uncertainty(ours, theirs, self._method)
            # That error is a share of the design's power. A lead is a share of the baseline's.
            errors.append(error[self._index(ours)] * (1 - self._points[ours][_SAVING] / 100))
        # A retest is faired with its baseline, so several days are not taken as independent.
        mean = float(np.mean(errors))
        return mean if mean >= VANISHING else None

    def _index(self, name: str) -> int:
        speeds = self._run.predictions[name, self._method].factors.resistance.speed_ship
        return int(np.abs(speeds - self._points[name]["speed_ship_m_s"]).argmin())
