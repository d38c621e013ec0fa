"""`methods`: what is installed, and by whom."""

from collections.abc import Iterator, Mapping
from typing import Any

from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Heading, Table, Text, View
from wakescale.writers.summaries import listed


def blocks(study: Study, view: View) -> Iterator[Block]:
    methods = study.details["methods"]
    if study.details["name"] is not None:
        for method in methods:
            yield from _declaration(method)
    else:
        for kind in dict.fromkeys(method["kind"] for method in methods):
            yield Heading(f"{kind.capitalize()}s")
            rows = [
                [x["name"], _provider(x), ", ".join(y["name"] for y in x["parameters"])]
                for x in methods
                if x["kind"] == kind
            ]
            yield Table(["name", "from", "parameters"], rows, 3)
        yield Heading("`wakescale methods NAME` shows a method's source, parameters and limits.")
    if study.details["broken"]:
        yield Heading("Broken plugins")
        yield from (Text(f"{item['cause']}.") for item in study.details["broken"])


def _provider(method: Mapping[str, Any]) -> str:
    return f"{method['distribution']} {method['version']}"


def _declaration(method: Mapping[str, Any]) -> Iterator[Block]:
    yield Heading(f"{method['name']}: a {method['kind']} from {_provider(method)}")
    if method["description"]:
        yield Text(method["description"])
    yield Text(f"Source: {method['source']}")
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
    for name, (low, high) in method["limits"].items():
        yield Text(f"Holds for {name} from {low:g} to {high:g}")
    yield from (Text(f"Claims that it {identity}") for identity in method.get("identities", ()))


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
