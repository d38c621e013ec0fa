"""For the users and authors of plugins."""

from collections.abc import Iterable
from pathlib import Path

from wakescale.api.arguments import FilePath, open_log
from wakescale.records.results import Study
from wakescale.records.settings import Methods
from wakescale.registry.discovery import Plugin, Registry


def installed_methods(name: str | None = None, *, plugins: Iterable[Plugin] = ()) -> Study:
    """The declarations, in `details["methods"]`.

    `details` also has `plugins` with their load times, and those that are `broken` or `disabled`.
    """
    from wakescale.studies.catalogue import catalogue

    return catalogue(open_log(Methods(origin="every installed method"), plugins), name)


def new_plugin(folder: FilePath) -> str:
    """Write an installable plugin package, and return its method's name."""
    from wakescale.writers import scaffold

    return scaffold.new_plugin(Path(folder), Registry().names())
