"""Load variation †: ξ_P and ξ_n, from runs at one speed with different tow forces."""

from collections.abc import Iterator
from enum import auto
from functools import partial

import attrs
import numpy as np

from wakescale.base.arrays import Array, span
from wakescale.base.errors import InputError, NotApplicableError, located
from wakescale.base.findings import Finding, FindingKind, note
from wakescale.checks import plausibility
from wakescale.checks.failures import with_points
from wakescale.commands.load_variation.outcome import LoadVariationOutcome
from wakescale.comparison.columns import columns, plugin_details
from wakescale.comparison.log import StudyLog, blank_result
from wakescale.comparison.run_review import RunReview
from wakescale.output.finishing import finish_study
from wakescale.output.study import Study
from wakescale.physics import load_variation as formulas
from wakescale.physics.interpolation import within_speeds
from wakescale.physics.runs import Groups
from wakescale.pipeline import Prediction, predict, tested_factors
from wakescale.pipeline.configurations import (
    ModelConfiguration,
    as_seen_by,
    resolve_with_power,
)
from wakescale.pipeline.power import find_operating_point
from wakescale.pipeline.reduction import run_readings
from wakescale.pipeline.self_propulsion import each_run
from wakescale.pipeline.sharing import shared_work
from wakescale.pipeline.ship_resistance import Conditions, resistance_at
from wakescale.pipeline.uses import credits
from wakescale.pipeline.wake import scale_wake, wake_input
from wakescale.pipeline.wake_steps import with_earlier_steps
from wakescale.records.case import Case
from wakescale.records.measurements import PropulsionTest, table_error
from wakescale.records.results import Result
from wakescale.registry.entries import PredictionMethod, settings_used


class LoadVariationFinding(FindingKind):
    EXTENDED_LOAD_VARIATION = auto()
    LOAD_RANGE = auto()


def vary_load(case: Case, log: StudyLog) -> Study:
    models = resolve_with_power(case)
    if not any(item.load_variation for item in case.configurations.values()):
        raise InputError(
            "no configuration has a load_variation table",
            "Add [configurations.bare.load_variation]: one speed, at several tow forces.",
            file=case.file,
        )
    entries = log.entries(case)
    with located(case.file), shared_work():
        log.findings += plausibility.screen(case, models)
        results = [
            log.attempt(
                method,
                blank_result(case, name, method.name),
                partial(_result, models[name], log),
            )
            for name in models
            for method in entries
        ]
    unknown = {"xi_p": None, "xi_n": None}
    results = [attrs.evolve(x, details={**unknown, **x.details}) for x in results]
    return finish_study(log, LoadVariationOutcome(), results, case)


def _result(
    configuration: ModelConfiguration, log: StudyLog, method: PredictionMethod, blank: Result
) -> Result:
    test = configuration.configuration.load_variation
    if test is None:
        raise NotApplicableError("the configuration has no load_variation test")
    model = configuration.with_side_test(test)
    if as_seen_by(configuration, method.wake).as_propulsor and test.device_thrust_n is None:
        raise NotApplicableError("it needs a device_thrust column in the load_variation test")
    centre = _at_ideal_tow_force(model, method, test)
    log.findings += plausibility.findings(centre)
    log.findings += RunReview.of([centre]).findings(model)
    blank = attrs.evolve(
        blank,
        plugins=credits(centre),
        settings=settings_used(method, centre.wake.parameters, centre.setup.loading),
        details=plugin_details(centre),
    )
    zero = columns(centre)
    if not np.isfinite(centre.power.delivered_kw).all():
        return with_points(blank, centre, zero)

    runs, added = _each_run(centre, test)
    values = columns(runs)
    for key, change in (
        ("eta_d", "efficiency_change"),
        ("delivered_power_kw", "power_change"),
        ("rpm", "rate_change"),
    ):
        values[change] = values[key] / zero[key] - 1
    values["added_resistance_ratio"] = added
    extended = not within_speeds(centre.hull.curve.speed, centre.factors.conditions.speed).all()
    values["extended"] = np.full(added.shape, extended)
    result = with_points(blank, runs, values)
    if result.status != "ok":
        return result
    xi_p = formulas.slope_through_origin(added, values["efficiency_change"])
    xi_n = formulas.slope_through_origin(values["power_change"], values["rate_change"])
    misfit = (values["efficiency_change"] - xi_p * added)[added > formulas.LINEAR_UP_TO]
    log.findings += _range_check(added, model.name)
    if extended:
        text = (
            f'the load variation of "{model.name}" lies beyond its resistance test, so '
            "the device's effect on the resistance is assumed to stay constant"
        )
        log.findings.append(note(LoadVariationFinding.EXTENDED_LOAD_VARIATION, text))
    order = np.argsort(added, kind="stable")
    return attrs.evolve(
        result,
        columns={key: x[order] for key, x in result.columns.items()},
        details={
            **result.details,
            "xi_p": xi_p,
            "xi_n": xi_n,
            "misfit_above_30_percent": float(max(misfit, key=abs)) if misfit.size else None,
        },
    )


def _at_ideal_tow_force(
    model: ModelConfiguration, method: PredictionMethod, test: PropulsionTest
) -> Prediction:
    refuse = partial(table_error, test.source, f"configurations.{model.name}.load_variation")
    if Groups(test.speed_m_s).speed.size > 1:
        cause = f"the runs are at several speeds ({span(test.speed_m_s, '.4g')} m/s)"
        raise refuse(cause, "Keep one speed, with `range` or skip_rows.")
    factors = tested_factors(as_seen_by(model, method.wake), method.extrapolation)
    if factors.loading and not factors.loading.varied.all() and np.isfinite(factors.t).all():
        raise refuse(
            "the tow forces span less than 5 % of the resistance", "Vary the load more widely."
        )
    return predict(model, method, factors.conditions.speed)


def _each_run(centre: Prediction, test: PropulsionTest) -> tuple[Prediction, Array]:
    """Each run carried to full scale with its added resistance, and ΔR/R_0."""
    model, zero = centre.model, centre.factors
    runs = each_run(model, centre.hull, centre.open_water).runs
    conditions, resistance = runs.conditions, runs.resistance
    density_ratio = model.ship.water.density / conditions.density
    force = formulas.added_resistance(
        resistance.ideal_tow_force, test.tow_force_n, model.ship.scale, density_ratio
    )
    ct, at_zero_ct = force / resistance.reference_ship, centre.power.ship.ct
    (w, t, eta_r), reduction = runs.reduce(run_readings(model, test))
    # Each run's load and factors, at the one speed of the fit.
    same_speed = Conditions(*(np.repeat(x, test.speed_m_s.size) for x in zero.conditions))
    resistance = resistance_at(centre.hull, same_speed)
    factors = attrs.evolve(
        zero,
        conditions=same_speed,
        resistance=resistance._replace(ct_ship=resistance.ct_ship + ct),
        w=w,
        t=t,
        eta_r=eta_r,
        point=reduction.point,
        reduction=reduction,
        loading=None,
        series=None,
    )
    x, at_zero = wake_input(factors), centre.wake.input
    if at_zero.get("w_bare") is not None:  # each device's effect keeps its value at F_D
        x = x.replace(w_bare=w - (zero.w - at_zero.w_bare), t_bare=t - (zero.t - at_zero.t_bare))
    settings = centre.factors.settings
    wake = with_earlier_steps(scale_wake(centre.method, x, settings), centre.wake.earlier, settings)
    power = find_operating_point(centre.method, factors, wake)
    return centre._replace(factors=factors, wake=wake, power=power), ct / at_zero_ct


def _range_check(added: Array, name: str) -> Iterator[Finding]:
    low, high = formulas.ADVISED_RANGE
    if added.min() > low + 0.01 or added.max() < high - 0.01:
        yield Finding(
            LoadVariationFinding.LOAD_RANGE,
            f"the load variation falls short of the 30th ITTC's range, {low:+.0%} to {high:+.0%}",
            "The coefficients hold within the tested range only.",
            name,
            span(added, "+.1%"),
        )
