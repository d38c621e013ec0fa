"""The command line. It finds the commands in `wakescale.commands`."""

import glob
import os
import pkgutil
import sys
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from wakescale import commands
from wakescale.commands.common.console import quoted
from wakescale.version import __version__

_SHELL_EXPANDS_WILDCARDS = sys.platform != "win32"


class _Commands(click.Group):
    """The rules that hold for the arguments of every command."""

    def add_command(self, cmd: click.Command, name: str | None = None) -> None:
        _expand_file_lists(cmd)
        super().add_command(cmd, name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        for module in _modules():
            self._load(module)
        return super().list_commands(ctx)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Only the command that runs is imported. After a mistyped name, click needs them all."""
        if (module := cmd_name.replace("-", "_")) in _modules():
            self._load(module)
        if cmd_name not in self.commands:
            self.list_commands(ctx)
        return super().get_command(ctx, cmd_name)

    def _load(self, module: str) -> None:
        command = getattr(import_module(f"{commands.__name__}.{module}"), "command", None)
        if command and command.name not in self.commands:
            self.add_command(command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            _refuse_repeats(click.Context(command, ctx, name, resilient_parsing=True), arguments)
        return name, command, arguments


def _modules() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(commands.__path__)]


def _refuse_repeats(context: click.Context, arguments: list[str]) -> None:
    """click would use the last value of a repeated option, and drop the others in silence."""
    _, _, given = context.command.make_parser(context).parse_args(list(arguments))
    for option, count in Counter(given).items():
        repeatable = not isinstance(option, click.Option) or option.multiple or option.is_flag
        if count > 1 and not repeatable:
            raise click.UsageError(
                f"{option.opts[0]} is given {count} times, but `{context.info_name}` can use only "
                f"one. Give {option.opts[0]} once.",
                context,
            )


def _expand_file_lists(command: click.Command) -> None:
    """Every list of paths is a list of input files. No single path is ever expanded."""
    callback = command.callback
    lists = [
        x.name
        for x in command.params
        if x.name and isinstance(x.type, click.Path) and (x.multiple or x.nargs == -1)
    ]

    def expanded(**arguments: Any) -> Any:
        for name in () if _SHELL_EXPANDS_WILDCARDS else lists:
            arguments[name] = tuple(x for path in arguments[name] for x in _matches(Path(path)))
        return callback and callback(**arguments)

    command.callback = expanded


def _matches(path: Path) -> Iterator[Path]:
    """Only * and ? are wildcards, because Windows allows brackets in a file's name."""
    drive, rest = os.path.splitdrive(path)  # the drive of a long path starts with \\?\
    if "*" not in rest and "?" not in rest:
        yield path
    elif found := glob.glob(drive + rest.replace("[", "[[]"), recursive=True):
        yield from map(Path, sorted(found))
    else:
        raise click.UsageError(f"No file matches {quoted(path)}. Check the folder and the name.")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="wakescale")
def main() -> None:
    """From towing-tank measurements to full-scale power, with every wake method side by side.

    \b
    Try an example:     wakescale compare --example kvlcc2-psd
    Copy the examples:  wakescale examples DIR
    Read the manual:    wakescale manual

    The exit status is 0 if all went well, 1 if a method or a speed failed, and 2 after an input
    error.
    """


def run() -> None:
    """The program's entry point."""
    main(prog_name="wakescale", windows_expand_args=False)
