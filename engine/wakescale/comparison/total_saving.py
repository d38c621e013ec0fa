"""The saving of all the steps together, from the start of a configuration's chain."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.checks.methods import refuse_impossible_results
from wakescale.comparison.standard_errors import Effects
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict_beside
from wakescale.pipeline.configurations import ModelConfiguration

Legs = Sequence[tuple[Prediction, Prediction]]  # the end and the start of each


def predict_legs(prediction: Prediction, models: Mapping[str, ModelConfiguration]) -> Legs:
    """The predictions that the total saving compares. There are none if one cannot be made."""

    def beside(name: str) -> Prediction:
        is_own = name == prediction.model.name
        found = prediction if is_own else predict_beside(prediction, models[name])
        refuse_impossible_results(found)
        return found

    legs = prediction.model.setup.total
    if not all(name in models for leg in legs for name in leg):
        return ()
    try:
        return [(beside(leg.end), beside(leg.start)) for leg in legs]
    except (NotApplicableError, PluginError):  # that configuration's own result gives the reason
        return ()


def total_saving_percent(legs: Legs) -> Array:
    """The s of 1 − s = Π (1 − s_step), in percent."""
    ends = np.prod([end.power.delivered_kw for end, _ in legs], axis=0)
    starts = np.prod([start.power.delivered_kw for _, start in legs], axis=0)
    return saving_percent(ends, starts)


def total_effects(legs: Legs, of_power: Mapping[int, Effects]) -> Effects | None:
    """The errors of the total saving. `of_power` has those of each power, by its prediction's id.

    A test in the middle of the chain enters two steps with opposite signs, so its errors cancel.
    """
    remaining = 100 - total_saving_percent(legs)
    total = None
    for leg in legs:
        if not all(id(prediction) in of_power for prediction in leg):
            return None
        end, start = (
            of_power[id(prediction)].mapped(
                partial(np.multiply, remaining / prediction.power.delivered_kw)
            )
            for prediction in leg
        )
        total = start.less(end) if total is None else total.less(end.less(start))
    return total
