"""Calling a plugin's formula: what it lacks, raises or returns cannot spoil a run."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from wakescale.base.arrays import Array, Mask, as_array, read_only, span
from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.plugin.declaration import Declaration
from wakescale.plugin.inputs import Inputs, MissingInputError
from wakescale.plugin.wake import WakeInput
from wakescale.registry.provider import Provider

Declared = TypeVar("Declared", bound=Declaration)
_SUBJECTS = ("wake method", "field method")  # a result is named after these already


class Installed(Generic[Declared]):
    """A declaration and its provider. The engine runs a plugin's formula through this alone."""

    def __init__(
        self, declaration: Declared, provider: Provider, parameters: Mapping[str, Any] | None = None
    ) -> None:
        self.declaration = declaration
        self.provider = provider
        self.parameters = parameters or {}

    def using(self, parameters: Mapping[str, Any]) -> "Installed[Declared]":
        """The same plugin, with values for its parameters. They may be columns of samples."""
        return Installed(self.declaration, self.provider, {**self.parameters, **parameters})

    def __str__(self) -> str:
        return f"the {self.declaration.kind} {self.declaration.name}"

    def credit(self) -> dict[str, Any]:
        return {
            "name": self.declaration.name,
            "distribution": self.provider.distribution,
            "version": self.provider.version,
            "editable": self.provider.editable,
            "source_sha256": self.provider.source_sha256,
            "source": self.declaration.source,
            "description": self.declaration.description,
        }

    def call(self, x: Any, parameters: Mapping[str, Any] | None = None) -> Any:
        """Run the formula. An input that it needs and `x` lacks is a skip, not a failure."""
        needs = self.declaration.needs if isinstance(x, Inputs) else ()
        missing = [name for name in needs if x.get(name) is None]
        if all(_may_be_a_devices(name, x) for name in missing):
            with self.provider.guard(str(self), "failed while computing"):
                try:
                    return self.declaration.compute(x, **(parameters or self.parameters))
                except MissingInputError as error:
                    missing = list(dict.fromkeys([*missing, error.args[0]]))
                except Exception:
                    if not missing:
                        raise
        raise MissingInputsError(missing, "it" if self.declaration.kind in _SUBJECTS else str(self))

    def numbers(
        self,
        value: Any,
        shape: tuple[int, ...],
        where: Callable[[], Mask | bool] = lambda: True,
        scalar: bool = False,
    ) -> Array:
        """What the formula returned, if it has `shape` and is finite `where` its inputs were.

        Sampled parameters may add their own axis. With `scalar`, it need not vary with speed.
        """
        samples = [x.shape for x in self.parameters.values() if isinstance(x, np.ndarray)]
        full = np.broadcast_shapes(shape, *samples) if samples else shape
        allowed = [
            shape,
            full,
            *([(), (*full[:-1], 1)] if scalar and full[1:] else ([()] if scalar else [])),
        ]
        array = value
        if not (type(value) is np.ndarray and value.dtype == np.float64):
            with self.provider.guard(str(self), "returned a wrong result"):
                if np.asarray(value).dtype.kind not in "fiu":
                    raise PluginError(f"it is {type(value).__name__}, and not real numbers")
                array = as_array(np.ma.filled(value, np.nan) if hasattr(value, "mask") else value)
        if array.shape not in allowed:
            raise self._wrong(f"it has the shape {array.shape}, and its inputs have {shape}")
        if not np.isfinite(array).all() and np.any(where() & ~np.isfinite(array)):
            raise self._wrong("it holds NaN or infinity")
        # A copy, as the plugin may reuse its own array.
        return read_only(array.copy(), full if array.ndim > len(shape) else shape)

    def pair(
        self, value: Any, shape: tuple[int, ...], of: str = "(K_T, K_Q)", **options: Any
    ) -> tuple[Array, Array]:
        """What a propeller scaling or a form factor returned."""
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise PluginError(f"{self} ({self.provider}) did not return the pair {of}")
        return self.numbers(value[0], shape, **options), self.numbers(value[1], shape, **options)

    def _wrong(self, cause: str) -> PluginError:
        return PluginError(f"{self} ({self.provider}) returned a wrong result: {cause}")

    def beyond_limits(self, x: Inputs | Mapping[str, Any]) -> list[tuple[str, str]]:
        """For each declared limit that `x` breaks: the statement, and the values found."""
        found = []
        for name, (low, high) in self.declaration.limits.items():
            value = x.get(name)
            statement = f"{self} holds for {name} from {low:g} to {high:g}"
            if value is None and _may_be_a_devices(name, x):
                continue
            if value is None or not _is_numeric(value):
                found.append((statement, "no number is given to check"))
            elif np.any(as_array(value) < low) or np.any(as_array(value) > high):
                found.append((statement, span(as_array(value), ".4g")))
        return found


def _may_be_a_devices(name: str, x: Any) -> bool:
    """A bare hull lacks its devices' extras, and must still run as the baseline of their saving."""
    return isinstance(x, WakeInput) and x.device is None and name.startswith("extra.")


def _is_numeric(value: Any) -> bool:
    try:
        return np.asarray(value).dtype.kind in "fiu"
    except ValueError:  # rows of different lengths
        return False


class MissingInputsError(NotApplicableError):
    def __init__(self, names: list[str], subject: str = "it") -> None:
        hint = " from a baseline without the device" if "w_bare" in names else ""
        super().__init__(
            f"{subject} needs {', '.join(names)}{hint or ', which the input does not give'}"
        )
        self.names = names
