"""What the sources say of their own methods, and where this prediction departs from a source."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.checks.words import listed
from wakescale.commands.report.analyses import is_confidential, printed_ratio, usage
from wakescale.commands.report.cells import between
from wakescale.commands.report.contents import ReportContents, with_power
from wakescale.commands.report.design_point import place
from wakescale.pipeline import Prediction, predict
from wakescale.plugin import FrictionRatio

_FINS = (
    "A propeller that was tested in open water only is assumed to leave the hull's factors "
    "unchanged. For boss cap fins, sea trials have not always confirmed the gain of the model "
    "tests (30th ITTC, Resistance and Propulsion Committee, section 13.1.3)."
)


def caveats(contents: ReportContents) -> list[str]:
    """Each one once, for the methods in use."""
    every = [*contents.predictions.values(), *contents.others.predictions.values()]
    found = list(_departures(contents, with_power(every)))
    for analysis in every:
        used = usage(analysis)
        for stage, plugin in used.plugins.items():
            if stage != "wake" or analysis.setup.fitting.stages or not plugin.provider.built_in:
                inner = () if plugin.declaration.confidential else used.inner[stage]
                found += [x.declaration.caveat for x in (plugin, *inner)]
        setup = analysis.setup
        if setup.borrows_factors and not setup.is_retest and _same_propeller(contents, setup.name):
            found.append(_FINS)
    return list(dict.fromkeys(filter(None, found)))


def _same_propeller(contents: ReportContents, name: str) -> bool:
    setup = contents.campaign[name]
    return vars(setup.propeller) == vars(contents.campaign[setup.parent].propeller)


def _departures(contents: ReportContents, predictions: Sequence[Prediction]) -> Iterator[str]:
    """For each friction ratio that a source prints, and that this prediction does not use."""
    changes: dict[str, dict[str, list[float]]] = {}  # by that ratio and by method
    built = [x for x in predictions if x.setup.as_built]
    for prediction in built or predictions:
        ratio = printed_ratio(prediction, prediction.method.wake.declaration)
        if ratio and not is_confidential(prediction):
            own = changes.setdefault(ratio, {}).setdefault(prediction.method.name, [])
            own += _power_changes(contents, prediction, ratio)
    for ratio, by_method in changes.items():
        text = (
            f"With {listed(list(by_method))}, this report departs from the source, which prints "
            "the wake formula with another friction ratio."
        )
        sizes = [f"{between(own, '+.2f')} % with {name}" for name, own in by_method.items() if own]
        if sizes:
            power = "the delivered power of the ship as built" if built else "the delivered power"
            text += f" The printed form would change {power} {place(contents)} by {listed(sizes)}."
        yield f'{text} The setting friction_ratio = "{ratio}" gives the printed form.'


def _power_changes(contents: ReportContents, prediction: Prediction, ratio: str) -> list[float]:
    """In percent, at the design point. It is empty if that cannot be computed."""
    method, name = prediction.method, prediction.setup.name
    points = [
        point
        for compared in contents.design
        for _, point in compared.rows[:1]
        if compared.configuration == name
    ]
    try:
        plugin = method.wake.registry.get(FrictionRatio, ratio)
        printed = method.extrapolation.using({"friction_ratio": plugin})
        with np.errstate(all="ignore"):
            other = predict(
                prediction.model,
                method._replace(extrapolation=printed),
                prediction.conditions.speed,
            )
    except (InputError, NotApplicableError, PluginError):
        return []
    wanted = points[0]["speed_model_m_s"] if points else np.median(prediction.conditions.speed)
    index = np.abs(prediction.conditions.speed - wanted).argmin()
    change = 100 * (other.power.delivered_kw[index] / prediction.power.delivered_kw[index] - 1)
    return [float(change)] if np.isfinite(change) else []
