"""The content of a methods file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from wakescale.base.frozen import frozen_mapping, frozen_tree
from wakescale.base.validation import typed
from wakescale.records.settings import valid_settings


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Entry:
    """One method of a comparison, as an entry of a methods file describes it.

    Args:
        wake: The name of the wake method.
        parameters: Values for the wake method's parameters.
        settings: Settings that hold for this entry only.
    """

    wake: str = attrs.field(validator=typed(str))
    parameters: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )
    settings: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )


@attrs.frozen(kw_only=True, eq=False, slots=False)
class InputFile:
    """A file that was read. `name` is how messages and results call it."""

    name: str
    path: Path
    sha256: str


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Methods:
    """The content of a methods file.

    Args:
        entries: The methods to compare, by name. Without any, every installed wake method runs.
        defaults: Settings that hold for all entries.
        file: The file that was read.
        origin: The words with which the output says where the methods came from.
    """

    entries: Mapping[str, Entry] = attrs.field(factory=dict, converter=frozen_mapping)
    defaults: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )
    file: InputFile | None = None
    origin: str = "given in Python"  # says, in the output, where the methods came from
