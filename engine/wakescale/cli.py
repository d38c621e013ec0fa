"""The command line. It finds the commands in `wakescale.commands`."""

import pkgutil
from importlib import import_module

import click

from wakescale import commands
from wakescale.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="wakescale")
def main() -> None:
    """From towing-tank measurements to full-scale power, with every wake method side by side.

    \b
    Try:  wakescale compare --example kvlcc2-psd

    Exit status: 0 done; 1 a method or a speed failed; 2 bad input.
    """


def run() -> None:
    """The program's entry point."""
    main(prog_name="wakescale")


for _module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
    if _command := getattr(import_module(_module.name), "command", None):
        main.add_command(_command)
