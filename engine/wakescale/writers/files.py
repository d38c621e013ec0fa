"""Writing files: whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from wakescale.base.errors import InputError
from wakescale.records.settings import InputFile


def write_file(
    path: Path, content: bytes, inputs: Iterable[InputFile] = (), name: str = ""
) -> None:
    """`name` is what messages call the file, if not by its path."""
    name = name or str(path)
    try:
        if path.exists() and any(x.path.exists() and path.samefile(x.path) for x in inputs):
            cause = "this file is an input, and is never overwritten"
            raise InputError(cause, "Choose another name for the output.", file=name)
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        remedy = "Check that its folder exists and is writable, and that no program has it open."
        cause = f"the file cannot be written ({error.strerror})"
        raise InputError(cause, remedy, file=name) from None


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".wakescale-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"the folder cannot be made ({error.strerror})"
        raise InputError(cause, "Choose another place.", file=str(path)) from None
