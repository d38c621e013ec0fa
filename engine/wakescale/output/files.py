"""Writing files: whole or not at all, and never over an input or a read-only file."""

import os
import stat
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from wakescale.base.errors import InputError
from wakescale.records.methods import InputFile

_PACKAGE = Path(__file__).parent.parent
TEMPLATES = _PACKAGE / "templates"
# A wheel has these two inside the package. An editable install reads them from the repository.
if (_PACKAGE / "methods.toml").is_file():
    MANUAL, METHODS_FILE = _PACKAGE / "docs", _PACKAGE / "methods.toml"
else:
    MANUAL, METHODS_FILE = _PACKAGE.parent / "docs", _PACKAGE.parent.parent / "methods.toml"
_PAUSES = (0.05, 0.2, 0.5)  # seconds; on Windows a virus scanner holds a new file for a moment


def write_file(
    path: Path, content: bytes, inputs: Iterable[InputFile] = (), name: str = ""
) -> None:
    """Messages call the file `name`, or by its path if `name` is empty."""
    name = name or str(path)
    check_writable(path, inputs, name)
    with _explained(name):
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content, name)


def check_writable(path: Path, inputs: Iterable[InputFile] = (), name: str = "") -> None:
    """Refuse what is known to fail, before anything is written."""
    name = name or str(path)
    with _explained(name):
        if path.exists():
            _check_replaceable(path, inputs, name)
        else:
            path.resolve().parent.stat()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Check that the folder exists and is writable, and that the name is allowed."
        cause = f"the file cannot be written ({error.strerror})"
        raise InputError(cause, remedy, file=name) from None


def _check_replaceable(path: Path, inputs: Iterable[InputFile], name: str) -> None:
    if any(x.path.exists() and _is_same(path, x.path) for x in inputs):
        cause = "this file is an input, and is never overwritten"
        raise InputError(cause, "Choose another name for the output.", file=name)
    if path.is_dir():
        raise InputError("this is a folder", "Give the name of a file.", file=name)
    # Replacing a file needs only the folder's permission, and an administrator has all.
    writable = path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    if not (writable and os.access(path, os.W_OK)):
        cause = "this file is read-only, and is not changed"
        raise InputError(cause, "Make the file writable, or use another file.", file=name)


def _is_same(one: Path, other: Path) -> bool:
    """Some network and cloud drives give every file the number 0."""
    return one.samefile(other) if one.stat().st_ino else one.resolve() == other.resolve()


def _replace(path: Path, content: bytes, name: str) -> None:
    draft = path.with_name(f".wakescale-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        for pause in (0, *_PAUSES):
            time.sleep(pause)
            with suppress(PermissionError):
                os.replace(draft, path)
                return
        cause = "the file cannot be replaced, probably because a program such as Excel has it open"
        remedy = "Close the file in that program and run the command again, or use another name."
        raise InputError(cause, remedy, file=name)
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"the folder cannot be made ({error.strerror})"
        raise InputError(cause, "Choose another place.", file=str(path)) from None


def write_new_files(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write nothing if one of the files exists."""
    for name in files:
        if os.path.lexists(folder / name):
            cause = "this file exists, and is not overwritten, so no file was written"
            raise InputError(cause, "Choose a new folder.", file=str(folder / name))
    for name in files:
        make_folder((folder / name).parent)
    for name, content in files.items():
        write_file(folder / name, content.encode() if isinstance(content, str) else content)
