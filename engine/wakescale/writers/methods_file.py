"""Adding a calibrated entry to a methods file, keeping the user's comments and layout."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import tomlkit

from wakescale.base.errors import InputError
from wakescale.plugin.parameters import KNOWN_DEVICES, device_key
from wakescale.readers.files import decode
from wakescale.readers.methods import FILE_NAME
from wakescale.records.results import Study
from wakescale.records.settings import Entry
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import choose_entries
from wakescale.studies.log import StudyLog
from wakescale.writers.files import write_file


def save_calibration(study: Study, name: str, log: StudyLog) -> Study:
    methods, registry = log.methods, log.registry
    if methods.file is None and (methods.entries or methods.defaults or Path(FILE_NAME).exists()):
        raise InputError(
            "the methods did not come from a file", "To save, give `methods` as a path."
        )
    path, text = Path(FILE_NAME), "format = 1\n"
    if methods.file:
        path, raw = Path(methods.file.name), methods.file.path.read_bytes()
        text = decode(raw, str(path))[0].replace("\n", "\r\n" if b"\r" in raw else "\n")
    (base,) = choose_entries(methods, registry, log.only).values()
    save_entry(study, name, base, path, text, choose_entries(methods, Registry()))
    return attrs.evolve(study, notes=(*study.notes, f"saved as [methods.{name}] in {path}"))


def save_entry(
    study: Study, name: str, base: Entry, path: Path, text: str, running: Mapping[str, Entry]
) -> None:
    """`text` is the file as it stands, and `running` the entries that run with it today."""
    fits = [fit for fit in study.details["fits"] if fit["value"] is not None]
    if not fits:
        cause = "nothing is saved, as no value could be fitted"
        raise InputError(cause, " ".join([*study.warnings, study.results[0].reason or ""]))
    if name in running:
        raise InputError(
            f'there is a method "{name}" already', "Choose a new name.", file=str(path)
        )

    parameter = study.details["parameter"]
    before = base.parameters.get(parameter, {})
    values = before if isinstance(before, Mapping) else dict.fromkeys(KNOWN_DEVICES, before)
    refitted = {device_key(fit["device"]) for fit in fits}
    values = {device: x for device, x in values.items() if device_key(device) not in refitted}
    values |= {fit["device"]: fit["value"] for fit in fits}

    entry = tomlkit.table()
    entry.update({"wake": base.wake, **base.settings})
    entry["parameters"] = _inline({**base.parameters, parameter: values})
    record = tomlkit.table()
    record.add(tomlkit.comment("What the entry was fitted to. Other devices keep their values."))
    record.update({"parameter": parameter, "target": study.details["target"]})
    inputs = [
        x for x in study.provenance["inputs"] if x["file"] != study.provenance["methods_file"]
    ]
    kept = ("device", "unbounded", "standard_error", "leave_one_out_error", "published_error")
    summaries = [{k: x[k] for k in kept} | {"ships": [y["ship"] for y in x["ships"]]} for x in fits]
    for key, rows in (("inputs", inputs), ("fits", summaries)):
        record[key] = tomlkit.array().multiline(True)
        record[key].extend(map(_inline, rows))
    entry["calibration"] = record

    document = tomlkit.parse(text.replace("\r\n", "\n"))
    methods = document.setdefault("methods", tomlkit.table(is_super_table=True))
    inline = isinstance(methods, tomlkit.items.InlineTable)
    if not methods:  # a file without entries runs every method, and should go on doing so
        for other, item in running.items():
            methods[other] = _inline({"wake": item.wake}) if inline else {"wake": item.wake}
    methods[name] = _inline(entry.unwrap()) if inline else entry
    edited = tomlkit.dumps(document).rstrip("\n") + "\n"
    write_file(path, (edited.replace("\n", "\r\n") if "\r\n" in text else edited).encode())


def _inline(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_inline(item) for item in value]
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(item) for key, item in value.items() if item is not None})
    return table
