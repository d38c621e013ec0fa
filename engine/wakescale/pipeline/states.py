"""The model's factors in the states that a wake method compares: with and without devices."""

import numpy as np

from wakescale.base.arrays import Array, first_sample
from wakescale.physics.interpolation import within_speeds
from wakescale.pipeline.configurations import resting_on
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.speeds import at_speeds
from wakescale.records.fittings import State

Values = dict[str, Array]  # by the name of a wake method's input, without "_device" or "_bare"
CARRIED = ("w", "t", "eta_r", "residuary")  # their differences hold at another loading too †


def model_values(factors: PropulsionFactors) -> Values:
    values = {"w": factors.w, "t": factors.t, "eta_r": factors.eta_r}
    values["residuary"] = factors.resistance.cr
    return values | (factors.point._asdict() if factors.point else {})


def bare_values(factors: PropulsionFactors) -> Values:
    """The hull for wake scaling at the same ship speeds. Empty if the campaign has none."""
    if factors.model.device is None:
        return model_values(factors)
    state = factors.model.setup.fitting.bare
    return state_values(state, factors) if state else {}


def same_speeds(name: str, factors: PropulsionFactors) -> PropulsionFactors | None:
    """The factors of a configuration on which these rest, at the same ship speeds."""
    other = resting_on(factors).get(name)
    if other is None or other is factors:
        return other
    return at_speeds(other, factors.model.speed_of(other.model, factors.conditions.speed))


def held_speeds(name: str, factors: PropulsionFactors) -> tuple[PropulsionFactors, Array] | None:
    """A configuration on which these factors rest, and its nearest speed to each of theirs.

    It is None if that configuration has factors at all of these speeds, or at none.
    """
    other = resting_on(factors).get(name)
    if other is None or other.settings.device_speeds == "baseline":
        return None
    speed = factors.model.speed_of(other.model, factors.conditions.speed)
    known = other.conditions.speed[np.isfinite(first_sample(other.w + other.t))]
    if not known.size or (inside := within_speeds(known, speed)).all():
        return None
    return other, np.where(inside, speed, speed.clip(known[0], known[-1]))


def state_values(state: State, factors: PropulsionFactors) -> Values:
    """A state at the ship speeds of `factors`. Empty if a test that it needs is missing."""
    if state.without is None:
        tested = same_speeds(state.tested, factors)
        return model_values(tested) if tested else {}
    if not (terms := carried_terms(state, factors)):
        return {}
    at_this_loading, fitted, without = terms
    return {name: at_this_loading[name] - (fitted[name] - without[name]) for name in CARRIED}


def carried_terms(state: State, factors: PropulsionFactors) -> tuple[Values, Values, Values] | None:
    """The model as tested at this loading; then as fitted, and in this state, at the other one."""
    tested = same_speeds(state.tested, factors)
    fitted = resting_on(factors).get(str(state.fitted))
    if tested is None or fitted is None or state.without is None:
        return None
    if not (without := state_values(state.without, fitted)):
        return None
    # The difference is held constant beyond the speeds at which it is known.
    own = model_values(fitted)
    differences = sum((own[name] - without[name] for name in CARRIED), np.zeros(1))
    known = fitted.conditions.speed[np.isfinite(first_sample(differences))]
    speed = factors.model.speed_of(fitted.model, factors.conditions.speed)
    fitted = at_speeds(fitted, speed.clip(known[0], known[-1]) if known.size else speed)
    return model_values(tested), model_values(fitted), state_values(state.without, fitted)
