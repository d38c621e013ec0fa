"""`methods`: what is installed, and by whom."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.credits import distribution, provided_by
from wakescale.output.data import scalars
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import listed
from wakescale.plugin import FrictionRatio
from wakescale.records.settings import name_of
from wakescale.registry.provider import DISABLE


@attrs.frozen(kw_only=True)
class CatalogueOutcome(Outcome):
    command = "methods"

    name: str | None
    methods: Sequence[Mapping[str, Any]]
    broken: Sequence[Mapping[str, Any]]
    plugins: Sequence[Mapping[str, Any]]
    disabled: Sequence[Mapping[str, Any]]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        methods = self.methods
        if self.name is not None:
            for method in methods:
                yield from _declaration(method)
        else:
            for kind in dict.fromkeys(method["kind"] for method in methods):
                yield Heading(f"{kind.capitalize()}s")
                rows = [
                    [x["name"], distribution(x), ", ".join(y["name"] for y in x["parameters"])]
                    for x in methods
                    if x["kind"] == kind
                ]
                yield Table(["name", "from", "parameters"], rows, 3)
            yield from _plugins(self)
            yield Heading(
                "`wakescale methods NAME` shows a method's source, parameters and limits."
            )
        if self.broken:
            yield Heading("Broken plugins")
            yield from (Text(f"{item['cause']}.") for item in self.broken)

    def rows(self, study: Study) -> Iterator[Mapping[str, Any]]:
        yield from ({**scalars(x), "status": "ok"} for x in study.details["methods"])
        yield from ({**x, "status": "failed"} for x in self.broken)


def _plugins(outcome: CatalogueOutcome) -> Iterator[Block]:
    """Each outside plugin, and the built-in ones together."""
    plugins = [x for x in outcome.plugins if not x["built_in"]]
    if built_in := [x for x in outcome.plugins if x["built_in"]]:
        seconds = sum(x["load_seconds"] or 0 for x in built_in)
        plugins.insert(0, {**built_in[0], "name": "built-in", "load_seconds": seconds})
    rows = [
        [
            x["name"],
            distribution(x),
            "" if x["load_seconds"] is None else f"{x['load_seconds']:.3f}",
        ]
        for x in plugins
    ]
    yield Heading("Plugins")
    yield Table(["plugin", "from", "load time, s"], rows, 2)
    for origin in dict.fromkeys(provided_by(x) for x in plugins if x["editable"]):
        yield Text(f"{origin} runs from its source folder, whatever its version says.")
    if off := [f"{x['name']} ({distribution(x)})" for x in outcome.disabled]:
        yield Text(f"Switched off by {DISABLE}: {', '.join(off)}.")


def _declaration(method: Mapping[str, Any]) -> Iterator[Block]:
    yield Heading(f"{method['name']}: a {method['kind']} from {provided_by(method)}")
    if method["description"]:
        yield Text(method["description"])
    for number, line in enumerate((method["formula"] or "").splitlines()):
        yield Text(f"{'' if number else 'Formula:':8} {line}")
    yield Text(f"Source: {method['source']}")
    if method["is_unchecked"]:
        yield Text("† The formula is usual practice, or was not checked against its source.")
    if (ratio := method.get("source_friction_ratio")) not in (None, _usual_ratio(method)):
        yield Text(
            f"By default the friction ratio is {_usual_ratio(method)}, which departs from the "
            f'source. The setting friction_ratio = "{ratio}" gives the printed form.'
        )
    if method["caveat"]:
        yield Text(f"Caveat: {method['caveat']}")
    if method["setting"]:
        yield Text(f'A methods file chooses it with {method["setting"]} = "{method["name"]}"')
    if method["confidential"]:
        yield Text("Confidential: reports omit its formula, description, parameters and own values")
    if "device_as" in method:
        devices = "any" if method["devices"] is None else ", ".join(method["devices"])
        yield Text(f"Devices: {devices}, counted as {method['device_as']}")
    needs = list(method["needs"])
    if method.get("device_as") == "propulsor":
        needs += ["a unit_open_water test", "a device_thrust column", "a baseline"]
    if needs:
        yield Text(f"Needs: {', '.join(needs)}")
    for parameter in method["parameters"]:
        yield Text(_parameter(parameter))
        if parameter["source"]:
            yield Text(f"The source of its default: {parameter['source']}")
    if method.get("settings"):
        yield Text(f"Its own settings: {listed(method['settings'])}")
    for name, (low, high) in method["limits"].items():
        yield Text(f"Holds for {name} from {low:g} to {high:g}")
    yield from (Text(f"Claims that it {identity}") for identity in method.get("identities", ()))
    if method["load_seconds"] is not None:
        yield Text(f"Plugin {method['entry_point']}, loaded in {method['load_seconds']:.3f} s")


def _usual_ratio(method: Mapping[str, Any]) -> str:
    return name_of(method.get("settings", {}).get("friction_ratio", FrictionRatio.step.default))


def _parameter(parameter: Mapping[str, Any]) -> str:
    facts = [" or ".join(parameter["choices"]) or parameter["type"]]
    for word, key in (("at least", "low"), ("at most", "high")):
        if parameter[key] is not None:
            facts.append(f"{word} {parameter[key]:g}")
    default = parameter["default"]
    facts.append("no default" if default is None else listed({"default": default}))
    return f"Parameter {parameter['name']} ({', '.join(facts)}): {parameter['description']}".rstrip(
        ": "
    )
