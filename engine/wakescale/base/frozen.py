"""Mappings and records that cannot be changed, also after copying or pickling."""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

import numpy as np

_Record = TypeVar("_Record")


class _FrozenDict(dict[str, Any]):
    """Unlike a mapping proxy, it can be pickled, copied and written as JSON."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("this mapping is read-only")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return frozen_tree, (dict(self),)


_FROZEN = (str, float, int, type(None), _FrozenDict)


def frozen_mapping(values: Mapping[str, Any]) -> Mapping[str, Any]:
    return _FrozenDict(values)


def is_frozen(values: Mapping[str, Any]) -> bool:
    return isinstance(values, _FrozenDict)


def frozen_tree(value: Any) -> Any:
    """Freeze nested mappings, lists and arrays, so that no plugin or caller can change them."""
    if isinstance(value, np.ndarray):
        array = value.copy()
        array.flags.writeable = False
        return array
    if isinstance(value, _FROZEN) or not isinstance(value, Mapping | list | tuple):
        return value
    if isinstance(value, Mapping):
        return _FrozenDict({key: frozen_tree(item) for key, item in value.items()})
    return tuple(frozen_tree(item) for item in value)


def replaced(record: _Record, **changes: Any) -> _Record:
    """A copy that skips the record's checks, which allow no sample axis."""
    clone = object.__new__(type(record))
    vars(clone).update(vars(record), **changes)
    return clone


class Record:
    """The base of records with arrays. It freezes them again after copying or pickling."""

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(
            {key: frozen_tree(x) if isinstance(x, np.ndarray) else x for key, x in state.items()}
        )
