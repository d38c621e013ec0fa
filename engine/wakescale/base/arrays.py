"""Array types. Speeds run along the last axis; a leading axis, where present, holds samples."""

import math
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Real: TypeAlias = float | Array
_Number = TypeVar("_Number", bound=np.generic)


def as_array(values: ArrayLike) -> Array:
    """View numbers as an array of floats."""
    return np.asarray(values, dtype=np.float64)


def frozen_array(values: ArrayLike) -> Array:
    """Copy numbers into an array that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def read_only(array: Array, shape: tuple[int, ...] | None = None) -> Array:
    """A view that cannot be written to, broadcast to `shape` if that is given."""
    if shape is not None and shape != array.shape:
        if math.prod(shape) > 2000:
            return np.broadcast_to(array, shape)
        array = np.full(shape, array)  # for few values a copy is the quicker
    view = array.view()
    view.flags.writeable = False
    return view


def first_sample(values: NDArray[_Number]) -> NDArray[_Number]:
    first: NDArray[_Number] = values.reshape(-1, values.shape[-1])[0]
    return first


def span(values: Array, form: str) -> str:
    """The range of some values in words, such as "0.91 to 0.95"."""
    low, high = format(np.nanmin(values), form), format(np.nanmax(values), form)
    return low if low == high else f"{low} to {high}"


def count_distinct(values: Array) -> int:
    return len(set(values.tolist()))


def middle(values: Array) -> float:
    """The median; of an even number of values, the upper one."""
    return float(np.sort(values)[values.size // 2])
