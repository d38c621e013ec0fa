"""What is installed, from the declarations alone."""

import math
from typing import Any

import attrs

from wakescale.base.errors import PluginError
from wakescale.base.findings import Reason
from wakescale.commands.methods.outcome import CatalogueOutcome
from wakescale.comparison.log import StudyLog
from wakescale.output.finishing import finish_study
from wakescale.output.study import Study
from wakescale.plugin import Parameter, WakeMethod
from wakescale.registry.guard import Installed
from wakescale.registry.provider import Provider


def catalogue(log: StudyLog, name: str | None) -> Study:
    failed = False
    try:
        found = log.registry.find(name)
    except PluginError as error:
        found, failed = [], True
        if all(error is not problem.error for problem in log.registry.problems):
            log.note(Reason.PLUGIN_FAILED, str(error))
    broken = [
        {
            "name": problem.provider.entry_point,
            "distribution": problem.provider.distribution,
            "version": problem.provider.version,
            "cause": str(problem.error),
        }
        for problem in log.registry.problems
    ]
    outcome = CatalogueOutcome(
        name=name,
        methods=[_describe(item) for item in found],
        broken=broken,
        plugins=[_plugin(provider) for provider in log.registry.providers],
        disabled=[_plugin(provider) for provider in log.registry.disabled],
    )
    study = finish_study(log, outcome)
    warnings = study.warnings[len(broken) :]  # the listing itself shows what is broken
    return attrs.evolve(study, warnings=warnings, incomplete=failed or not study.ok)


def _plugin(provider: Provider) -> dict[str, Any]:
    keys = ("distribution", "version", "editable", "source_sha256", "load_seconds", "built_in")
    return {"name": provider.entry_point} | {key: getattr(provider, key) for key in keys}


def _describe(item: Installed[Any]) -> dict[str, Any]:
    declaration = item.declaration
    about = {
        **item.credit(),
        "kind": declaration.kind,
        "setting": declaration.step.setting,
        "formula": declaration.parsed and declaration.parsed.text,
        "is_unchecked": declaration.is_unchecked,
        "caveat": declaration.caveat,
        "parameters": [_parameter(x) for x in declaration.parameters],
        "needs": list(declaration.needs),
        "limits": declaration.limits,
        "entry_point": item.provider.entry_point,
        "load_seconds": item.provider.load_seconds,
    }
    if isinstance(declaration, WakeMethod):
        about["devices"] = declaration.devices
        about["device_as"] = declaration.device_as
        about["settings"] = declaration.settings
        about["source_friction_ratio"] = declaration.source_friction_ratio
        about["identities"] = [str(identity) for identity in declaration.identities]
    return about


def _parameter(parameter: Parameter) -> dict[str, Any]:
    return {
        "name": parameter.name,
        "type": parameter.type.__name__,
        "default": parameter.default,
        "low": parameter.low if math.isfinite(parameter.low) else None,
        "high": parameter.high if math.isfinite(parameter.high) else None,
        "choices": list(parameter.choices),
        "description": parameter.description,
        "source": parameter.source,
    }
