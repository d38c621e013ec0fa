"""Telling the user which keys of the case a chosen plugin lacks."""

from collections.abc import Mapping
from typing import Any

from wakescale.base.errors import UnfitCaseError
from wakescale.plugin.inputs import Inputs
from wakescale.registry.guard import Installed, MissingInputsError


def call_or_refuse(plugin: Installed[Any], x: Inputs, table: str, keys: Mapping[str, str]) -> Any:
    """Call the plugin, or name the keys that it lacks.

    An input has the key of the same name in `table`, unless `keys` gives another.
    """
    try:
        return plugin.call(x)
    except MissingInputsError as error:
        if all(name.startswith("extra.") or " " in name for name in error.names):
            raise
        step = plugin.declaration.step
        wanted = [
            keys.get(name, name if "." in name else f"{table}.{name}") for name in error.names
        ]
        raise UnfitCaseError(
            f"{plugin} needs {', '.join(dict.fromkeys(wanted))}",
            f'Give what is missing, or set {step.setting} = "{step.off}" under [analysis].',
        ) from None
