"""Settings that are unusual, have no effect, or count one thing twice."""

from collections.abc import Collection, Iterator, Mapping
from enum import auto

from wakescale.base.findings import Finding, FindingKind
from wakescale.base.validation import show
from wakescale.checks import ranges
from wakescale.checks.kinds import Check
from wakescale.checks.particulars import numbers, unusual_values
from wakescale.checks.words import listed, plain
from wakescale.pipeline import Analysis, Prediction
from wakescale.pipeline.sharing import shared
from wakescale.pipeline.uses import use_of
from wakescale.records.by_loading import is_by_loading
from wakescale.records.settings import name_of
from wakescale.registry.entries import Extrapolation, PredictionMethod


class SettingFinding(FindingKind):
    OWN_SETTING_OVERRIDDEN = auto()
    INNER_SETTING_IGNORED = auto()


@shared
def _unusual(extrapolation: Extrapolation, loading: str) -> list[Finding]:
    values = numbers(extrapolation.settings.at(loading))
    return list(unusual_values(Check.UNUSUAL_SETTING, ranges.SETTINGS, values))


def findings(prediction: Analysis) -> Iterator[Finding]:
    method, loading = prediction.method, prediction.setup.loading
    extrapolation, settings = method.extrapolation, method.extrapolation.settings.at(loading)
    for finding in _unusual(extrapolation, loading):
        yield finding._replace(where=method.name)
    yield from overridden_settings(method)
    if isinstance(prediction, Prediction):
        yield from _settings_of_inner_methods(prediction)
    correlation = extrapolation.plugins.get("correlation_allowance")
    if correlation and name_of(settings.choice("roughness")) in correlation.declaration.overlaps:
        yield Finding(
            Check.ALLOWANCE_TWICE,
            f"{extrapolation['roughness']} already contains {correlation}, so C_A is counted twice",
            "Set correlation_allowance = 0, or choose another roughness.",
            method.name,
            for_client="the roughness allowance already contains the correlation allowance, "
            "so the correlation allowance is counted twice and raises the power",
        )
    by_factors = settings.power_correction != 1 or settings.rate_correction != 1
    if by_factors and (settings.friction_correction or settings.wake_correction):
        yield Finding(
            Check.CORRELATION_TWICE,
            "both forms of the trial correlation are set, and both are applied",
            "Keep either C_P and C_N, or the friction and wake corrections.",
            method.name,
        )
    if settings.appendage_scaling != 1 and not prediction.hull.appendages:
        yield Finding(
            Check.IDLE_SETTING,
            "appendage_scaling has no effect",
            "Add a resistance_unappended test, or remove the setting.",
            for_client="the appendages' drag is not scaled, as there is no test without them",
        )
    elif settings.appendage_scaling != 1 and "appendage_scaling" not in _read_for_ct(prediction):
        yield Finding(
            Check.IDLE_SETTING,
            f"appendage_scaling has no effect on C_TS, as "
            f"{extrapolation['ship_resistance']} does not read it",
            "Remove the setting, or choose another ship_resistance.",
            method.name,
            for_client="the method's own formula for C_TS does not scale the appendages' drag",
        )


def _read_for_ct(prediction: Analysis) -> Collection[str]:
    total = prediction.method.extrapolation["ship_resistance"]
    return use_of(total, prediction.resistance.input).call.read


def overridden_settings(method: PredictionMethod) -> Iterator[Finding]:
    """A method may switch a term off because it has its own, and the case switch it on again."""
    declaration = method.wake.declaration
    for key in method.overridden:
        ours = _shown(getattr(method.extrapolation.settings, key))
        own = "" if declaration.confidential else f" = {_shown(declaration.settings[key])}"
        yield Finding(
            SettingFinding.OWN_SETTING_OVERRIDDEN,
            f"the case's [analysis] sets {key} = {ours}, and so overrides {key}{own}, which "
            f"belongs to {method.wake}",
            "The result is not that of the method as its author defined it, and an effect may be "
            f"counted twice. Move {key} from [analysis] to [defaults] in the methods file. "
            "To override the method on purpose, set the key in the method's entry.",
            method.name,
            for_client=f"{method.wake} has its own {plain(key)}, but this case uses another",
        )


def _settings_of_inner_methods(prediction: Prediction) -> Iterator[Finding]:
    """`x.run` runs a wake method's formula, on an input that the outer method's settings made."""
    method = prediction.method
    for inner in use_of(method.wake, prediction.wake.input).call.inner:
        keys = [
            key
            for key, value in inner.plugin.declaration.settings.items()
            if getattr(method.extrapolation.settings, key, value) != value
            and key not in method.wake.declaration.settings
        ]
        if keys:
            yield Finding(
                SettingFinding.INNER_SETTING_IGNORED,
                f"{method.wake} runs {inner.plugin}, whose own {listed(keys)} it does not apply",
                f"To apply them, add these keys to the `settings` of {method.wake}.",
                method.name,
                for_client=f"{method.wake} uses {inner.plugin} without that method's own settings",
            )


def _shown(value: object) -> str:
    if is_by_loading(value):
        return "a table by loading"
    return show(name_of(value) if isinstance(value, Mapping) else value)
