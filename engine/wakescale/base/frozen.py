"""Mappings that cannot be changed, for records and for what plugins share."""

import copy
from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

_Record = TypeVar("_Record")


class _FrozenDict(dict[str, Any]):
    """Unlike a mapping proxy, it can be pickled, copied and written as JSON."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("this mapping is read-only")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return _FrozenDict, (dict(self),)


_FROZEN = (str, float, int, type(None), _FrozenDict)


def frozen_mapping(values: Mapping[str, Any]) -> Mapping[str, Any]:
    return _FrozenDict(values)


def is_frozen(values: Mapping[str, Any]) -> bool:
    return isinstance(values, _FrozenDict)


def frozen_tree(value: Any) -> Any:
    """Freeze nested mappings and lists, so that one plugin cannot change what another sees."""
    if isinstance(value, _FROZEN) or not isinstance(value, Mapping | list | tuple):
        return value
    if isinstance(value, Mapping):
        return _FrozenDict({key: frozen_tree(item) for key, item in value.items()})
    return tuple(frozen_tree(item) for item in value)


def replaced(record: _Record, **changes: Any) -> _Record:
    """A copy that skips the record's checks, which allow no sample axis."""
    clone = copy.copy(record)
    vars(clone).update(changes)
    return clone
