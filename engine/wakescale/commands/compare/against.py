"""`compare --against`: what has moved since a stored JSON file, and what has changed."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from enum import auto
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from wakescale.base.errors import InputError
from wakescale.base.findings import FindingKind, note
from wakescale.commands.compare.against_tables import Change, Check, CheckedOutcome, Moved, verdict
from wakescale.comparison.log import StudyLog
from wakescale.output.data import FORMAT
from wakescale.output.study import Study, with_findings
from wakescale.output.tables import setting
from wakescale.plugin import WakeMethod
from wakescale.readers.files import decode, read_file
from wakescale.records.methods import InputFile
from wakescale.records.quantities import ENGINE
from wakescale.records.results import Point
from wakescale.records.settings import Settings

_RESULTS = (
    "speed_kn",
    "delivered_power_kw",
    "rpm",
    "saving_percent",
    "total_saving_percent",
    "speed_gain_kn",
    "effective_power_kw",
    "w_ship",
    "brake_power_kw",
    "service_rpm",
    "service_delivered_power_kw",
    "service_brake_power_kw",
)
_ERRORS = ("saving_percent", "delivered_power_kw")  # these have a ±
# Another computer or version of numpy changes a result by much less than this.
_RELATIVE = 1e-6
_ABSOLUTE = {
    "saving_percent": 1e-4,
    "total_saving_percent": 1e-4,
    "light_running_percent": 1e-4,
    "speed_gain_kn": 1e-5,
}
_REMEDY = "Give a file that `wakescale compare --format json` wrote."
_Key = tuple[str, str]  # configuration and method
_Json = Mapping[str, Any]


class AgainstFinding(FindingKind):
    VERDICT = auto()


class Stored(NamedTuple):
    """The JSON of an earlier run, by any release."""

    file: InputFile
    document: _Json

    @property
    def results(self) -> dict[_Key, _Json]:
        return _by_key(self.document)

    def targets(self, given: list[list[float]]) -> list[list[float]]:
        """The speeds, powers and percentages of MCR that the stored run was asked for."""
        speed, power, mcr = (self.document.get(key) or [] for key in _TARGETS)
        own = [speed, [] if mcr else power, mcr]
        if any(given) and [set(x) for x in given] != [set(x) for x in own]:
            raise InputError(
                "the stored run is not at the speed or power that is asked for",
                "Leave out --speed, --power and --mcr-percent; the stored ones are then used.",
                file=self.file.name,
            )
        return own

    def log(self, log: StudyLog) -> StudyLog:
        """A log that also runs the installed methods that the stored run named with --method."""
        if log.only:
            return log
        installed, names = {x.declaration.name for x in log.registry.all(WakeMethod)}, log.chosen()
        more = [name for _, name in self.results if name in installed and name not in names]
        return attrs.evolve(log, only=tuple(dict.fromkeys([*names, *more]))) if more else log


_TARGETS = ("at_speed_kn", "at_power_kw", "at_mcr_percent")
# What is read of the JSON. A key that is absent is allowed, as earlier releases have fewer.
_NUMBER = (int, float, type(None))
_POINT = dict.fromkeys(
    [*_RESULTS, "speed_model_m_s"]
    + [f"{key}_{x}" for key in _ERRORS for x in ("standard_error", "uncertainty")],
    _NUMBER,
)
_SHAPE = {
    "format": int,
    "provenance": {"inputs": [{"file": str, "sha256": str}]},
    **{key: [(int, float)] for key in _TARGETS},
    "results": [
        {
            "configuration": str,
            "method": str,
            "settings": dict,
            "plugins": dict,
            "engine": dict.fromkeys(ENGINE, _NUMBER),
            "points": [_POINT],
        }
    ],
}


def read_stored(path: Path) -> Stored:
    name = str(path)
    raw, file = read_file(path, name)
    try:
        document = json.loads(decode(raw, name)[0])
    except (ValueError, RecursionError) as error:
        cause = error.cause if isinstance(error, InputError) else str(error)
        raise InputError(f"this is not valid JSON: {cause}", _REMEDY, file=name) from None
    if not isinstance(document, dict) or not {"spread", "tables"} & document.keys():
        raise InputError("this is not the JSON of a comparison", _REMEDY, file=name)
    if (place := _misfit(document, _SHAPE, "")) is not None:
        raise InputError("this value is not of the expected kind", _REMEDY, file=name, place=place)
    if document.get("format", FORMAT) > FORMAT:
        cause = f"format {document['format']} is newer than this wakescale, which reads {FORMAT}"
        raise InputError(cause, "Upgrade wakescale.", file=name)
    return Stored(file, document)


def _misfit(value: Any, shape: Any, place: str) -> str | None:
    """The first place at which `value` does not have this shape."""
    if not isinstance(value, type(shape) if isinstance(shape, dict | list) else shape):
        return place.lstrip(".")
    inner = []
    if isinstance(shape, dict):
        inner = [(value[key], x, f"{place}.{key}") for key, x in shape.items() if key in value]
    elif isinstance(shape, list):
        inner = [(x, shape[0], f"{place}[{i}]") for i, x in enumerate(value)]
    return next((found for x in inner if (found := _misfit(*x)) is not None), None)


def _by_key(document: _Json) -> dict[_Key, _Json]:
    return {(x.get("configuration"), x.get("method")): x for x in document.get("results", ())}


def checked(study: Study, stored: Stored, only: Sequence[str], is_part: bool) -> Study:
    """The study with its check. If the user chose methods or configurations, only those count."""
    configurations = [str(x.configuration) for x in study.results] if is_part else []
    check = _check(study, stored, only, configurations)
    outcome = study._outcome.extended(CheckedOutcome, against=check)
    study = attrs.evolve(
        study,
        outcome=outcome,
        details=outcome.details(),
        inputs=(*study._inputs, stored.file),
        incomplete=bool(check.moved) or study._incomplete,
    )
    return with_findings(study, note(AgainstFinding.VERDICT, verdict(study, check)))


def _check(
    study: Study, stored: Stored, methods: Sequence[str], configurations: Sequence[str]
) -> Check:
    document = json.loads(study.to_json())
    new = _by_key(document)
    old = {
        (configuration, method): x
        for (configuration, method), x in stored.results.items()
        if (not configurations or configuration in configurations)
        and (not methods or method in methods)
    }
    common = [key for key in old if key in new]
    if not common:
        raise InputError(
            "the stored run and this run have no configuration and method in common",
            "Give the case and the methods file of the stored run.",
            file=stored.file.name,
        )
    at_power = "at_power_kw" in document
    moved = [x for key in old for x in _moved(key, old[key], new.get(key), at_power)]
    changes = [*_versions(stored.document, document), *_inputs(stored.document, document)]
    alike: dict[tuple[str, str, Any, Any], dict[str, None]] = {}
    for key in common:
        for change in (*_settings(old[key], new[key]), *_plugins(old[key], new[key])):
            alike.setdefault(change, {})[key[1]] = None
    changes += [Change(*change, methods=list(names)) for change, names in alike.items()]
    return Check(
        file=stored.file.name,
        checked=len(old),
        moved=moved,
        changes=changes,
        uncertainties_moved=any(_errors_moved(old[x], new[x], at_power) for x in common),
        not_stored=[{"configuration": c, "method": m} for c, m in new if (c, m) not in old],
    )


def _same(key: str, old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE.get(key, 1e-9))


def _pairs(old: _Json, new: _Json, at_power: bool) -> list[tuple[Point, Point]]:
    """Each stored point with today's, which is empty if there is none.

    A new scale, blockage correction or MCR moves the speeds or powers themselves. The points are
    then paired in their order.
    """
    before, now = old.get("points", []), new["points"]
    key = "delivered_power_kw" if at_power else "speed_kn"
    pairs: list[tuple[Point, Point]] = [
        (x, next((y for y in now if _same(key, x.get(key), y.get(key))), {})) for x in before
    ]
    if len(before) == len(now) and not any(y for _, y in pairs):
        return list(zip(before, now, strict=True))
    return pairs


def _moved(key: _Key, old: _Json, new: _Json | None, at_power: bool) -> Iterator[Moved]:
    """For each quantity, its largest change over the speeds."""
    status = new["status"] if new else "not run"
    has_points = old.get("points") or (new and new["points"])
    if old.get("status") != status and (has_points or status == "failed"):
        yield Moved(*key, "status", None, old.get("status"), status)
    if not (new and new["points"]):
        if old.get("points") and old.get("status") == status:
            yield Moved(*key, "status", None, "partly computed", status)
        return
    pairs = _pairs(old, new, at_power)
    if lost := [x for x, y in pairs if not y]:
        yield Moved(*key, "speed_kn", lost[0].get("speed_kn"), lost[0].get("speed_kn"), None)
    pairs = [(x, y) for x, y in pairs if y] + [(old.get("engine", {}), new.get("engine", {}))]
    for name in (*_RESULTS, *ENGINE):
        changed = [
            Moved(*key, name, x.get("speed_kn"), x[name], y.get(name))
            for x, y in pairs
            if name in x and not _same(name, x[name], y.get(name))
        ]
        if changed:
            yield max(changed, key=lambda x: math.inf if x.change is None else abs(x.change))


def _errors_moved(old: _Json, new: _Json, at_power: bool) -> bool:
    def error(point: Point, key: str) -> float | None:
        return point.get(f"{key}_uncertainty", point.get(f"{key}_standard_error"))

    return any(
        not math.isclose(error(x, key) or 0, error(y, key) or 0, rel_tol=0.01, abs_tol=0.005)
        for x, y in _pairs(old, new, at_power)
        for key in _ERRORS
        if y
    )


def _versions(old: _Json, new: _Json) -> Iterator[Change]:
    if old.get("case") != new["case"]:
        yield Change("input", "the name of the case", old.get("case"), new["case"])
    before, now = old.get("provenance", {}), new["provenance"]
    names = {"wakescale": "wakescale", "source_sha256": "wakescale's source", "numpy": "numpy"}
    for key, name in names.items():
        if key in before and before[key] != now[key]:
            yield Change("version", name, before[key], now[key])


def _inputs(old: _Json, new: _Json) -> Iterator[Change]:
    """Files in different folders may have the same name, so unchanged ones are removed first."""
    before, now = (
        [(x.get("file"), x.get("sha256")) for x in run.get("provenance", {}).get("inputs", ())]
        for run in (old, new)
    )
    gone, added = dict(x for x in before if x not in now), dict(x for x in now if x not in before)
    for name in {**gone, **added}:
        yield Change("input", str(name), gone.get(name), added.get(name))


def _settings(old: _Json, new: _Json) -> Iterator[tuple[str, str, Any, Any]]:
    """A setting that an earlier release did not have counts as its built-in value."""
    if not (old.get("settings") and new["settings"]):
        return
    before = vars(Settings()) | old["settings"]
    for key, value in new["settings"].items():
        is_comparable = key != "parameters" or (old.get("points") and new["points"])
        if is_comparable and before.get(key) != value:
            yield "setting", key, setting(before.get(key)), setting(value)


def _plugins(old: _Json, new: _Json) -> Iterator[tuple[str, str, Any, Any]]:
    """The built-in methods have wakescale's own version, so only their hash is compared."""
    for stage, now in new["plugins"].items():
        before = old.get("plugins", {}).get(stage)
        if not isinstance(before, dict) or before.get("name") != now["name"]:
            continue
        name, built_in = now["distribution"], now["distribution"] == "wakescale"
        versions = [f"{x.get('distribution')} {x.get('version')}" for x in (before, now)]
        digests = [x.get("source_sha256") for x in (before, now)]
        if versions[0] != versions[1]:
            if not (built_in and before.get("distribution") == name):
                yield "version", f"the plugin {now['name']}", versions[0], versions[1]
        elif all(digests) and digests[0] != digests[1]:
            source = "the built-in methods' source" if built_in else f"the source of {name}"
            yield "version", source, str(digests[0]), digests[1]
