"""Calling a plugin's formula: what it lacks, raises or returns cannot stop a run."""

import copy
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from wakescale.base.arrays import Array, Mask, as_array, read_only, span
from wakescale.base.devices import device_key
from wakescale.base.errors import InputError, NotApplicableError, PluginError
from wakescale.base.frozen import frozen_mapping
from wakescale.plugin import Output, WakeMethod
from wakescale.plugin.calls import CURRENT_CALL, Call, InnerCall
from wakescale.plugin.declaration import DECLARATIONS, Declaration
from wakescale.plugin.inputs import Inputs, MissingInputError, StepInputs, calls_on, is_known
from wakescale.plugin.parameters import check_parameters, parameter_values
from wakescale.plugin.stages import LineInput
from wakescale.registry.provider import Provider

if TYPE_CHECKING:
    from wakescale.registry.discovery import Registry

Declared = TypeVar("Declared", bound=Declaration)
_SUBJECTS = ("wake method", "field method")  # a result is named after these already
NOT_GIVEN = "no number is given to check"
_DEEPEST = 8  # methods that run one another


class Installed(Generic[Declared]):
    """A declaration and its provider. The engine runs a plugin's formula through this alone."""

    def __init__(
        self,
        declaration: Declared,
        provider: Provider,
        registry: "Registry",
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self.declaration = declaration
        self.provider = provider
        self.parameters = parameters or {}
        self.registry = registry

    def using(self, parameters: Mapping[str, Any]) -> "Installed[Declared]":
        """The same plugin, with values for its parameters. They may be columns of samples."""
        clone = copy.copy(self)
        clone.parameters = {**self.parameters, **parameters}
        return clone

    def __str__(self) -> str:
        return f"the {self.declaration.kind} {self.declaration.name}"

    def credit(self) -> Mapping[str, Any]:
        credit = {
            "name": self.declaration.name,
            "distribution": self.provider.distribution,
            "version": self.provider.version,
            "editable": self.provider.editable,
            "source_sha256": self.provider.source_sha256,
            "source": self.declaration.source,
            "description": self.declaration.description,
            "confidential": self.declaration.confidential,
        }
        return frozen_mapping(credit)

    def parameters_for(self, device: str | None) -> Mapping[str, Any]:
        """Its parameters, with this device's value from each table by device."""
        if not self.parameters:
            return self.parameters
        tables = [
            x
            for x in self.declaration.parameters
            if isinstance(self.parameters.get(x.name), Mapping)
        ]
        try:
            return {**self.parameters, **parameter_values(tables, self.parameters, device)}
        except NotApplicableError as skip:
            cause = f"{self} {skip.finding.for_client.removeprefix('it ')}"
            remedy = f"Add the device to that parameter in {self.declaration.step.setting}"
            raise NotApplicableError(cause, remedy, for_client=cause) from None

    def call(self, x: Any, parameters: Mapping[str, Any] | None = None) -> Any:
        """Run the formula, and record on `x` what the formula read, ran and returned."""
        call = Call(vars(x) if isinstance(x, Inputs) else {}, self.run_other)
        call.note_file = self.registry.note_file
        if isinstance(x, Inputs):
            calls_on(x)[self.declaration] = call
        parameters = parameters or self.parameters_for(call.given.get("device"))
        token = CURRENT_CALL.set(call)
        try:
            call.value = _unwrapped(self._compute(x, parameters), call, keeps_values=True)
        finally:
            CURRENT_CALL.reset(token)
        return call.value

    def _compute(self, x: Any, parameters: Mapping[str, Any]) -> Any:
        """An input that the formula needs and `x` lacks is a skip, not a failure."""
        needs = self.declaration.needs if isinstance(x, Inputs) else ()
        missing, skip = [name for name in needs if not _has(x, name)], None
        if all(_may_be_a_devices(name, x) for name in missing):
            with self.provider.guard(str(self), "failed while computing"):
                try:
                    given = x.reynolds if isinstance(x, LineInput) else x
                    return self.declaration.compute(given, **parameters)
                except MissingInputError as error:
                    missing.append(error.args[0])
                except MissingInputsError as error:  # of a method that this one ran
                    missing += error.names
                except NotApplicableError as error:
                    skip = error
                except Exception:
                    if not missing:
                        raise
        subject = "it" if self.declaration.kind in _SUBJECTS else str(self)
        raise skip or MissingInputsError(list(dict.fromkeys(missing)), subject)

    def run_other(self, name: str, x: Any, given: Mapping[str, Any]) -> Any:
        """`x.run`: another method of this kind, behind its own guard."""
        call = CURRENT_CALL.get() or Call({}, self.run_other)
        if call.depth >= _DEEPEST:
            raise _EndlessError(f'x.run("{name}") never ends, as the methods run one another')
        try:
            other = self.registry.get(DECLARATIONS[self.declaration.step], name)
            check_parameters(other.declaration.parameters, given, arrays=True)
        except InputError as error:
            raise PluginError(f'x.run("{name}"): {error}'.rstrip(".")) from None
        other = other.using(self._parameters_of(other, given, x))
        call.inner.append(InnerCall(other, x))
        call.depth += 1
        token = CURRENT_CALL.set(call)
        try:
            return _unwrapped(other._compute(x, other.parameters), call, keeps_values=False)
        except PluginError as error:  # name an endless chain once, and not at each of its links
            if isinstance(error.__cause__, _EndlessError):
                raise error.__cause__ from None
            raise
        finally:
            call.depth -= 1
            CURRENT_CALL.reset(token)

    def _parameters_of(
        self, other: "Installed[Any]", given: Mapping[str, Any], x: Inputs
    ) -> dict[str, Any]:
        """The values with which `other` runs for this method, if `other` applies to the device."""
        ours, theirs, device = self.declaration, other.declaration, x.get("device")
        if device and isinstance(ours, WakeMethod) and ours.device_as != theirs.device_as:
            raise PluginError(
                f"it counts the device as {ours.device_as}, so it cannot run {other}, "
                f"which counts the device as {theirs.device_as}"
            )
        try:
            if isinstance(theirs, WakeMethod):
                check_covered(theirs, device)
            return parameter_values(theirs.parameters, given, device)
        except NotApplicableError as skip:
            cause = f"it runs {other}, and {skip.finding.for_client or skip.finding.cause}"
            raise NotApplicableError(cause) from None

    def result(self, x: Inputs) -> Any:
        """The checked result for an input whose arrays have one shape. Several are a tuple."""
        value, shape = self.call(x), x.get("speed_kn").shape
        options: dict[str, Any] = {"where": lambda: self.is_due(x), "scalar": True}
        if len(self.declaration.step.results) == 1:
            return self.numbers(value, shape, **options)
        return self.several(value, shape, **options)

    def values(self, x: Inputs, shape: tuple[int, ...]) -> dict[str, Array]:
        """The intermediate values of its `Output` for this input."""
        given = calls_on(x)[self.declaration].values
        return {name: self.numbers(y, shape, lambda: False, True) for name, y in given.items()}

    def is_due(self, x: Inputs) -> Mask:
        """The points at which the formula owes a number, as all that it was given is numbers."""
        known = is_known(x)
        return known & ~calls_on(x)[self.declaration].has_gap(known.shape)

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
        scalar |= self.declaration.compute is self.declaration.parsed  # it cannot name a shape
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
            raise self.wrong_result(f"it has the shape {array.shape}, and its inputs have {shape}")
        if not np.isfinite(array).all() and np.any(where() & ~np.isfinite(array)):
            is_implicit = "iterate(" in (self.declaration.formula or "")
            hint = ". Its `iterate` may not converge" if is_implicit else ""
            raise self.wrong_result(f"it holds NaN or infinity{hint}")
        # A copy, as the plugin may reuse its own array.
        return read_only(array.copy(), full if array.ndim > len(shape) else shape)

    def several(self, value: Any, shape: tuple[int, ...], **options: Any) -> tuple[Array, ...]:
        """What a step with several results returned."""
        symbols = [result.symbol for result in self.declaration.step.results]
        if not isinstance(value, tuple | list) or len(value) != len(symbols):
            what = "the pair" if len(symbols) == 2 else "the values"
            raise PluginError(
                f"{self} ({self.provider}) did not return {what} ({', '.join(symbols)})"
            )
        return tuple(self.numbers(part, shape, **options) for part in value)

    def wrong_result(self, cause: str) -> PluginError:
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
                found.append((statement, NOT_GIVEN))
            elif np.any(as_array(value) < low) or np.any(as_array(value) > high):
                found.append((statement, span(as_array(value), ".4g")))
        return found


def _unwrapped(result: Any, call: Call, keeps_values: bool) -> Any:
    """An `Output`'s value. A method that another one runs passes on its warnings only."""
    if not isinstance(result, Output):
        return result
    call.warnings += result.warnings
    call.values |= result.values if keeps_values else {}
    return result.value


def check_covered(method: WakeMethod, device: str | None) -> None:
    covered = method.devices
    if device and covered is not None and device_key(device) not in map(device_key, covered):
        raise NotApplicableError(f"it covers {', '.join(covered) or 'no device'}, not a {device}")


def _has(x: Inputs, name: str) -> bool:
    """Unlike `x.get`, this does not count as reading one of the engine's values."""
    return x.get(name) is not None if name.startswith("extra.") else vars(x).get(name) is not None


def _may_be_a_devices(name: str, x: Any) -> bool:
    """A bare hull lacks its devices' extras, and must still run as the baseline of their saving."""
    return isinstance(x, StepInputs) and vars(x)["device"] is None and name.startswith("extra.")


def _is_numeric(value: Any) -> bool:
    try:
        return np.asarray(value).dtype.kind in "fiu"
    except ValueError:  # rows of different lengths
        return False


class _EndlessError(PluginError):
    pass


class MissingInputsError(NotApplicableError):
    def __init__(self, names: list[str], subject: str = "it") -> None:
        hint = " from a baseline without the device" if "w_bare" in names else ""
        super().__init__(
            f"{subject} needs {', '.join(names)}{hint or ', which the input does not give'}"
        )
        self.names = names
