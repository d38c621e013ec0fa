"""Which plugin served each step of a prediction, which inputs it read, and which others it ran."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from wakescale.pipeline import Analysis, Prediction
from wakescale.plugin.calls import Call
from wakescale.plugin.inputs import Inputs, calls_on
from wakescale.registry.guard import Installed


class Use(NamedTuple):
    """One call of a step's plugin."""

    plugin: Installed[Any]
    input: Inputs
    call: Call


def all_uses(analysis: Analysis) -> Iterator[tuple[str, Use]]:
    """Each call behind the result, after its step's key. A step that did not run has none."""
    found: dict[Any, list[tuple[Inputs, Call]]] = {}
    for x in _inputs(analysis):
        for declaration, call in calls_on(x).items():
            found.setdefault(declaration, []).append((x, call))
    for key, plugin in analysis.method.plugins.items():
        for x, call in found.get(plugin.declaration, ()):
            yield key, Use(plugin, x, call)


def uses(analysis: Analysis) -> dict[str, Use]:
    """The last call of each step. For the friction line, that is the ship's."""
    return dict(all_uses(analysis))


def use_of(plugin: Installed[Any], x: Inputs) -> Use:
    return Use(plugin, x, calls_on(x)[plugin.declaration])


def _inputs(analysis: Analysis) -> list[Inputs]:
    """Each stage keeps the inputs of its steps in its own record, so a new step is found too."""
    records: list[Any] = [analysis.blockage, analysis.resistance]
    if isinstance(analysis, Prediction):
        records += [vars(analysis.open_water).values(), analysis.tested.reduction]
        records += [analysis.wake, analysis.power]
    found: list[Inputs] = []
    for record in filter(None, records):
        found += [value for value in record if isinstance(value, Inputs)]
    return found


def credits(analysis: Analysis) -> dict[str, Mapping[str, Any]]:
    """A result's `plugins`, with the methods that other methods ran."""
    found = analysis.method.credits()
    if not analysis.method.is_built_in:
        for key, use in uses(analysis).items():
            found |= inner_credits(key, use)
    return found


def inner_credits(key: str, use: Use) -> dict[str, Mapping[str, Any]]:
    """The methods that a step's plugin ran, each under the key "STEP.NAME"."""
    return {
        f"{key}.{inner.plugin.declaration.name}": inner.plugin.credit() for inner in use.call.inner
    }
