"""The ship's wake where devices of several kinds were added one after the other †.

With m(X) for the method's wake of the model X against the hull without a device, a step from P to
D gives w_S(D) = w_S(P) + m(D) − m(P), with the step's own device word in both m. A device that
changes nothing on the model then changes nothing on the ship.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import NotApplicableError
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import Same, shared
from wakescale.pipeline.ship_propeller import limited_wake
from wakescale.pipeline.speeds import at_speeds
from wakescale.pipeline.states import CARRIED, held_speeds, same_speeds, state_values
from wakescale.pipeline.wake import EarlierSteps, ScaledWake, scale_wake, wake_input
from wakescale.plugin import WakeInput
from wakescale.plugin.inputs import calls_on
from wakescale.records.fittings import Stage
from wakescale.records.settings import Settings
from wakescale.registry.entries import PredictionMethod

Change = Callable[[WakeInput], WakeInput]
_FURTHER = ("t", "eta_r", "delta_ct")  # of a wake method's results
_OF_OPERATING_POINT = ("j_device", "kt_device", "kq_device")


def ship_wake(
    method: PredictionMethod, factors: PropulsionFactors, change: Change | None = None
) -> ScaledWake:
    """The ship's wake. `change` is applied to every input, as for an overload test."""
    stages = factors.model.setup.fitting.stages
    return _after(Same(method), factors, stages, change)


@shared
def _after(
    same: Same[PredictionMethod],
    factors: PropulsionFactors,
    stages: tuple[Stage, ...],
    change: Change | None,
) -> ScaledWake:
    """The ship's wake after these stages, of which the last may be an earlier state."""
    method, settings = same.value, factors.settings
    x = _stage_input(factors, stages[-1]) if stages else wake_input(factors)
    own = scale_wake(method, change(x) if change else x, settings)
    if len(stages) < 2 or not _tells_devices_apart(method, own, stages):
        return own
    earlier = stages[-2].state
    # A tested state is scaled through its own factors, so that its result is computed once.
    holder = None if earlier.fitted else same_speeds(earlier.tested, factors)
    if holder and (held := held_speeds(earlier.tested, factors)):
        holder = at_speeds(*held)  # beyond its tests, the earlier device's part is held constant
    before = _after(same, holder or factors, stages[:-1], change)
    again = scale_wake(method, before.input.replace(device=x.device, extra=x.extra), settings)
    ours, theirs = (calls_on(wake.input)[method.wake.declaration] for wake in (own, before))
    ours.warnings += theirs.warnings
    return with_earlier_steps(own, _difference(before, again), settings)


def _stage_input(factors: PropulsionFactors, stage: Stage) -> WakeInput:
    x, state = wake_input(factors), stage.state
    if state.tested == factors.name and not state.fitted:
        return x
    if not (values := state_values(state, factors)):
        name = state.fitted or state.tested
        raise NotApplicableError(f'it scales each device by itself, and needs a test of "{name}"')
    changes = {f"{name}_device": values[name] for name in CARRIED}
    return x.replace(device=stage.device, **changes, **dict.fromkeys(_OF_OPERATING_POINT))


def _tells_devices_apart(
    method: PredictionMethod, own: ScaledWake, stages: tuple[Stage, ...]
) -> bool:
    """If the method treats all these devices alike, the sum of the steps is m(D) itself."""
    if not calls_on(own.input)[method.wake.declaration].read.isdisjoint(("device", "extra")):
        return True
    for device in {stage.device for stage in stages}:
        for name, value in method.parameters_for(device).items():
            if not np.array_equal(value, own.parameters[name]):
                return True
    return False


def _difference(before: ScaledWake, again: ScaledWake) -> EarlierSteps:
    """w_S(P) − m(P), and the same for t, η_R and ΔC_T where the method gives them."""
    others = []
    for name in _FURTHER:
        is_given = getattr(before, name) is not None or getattr(again, name) is not None
        others.append(_value(before, name) - _value(again, name) if is_given else None)
    return EarlierSteps((before, again), before.by_method - again.by_method, *others)


def with_earlier_steps(
    own: ScaledWake, earlier: EarlierSteps | None, settings: Settings
) -> ScaledWake:
    """m(D), with the earlier steps added. The cap applies to the sum."""
    if earlier is None:
        return own
    by_method = own.by_method + earlier.wake
    ship = limited_wake(by_method, own.input, settings)
    further: dict[str, Any] = {}
    for name in _FURTHER:
        if getattr(earlier, name) is not None:
            further[name] = _value(own, name) + getattr(earlier, name)
    return own._replace(by_method=by_method, ship=ship, earlier=earlier, **further)


def _value(wake: ScaledWake, name: str) -> Array:
    """What a method does not give stays as it is on the model."""
    value: Array | None = getattr(wake, name)
    if value is not None:
        return value
    return np.zeros(1) if name == "delta_ct" else as_array(wake.input.get(f"{name}_device"))
