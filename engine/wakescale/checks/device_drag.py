"""How much the unmeasured drag of a device, which has no resistance test, moves its saving."""

from collections.abc import Iterable
from contextlib import suppress

import attrs
import numpy as np

from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.base.findings import Finding
from wakescale.base.frozen import replaced
from wakescale.checks.kinds import Check
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline


def with_drag_effect(finding: Finding, predictions: Iterable[Prediction]) -> Finding:
    """The note on an inherited resistance test, with the effect of 1 % of device drag."""
    if finding.kind != Check.INHERITED_RESISTANCE:
        return finding
    for prediction in predictions:
        model = prediction.model
        if (model.name,) == finding.about and model.setup.device and not model.as_propulsor:
            with suppress(NotApplicableError, PluginError):  # the baseline's result says why
                if change := _effect_of_drag(prediction):
                    verb = "lowers" if change < 0 else "raises"
                    return finding._replace(
                        cause=f"{finding.cause}. The device's drag is therefore not known, and "
                        f"a drag of 1 % of the model's resistance {verb} the saving "
                        f"by {abs(change):.1f} percentage points"
                    )
    return finding


def _effect_of_drag(prediction: Prediction) -> float | None:
    """In percentage points, at the middle speed."""
    model, baseline = prediction.model, predict_baseline(prediction)
    if baseline is None:
        return None
    test = replaced(model.hull.test, resistance_n=1.01 * model.hull.test.resistance_n)
    hull = attrs.evolve(model.hull, test=test)
    dragging = predict(
        attrs.evolve(model, hull=hull), prediction.method, prediction.conditions.speed
    )
    before, after = (
        saving_percent(own.power.delivered_kw, baseline.power.delivered_kw)
        for own in (prediction, dragging)
    )
    known = (after - before)[np.isfinite(after - before)]
    return float(known[known.size // 2]) if known.size else None
