"""New cases and new plugin packages, from the shipped templates or from a tank's files."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from pathlib import Path
from string import Template

from wakescale.base.errors import InputError
from wakescale.plugin.declaration import name_key
from wakescale.writers.files import make_folder, write_file

TEMPLATES = Path(__file__).parent.parent / "templates"


def new_case(folder: Path) -> Path:
    _write(folder, {"case.toml": (TEMPLATES / "case.toml").read_text("utf-8")})
    return folder / "case.toml"


def case_from(folder: Path, files: Sequence[Path]) -> tuple[Path, list[str]]:
    """Write a case that points at the tables in `files`. Returns it, and lines on what it holds."""
    from wakescale.readers.inventory import take_inventory
    from wakescale.writers.draft import Draft

    inventory = take_inventory(files)
    if not inventory.tests:
        reasons = "".join(f"\n- {reason}" for reason in inventory.passed_over[:20])
        remedy = "A table needs a row of headings with units, such as speed [m/s], resistance [N]."
        raise InputError("no open-water, resistance or propulsion test is found", remedy + reasons)
    draft = Draft(folder, inventory)
    _write(folder, {"case.toml": draft.text})
    return folder / "case.toml", draft.summary


def new_plugin(folder: Path, taken: Collection[str]) -> str:
    """Write a package whose names all derive from the folder's. Returns the method's name."""
    plain = unicodedata.normalize("NFKD", folder.resolve().name.lower())
    plain = "".join(x for x in plain if not unicodedata.combining(x))
    name = "-".join(re.findall(r"[a-z0-9]+", plain.removeprefix("wakescale-")))
    if not name or not plain.isascii():
        remedy = "Name the folder with Latin letters and digits, such as our-tank."
        raise InputError("no package name can be made from this", remedy, file=str(folder))
    if name_key(name) in map(name_key, [*taken, "methods", "wakescale"]):
        cause, remedy = f'the name "{name}" is taken', "Name the folder after your tank."
        raise InputError(cause, remedy, file=str(folder))
    module = f"wakescale_{name.replace('-', '_')}"
    values = {"name": name, "module": module, "distribution": f"wakescale-{name}"}
    targets = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        "method.py": f"{module}/__init__.py",
        "test_method.py": f"tests/test_{module}.py",
    }
    files = {
        target: Template((TEMPLATES / f"plugin/{source}.txt").read_text("utf-8")).substitute(values)
        for source, target in targets.items()
    }
    _write(folder, files)
    return name


def _write(folder: Path, files: dict[str, str]) -> None:
    for name in files:
        if (folder / name).exists():
            cause = "this file exists, and is not overwritten"
            raise InputError(cause, "Choose a new folder.", file=str(folder / name))
    for name, text in files.items():
        make_folder((folder / name).parent)
        write_file(folder / name, text.encode())
