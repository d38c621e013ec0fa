"""The command line: parse, call the API, print."""

import gc

import click

from wakescale.cli import cases, deriving, field, plugins, powering, reporting, systems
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
    gc.freeze()  # what is imported lives to the end: collecting it only slows the exit
    main(prog_name="wakescale")


for _module in (powering, reporting, cases, deriving, field, plugins, systems):
    for _command in vars(_module).values():
        if isinstance(_command, click.Command):
            main.add_command(_command)
