"""Full-scale data, from records or from cases, and how far a method misses it."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wakescale.base.arrays import Array, as_array, span
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.commands.calibrate.outcome import CalibrateFinding
from wakescale.commands.calibrate.parameters import WAKE, Fitted, with_values
from wakescale.commands.common.given_factors import (
    check_applies,
    given_settings,
    ratio_findings,
    without_device,
)
from wakescale.commands.common.sea_trials import (
    SeaTrial,
    check_readable,
    extended_findings,
    is_trial,
    read_trial,
    trial_findings,
)
from wakescale.physics.interpolation import over_speed, within_speeds
from wakescale.physics.runs import Groups
from wakescale.pipeline import predict
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.power import find_operating_point
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.sharing import shared_work
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.wake import scale_wake
from wakescale.pipeline.wake_steps import ship_wake
from wakescale.plugin import WakeInput
from wakescale.records.measurements import WakeRecords
from wakescale.registry.entries import PredictionMethod

TARGETS = ("wake", "increment", "power")
_MOST_KEPT = 4  # predictions of one trial, under other values of the stages' parameters
_Miss: TypeAlias = Callable[[PredictionMethod], Array]


class Aim(NamedTuple):
    """The parameters to fit, and one of `TARGETS`."""

    parameters: tuple[Fitted, ...]
    target: str

    @property
    def stages(self) -> set[str]:
        """The stages, other than the wake, that have a parameter to fit."""
        return {x.stage for x in self.parameters} - {WAKE}

    @property
    def takes_bare_hulls(self) -> bool:
        return bool(self.stages) and self.target != "increment"


class Observations(NamedTuple):
    """Points with one device. `miss` is the method's value less the ship's, at each point."""

    ships: list[str]
    device: str | None
    miss: Callable[[tuple[tuple[Fitted, float], ...]], Array]
    exceeds_model: bool = False  # whether the ship's wake does


class _Wakes(NamedTuple):
    """The ship's wake, which on a trial depends on the η_R that the method gives the ship."""

    x: WakeInput
    ship: Callable[[Array | None], Array]
    factors: PropulsionFactors | None = None  # behind `x`, where it comes from a case

    def miss(self, method: PredictionMethod) -> Array:
        """Before the cap."""
        output = (
            ship_wake(method, self.factors)
            if self.factors
            else scale_wake(method, self.x, given_settings(method))
        )
        return output.by_method - self.ship(output.eta_r)

    @property
    def exceeds_model(self) -> bool:
        return bool((self.ship(None) > self.x.w_device).any())


def _given(x: WakeInput, wake: Array) -> _Wakes:
    return _Wakes(x, lambda _: wake)


def _observations(
    ships: list[str], device: str | None, miss: _Miss, method: PredictionMethod
) -> Observations:
    @cache  # every fit that leaves a ship out scans the same values
    def at(values: tuple[tuple[Fitted, float], ...]) -> Array:
        return miss(with_values(method, device, dict(values)))

    return Observations(ships, device, at)


def _no_bare_wake(ship: str) -> InputError:
    return InputError(
        f"the increment needs the full-scale wake of {ship} as a bare hull",
        "Add w_ship_bare, or a full_scale table for the baseline at these speeds.",
    )


def from_records(
    records: WakeRecords, method: PredictionMethod, aim: Aim, findings: list[Finding]
) -> Iterator[Observations]:
    if aim.target == "power":
        remedy = "Give cases with trials, or choose another target."
        raise InputError("a table of records holds no power", remedy, file=records.file.name)
    findings += ratio_findings(method)
    fullness = records.block_coefficient
    rows: dict[tuple[str, Any], list[int]] = {}
    for i, device in enumerate(records.device):
        rows.setdefault((device, None if fullness is None else float(fullness[i])), []).append(i)
    for (device, block_coefficient), chosen in rows.items():
        try:
            check_applies(method, device)
        except NotApplicableError as skip:
            findings.append(note(Check.LEFT_OUT, f"the {device} records are left out: {skip}"))
            continue
        names = ("w_bare", "t_bare", "w_device", "t_device", "friction_ratio")
        x = WakeInput(
            device=device,
            rudder_wake=method.extrapolation.settings.rudder_wake,
            **{name: getattr(records, name)[chosen] for name in names},
        ).replace(block_coefficient=block_coefficient)
        ships, own = [records.ship[i] for i in chosen], _given(x, records.w_ship[chosen])
        miss: _Miss = own.miss
        if aim.target == "increment":
            if records.w_ship_bare is None:
                raise _no_bare_wake(ships[0])
            miss = _less(own.miss, _given(without_device(x), records.w_ship_bare[chosen]).miss)
        found = _observations(ships, device, miss, method)
        yield found._replace(exceeds_model=own.exceeds_model)


def _less(own: _Miss, bare: _Miss) -> _Miss:
    return lambda method: own(method) - bare(method)


def from_configuration(
    ship: str,
    model: ModelConfiguration,
    method: PredictionMethod,
    aim: Aim,
    findings: list[Finding],
) -> Observations:
    """For a configuration with a `full_scale` table. One that cannot serve is a skip."""
    table, device = model.configuration.full_scale, model.device
    assert table is not None
    if aim.target == "power" and not is_trial(table):
        raise NotApplicableError("its full_scale table has no power and propeller speed")
    if aim.target != "power" and model.ship.stern == OPEN_SHAFTS:
        raise NotApplicableError("no method scales the wake of open shafts")
    values = {x: x.start(method, device) for x in aim.parameters if x.stage == WAKE}
    start, ships = with_values(method, device, values), [ship] * table.speed_kn.size
    trial = _trial(model, start)
    findings += extended_findings(trial)
    if aim.target == "power":
        findings += trial_findings(trial)
        return _observations(ships, device, _following(model, trial, _power_miss), method)
    findings += _reading_findings(trial)
    miss = _following(model, trial, lambda x: _wakes(x).miss)
    if aim.target == "increment":
        base = model.bare
        bare = base.configuration.full_scale if base else None
        if not (base and bare and within_speeds(bare.speed_kn, table.speed_kn).all()):
            raise _no_bare_wake(ship)
        groups, of_bare = Groups(bare.speed_kn), _trial(base, start)
        findings += _reading_findings(of_bare)
        own = _following(base, of_bare, lambda x: _wakes(x).miss)
        miss = _less(miss, lambda x: over_speed(groups.speed, groups.mean(own(x)), table.speed_kn))
    found = _observations(ships, device, miss, method)
    return found._replace(exceeds_model=_wakes(trial).exceeds_model)


def _following(
    model: ModelConfiguration, trial: SeaTrial, miss_of: Callable[[SeaTrial], _Miss]
) -> _Miss:
    """The miss under any values. Those of the wake method need only the last two stages again.

    But a trial correction follows the operating point, and so changes how the trial is read.
    """
    speed = trial.prediction.factors.conditions.speed

    def key(method: PredictionMethod) -> str:
        stages = [x.parameters for x in method.extrapolation.plugins.values()]
        return repr((stages, method.extrapolation.is_on("trial_correction") and method.parameters))

    recent = {key(trial.prediction.method): miss_of(trial)}

    def miss(method: PredictionMethod) -> Array:
        if (name := key(method)) in recent:
            recent[name] = recent.pop(name)
            return recent[name](method)
        try:
            with shared_work():
                recent[name] = miss_of(trial._replace(prediction=predict(model, method, speed)))
        except (InputError, PluginError):  # the first values worked, so these are the cause
            return np.full(speed.shape, np.nan)
        if len(recent) > _MOST_KEPT:
            del recent[next(iter(recent))]
        return recent[name](method)

    return miss


def _trial(model: ModelConfiguration, method: PredictionMethod) -> SeaTrial:
    table = model.configuration.full_scale
    assert table is not None
    trial = SeaTrial(table, predict(model, method, model.model_speed(table.speed_kn)))
    x = trial.prediction.wake.input
    bare = x.get("w_bare")
    if (lost := ~np.isfinite(x.w_device + x.t_device + (0 if bare is None else bare))).any():
        raise trial.error(
            f"at {span(table.speed_kn[lost], '.2f')} kn, the model tests give no factors",
            "Leave those rows out with skip_rows. If only the device's tests end there, "
            'device_speeds = "baseline" holds its effect constant beyond them.',
        )
    return trial


def _reading_findings(trial: SeaTrial) -> Iterator[Finding]:
    if trial.table.wake is not None:
        return
    yield from trial_findings(trial)
    check_readable(trial)
    c_p, c_n = trial.prediction.power.ship.corrections(trial.prediction.factors.settings)
    yield note(
        CalibrateFinding.TRIAL_WAKE,
        f"trials are read with C_P = {span(as_array(c_p), '.4f')} and C_N = "
        f"{span(as_array(c_n), '.4f')}; a wake from a trial is sensitive, and 2 % in "
        "power_correction can double a factor",
    )


def _wakes(trial: SeaTrial) -> _Wakes:
    table, prediction = trial
    if table.wake is not None:
        return _given(prediction.wake.input, table.wake)._replace(factors=prediction.factors)
    settings = prediction.factors.settings
    as_on_model = read_trial(trial, prediction.factors.eta_r).w

    def wake(eta_r: Array | None) -> Array:
        read = as_on_model if eta_r is None else read_trial(trial, eta_r).w
        return read + settings.wake_correction

    return _Wakes(prediction.wake.input, wake, prediction.factors)


def _power_miss(trial: SeaTrial) -> _Miss:
    """P/P_trial − 1, by the last two stages of the pipeline."""
    prediction = trial.prediction

    def miss(method: PredictionMethod) -> Array:
        power = find_operating_point(
            method, prediction.factors, ship_wake(method, prediction.factors)
        )
        return 1 / trial._replace(prediction=prediction._replace(power=power)).power_ratio - 1

    return miss
