"""Drawing cases whose raw inputs carry a leading sample axis."""

import zlib
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np

from wakescale.base.arrays import Array, Real, as_array
from wakescale.base.frozen import replaced
from wakescale.commands.uncertainty.budget import REDUCED
from wakescale.commands.uncertainty.parameters import Key, Ranges, source
from wakescale.physics.resistance import power_law
from wakescale.physics.speed_series import TestKey
from wakescale.pipeline.sampling import curve_key
from wakescale.records.case import Case, Configuration, Uncertainty
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)

FAIRING, DAYS, TEMPERATURE = "fairing", "reproducibility_percent", "temperature_c"
SCATTER, CURVE_FIT = "scatter", "open_water_fit"  # as `compare` finds them
SHARED, BY_TEST, BY_RUN = "shared by all tests", "for each test", "for each run"
DRAWN = {
    DAYS: "for each test day",
    **dict.fromkeys(("resistance_percent", "thrust_percent", "torque_percent"), SHARED),
    **dict.fromkeys(("form_factor", "correlation_allowance"), SHARED),
    **dict.fromkeys(("open_water_percent", CURVE_FIT, FAIRING, TEMPERATURE), BY_TEST),
    **dict.fromkeys(("speed_percent", "rate_percent", "tow_force_percent"), BY_RUN),
    **dict.fromkeys(("repeat_percent", *REDUCED, SCATTER), BY_RUN),
}
_Owner = TypeVar("_Owner", Case, Configuration)


class Sampler:
    """Draws batches. Each source of error has a stream of its own, so none disturbs another."""

    def __init__(
        self,
        case: Case,
        spec: Uncertainty,
        ranges: Ranges,
        curve_errors: Mapping[TestKey, Array],
        seed: int,
        only: str | None = None,
    ) -> None:
        self._case, self._ranges = case, ranges
        self._sigma = {
            name: value / 100 if name.endswith("_percent") else value
            for name, value in vars(spec).items()
            if name != "parameters" and value
        }
        # These are drawn as standard normal numbers. The tests or the settings give their sizes.
        self._sigma |= dict.fromkeys((DAYS, FAIRING, SCATTER, CURVE_FIT), 1.0)
        names = [*self._sigma, *(source(*key) for key in ranges)]
        self.sources = [name for name in names if only in (None, name)]
        self._streams = {
            name: np.random.Generator(np.random.SFC64([seed, zlib.crc32(name.encode())]))
            for name in self.sources
        }
        self._size = 0
        self._gains: dict[str, Real] = {}
        self._open_water: dict[Hashable, OpenWater] = {}
        self._fits: dict[TestKey, Array] = {}
        self._curve_errors = curve_errors if CURVE_FIT in self._streams else {}
        self._laws = {name: _law(case, name) for name in case.configurations}

    def sampled_case(self, size: int) -> Case:
        """A new batch."""
        self._size, self._open_water, self._fits = size, {}, {}
        gains = ("resistance_percent", "thrust_percent", "torque_percent")
        self._gains = {name: 1 + self.normal(name) for name in gains}
        case = self._with_curves(self._case)
        configurations = {
            name: self._with_curves(self._with_runs(item, self._laws[name]))
            for name, item in case.configurations.items()
        }
        return replaced(case, configurations=configurations)

    def parameters(self) -> dict[Key, Array]:
        return {
            key: self._streams[source(*key)].uniform(*ends, size=(self._size, 1))
            for key, ends in self._ranges.items()
            if source(*key) in self._streams
        }

    def normal(self, name: str, runs: int = 1) -> Real:
        if name not in self._streams:
            return 0.0
        errors = self._streams[name].standard_normal((self._size, runs))
        errors *= self._sigma[name]
        return errors

    def _with_curves(self, owner: _Owner) -> _Owner:
        def sampled(test: OpenWater) -> OpenWater:
            """A table that one owner gives twice is one test."""
            values = (owner, test.kt.tobytes(), test.kq.tobytes())
            if not (done := self._open_water.get(test) or self._open_water.get(values)):
                fit = self._fit_errors(test)
                kt = (test.kt + fit[0]) * (1 + self.normal("open_water_percent"))
                kq = (test.kq + fit[1]) * (1 + self.normal("open_water_percent"))
                done = replaced(test, kt=kt, kq=kq)
            self._open_water[test] = self._open_water[values] = done
            return done

        if "open_water_percent" not in self._streams and not self._curve_errors:
            return owner
        tests = {key: sampled(x) for key, x in vars(owner).items() if isinstance(x, OpenWater)}
        series = tuple(map(sampled, owner.open_water_series))
        return replaced(owner, **tests, open_water_series=series)

    def _fit_errors(self, test: OpenWater) -> Array:
        """In K_T and K_Q. Tables with the same values have the same errors."""
        key = curve_key(test)
        if key not in self._curve_errors:
            return np.zeros(2)
        if key not in self._fits:
            errors = self._curve_errors[key]
            self._fits[key] = as_array(self.normal(CURVE_FIT, errors.shape[1])) @ errors
        return self._fits[key]

    def _with_runs(self, item: Configuration, law: tuple[Array, Array]) -> Configuration:
        towed = {k: self._towed(x) for k, x in vars(item).items() if isinstance(x, ResistanceTest)}
        test = item.propulsion
        if isinstance(test, ReducedPropulsion):
            errors = {key: self.normal(key, test.speed_m_s.size) for key in REDUCED}
            test = replaced(test, **{key: getattr(test, key) + x for key, x in errors.items()})
        elif test:
            test = self._propelled(test, *law)
        return replaced(item, **towed, propulsion=test)

    # A run at a speed that is off by a fraction e keeps its recorded speed, and gets the readings
    # of the true one: R grows by its own exponent, and at the same J, n by e and T and Q by 2e.

    def _towed(self, test: ResistanceTest) -> ResistanceTest:
        speed, force = test.speed_m_s, test.resistance_n
        error = power_law(speed, force, speed)[1] * self.normal("speed_percent", speed.size)
        return replaced(test, resistance_n=self._reading(force, "resistance_percent", 1 + error))

    def _propelled(self, test: PropulsionTest, force: Array, exponent: Array) -> PropulsionTest:
        runs = test.speed_m_s.size
        faster = self.normal("speed_percent", runs)
        gains = {"thrust_n": "thrust_percent", "torque_nm": "torque_percent"}
        if test.device_thrust_n is not None:
            gains["device_thrust_n"] = "thrust_percent"
        level = 1 + 2 * faster
        readings = {key: self._reading(getattr(test, key), x, level) for key, x in gains.items()}
        tow_force = (
            test.tow_force_n
            + faster * (2 * test.tow_force_n + (exponent - 2) * force)  # so that t stays
            + force * self.normal("tow_force_percent", runs)
        )
        return replaced(
            test,
            **readings,
            rate_rps=test.rate_rps * (1 + faster + self.normal("rate_percent", runs)),
            tow_force_n=tow_force * self._gains["resistance_percent"],  # the same dynamometer
        )

    def _reading(self, values: Array, gain: str, level: Real) -> Array:
        return (level + self.normal("repeat_percent", values.size)) * self._gains[gain] * values


def _law(case: Case, name: str) -> tuple[Array, Array]:
    """A configuration's resistance at each of its propulsion runs, and d ln R/d ln V there."""
    test = case.configurations[case._campaign[name].owners.resistance].resistance
    assert test is not None  # the case has checked this
    return power_law(
        test.speed_m_s, test.resistance_n, (case.configurations[name].propulsion or test).speed_m_s
    )
