"""The inputs of a step, found through the table of steps."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import attrs
from hypothesis import strategies as st

from wakescale.plugin.declaration import DECLARATIONS
from wakescale.plugin.inputs import INPUT_RECORDS, StepInputs, input_values
from wakescale.records.steps import Step
from wakescale.testing.strategies.propulsion import (
    propeller_inputs,
    propulsion_inputs,
    trial_inputs,
    wake_inputs,
)
from wakescale.testing.strategies.resistance import (
    allowance_inputs,
    blockage_inputs,
    form_factor_inputs,
    resistance_inputs,
)
from wakescale.testing.strategies.ships import Limits, run_installed


@st.composite
def _any_inputs(draw: st.DrawFn, step: Step, points: int, limits: Limits) -> Any:
    """For an input record without a strategy of its own. It takes the values of the same name."""
    given = input_values(draw(resistance_inputs(points, limits)))
    given |= input_values(draw(trial_inputs(points, limits=limits)))
    record: Any = INPUT_RECORDS[step.input]
    given["_run"] = partial(run_installed, [DECLARATIONS[step]])
    return record(**{name: x for name, x in given.items() if name in attrs.fields_dict(record)})


def inputs_of(
    step: Step, points: int, devices: Sequence[str | None], limits: Limits
) -> st.SearchStrategy[Any]:
    """The inputs of any step of the prediction, by the name of its record in the table of steps."""
    with_devices = {"WakeInput": wake_inputs, "TrialInput": trial_inputs}
    if step.input in with_devices:
        return with_devices[step.input](points, devices, limits)
    strategies: dict[str, Any] = {
        "AllowanceInput": allowance_inputs,
        "BlockageInput": blockage_inputs,
        "FormFactorInput": form_factor_inputs,
        "PropellerInput": propeller_inputs,
        "PropulsionInput": propulsion_inputs,
        "ResistanceInput": resistance_inputs,
    }
    inputs = strategies.get(step.input, partial(_any_inputs, step))(points, limits)
    return st.builds(_with_device, inputs, st.sampled_from(devices))


def _with_device(x: Any, device: str | None) -> Any:
    if not isinstance(x, StepInputs):
        return x
    return x.replace(device=device, configuration=device.lower() if device else "bare")
