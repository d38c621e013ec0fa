"""Scaling a field by each method of its file."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, as_array, frozen_array
from wakescale.base.errors import InputError, PluginError, located
from wakescale.base.validation import check_choice
from wakescale.checks.findings import of_case
from wakescale.checks.methods import limit_findings
from wakescale.commands.field import checks, figures
from wakescale.commands.field.outcome import FieldFinding, FieldOutcome
from wakescale.commands.field.reader import FieldEntry, FieldJob
from wakescale.commands.field.survey import outside
from wakescale.commands.field.survey_tables import WakeSurvey
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import compare_case
from wakescale.output.comparison.outcome import study_of
from wakescale.output.finishing import finish_study
from wakescale.output.study import Study
from wakescale.pipeline.configurations import resolve_with_power
from wakescale.plugin import FieldInput, FieldMethod, FieldOutput, GeosimModels, WakeField
from wakescale.records.links import BARE
from wakescale.records.results import Result
from wakescale.registry.guard import Installed

SUPPLIED = ("contraction", "wake_ratio", "friction_ship")  # the parameters that a case can give


def scale_by_each(job: FieldJob, log: StudyLog) -> Study:
    log.files += job.document.files
    log.findings += job.document.remarks
    if components := [name for name in job.model.values if name != "wake"]:
        log.note(
            FieldFinding.UNSCALED_COMPONENTS,
            f"the {' and '.join(components)} velocities pass through unscaled",
        )
    with located(job.document.name):
        supplied, known, origin = _from_case(job, log)
        design = figures.Design(**{**known, **job.design})
        measured, stern = figures.figures(job.model.field, design), checks.stern_of(job)
        mean = measured["volume_mean"]
        log.findings[:0] = checks.of_survey(job.model.field, mean, stern)
        scale = partial(_result, job, supplied, design, log, mean, stern)
        results = [log.guarded(Result(method=name), partial(scale, name)) for name in job.entries]
    outcome = FieldOutcome(
        model=measured,
        design=attrs.asdict(design),
        from_case=origin and {**origin, **supplied},
        plot_radii=job.plot_radii,
    )
    return attrs.evolve(finish_study(log, outcome, results), case=job.name, case_notes=job.notes)


def _from_case(
    job: FieldJob, log: StudyLog
) -> tuple[dict[str, float], dict[str, Any], dict[str, Any] | None]:
    """Parameters and design values from the powering pipeline, and where they are from."""
    case = job.case
    if case is None:
        return {}, {}, None
    name = job.configuration or BARE
    check_choice(name, case.configurations, "configuration")
    if name not in resolve_with_power(case):
        raise InputError(
            f'"{name}" has no self-propulsion test',
            "Name another configuration.",
            place="configuration",
        )
    entry = job.wake_method or next(iter(log.chosen()))
    powering = StudyLog(log.methods, log.registry, (entry,))
    comparison = compare_case(case, powering, [job.speed_kn] if job.speed_kn else [])
    result = study_of(comparison).result(name, entry)
    if result.status != "ok":
        raise InputError(f'{entry} gives no result for "{name}": {result.reason}', "", place="case")
    if result.size > 1:
        raise InputError(
            "this key is missing",
            "The case has several speeds, so give speed_kn.",
            place="speed_kn",
        )
    log.files += powering.files
    log.findings += [*of_case(powering.findings, name), *comparison.findings[name, entry]]
    (point,), model = result.points, comparison.predictions[name, entry].model
    ratio = point["w_ship"] / point["w_model"] if point["w_model"] else np.nan
    supplied = dict(
        zip(SUPPLIED, (point["cf_ship"] / point["cf_model"], ratio, point["cf_ship"]), strict=True)
    )
    given = {
        **vars(model.ship),
        **vars(model.propulsor.propeller),
        **point,
        "thrust_kn": point["thrust_ship_kn"],
    }
    origin = {
        "case": case.name,
        "configuration": name,
        "wake_method": entry,
        "speed_kn": point["speed_kn"],
    }
    return supplied, {key: given[key] for key in attrs.fields_dict(figures.Design)}, origin


def _parameters(
    method: Installed[FieldMethod], entry: FieldEntry, supplied: Mapping[str, float]
) -> dict[str, Any]:
    values = dict(entry.values)
    for parameter in (x for x in method.declaration.parameters if x.name not in values):
        value = values[parameter.name] = supplied.get(parameter.name, parameter.default)
        if value is None:
            other = ", or name a `case` and a speed_kn" if parameter.name in SUPPLIED else ""
            meaning = parameter.description or "a parameter of the method"
            remedy = f"Give it{other}. The value is {meaning}."
            raise InputError("this key is missing", remedy, place=parameter.name)
        parameter.check(value)
    return values


def _run(
    method: Installed[FieldMethod], model: WakeSurvey, values: Mapping[str, Any]
) -> tuple[Array, Mask]:
    radius, angle, given = map(frozen_array, (model.radius, model.angle_deg, model.values["wake"]))
    output = method.call(FieldInput(radius, angle, given, model.field), values)
    wake, beyond = output if isinstance(output, FieldOutput) else (output, None)
    flags = np.zeros(radius.shape) if beyond is None else np.asarray(beyond) * 1
    return method.numbers(wake, radius.shape), method.numbers(flags, radius.shape) > 0


def _result(
    job: FieldJob,
    supplied: Mapping[str, float],
    design: figures.Design,
    log: StudyLog,
    model_mean: float,
    stern: checks.Stern,
    name: str,
) -> Result:
    entry, model = job.entries[name], job.model
    method = entry.method
    if isinstance(method, PluginError):
        raise method
    with located(place=f"methods.{name}"):
        values = _parameters(method, entry, supplied)
    wake, beyond = _run(method, model, values)
    given = dict(_fields(values))
    for field in given.values():
        beyond = beyond | outside(field, model.radius)

    field_of = model.field.with_wake
    details = figures.figures(field_of(wake), design)
    share = figures.volume_mean(field_of(as_array(beyond))) if np.any(beyond) else 0.0
    moves = {}
    for key in method.declaration.assumptions:
        (parameter,) = (x for x in method.declaration.parameters if x.name == key)
        ends = np.clip([values[key] / 2, values[key] * 2], parameter.low, parameter.high).tolist()
        means = [
            figures.volume_mean(field_of(_run(method, model, {**values, key: x})[0])) for x in ends
        ]
        moves[key] = {"values": ends, "volume_means": means}

    found = [
        *checks.of_inputs(given, stern, not np.allclose(wake, model.values["wake"])),
        *checks.of_result(
            wake, details["volume_mean"], model_mean, share if beyond.any() else None
        ),
    ]
    log.findings += [x._replace(where=name) for x in found]
    columns = {"radius": model.radius, "angle_deg": model.angle_deg, "wake": wake}
    log.findings += limit_findings(method.beyond_limits({**columns, "wake": model.values["wake"]}))
    columns |= {("wake_model" if key == "wake" else key): x for key, x in model.values.items()}
    return Result(
        method=name,
        settings={**values, **entry.shown},
        plugins={"field": method.credit()},
        details={**details, "outside_share": share, "sensitivity": moves},
        columns=columns,
    )


def _fields(values: Mapping[str, Any]) -> Iterator[tuple[str, WakeField]]:
    for key, value in values.items():
        if isinstance(value, WakeField):
            yield key, value
        elif isinstance(value, GeosimModels):
            yield from ((f"{key}.{i}", field) for i, (_, field) in enumerate(value, 1))
