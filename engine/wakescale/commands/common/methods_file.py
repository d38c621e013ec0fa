"""Adding an entry to a methods file. Bytes are only inserted, so all else stays as it was."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import attrs
import numpy as np
import tomli
import tomlkit

from wakescale.base.errors import InputError
from wakescale.base.findings import note
from wakescale.checks.kinds import Check
from wakescale.comparison.log import StudyLog
from wakescale.output.files import write_file
from wakescale.output.study import Study, with_findings, with_inputs
from wakescale.readers.files import decode, read_file, unicode_form
from wakescale.readers.methods import FILE_NAME, load_draft
from wakescale.records.methods import Methods
from wakescale.registry.discovery import Registry
from wakescale.registry.entries import choose_entries


def fitted_inputs(study: Study) -> list[Mapping[str, str]]:
    """The study's input files with their hashes, less the methods file, which saving changes."""
    provenance = study.provenance
    return [x for x in provenance["inputs"] if x["file"] != provenance["methods_file"]]


def add_entry(log: StudyLog, name: str, entry: Mapping[str, Any], folder: Path) -> Path:
    """Add `entry` to the methods file that was read, or else to a new one in `folder`.

    `entry` is plain nested data, from which keys that hold None are left out. Its `calibration`
    records what it was fitted to. Nothing is written unless the result is a valid methods file
    that holds the old content and the new entry. An included file is never changed.
    """
    methods, new = log.methods, folder / FILE_NAME
    if methods.file is None and (methods.entries or methods.defaults or new.exists()):
        raise InputError(
            "the methods did not come from a file", "To save, give `methods` as a path."
        )
    path = methods.file.path if methods.file else new
    shown = methods.file.name if methods.file else str(new)
    raw = read_file(path, shown)[0] if methods.file else b"format = 1\n"
    defined = _checked(raw, Path(shown), path, "the file has changed and cannot be read").entries
    content = tomli.loads(decode(raw, shown)[0])
    present = content.get("methods", {})
    # A file without entries runs every method, and should go on doing so.
    running = (
        {} if defined else choose_entries(attrs.evolve(methods, entries={}), Registry.discover())
    )
    if not name.strip():
        raise InputError("the entry needs a name", "Give a name after --save.", file=shown)
    if name in defined or name in running:
        raise InputError(f'there is a method "{name}" already', "Choose a new name.", file=shown)

    added = {other: {"wake": item.wake} for other, item in running.items()} | {name: _plain(entry)}
    wanted = _canonical(content | {"methods": present | added})
    edited = next((x for x in _edits(raw, added) if _reads_as(x, wanted)), None)
    if edited is None:
        cause = "nothing is saved, because the entry cannot be added without changing the rest"
        raise InputError(cause, f"Add it by hand:\n{_as_sections(added)}", file=shown)
    _checked(edited, Path(shown), path, "the entry would make the file invalid")
    write_file(path, edited, name=shown)
    return path.resolve()


def with_saved(study: Study, path: Path, text: str) -> Study:
    """The study with the note of a saved entry. No output may replace that file."""
    return with_findings(with_inputs(study, [path]), note(Check.SAVED, text))


def _edits(raw: bytes, entries: Mapping[str, Any]) -> Iterator[bytes]:
    """The file with `entries` at its end, then at each place where `methods = {…}` may close."""
    text, code_page = decode(raw, "")
    codec = unicode_form(raw) or "utf-8"
    line_end = next((x for x in ("\r\n", "\n", "\r") if x.encode(codec) in raw), "\n")

    def inserted(addition: str, position: int) -> bytes:
        if code_page:  # it was only worked out, and every code page agrees on ASCII
            addition = re.sub(r"[^\x00-\x7f]", lambda x: f"\\U{ord(x[0]):08X}", addition)
        return raw[:position] + addition.replace("\n", line_end).encode(codec) + raw[position:]

    gap = "" if not text or text.endswith("\n\n") else "\n" if text.endswith("\n") else "\n\n"
    end_mark = re.search(b"(?:%b)*\\Z" % "\x1a".encode(codec), raw)  # of DOS editors
    yield inserted(gap + _as_sections(entries), end_mark.start() if end_mark else len(raw))
    pairs = ", ".join(_pair(name, entry) for name, entry in entries.items())
    for brace in re.finditer(re.escape("}".encode(codec)), raw):
        yield inserted(f", {pairs} ", brace.start())
        yield inserted(f" {pairs} ", brace.start())


def _as_sections(entries: Mapping[str, Any]) -> str:
    lines = []
    for name, entry in entries.items():
        heading = f"methods.{tomlkit.key(name).as_string()}"
        lines += ["", f"[{heading}]"]
        lines += [_pair(key, value) for key, value in entry.items() if key != "calibration"]
        if "calibration" in entry:
            lines += ["", f"[{heading}.calibration]", "# What the entry was fitted to."]
            lines += [_pair(key, value, tall=True) for key, value in entry["calibration"].items()]
    return "\n".join(lines[1:]) + "\n"


def _pair(key: str, value: Any, tall: bool = False) -> str:
    """With `tall`, a list of tables takes a line for each."""
    if tall and isinstance(value, list) and any(isinstance(item, dict) for item in value):
        written = "[\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]"
    else:
        written = _inline(value)
    return f"{tomlkit.key(key).as_string()} = {written}"


def _inline(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(*item) for item in value.items())} }}" if value else "{}"
    return str(tomlkit.item(value).as_string())


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    return value


def _canonical(content: Mapping[str, Any]) -> str:
    """Unlike ==, this separates 1 from true, lets nan equal nan, and keeps the entries' order."""
    return json.dumps([content, list(content.get("methods", ()))], sort_keys=True, default=repr)


def _reads_as(raw: bytes, wanted: str) -> bool:
    try:
        return _canonical(tomli.loads(decode(raw, "")[0])) == wanted
    except ValueError:
        return False


def _checked(raw: bytes, shown: Path, path: Path, otherwise: str) -> Methods:
    """The methods that the file at `path` would define if it held `raw`."""
    with TemporaryDirectory() as scratch:
        trial = Path(scratch, FILE_NAME)
        trial.write_bytes(raw)
        try:
            return load_draft(trial, shown if shown.resolve() == path else path)
        except InputError as error:
            cause = f"nothing is saved, as {otherwise}: {error.cause}"
            raise InputError(cause, error.remedy, file=error.file, place=error.place) from None
