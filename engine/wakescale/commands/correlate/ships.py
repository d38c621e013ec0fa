"""One ship's trials against every entry, with no correlation applied."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask
from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, located
from wakescale.base.findings import Finding
from wakescale.checks import plausibility
from wakescale.checks.failures import with_points
from wakescale.commands.common.sea_trials import (
    NO_CORRELATION,
    SeaTrial,
    check_readable,
    extended_findings,
    is_trial,
    read_trial,
    trial_findings,
)
from wakescale.commands.correlate.outcome import CorrelateFinding
from wakescale.comparison.columns import columns, plugin_details
from wakescale.comparison.log import blank_result
from wakescale.comparison.run import Comparison
from wakescale.pipeline import predict
from wakescale.pipeline.sharing import shared_work
from wakescale.pipeline.uses import credits
from wakescale.records.case import Case
from wakescale.records.methods import InputFile
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod, settings_used

FACTORS = tuple(NO_CORRELATION)
NO_DEVICE = "none"
_PREDICTED = ("delivered_power_kw", "rpm", "w_ship", "t_ship", "eta_r_ship", "ct_ship")
_KEPT = ("speed_kn", "trial_power_kw", "trial_rpm", "extended", *_PREDICTED, *FACTORS)


class ShipTrials(NamedTuple):
    """A case is one ship, however many of its configurations went on trial."""

    name: str
    length_m: float
    files: tuple[InputFile, ...]
    results: list[Result]  # for each configuration with a trial, and each entry
    covered: dict[str, list[Result]]  # by entry, where it predicts every point that any does
    reasons: dict[str, str]  # by entry, where it does not

    @property
    def devices(self) -> list[str]:
        results = next(iter(self.covered.values()), self.results)
        return list(dict.fromkeys(x.device or NO_DEVICE for x in results))


def mean_factors(results: Iterable[Result]) -> dict[str, Array]:
    """For each loading, the mean of each of `FACTORS` over the trial's points."""
    points: dict[str, list[Array]] = {}
    for result in results:
        factors = np.array([result[key] for key in FACTORS])
        points.setdefault(str(result.loading), []).append(factors)
    return {loading: np.hstack(own).mean(axis=1) for loading, own in points.items()}


def on_trial(case: Case, devices: Collection[str]) -> list[str]:
    """The configurations that have a trial, and one of `devices` if any is named."""
    wanted = set(map(device_key, devices))
    return [
        name
        for name, x in case.configurations.items()
        if is_trial(x.full_scale)
        and (not wanted or device_key(case._campaign[name].last_device or NO_DEVICE) in wanted)
    ]


def ship_trials(name: str, comparison: Comparison, configurations: Iterable[str]) -> ShipTrials:
    """Bad input in the case is raised. Its warnings go to the comparison's log."""
    results: list[Result] = []
    covered: dict[str, list[Result]] = {}
    reasons: dict[str, str] = {}
    with located(comparison.case.file), shared_work(comparison.work):
        for configuration in configurations:
            own, trials = _predictions(name, comparison, configuration)
            results += own
            reached = {entry: np.isfinite(x.power_ratio) for entry, x in trials.items()}
            wanted = np.any(list(reached.values()), axis=0)
            if not wanted.any():
                continue
            comparison.log.findings += trial_findings(min(trials.values(), key=_distance))
            comparison.log.findings += [x for y in trials.values() for x in extended_findings(y)]
            for result in own:
                covered.setdefault(result.method, []).append(result)
                if not np.array_equal(reached.get(result.method, ()), wanted):
                    reasons.setdefault(result.method, str(result.reason))
    if not covered:
        reasons = {x.method: str(x.reason) for x in reversed(results)}
    covered = {entry: x for entry, x in covered.items() if entry not in reasons}
    case = comparison.case
    return ShipTrials(name, case.ship.length_m, case.files, results, covered, reasons)


def _predictions(
    ship: str, comparison: Comparison, configuration: str
) -> tuple[list[Result], dict[str, SeaTrial]]:
    """Each entry's result at the trial's speeds, and by entry the trials behind them."""
    log, model = comparison.log, comparison.models[configuration]
    table = model.configuration.full_scale
    trials: dict[str, SeaTrial] = {}

    def compute(method: PredictionMethod, blank: Result) -> Result:
        assert table is not None
        prediction = predict(model, method, model.model_speed(table.speed_kn))
        log.findings += plausibility.findings(prediction)
        trial = trials[method.name] = SeaTrial(table, prediction)
        result = with_points(blank, prediction, _points(trial, log.findings))
        return attrs.evolve(
            result,
            plugins=credits(prediction),
            settings=settings_used(method, prediction.wake.parameters, model.setup.loading),
            details={**blank.details, **plugin_details(prediction)},
            columns={key: result[key] for key in _KEPT},
        )

    def blank(entry: str) -> Result:
        result = blank_result(comparison.case, configuration, entry)
        return attrs.evolve(
            result,
            device=model.setup.last_device,
            configuration=f"{ship}: {configuration}",
            details={"ship": ship},
            campaign=None,
        )

    return [log.attempt(x, blank(x.name), compute) for x in comparison.entries], trials


def _distance(trial: SeaTrial) -> tuple[int, float]:
    """A trial gives a warning only if it is far from every method, so the nearest one counts."""
    ratio = trial.power_ratio
    known: Mask = np.isfinite(ratio)
    return -int(known.sum()), float(np.abs(np.log(ratio[known])).sum())


def _points(trial: SeaTrial, findings: list[Finding]) -> dict[str, Array]:
    table, prediction = trial
    assert table.delivered_power_kw is not None
    assert table.rpm is not None
    w, ct = read_trial(trial)
    try:
        check_readable(trial)
    except InputError as error:
        cause = "a trial gives no wake, so its ship has no part in dC_FC and dw_C"
        findings.append(
            Finding(CorrelateFinding.TRIAL_UNREAD, cause, error.remedy, trial.place, error.cause)
        )
        w = ct = np.full_like(w, np.nan)
    return {
        **columns(prediction),
        "speed_kn": table.speed_kn,
        "trial_power_kw": table.delivered_power_kw,
        "trial_rpm": table.rpm,
        "power_correction": trial.power_ratio,
        "rate_correction": trial.rate_ratio,
        "friction_correction": ct - prediction.power.ship.ct,
        "wake_correction": prediction.wake.ship - w,
    }
