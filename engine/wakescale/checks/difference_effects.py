"""The part of a saving that is due to each difference from the baseline.

The pipeline is run again with that difference removed.
"""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.base.findings import Finding
from wakescale.base.frozen import replaced
from wakescale.checks.differences import Difference, differences
from wakescale.checks.kinds import Check
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict, predict_baseline
from wakescale.pipeline.configurations import ModelConfiguration, as_seen_by, resolve
from wakescale.pipeline.sharing import shared
from wakescale.records.campaign_rules import build_campaign
from wakescale.records.case import Case

PRINTED = 0.005  # percentage points of saving
OTHER_RESISTANCE = 5.0  # percent; no device changes the resistance so much


def findings(prediction: Prediction, case: Case) -> Iterator[Finding]:
    """Each difference, with the part of the saving that it causes at the middle speed."""
    if case.baseline(prediction.model.name) is None or not differences(prediction.model):
        return
    as_given = as_seen_by(_resolved(case)[prediction.model.name], prediction.method.wake)
    for difference in differences(as_given):
        try:
            yield _sized(difference, prediction, case)
        except (InputError, NotApplicableError, PluginError):
            yield difference.finding


_resolved = shared(resolve)


@shared
def _undone(case: Case, difference: Difference) -> dict[str, ModelConfiguration]:
    edits = difference.undo or {}
    changed = {name: replaced(case.configurations[name], **x) for name, x in edits.items()}
    undone = replaced(case, configurations={**case.configurations, **changed})
    return resolve(replaced(undone, _campaign=build_campaign(undone)))


def _saving(prediction: Prediction) -> tuple[Array, Prediction]:
    baseline = predict_baseline(prediction)
    assert baseline is not None  # only a configuration with a baseline has differences
    return saving_percent(prediction.power.delivered_kw, baseline.power.delivered_kw), baseline


def _sized(difference: Difference, prediction: Prediction, case: Case) -> Finding:
    finding, own, (saving, baseline) = difference.finding, prediction.model, _saving(prediction)
    known = np.flatnonzero(np.isfinite(saving))
    if difference.undo is None or not known.size:
        return finding
    i, speed = known[known.size // 2], prediction.factors.conditions.speed
    knots = own.ship_knots(speed)
    of = f"percentage points of the saving of {saving[i]:.2f} % at {knots[i]:.2f} kn"
    of += f" under {prediction.method.name}"
    if finding.kind == Check.WRONG_BASELINE:
        a, b = prediction.factors.resistance, baseline.factors.resistance
        if abs(saving_percent(a.corrected, b.corrected)[i]) > OTHER_RESISTANCE:
            # The tests are of another loading too, and mean nothing on the baseline's surface.
            points = saving_percent(a.force_ship, b.force_ship)[i]
            return finding._replace(size=f"the resistance accounts for {points:+.2f} {of}")
    model = _undone(case, difference)[own.name]
    speed = speed if model.ship.scale == own.ship.scale else model.model_speed(knots)
    points = saving[i] - _saving(predict(model, prediction.method, speed))[0][i]
    if not np.isfinite(points):
        return finding
    if abs(points) >= PRINTED:
        return finding._replace(size=f"this accounts for {points:+.2f} {of}")
    if difference.is_in_tests:
        return finding
    is_note = finding.is_note or finding.kind == Check.OTHER_SHIP
    return finding._replace(size=f"this accounts for 0.00 {of}", is_note=is_note)
