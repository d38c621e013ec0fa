"""Full-scale data, from records or from cases, and how far a method misses it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.base.errors import InputError, NotApplicableError
from wakescale.base.findings import Finding, note
from wakescale.checks.kinds import Check
from wakescale.commands.calibrate.fitting import Residuals
from wakescale.commands.calibrate.outcome import CalibrateFinding
from wakescale.commands.common.given_factors import check_applies, without_device
from wakescale.commands.common.sea_trials import (
    SeaTrial,
    check_readable,
    is_trial,
    read_trial,
    trial_findings,
)
from wakescale.physics.interpolation import over_speed, within_speeds
from wakescale.physics.runs import Groups
from wakescale.pipeline import predict
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.pipeline.power import find_operating_point
from wakescale.pipeline.ship_propeller import OPEN_SHAFTS
from wakescale.pipeline.wake import method_output, scale_wake
from wakescale.plugin import WakeInput
from wakescale.plugin.parameters import parameter_values
from wakescale.records.measurements import WakeRecords
from wakescale.registry.entries import PredictionMethod

TARGETS = ("wake", "increment", "power")
_Miss: TypeAlias = Callable[[PredictionMethod], Array]


class Aim(NamedTuple):
    """The parameter to fit, a value that it may take, and one of `TARGETS`."""

    parameter: str
    start: float
    target: str

    def applied(self, method: PredictionMethod, device: str, value: float) -> PredictionMethod:
        """The entry as it would be saved: the value is this device's alone."""
        given = {**method.parameters, self.parameter: {device: value}}
        return method._replace(parameters=given)


class Observations(NamedTuple):
    """Points with one device. `miss` is the method's value less the ship's, at each."""

    ships: list[str]
    device: str
    miss: Residuals
    exceeds_model: bool = False  # whether the ship's wake does


class _Wakes(NamedTuple):
    """The ship's wake, which on a trial depends on the η_R that the method gives the ship."""

    x: WakeInput
    ship: Callable[[Array | None], Array]

    def miss(self, method: PredictionMethod) -> Array:
        """Before the cap."""
        declared = method.wake.declaration.parameters
        given = parameter_values(declared, method.parameters, self.x.device)
        output = method_output(method.wake, self.x, given)
        return output.by_method - self.ship(output.eta_r)

    @property
    def exceeds_model(self) -> bool:
        return bool((self.ship(None) > self.x.w_device).any())


def _given(x: WakeInput, wake: Array) -> _Wakes:
    return _Wakes(x, lambda _: wake)


def _observations(
    ships: list[str],
    device: str,
    miss: _Miss,
    method: PredictionMethod,
    aim: Aim,
) -> Observations:
    return Observations(ships, device, lambda value: miss(aim.applied(method, device, value)))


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
            miss = _less(own, _given(without_device(x), records.w_ship_bare[chosen]).miss)
        found = _observations(ships, device, miss, method, aim)
        yield found._replace(exceeds_model=own.exceeds_model)


def _less(own: _Wakes, bare: _Miss) -> _Miss:
    return lambda method: own.miss(method) - bare(method)


def from_configuration(
    ship: str,
    model: ModelConfiguration,
    method: PredictionMethod,
    aim: Aim,
    findings: list[Finding],
) -> Observations:
    """For a device with a `full_scale` table. One that cannot serve is a skip."""
    table, device = model.configuration.full_scale, model.device
    assert table is not None
    assert device is not None
    if aim.target == "power" and not is_trial(table):
        raise NotApplicableError("its full_scale table has no power and rate")
    if aim.target != "power" and model.ship.stern == OPEN_SHAFTS:
        raise NotApplicableError("no method scales the wake of open shafts")
    start, ships = aim.applied(method, device, aim.start), [ship] * table.speed_kn.size
    trial = _trial(model, start)
    if aim.target == "power":
        findings += trial_findings(trial)
        return _observations(ships, device, _power_miss(trial), method, aim)
    own = _wakes(trial, findings)
    miss: _Miss = own.miss
    if aim.target == "increment":
        base = model.baseline
        bare = base.configuration.full_scale if base else None
        if not (base and bare and within_speeds(bare.speed_kn, table.speed_kn).all()):
            raise _no_bare_wake(ship)
        groups, wakes = Groups(bare.speed_kn), _wakes(_trial(base, start), findings)
        miss = _less(
            own, lambda x: over_speed(groups.speed, groups.mean(wakes.miss(x)), table.speed_kn)
        )
    found = _observations(ships, device, miss, method, aim)
    return found._replace(exceeds_model=own.exceeds_model)


def _trial(model: ModelConfiguration, method: PredictionMethod) -> SeaTrial:
    table = model.configuration.full_scale
    assert table is not None
    trial = SeaTrial(table, predict(model, method, model.model_speed(table.speed_kn)))
    x = trial.prediction.wake.input
    bare = x.get("w_bare")
    if (lost := ~np.isfinite(x.w_device + x.t_device + (0 if bare is None else bare))).any():
        raise trial.error(
            f"at {span(table.speed_kn[lost], '.2f')} kn, the model tests give no factors",
            "Leave those rows out with skip_rows.",
        )
    return trial


def _wakes(trial: SeaTrial, findings: list[Finding]) -> _Wakes:
    table, prediction = trial
    if table.wake is not None:
        return _given(prediction.wake.input, table.wake)
    settings = prediction.factors.settings
    findings += trial_findings(trial)
    check_readable(trial)
    findings.append(
        note(
            CalibrateFinding.TRIAL_WAKE,
            f"trials are read with C_P = {settings.power_correction:.4f} and C_N = "
            f"{settings.rate_correction:.4f}; a wake from a trial is sensitive, and 2 % in "
            "power_correction can double a factor",
        )
    )
    as_on_model = read_trial(trial, prediction.factors.eta_r).w

    def wake(eta_r: Array | None) -> Array:
        read = as_on_model if eta_r is None else read_trial(trial, eta_r).w
        return read + settings.wake_correction

    return _Wakes(prediction.wake.input, wake)


def _power_miss(trial: SeaTrial) -> _Miss:
    """P/P_trial − 1, by the last two stages of the pipeline."""
    prediction = trial.prediction

    def miss(method: PredictionMethod) -> Array:
        power = find_operating_point(prediction.factors, scale_wake(method, prediction.wake.input))
        return 1 / trial._replace(prediction=prediction._replace(power=power)).power_ratio - 1

    return miss
