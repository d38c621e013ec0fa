"""From a run's readings to its w, t and η_R, and back."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, read_only
from wakescale.physics import self_propulsion as formulas
from wakescale.physics.propeller import advance_ratio, thrust_unit, torque_unit
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.open_water import OpenWaterAnalysis, OpenWaterCurves, blade_reynolds
from wakescale.pipeline.ship_resistance import Conditions, Resistance
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion

_MATCHING_STEPS = 6  # each gains two digits or more, as Re_c hardly depends on J


class Readings(NamedTuple):
    """A run's readings in SI units. Thrust and torque are those of one shaft."""

    rate: Array
    thrust: Array
    torque: Array
    tow_force: Array


class ModelPoint(NamedTuple):
    """The model propeller's operating point behind the hull."""

    j: Array
    kt: Array
    kq: Array


class Factors(NamedTuple):
    w: Array
    t: Array
    eta_r: Array


class Reduction(NamedTuple):
    readings: Readings
    point: ModelPoint


def run_conditions(test: PropulsionTest | ReducedPropulsion) -> Conditions:
    speed, water = test.speed_m_s, test.water
    return Conditions(speed, *(np.full(speed.shape, x) for x in (water.density, water.viscosity)))


def run_readings(model: ModelConfiguration, test: PropulsionTest) -> Readings:
    thrust = test.thrust_n
    if model.as_propulsor and test.device_thrust_n is not None:
        thrust = thrust + test.device_thrust_n
    return Readings(test.rate_rps, thrust, test.torque_nm, test.tow_force_n)


class Runs(NamedTuple):
    """Runs of one model, with everything that their reduction needs except the readings."""

    model: ModelConfiguration
    open_water: OpenWaterAnalysis
    identity: str
    conditions: Conditions
    resistance: Resistance

    def reduce(self, readings: Readings) -> tuple[Factors, Reduction]:
        rate, thrust, torque, tow_force = readings
        diameter, (speed, density, _) = self.model.model_diameter, self.conditions
        kt = thrust / thrust_unit(density, rate, diameter)
        kq = torque / torque_unit(density, rate, diameter)
        read = formulas.torque_identity if self.identity == "torque" else formulas.thrust_identity
        j, eta_r = self._on_curves(lambda x, *k: read(*x, *k), (kt, kq), lambda _: rate)
        w = formulas.wake_fraction(j, rate, diameter, speed)
        total = self.model.ship.shafts * thrust
        t = formulas.thrust_deduction(total, tow_force, self.resistance.corrected)
        return Factors(w, t, eta_r), Reduction(readings, ModelPoint(j, kt, kq))

    def at_ideal_tow_force(self, factors: Factors) -> Reduction:
        """The readings that a run at F_D has if these are its factors."""
        diameter, (speed, density, _) = self.model.model_diameter, self.conditions
        force, advance = self.resistance.ideal_tow_force, speed * (1 - factors.w)
        thrust = formulas.thrust_needed(self.resistance.corrected, force, factors.t)
        thrust = thrust / self.model.ship.shafts
        on_thrust, on_torque = formulas.rotative_parts(factors.eta_r, self.identity)
        load = thrust / on_thrust / thrust_unit(density, advance / diameter, diameter)  # K_T/J²

        def solve(curves: OpenWaterCurves, load: Array) -> tuple[Array, Array]:
            j = curves.kt.solve(load, power=2)
            return j, curves.kq(j)

        j, kq = self._on_curves(solve, (load,), lambda j: advance_ratio(advance, j, diameter))
        rate, kq = advance_ratio(advance, j, diameter), kq / on_torque  # n = V_A/(JD), as J is
        readings = Readings(rate, thrust, kq * torque_unit(density, rate, diameter), force)
        return Reduction(readings, ModelPoint(j, thrust / thrust_unit(density, rate, diameter), kq))

    def _on_curves(
        self,
        read: Callable[..., tuple[Array, Array]],
        values: tuple[Array, ...],
        rate_at: Callable[[Array], Array],
    ) -> tuple[Array, Array]:
        """J and one more number, which `read(curves, *values)` finds on the curves for these runs.

        A series is read at each run's own Reynolds number, which depends on that J.
        """
        first, viscosity = self.open_water.behind, self.conditions.viscosity
        if not self.open_water.series:
            return read(first, *values)
        j = np.full(np.broadcast_shapes(*(x.shape for x in values)), np.nan)
        for _ in range(_MATCHING_STEPS):
            guess = np.where(np.isnan(j), (first.kt.low + first.kt.high) / 2, j)
            reynolds = blade_reynolds(self.model.propulsor, guess, rate_at(guess), viscosity)
            curves = self.open_water.matched(np.nan_to_num(reynolds, nan=1.0))
            shape = curves.kt.terms[0].shape
            j, other = (
                x[..., 0] for x in read(curves, *(read_only(x[..., None], shape) for x in values))
            )
        return j, other
