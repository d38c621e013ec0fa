"""The base of the records that plugins receive."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import attrs
import numpy as np

from wakescale.base.arrays import read_only
from wakescale.base.errors import WakescaleError
from wakescale.base.frozen import Record, frozen_tree
from wakescale.records.particulars import PLUGIN_PARTICULARS

ABSENT: Any = None  # the default of an input that a case may lack
_Self = TypeVar("_Self", bound="Inputs")


class MissingInputError(WakescaleError, AttributeError):
    """A plugin read an input that the case does not give. The argument is the input's name."""


class _MissingExtraError(MissingInputError, KeyError):
    pass


class Extra(Mapping[str, Any]):
    """The `[extra]` tables of the case and the configuration. It remembers what was read."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values: Mapping[str, Any] = frozen_tree(
            values._values if isinstance(values, Extra) else values
        )
        self.read: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._values:
            raise _MissingExtraError(f"extra.{key}")
        return self.read.setdefault(key, self._values[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(dict(self._values))


class Inputs(Record):
    """A frozen record whose arrays are read-only. Reading an absent input skips the method."""

    def __attrs_post_init__(self) -> None:
        values = vars(self)
        for name, value in list(values.items()):
            if isinstance(value, np.ndarray):
                values[name] = read_only(value)
            elif value is None and name != "device":
                del values[name]

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in attrs.fields_dict(type(self)):
                raise MissingInputError(name)
            raise AttributeError(f"{type(self).__name__} has no input called {name!r}")

    def get(self, name: str) -> Any:
        """An input by name, such as "beam_m" or "extra.tunnel_m"; None where it is absent."""
        if name.startswith("extra."):
            return vars(self).get("extra", {}).get(name.removeprefix("extra."))
        return vars(self).get(name)

    def replace(self: _Self, **changes: Any) -> _Self:
        """A copy with some inputs changed. None makes one absent."""
        return type(self)(**{**vars(self), **changes})

    def unread(self: _Self) -> _Self:
        """A copy for one plugin, whose `extra` records what that plugin reads."""
        if not self.get("extra"):
            return self
        clone = object.__new__(type(self))
        vars(clone).update(vars(self), extra=Extra(self.get("extra")))
        return clone

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis and IPython would otherwise read the absent inputs."""
        printer.text(repr(self))

    def __repr__(self) -> str:
        shown = (
            f"{name}={(value.tolist() if isinstance(value, np.ndarray) else value)!r}"
            for name, value in vars(self).items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"


if TYPE_CHECKING:

    class _Particulars(Inputs):
        type: str
        stern: str
        blades: int

        def __getattr__(self, name: str) -> float: ...

else:
    _Particulars = attrs.make_class(
        "_Particulars",
        {key: attrs.field(default=ABSENT) for key in PLUGIN_PARTICULARS},
        bases=(Inputs,),
        frozen=True,
        kw_only=True,
        eq=False,
        repr=False,
    )


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class CaseInputs(_Particulars):
    """What every input record has: the particulars of `Ship` and `Propeller`, and `extra`."""

    extra: Mapping[str, Any] = attrs.field(factory=dict, converter=Extra)
