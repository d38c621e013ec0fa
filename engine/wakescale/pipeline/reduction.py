"""From a run's readings to its w, t and η_R, and back."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array, read_only
from wakescale.physics import self_propulsion as formulas
from wakescale.physics.constants import KNOT
from wakescale.physics.propeller import advance_ratio, thrust_unit, torque_unit
from wakescale.pipeline.configurations import ModelConfiguration, PropellerTests
from wakescale.pipeline.open_water import (
    OpenWaterAnalysis,
    OpenWaterCurves,
    blade_reynolds,
    fit_open_water,
)
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.ship_resistance import Conditions, Resistance, resistance_at
from wakescale.plugin import PropulsionInput
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion
from wakescale.registry.entries import Extrapolation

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
    input: PropulsionInput | None = None  # None where the readings follow from given factors


def run_conditions(test: PropulsionTest | ReducedPropulsion) -> Conditions:
    speed, water = test.speed_m_s, test.water
    return Conditions(
        speed,
        *(
            np.full(speed.shape, water_property)
            for water_property in (water.density, water.viscosity)
        ),
    )


def run_readings(model: ModelConfiguration, test: PropulsionTest) -> Readings:
    thrust = test.thrust_n
    if model.as_propulsor and test.device_thrust_n is not None:
        thrust = thrust + test.device_thrust_n
    return Readings(test.rate_rps, thrust, test.torque_nm, test.tow_force_n)


class Runs(NamedTuple):
    """Runs of one model, with everything that their reduction needs except the readings."""

    model: ModelConfiguration
    open_water: OpenWaterAnalysis
    extrapolation: Extrapolation
    conditions: Conditions
    resistance: Resistance

    def reduce(self, readings: Readings) -> tuple[Factors, Reduction]:
        x = self.input(readings)
        w, t, eta_r = self.extrapolation["propulsion_analysis"].result(x)
        advance = self.conditions.speed * (1 - w)
        j = advance_ratio(advance, readings.rate, self.model.model_diameter)
        return Factors(w, t, eta_r), Reduction(readings, ModelPoint(j, x.kt_model, x.kq_model), x)

    def input(self, readings: Readings) -> PropulsionInput:
        rate, thrust, torque, tow_force = readings
        diameter, (speed, density, viscosity) = self.model.model_diameter, self.conditions
        samples = (curve.terms[0].shape for curve in self.open_water.behind)  # of sampled curves
        return PropulsionInput(
            speed_m_s=read_only(speed, np.broadcast_shapes(speed.shape, *samples)),
            speed_kn=self.resistance.speed_ship / KNOT,
            rate_rps=rate,
            thrust_n=thrust,
            torque_nm=torque,
            tow_force_n=tow_force,
            corrected_resistance_n=self.resistance.corrected,
            kt_model=thrust / thrust_unit(density, rate, diameter),
            kq_model=torque / torque_unit(density, rate, diameter),
            density_model_kg_m3=density,
            viscosity_model_m2_s=viscosity,
            shafts=self.model.ship.shafts,
            identity=self.extrapolation.settings.identity,
            _curves=self.curves,
            _bare=self._bare_input,
            **self.model.inputs(self.extrapolation.settings),
        )

    def _bare_input(self) -> PropulsionInput | None:
        """The hull without a device has runs of its own, which may be at other speeds."""
        bare = self.model.bare
        if bare is None or not isinstance(bare.propulsion, PropulsionTest):
            return None
        conditions = run_conditions(bare.propulsion)
        resistance = resistance_at(analyse_resistance(bare.hull, self.extrapolation), conditions)
        open_water = fit_open_water(bare.propulsor, self.extrapolation)
        runs = Runs(bare, open_water, self.extrapolation, conditions, resistance)
        return runs.input(run_readings(bare, bare.propulsion))

    @property
    def curves(self) -> "CurvesBehind":
        return CurvesBehind(self.model.propulsor, self.open_water)

    def at_ideal_tow_force(self, factors: Factors) -> Reduction:
        """The readings of a run at F_D that has these factors, by the ITTC 1978 analysis."""
        diameter, (speed, density, viscosity) = self.model.model_diameter, self.conditions
        force, advance = self.resistance.ideal_tow_force, speed * (1 - factors.w)
        thrust = formulas.thrust_needed(self.resistance.corrected, force, factors.t)
        thrust = thrust / self.model.ship.shafts
        on_thrust, on_torque = formulas.rotative_parts(
            factors.eta_r, self.extrapolation.settings.identity
        )
        load = thrust / on_thrust / thrust_unit(density, advance / diameter, diameter)  # K_T/J²

        j = self.curves.solved(
            lambda curves, load: curves.kt.solve(load, power=2),
            load,
            lambda j: advance_ratio(advance, j, diameter),
            viscosity,
        )
        rate = advance_ratio(advance, j, diameter)  # n = V_A/(JD), as J is
        kq = self.curves.coefficient("kq", j, rate, viscosity) / on_torque
        readings = Readings(rate, thrust, kq * torque_unit(density, rate, diameter), force)
        return Reduction(readings, ModelPoint(j, thrust / thrust_unit(density, rate, diameter), kq))


class CurvesBehind(NamedTuple):
    """The curves on which the runs are read. A series is read at each run's Reynolds number."""

    tests: PropellerTests
    open_water: OpenWaterAnalysis

    def coefficient(self, name: str, j: Array, rate: Array, viscosity: Array) -> Array:
        """K_T or K_Q, for the `name` "kt" or "kq"."""
        first = getattr(self.open_water.behind, name)
        if not self.open_water.series:
            return as_array(first(np.where((j >= first.low) & (j <= first.high), j, np.nan)))
        curve = getattr(self._matched(j, rate, viscosity), name)
        j = read_only(j[..., None], curve.terms[0].shape)
        return as_array(curve(np.where((j >= curve.low) & (j <= curve.high), j, np.nan))[..., 0])

    def advance_ratio(self, name: str, value: Array, rate: Array, viscosity: Array) -> Array:
        def solve(curves: OpenWaterCurves, value: Array) -> Array:
            return as_array(getattr(curves, name).solve(value))

        return self.solved(solve, value, lambda _: rate, viscosity)

    def solved(
        self,
        solve: Callable[[OpenWaterCurves, Array], Array],
        value: Array,
        rate_at: Callable[[Array], Array],
        viscosity: Array,
    ) -> Array:
        """The J that `solve(curves, value)` finds. On a series, the curves depend on that J."""
        first = self.open_water.behind
        if not self.open_water.series:
            return solve(first, value)
        j = np.full(value.shape, np.nan)
        for _ in range(_MATCHING_STEPS):
            guess = np.where(np.isnan(j), (first.kt.low + first.kt.high) / 2, j)
            curves = self._matched(guess, rate_at(guess), viscosity)
            j = solve(curves, read_only(value[..., None], curves.kt.terms[0].shape))[..., 0]
        return j

    def _matched(self, j: Array, rate: Array, viscosity: Array) -> OpenWaterCurves:
        reynolds = blade_reynolds(self.tests, j, rate, viscosity)
        return self.open_water.matched(np.nan_to_num(reynolds, nan=1.0))
