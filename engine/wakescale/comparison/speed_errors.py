"""The error of the speed at a power, from the error of the power at that speed."""

import numpy as np

from wakescale.base.arrays import as_array
from wakescale.comparison.standard_errors import Effects
from wakescale.pipeline import Prediction, predict

_STEP = 1e-4  # of the speed


def speed_effects(prediction: Prediction, of_power: Effects) -> Effects:
    """In knots: δV = −δP / (dP/dV). At the end of the tests, the slope is that of one side."""
    model, speed = prediction.model, prediction.conditions.speed
    beside = np.concatenate([speed * (1 - _STEP), speed * (1 + _STEP)])
    slower, faster = predict(model, prediction.method, beside).power.delivered_kw.reshape(2, -1)
    power = prediction.power.delivered_kw
    rise = np.fmin(power - slower, faster - power)  # the flatter side gives the larger error
    slope = as_array(rise / model.ship_knots(speed * _STEP))  # in kW for each knot
    return of_power.mapped(lambda kw: -kw / slope)
