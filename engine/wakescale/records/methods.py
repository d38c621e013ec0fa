"""The content of a methods file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from wakescale.base.errors import InputError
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
        title: The name that tables and plots show. The default is the entry's own name.
    """

    wake: str = attrs.field(validator=typed(str))
    parameters: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=typed(Mapping)
    )
    settings: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )
    title: str | None = attrs.field(default=None, validator=typed(str))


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
        primary: The name of the method that gives the answer. The others show its sensitivity.
        file: The file that was read.
        included: The files that this file includes.
        origin: The words with which the output says where the methods came from.
    """

    entries: Mapping[str, Entry] = attrs.field(factory=dict, converter=frozen_mapping)
    defaults: Mapping[str, Any] = attrs.field(
        factory=dict, converter=frozen_tree, validator=valid_settings
    )
    primary: str | None = attrs.field(default=None, validator=typed(str))
    file: InputFile | None = None
    included: tuple[InputFile, ...] = ()
    origin: str = "given in Python"
    # The reader's records. For a key such as "methods.ours.wake": the file and place that gave it.
    _places: Mapping[str, tuple[str, str]] = attrs.field(factory=dict, repr=False)
    _calibrations: Mapping[str, Any] = attrs.field(factory=dict, repr=False)  # by entry
    _replaced: Mapping[str, str] = attrs.field(factory=dict, repr=False)  # entry: its earlier file

    def __attrs_post_init__(self) -> None:
        shown: dict[str, str] = {}
        for name in self.entries:
            title = title_of(self, name)
            if (other := shown.setdefault(title, name)) != name:
                cause = f'tables would show both "{other}" and "{name}" as "{title}"'
                raise InputError(cause, "Give each entry its own title.", place="methods")


def title_of(methods: Methods, name: str) -> str:
    """The name that tables and plots show for a method."""
    title = getattr(methods.entries.get(name), "title", None) or ""
    return " ".join(title.split()) or name


def source_of(methods: Methods, place: str) -> tuple[str, str] | None:
    """The file and the place at which a key was written, which `include` or `extends` may hide."""
    known = [key for key in methods._places if f"{place}.".startswith(f"{key}.")]
    if not known:
        return None
    key = max(known, key=len)
    file, written = methods._places[key]
    return file, written + place.removeprefix(key)
