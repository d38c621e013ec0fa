"""The base of the records that plugins receive."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from inspect import cleandoc
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import attrs
import numpy as np

from wakescale.base.arrays import Array, Mask, as_array, read_only
from wakescale.base.errors import PluginError, WakescaleError
from wakescale.base.frozen import Record, frozen_tree
from wakescale.plugin.calls import CURRENT_CALL, Call, Runner
from wakescale.records.particulars import (
    PLUGIN_PARTICULARS,
    PROPELLER_PARTICULARS,
    SHIP_PARTICULARS,
    PluginParticulars,
)
from wakescale.records.settings import (
    PLUGIN_SETTINGS,
    SETTING_QUANTITIES,
    PluginSettings,
    Settings,
    plugin_settings,
)

ABSENT: Any = None  # the default of an input that a case may lack
INPUT_RECORDS: "dict[str, type[Inputs]]" = {}  # by name; each class enters itself
_CALLS = "_calls"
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

    def __init_subclass__(cls) -> None:
        INPUT_RECORDS.setdefault(cls.__name__, cls)

    def __attrs_post_init__(self) -> None:
        values = vars(self)
        for name, value in list(values.items()):
            if isinstance(value, np.ndarray):
                values[name] = read_only(value)
            elif value is None and name != "device":
                del values[name]

    if not TYPE_CHECKING:

        def __getattribute__(self, name):
            value = object.__getattribute__(self, name)
            if (call := CURRENT_CALL.get()) and call.given.get(name) is value:
                call.read.add(name)
            return value

        def __getattr__(self, name):
            if name == "bare" and isinstance(self, StepInputs):
                return self._of_bare_hull()
            if name in attrs.fields_dict(type(self)):
                raise MissingInputError(name)
            raise AttributeError(f"{type(self).__name__} has no input called {name!r}")

    def get(self, name: str) -> Any:
        """An input by name, or None where the case does not give it.

        Args:
            name: The input's name, such as "beam_m" or "extra.tunnel_m".
        """
        values = vars(self)
        if name.startswith("extra."):
            return values.get("extra", {}).get(name.removeprefix("extra."))
        return getattr(self, name) if name in values else None

    def replace(self: _Self, **changes: Any) -> _Self:
        """A copy with some inputs changed.

        Args:
            changes: The new values by name, each in the input's own unit. None makes one absent.
        """
        before = input_values(self)
        clone = type(self)(**{**before, **changes})
        after = vars(clone)
        for name, value in before.items():  # an unchanged input is still the engine's own
            is_array = isinstance(value, np.ndarray) and name not in changes
            if is_array and value.shape == after[name].shape:
                after[name] = value
        return clone

    def unread(self: _Self) -> _Self:
        """A copy for one plugin, which records what that plugin reads."""
        clone, values = object.__new__(type(self)), input_values(self)
        if values.get("extra"):
            values["extra"] = Extra(values["extra"])
        vars(clone).update(values)
        return clone

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis and IPython would otherwise read the absent inputs."""
        printer.text(repr(self))

    def __repr__(self) -> str:
        shown = (
            f"{name}={(value.tolist() if isinstance(value, np.ndarray) else value)!r}"
            for name, value in vars(self).items()
            if not name.startswith("_")
        )
        return f"{type(self).__name__}({', '.join(shown)})"


if TYPE_CHECKING:

    class _Particulars(Inputs, PluginParticulars, PluginSettings): ...

else:
    _Particulars = attrs.make_class(
        "_Particulars",
        {key: attrs.field(default=ABSENT) for key in PLUGIN_PARTICULARS}
        | {key: attrs.field(default=value) for key, value in plugin_settings(Settings()).items()},
        bases=(Inputs,),
        frozen=True,
        kw_only=True,
        eq=False,
        repr=False,
    )


_ABOUT = SHIP_PARTICULARS | PROPELLER_PARTICULARS
_COMMON_INPUTS = (
    "\n    extra: The `[extra]` tables of the case and the configuration.\n"
    + "".join(
        f"    {key}: {x.label}, at full scale{f', in {x.unit}' if x.unit else ''}.\n"
        for key, x in _ABOUT.items()
        if key in PLUGIN_PARTICULARS and key != "water"
    )
    + "".join(
        f"    {key}: The setting {x.symbol}: {x.label.lower()}"
        f"{f', in {x.unit}' if x.unit else ''}.\n"
        for key, x in SETTING_QUANTITIES.items()
        if key in PLUGIN_SETTINGS
    )
    + """\
    temperature_c: The temperature of the ship's water, in °C, if the case gives it.
    water: The kind of the ship's water: "sea" or "fresh".
    density_kg_m3: The density of the ship's water, in kg/m³.
    viscosity_m2_s: The kinematic viscosity of the ship's water, in m²/s.
"""
)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class CaseInputs(_Particulars):
    """What every input record has: `extra`, and the particulars of `Ship` and `Propeller`."""

    extra: Mapping[str, Any] = attrs.field(factory=dict, converter=Extra)
    _run: Runner = attrs.field(default=ABSENT, alias="_run")  # serves tests that call `compute`
    _folder: Path = attrs.field(default=ABSENT, alias="_folder")  # of the case file

    def __init_subclass__(cls) -> None:
        """A record's documentation ends with the inputs that it inherits."""
        super().__init_subclass__()
        own = cleandoc(cls.__doc__ or "")
        if "Args:" in own:
            parents = ((base.__doc__ or "").partition("Args:")[2] for base in cls.__mro__[1:])
            cls.__doc__ = own + next(filter(None, parents), _COMMON_INPUTS)

    def file(self, key: str) -> Path:
        """The file that a key of `[extra]` names. The provenance lists it with its hash.

        Args:
            key: The key. Its value is a path, which starts at the folder of the case file.
        """
        name = self.extra[key]
        if not isinstance(name, str):
            raise TypeError(f"extra.{key} must be the name of a file, in quotes")
        path = Path(vars(self).get("_folder", ""), name.replace("\\", "/"))
        if not path.is_file():
            raise PluginError(
                f'extra.{key} names the file "{name}", which does not exist. Its path starts at '
                "the folder of the case file"
            )
        if call := CURRENT_CALL.get():
            call.note_file(path)
        return path

    def run(self, name: str, /, **parameters: Any) -> Any:
        """Run another installed method of the same kind on this input. The result credits both.

        Args:
            name: The other method's name.
            parameters: Values for its parameters, as numbers or arrays. The rest keep their
                defaults.

        Returns:
            What the other method returns.
        """
        call = CURRENT_CALL.get()
        run = call.run if call else vars(self).get("_run")
        if run is None:
            raise PluginError("x.run needs an input from the engine or from wakescale.testing")
        return run(name, self, parameters)


@attrs.frozen(kw_only=True, eq=False, slots=False, repr=False)
class StepInputs(CaseInputs):
    """What the input of every step with a speed has.

    `x.bare` is the same input for the hull without a device. For that hull it is `x` itself.

    Args:
        device: The device's word, such as "PSS", or None for a bare hull.
        configuration: The name of the configuration.
        speed_kn: The ship's speed, in knots.
    """

    device: str | None = None
    configuration: str = ABSENT
    speed_kn: Array = ABSENT
    # It gives None if the hull without a device was not tested.
    _bare: Callable[[], Any] = attrs.field(default=ABSENT, alias="_bare")

    if TYPE_CHECKING:

        @property
        def bare(self: _Self) -> _Self: ...

    def _of_bare_hull(self) -> Any:
        if vars(self)["device"] is None:
            return self
        if "_bare" not in vars(self):
            return self._without_device()
        token = CURRENT_CALL.set(None)  # the engine's own reading is not the plugin's
        try:
            found = self._bare()
        finally:
            CURRENT_CALL.reset(token)
        if found is None:
            raise MissingInputError("the tests of the hull without a device")
        return found

    def _without_device(self) -> Any:
        """For an input that was not made from a case."""
        return self.replace(device=None)


class SpeedInputs(StepInputs):
    """A record whose arrays all have one shape: speeds along the last axis, samples before it."""

    def __attrs_post_init__(self) -> None:
        values = vars(self)
        for name in [name for name, value in values.items() if value is None and name != "device"]:
            del values[name]
        record: type = type(self)
        arrays = {name: as_array(values[name]) for name in array_names(record) if name in values}
        shape = np.broadcast_shapes(*{array.shape for array in arrays.values()})
        values.update({name: read_only(array, shape) for name, array in arrays.items()})


@cache
def array_names(record: type) -> tuple[str, ...]:
    return tuple(field.name for field in attrs.fields(record) if field.type is Array)


@cache
def input_names(record: type) -> tuple[str, ...]:
    """The names that a declaration may list in `needs` and `limits`."""
    return tuple(name for name in attrs.fields_dict(record) if not name.startswith("_"))


def input_values(x: Inputs) -> dict[str, Any]:
    """The arguments from which `x` can be built again."""
    values = dict(vars(x))
    values.pop(_CALLS, None)
    return values


def calls_on(x: Inputs) -> dict[Any, Call]:
    """By declaration, the latest call of its formula with this input."""
    calls: dict[Any, Call] = vars(x).setdefault(_CALLS, {})
    return calls


def is_known(x: Inputs) -> Mask:
    """For each point, whether all its inputs are numbers. Elsewhere an earlier stage has failed."""
    arrays = (value for value in vars(x).values() if isinstance(value, np.ndarray))
    return np.isfinite(as_array(sum(arrays)))
