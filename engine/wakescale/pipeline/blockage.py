"""The blockage stage †: every run counts as made at V (1 + ΔV/V)."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import attrs
import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.base.errors import UnfitCaseError
from wakescale.base.frozen import replaced
from wakescale.physics import resistance as formulas
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import over_speed
from wakescale.pipeline.configurations import (
    BlockageGain,
    HullTests,
    ModelConfiguration,
    each_hull,
    each_model,
)
from wakescale.pipeline.missing_inputs import call_or_refuse
from wakescale.pipeline.resistance import analyse_resistance
from wakescale.pipeline.sharing import shared
from wakescale.plugin import BlockageInput
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, ResistanceTest
from wakescale.registry.entries import Extrapolation
from wakescale.registry.plausible import refuse_impossible

LARGEST_GAIN = 0.2  # the formulas are valid for small corrections only
_Test = TypeVar("_Test", bound=ResistanceTest | PropulsionTest | ReducedPropulsion)


Gains = Mapping[tuple[str, str], BlockageGain]  # by configuration and table


def correct_blockage(model: ModelConfiguration, extrapolation: Extrapolation) -> ModelConfiguration:
    """The configuration and all that it rests on, with the speeds of their tests corrected."""
    if not extrapolation.is_on("blockage") or model.blockage:
        return model
    return _correction(extrapolation)(model)


@shared  # so that configurations with the same baseline still share that baseline's analysis
def _correction(extrapolation: Extrapolation) -> Callable[[ModelConfiguration], ModelConfiguration]:
    gains: dict[tuple[str, str], BlockageGain] = {}
    corrected = _with_gains(gains)

    def correct(model: ModelConfiguration) -> ModelConfiguration:
        gains.update(blockage_gains(model, extrapolation))
        return corrected(model)

    return correct


@shared
def blockage_gains(model: ModelConfiguration, extrapolation: Extrapolation) -> Gains:
    """ΔV/V in every test on which a configuration rests. Empty if none is left to correct."""
    if not extrapolation.is_on("blockage") or model.blockage:
        return {}
    gains = {model.key: _gain(model.hull, model.propulsion, extrapolation)}
    for other in filter(None, (model.baseline, model.fitted_as)):
        gains |= blockage_gains(other, extrapolation)
    return gains | _hull_gains(model.hull, extrapolation)


@shared
def _hull_gains(
    hull: HullTests, extrapolation: Extrapolation
) -> dict[tuple[str, str], BlockageGain]:
    gains = dict(_hull_gains(hull.baseline, extrapolation)) if hull.baseline else {}
    for test in (*hull.tests, hull.prohaska[1]):
        if hull.key(test) not in gains:
            gains[hull.key(test)] = _gain(hull.owner(test), test, extrapolation)
    return gains


@shared
def correct_hull_blockage(
    hull: HullTests, extrapolation: Extrapolation
) -> tuple[HullTests, BlockageGain | None]:
    """For a resistance test alone: the corrected tests, and the ΔV/V of the hull's own test."""
    if not extrapolation.is_on("blockage"):
        return hull, None
    gains = _hull_gains(hull, extrapolation)
    return each_hull(_hull_correction(gains))(hull), gains[hull.key(hull.test)]


def with_gains(model: ModelConfiguration, gains: Gains) -> ModelConfiguration:
    return _with_gains(gains)(model) if gains else model


def _with_gains(gains: Gains) -> Callable[[ModelConfiguration], ModelConfiguration]:
    def corrected(model: ModelConfiguration) -> ModelConfiguration:
        gain = gains[model.key]
        return attrs.evolve(model, propulsion=_faster(model.propulsion, gain), blockage=gain)

    return each_model(_hull_correction(gains), corrected)


def _hull_correction(gains: Gains) -> Callable[[HullTests], HullTests]:
    """A test that several hulls share stays one test."""
    done: dict[tuple[tuple[str, str], ResistanceTest], ResistanceTest] = {}

    def corrected(hull: HullTests) -> HullTests:
        def test(given: ResistanceTest) -> ResistanceTest:
            key = hull.key(given)
            return done.setdefault((key, given), _faster(given, gains[key]))

        return attrs.evolve(
            hull,
            test=test(hull.test),
            appendages=hull.appendages and (test(hull.appendages[0]), test(hull.appendages[1])),
            prohaska=(hull.prohaska[0], test(hull.prohaska[1])),
        )

    return corrected


def _faster(test: _Test, blockage: BlockageGain) -> _Test:
    """The test at the corrected speeds. A given wake changes, to keep the speed of advance."""
    changes = {"speed_m_s": test.speed_m_s * (1 + blockage.gain)}
    if isinstance(test, ReducedPropulsion):
        changes["wake"] = 1 - (1 - test.wake) / (1 + blockage.gain)
    return replaced(test, **changes)


def _gain(
    hull: HullTests,
    test: ResistanceTest | PropulsionTest | ReducedPropulsion,
    extrapolation: Extrapolation,
) -> BlockageGain:
    speed, correction = test.speed_m_s, extrapolation["blockage"]
    x = _input(hull, speed, extrapolation)
    depth_froude = x.get("depth_froude")
    keys = {"tank_breadth_m": "tank.breadth_m", "tank_depth_m": "tank.depth_m"}
    given = call_or_refuse(correction, x, "ship", {**keys, "depth_froude": "tank.depth_m"})
    gain = correction.numbers(given, speed.shape, scalar=True)
    if np.abs(gain).max() > LARGEST_GAIN or (depth_froude is not None and depth_froude.max() >= 1):
        shallow = "" if depth_froude is None else f" at Fr_h = {span(depth_froude, '.2f')}"
        if not correction.provider.built_in:
            refuse_impossible(correction, x)
        raise UnfitCaseError(
            f"{correction} gives dV/V = {span(gain, '.1%')}{shallow}, where it is not valid",
            "Check that [tank] is in metres, and that midship_area_m2 is at full scale.",
        )
    return BlockageGain(gain, x)


def _input(hull: HullTests, speed: Array, extrapolation: Extrapolation) -> BlockageInput:
    tank, curve = hull.extras.tank, analyse_resistance(hull, extrapolation).curve
    nearest = np.clip(speed, curve.speed[0], curve.speed[-1])
    depth_froude = None if tank.depth_m is None else formulas.froude(speed, tank.depth_m)
    return BlockageInput(
        speed_m_s=speed,
        speed_kn=speed * formulas.speed_ratio(hull.ship.scale) / KNOT,
        froude=formulas.froude(speed, hull.ship.model_length_m),
        viscous_share=over_speed(curve.speed, curve.viscous / (curve.viscous + curve.cr), nearest),
        _bare=lambda: hull.bare and _input(hull.bare, speed, extrapolation),
        **hull.inputs(extrapolation.settings),
    ).replace(depth_froude=depth_froude, tank_breadth_m=tank.breadth_m, tank_depth_m=tank.depth_m)
