"""The settings in which the methods of a comparison differ."""

from collections.abc import Iterator, Mapping
from typing import Any

from wakescale.output.blocks import Block, Text
from wakescale.output.side_by_side import method_title
from wakescale.output.study import Study
from wakescale.output.tables import choice, entry_settings, setting
from wakescale.records.settings import SETTING_KEYS


def differing_settings(study: Study) -> Iterator[Block]:
    """The settings are those that were used, from whichever file or plugin they came."""
    methods = entry_settings(study)
    lines = []
    if wakes := _wakes(study):
        lines.append(f"wake: {_listed(wakes)}")
    for key in SETTING_KEYS:
        users = _users({name: choice(x[key]) for name, x in methods.items()})
        if len(users) > 1:
            usual = max(users, key=lambda value: len(users[value]))
            is_rest = len(users[usual]) > 1
            named = {value: x for value, x in users.items() if value != usual or not is_rest}
            lines.append(f"{key}: {_listed(named)}" + (f"; otherwise {usual}" if is_rest else ""))
    if lines:
        yield Text("The methods differ in these settings:")
        yield from (Text(f"- {line}") for line in lines)


def _wakes(study: Study) -> dict[str, list[str]]:
    """The wake methods with their parameters, unless the name of a method already says it all."""
    names: dict[str, str] = {}
    parameters: dict[str, dict[str, dict[str, Any]]] = {}  # by method, parameter and device
    has_devices = any(x.device for x in study.results)
    computed = {x.method for x in study.results if x.size and (x.device or not has_devices)}
    for result in (x for x in study.results if x.settings):
        title = method_title(result)
        names[title] = result.settings["wake"]
        own = parameters.setdefault(title, {})
        is_typical = result.size or result.method not in computed  # else its defaults are missing
        if is_typical and (result.device or not has_devices):
            for key, value in result.settings["parameters"].items():
                own.setdefault(key, {})[str(result.device)] = value
    described = {title: _described(wake, parameters[title]) for title, wake in names.items()}
    if len(set(described.values())) < 2:
        return {}
    renamed = {wake for title, wake in names.items() if title != wake}
    return _users(
        {
            title: text
            for title, text in described.items()
            if title != names[title] or (names[title] in renamed and parameters[title])
        }
    )


def _described(wake: str, parameters: Mapping[str, Mapping[str, Any]]) -> str:
    values = []
    for key, by_device in parameters.items():
        first, *others = dict.fromkeys(map(setting, by_device.values()))
        values.append(f"{key}={setting(by_device) if others else first}")
    return f"{wake} ({', '.join(values)})" if values else wake


def _users(values: Mapping[str, str]) -> dict[str, list[str]]:
    users: dict[str, list[str]] = {}
    for name, value in values.items():
        users.setdefault(value, []).append(name)
    return users


def _listed(users: Mapping[str, list[str]]) -> str:
    return "; ".join(f"{value} for {', '.join(names)}" for value, names in users.items())
