"""The one pipeline, which every command and study runs. Read `predict` beside the ITTC procedure.

It holds no checks of plausibility: a speed or a sample that cannot be computed comes out as NaN,
and `wakescale.checks` explains why.
"""

from typing import NamedTuple, TypeAlias

from wakescale.base.arrays import Array
from wakescale.physics.interpolation import over_speed
from wakescale.pipeline.blockage import correct_blockage, correct_hull_blockage
from wakescale.pipeline.configurations import (
    BlockageGain,
    HullTests,
    ModelConfiguration,
    as_seen_by,
    with_chosen_curves,
)
from wakescale.pipeline.open_water import OpenWaterAnalysis, fit_open_water
from wakescale.pipeline.power import find_operating_point
from wakescale.pipeline.resistance import ResistanceAnalysis, analyse_resistance
from wakescale.pipeline.self_propulsion import PropulsionFactors, analyse_self_propulsion
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.ship_propeller import Powering
from wakescale.pipeline.ship_resistance import Conditions, Resistance, resistance_at
from wakescale.pipeline.speeds import at_speeds
from wakescale.pipeline.wake import ScaledWake
from wakescale.pipeline.wake_steps import ship_wake
from wakescale.records.campaign import Setup
from wakescale.registry.entries import Extrapolation, PredictionMethod


class Prediction(NamedTuple):
    """One configuration under one method, stage by stage."""

    model: ModelConfiguration
    method: PredictionMethod
    hull: ResistanceAnalysis
    open_water: OpenWaterAnalysis
    tested: PropulsionFactors  # at the tested speeds
    factors: PropulsionFactors  # at the speeds asked for
    wake: ScaledWake
    power: Powering

    @property
    def setup(self) -> Setup:
        return self.model.setup

    @property
    def blockage(self) -> BlockageGain | None:
        return self.model.blockage

    @property
    def conditions(self) -> Conditions:
        return self.factors.conditions

    @property
    def resistance(self) -> Resistance:
        return self.factors.resistance


def predict(
    configuration: ModelConfiguration, method: PredictionMethod, speed: Array | None = None
) -> Prediction:
    """From model tests to the ship's power: at the tested speeds, or at these model speeds."""
    extrapolation = method.extrapolation
    model = as_seen_by(configuration, method.wake)  # is the device hull or propulsor?
    model = with_chosen_curves(model, extrapolation)  # one open-water curve, or several?
    model = correct_blockage(model, extrapolation)  # V (1 + ΔV/V)
    earlier = _earlier_factors(model, extrapolation)  # of the baseline, and of another loading

    hull = analyse_resistance(model.hull, extrapolation)  # k and C_R
    open_water = fit_open_water(model.propulsor, extrapolation)  # K_T and K_Q, model and ship
    tested = analyse_self_propulsion(model, hull, open_water, *earlier)  # w, t and η_R
    factors = at_speeds(tested, speed)  # the same, and C_TS, where they are wanted
    wake = ship_wake(method, factors)  # w_S: the plugin's step
    power = find_operating_point(method, factors, wake)  # J, n and P_D
    return Prediction(model, method, hull, open_water, tested, factors, wake, power)


@shared
def tested_factors(model: ModelConfiguration, extrapolation: Extrapolation) -> PropulsionFactors:
    """The stages up to the self-propulsion analysis. These are the same for every wake method."""
    model = correct_blockage(with_chosen_curves(model, extrapolation), extrapolation)
    return analyse_self_propulsion(
        model,
        analyse_resistance(model.hull, extrapolation),
        fit_open_water(model.propulsor, extrapolation),
        *_earlier_factors(model, extrapolation),
    )


def _earlier_factors(
    model: ModelConfiguration, extrapolation: Extrapolation
) -> tuple[PropulsionFactors | None, PropulsionFactors | None]:
    return (
        tested_factors(model.baseline, extrapolation) if model.baseline else None,
        tested_factors(model.fitted_as, extrapolation) if model.fitted_as else None,
    )


def predict_baseline(
    prediction: Prediction, method: PredictionMethod | None = None
) -> Prediction | None:
    """The baseline at the same ship speeds, under the same method unless another is given."""
    baseline = prediction.model.baseline
    return predict_beside(prediction, baseline, method) if baseline else None


def predict_beside(
    prediction: Prediction, other: ModelConfiguration, method: PredictionMethod | None = None
) -> Prediction:
    """Another configuration at the same ship speeds."""
    speed = prediction.model.speed_of(other, prediction.factors.conditions.speed)
    return predict(other, method or prediction.method, speed)


class HullPrediction(NamedTuple):
    """A configuration with a resistance test only, under one method. It ends at C_TS.

    A `Prediction` has all of these too, so what needs no propeller is written once for both.
    """

    method: PredictionMethod
    hull: ResistanceAnalysis
    blockage: BlockageGain | None
    conditions: Conditions
    resistance: Resistance

    @property
    def setup(self) -> Setup:
        return self.hull.tests.setup


Analysis: TypeAlias = Prediction | HullPrediction


def predict_hull(
    tests: HullTests, method: PredictionMethod, speed: Array | None = None
) -> HullPrediction:
    """From a resistance test to the ship's resistance: at the tested speeds, or at these."""
    tests, blockage = correct_hull_blockage(tests, method.extrapolation)
    hull = analyse_resistance(tests, method.extrapolation)
    curve = hull.curve
    speed = curve.speed if speed is None else speed
    nearest = speed.clip(curve.speed[0], curve.speed[-1])
    conditions = Conditions(
        speed,
        *(over_speed(curve.speed, water, nearest) for water in (curve.density, curve.viscosity)),
    )
    return HullPrediction(method, hull, blockage, conditions, resistance_at(hull, conditions))
