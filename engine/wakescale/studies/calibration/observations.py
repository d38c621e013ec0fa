"""Full-scale wakes, from records or from cases, beside the inputs that a method needs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.base.errors import NotApplicableError
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import over_speed
from wakescale.physics.propeller import absorbed_power
from wakescale.physics.runs import Groups
from wakescale.physics.self_propulsion import rotative_parts, wake_fraction
from wakescale.pipeline import tested_factors
from wakescale.pipeline.configurations import ModelConfiguration, as_seen_by, resolve
from wakescale.pipeline.open_water import check_falling
from wakescale.pipeline.self_propulsion import PropulsionFactors, at_speeds
from wakescale.pipeline.wake import OPEN_SHAFTS, wake_input
from wakescale.plugin import WakeInput
from wakescale.records.case import Case
from wakescale.records.measurements import FullScale, WakeRecords, table_error
from wakescale.registry.entries import PredictionMethod
from wakescale.studies.log import StudyLog
from wakescale.studies.wakes import check_applies, without_device


class Observations(NamedTuple):
    """Points with one device. The bare hull's part is None where it is not known."""

    ships: list[str]
    x: WakeInput
    w_ship: Array
    x_bare: WakeInput | None
    w_ship_bare: Array | None


def from_records(
    records: WakeRecords, method: PredictionMethod, log: StudyLog
) -> Iterator[Observations]:
    fullness = records.block_coefficient
    rows: dict[tuple[str, Any], list[int]] = {}
    for i, device in enumerate(records.device):
        rows.setdefault((device, None if fullness is None else float(fullness[i])), []).append(i)
    for (device, block_coefficient), chosen in rows.items():
        try:
            check_applies(method, device)
        except NotApplicableError as skip:
            log.notes.append(f"the {device} records are left out: {skip}")
            continue
        names = ("w_bare", "t_bare", "w_device", "t_device", "friction_ratio")
        x = WakeInput(
            device=device,
            rudder_wake=method.extrapolation.settings.rudder_wake,
            block_coefficient=block_coefficient,
            **{name: getattr(records, name)[chosen] for name in names},
        )
        bare = None if records.w_ship_bare is None else records.w_ship_bare[chosen]
        ships = [records.ship[i] for i in chosen]
        yield Observations(ships, x, records.w_ship[chosen], without_device(x), bare)


def from_case(case: Case, method: PredictionMethod, log: StudyLog) -> Iterator[Observations]:
    models, extrapolation = resolve(case), method.extrapolation
    for name, configuration in case.configurations.items():
        data = configuration.full_scale
        if data is None or configuration.device is None:
            continue
        try:
            model = as_seen_by(models[name], method.wake)
            if model.ship.stern == OPEN_SHAFTS:
                raise NotApplicableError("no method scales the wake of open shafts")
        except NotApplicableError as skip:
            log.notes.append(f'"{name}" of {case.name} is left out: {skip}')
            continue
        factors, w_ship = _ship_wake(model, method, data, log)
        x_bare = w_bare = None
        base = model.baseline
        if base and (bare := base.configuration.full_scale):
            groups, known = Groups(bare.speed_kn), _ship_wake(base, method, bare, log)
            w_bare = over_speed(groups.speed, groups.mean(known[1]), data.speed_kn)
            at_speed = at_speeds(
                tested_factors(base, extrapolation), base.model_speed(data.speed_kn)
            )
            x_bare = wake_input(at_speed)
        x = wake_input(factors)
        yield Observations([case.name] * w_ship.size, x, w_ship, x_bare, w_bare)


def _ship_wake(
    model: ModelConfiguration,
    method: PredictionMethod,
    data: FullScale,
    log: StudyLog,
) -> tuple[PropulsionFactors, Array]:
    extrapolation, settings = method.extrapolation, method.extrapolation.settings
    factors = at_speeds(tested_factors(model, extrapolation), model.model_speed(data.speed_kn))

    def refuse(values: Array, cause: str, remedy: str) -> None:
        if (bad := ~np.isfinite(values)).any():
            cause = f"at {span(data.speed_kn[bad], '.2f')} kn, {cause}"
            raise table_error(data.source, f"configurations.{model.name}.full_scale", cause, remedy)

    bare = wake_input(factors).get("w_bare")
    known = factors.w + factors.t + (0 if bare is None else bare)
    refuse(known, "the model tests give no factors", "Leave those rows out with skip_rows.")
    if data.wake is not None:
        return factors, data.wake
    assert data.rpm is not None  # the record checks both
    assert data.delivered_power_kw is not None
    log.notes.append(
        "a wake from a trial is sensitive: 2 % in power_correction can double a factor"
    )
    rpm = data.rpm / settings.rate_correction
    power = data.delivered_power_kw * 1e3 / settings.power_correction
    diameter, ship = model.propulsor.propeller.diameter_m, model.ship
    on_torque = rotative_parts(factors.eta_r, settings.identity)[1]
    per_kq = absorbed_power(
        np.ones_like(rpm) / on_torque, rpm, diameter, float(ship.water.density), ship.shafts
    )
    curve = factors.open_water.ship.kq
    check_falling(curve, "KQ", model.propulsor.test)
    j = curve.solve(power / per_kq)
    refuse(
        j, "the trial's K_Q is outside the open-water table", "Check the units of power and rate."
    )
    return factors, wake_fraction(
        j, rpm / 60, diameter, data.speed_kn * KNOT
    ) + settings.wake_correction
