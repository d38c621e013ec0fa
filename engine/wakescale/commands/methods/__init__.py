"""`methods`: the installed methods and their plugins."""

from collections.abc import Iterable
from typing import Any

import click

from wakescale.commands.common import options
from wakescale.commands.common.arguments import documented, open_log
from wakescale.commands.common.console import prints_study
from wakescale.output.study import Study
from wakescale.records.methods import Methods
from wakescale.registry.loading import Plugin


@documented
def installed_methods(name: str | None = None, *, plugins: Iterable[Plugin] = ()) -> Study:
    """List the installed methods, in `details["methods"]`.

    `details` also has the `plugins` with their load times, and those `broken` or `disabled`.

    Args:
        name: The name of one method, or of one distribution. The default is all of them.
    """
    from wakescale.commands.methods.catalogue import catalogue

    return catalogue(open_log(Methods(origin="every installed method"), plugins), name)


@click.command("methods")
@click.argument("name", required=False)
@options.output
@options.plugins
@prints_study
def command(**arguments: Any) -> Study:
    """What is installed and by whom, or one method in full."""
    return installed_methods(**arguments)
