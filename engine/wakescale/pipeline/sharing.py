"""A cache, so that methods with the same settings compute a stage once. No result depends on it."""

import functools
from collections import ChainMap
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numpy as np

from wakescale.base.arrays import Array

Work: TypeAlias = ChainMap[Hashable, Any]
_Stage = TypeVar("_Stage", bound=Callable[..., Any])
_Value = TypeVar("_Value")
_DONE: ContextVar[Work | None] = ContextVar("done", default=None)


@contextmanager
def shared_work(earlier: Work | None = None) -> Iterator[Work]:
    """Within this block, stages remember their results. They also see the `earlier` block's."""
    work: Work = ChainMap() if earlier is None else earlier.new_child()
    token = _DONE.set(work)
    try:
        yield work
    finally:
        _DONE.reset(token)


def current_work() -> Work | None:
    return _DONE.get()


def shared(stage: _Stage) -> _Stage:
    """Mark a pure function of frozen records and arrays, which are passed by position."""

    @functools.wraps(stage)
    def remembered(*arguments: Any) -> Any:
        work = _DONE.get()
        if work is None:  # the stages that it calls still share their work
            with shared_work():
                return stage(*arguments)
        key = (
            stage,
            *[
                _key(argument) if isinstance(argument, np.ndarray) else argument
                for argument in arguments
            ],
        )
        for done in work.maps:
            if (result := done.get(key, done)) is not done:
                return result
        result = work[key] = stage(*arguments)
        return result

    return cast(_Stage, remembered)


def shared_at_latest_speeds(stage: _Stage) -> _Stage:
    """As `shared`, where the last argument holds speeds. Only the latest speeds are remembered.

    Every configuration of a chain asks the one before it for its curve. If each has speeds of its
    own, remembering them all would take memory as the square of the chain's length.
    """

    @shared
    def latest(*arguments: Any) -> dict[Hashable, Any]:
        return {}

    @functools.wraps(stage)
    def remembered(*arguments: Any) -> Any:
        results, speeds = latest(*arguments[:-1]), _key(arguments[-1])
        if (result := results.get(speeds)) is None:
            result = stage(*arguments)
            results.clear()
            results[speeds] = result
        return result

    return cast(_Stage, remembered)


class Same(Generic[_Value]):
    """Lets a record that holds mappings be an argument of a shared stage, by its identity."""

    __slots__ = ("value",)

    def __init__(self, value: _Value) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.value is self.value


def _key(array: Array) -> Hashable:
    """Equal values are one key. A batch of samples is too large to copy for that."""
    return (array.shape, array.tobytes()) if array.size < 2000 else _Values(array)


class _Values:
    __slots__ = ("array",)

    def __init__(self, array: Array) -> None:
        self.array = array

    def __hash__(self) -> int:
        return hash((self.array.shape, self.array.flat[:1].tobytes()))

    def __eq__(self, other: Any) -> bool:
        return self.array is other.array or np.array_equal(self.array, other.array)
