"""The values of a method's parameters."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from hypothesis import strategies as st

from wakescale.plugin import (
    GeosimModels,
    Parameter,
    WakeField,
)
from wakescale.testing.strategies.fields import FIELDS
from wakescale.testing.strategies.ships import between


def allowed_values(parameter: Parameter) -> st.SearchStrategy[Any]:
    """The default first, then any value that the declaration allows."""
    default = parameter.default
    known = list(default.values()) if isinstance(default, Mapping) else [default]
    options: list[st.SearchStrategy[Any]] = [st.just(x) for x in known if x is not None]
    low, high = parameter.low, parameter.high
    if parameter.type is WakeField:
        options.append(FIELDS)
    elif parameter.type is GeosimModels:
        pairs = st.tuples(st.tuples(st.just(3.4e-3), FIELDS), st.tuples(st.just(2.9e-3), FIELDS))
        options.append(pairs.map(GeosimModels))
    elif parameter.type in (tuple, list):  # as long as the default, if the bounds leave a choice
        lists = [x for x in known if x is not None]
        options = [x.map(parameter.type) for x in options]
        if math.isfinite(high - low) and lists and all(isinstance(x, Real) for x in lists[0]):
            options.append(st.tuples(*[between(low, high)] * len(lists[0])).map(parameter.type))
    elif parameter.choices:
        options.append(st.sampled_from(parameter.choices))
    elif parameter.type is bool:
        options.append(st.booleans())
    elif parameter.is_numeric and (math.isfinite(high - low) or not options):
        low = low if math.isfinite(low) else min(0.0, high - 1)
        high = high if math.isfinite(high) else low + 1
        whole = parameter.type is int
        options.append(
            st.integers(math.ceil(low), math.floor(high)) if whole else between(low, high)
        )
    return st.one_of(options or [st.just("")])
