"""`new-plugin`: a new plugin package, from the template."""

import re
import shutil
import sys
import unicodedata
from importlib.util import find_spec
from pathlib import Path
from string import Template

import click

from wakescale.base.errors import InputError
from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.console import handled, quoted
from wakescale.output.blocks import printable_lines
from wakescale.output.files import TEMPLATES, write_new_files
from wakescale.plugin.declaration import CONTRACT_VERSION, name_key
from wakescale.registry.discovery import Registry


def new_plugin(folder: FilePath) -> str:
    """Write an installable plugin package, and return the name of its wake method.

    Args:
        folder: The new folder. The package and the method take the name of this folder.
    """
    folder, taken = Path(folder), Registry.discover().names()
    plain = unicodedata.normalize("NFKD", folder.resolve().name.lower())
    plain = "".join(x for x in plain if not unicodedata.combining(x))
    name = "-".join(re.findall(r"[a-z0-9]+", plain.removeprefix("wakescale-")))
    if not name or not plain.isascii():
        remedy = "Name the folder with Latin letters and digits, such as our-tank."
        raise InputError(
            "no package name can be made from this folder's name", remedy, file=str(folder)
        )
    if name_key(name) in map(name_key, [*taken, "methods", "wakescale"]):
        cause, remedy = f'the name "{name}" is taken', "Name the folder after your tank."
        raise InputError(cause, remedy, file=str(folder))
    module = f"wakescale_{name.replace('-', '_')}"
    values = {"name": name, "module": module, "distribution": f"wakescale-{name}"}
    values["contract"] = str(CONTRACT_VERSION)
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
    write_new_files(folder, files)
    return name


@click.command("new-plugin")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def command(folder: Path) -> None:
    """Write an installable package with a working wake method."""
    name = new_plugin(folder)
    install = _install_commands(folder)
    steps = [*install, f"wakescale check-plugin {name}", "wakescale compare --example tanker"]
    lines = [f"Wrote the method {name}. Next:", *(f"  {step}" for step in steps)]
    if sys.platform == "win32" and install[0].startswith('"'):
        lines.append("In PowerShell, type & and a space before a command that starts with a quote.")
    click.echo(printable_lines("\n".join(lines)))


def _install_commands(folder: Path) -> list[str]:
    """Commands that install into the running Python. A plain `pip` may belong to another Python."""
    python = quoted(sys.executable)
    package = quoted(folder if folder.is_absolute() else f"./{folder.as_posix()}")
    with_pip = f"{python} -m pip install -e {package}"
    if find_spec("pip"):
        return [with_pip]
    if shutil.which("uv"):
        return [f"uv pip install --python {python} -e {package}"]
    return [f"{python} -m ensurepip", with_pip]
