"""No formula overwrites its argument."""

import inspect
import pkgutil
from importlib import import_module

import numpy as np
import pytest

from wakescale import physics
from wakescale.base.arrays import Array, Real
from wakescale.physics.curves import Curve

J = np.linspace(0.3, 0.7, 5)
OTHERS = {float: 2.0, int: 1, Curve: Curve(J, 0.5 - 0.5 * J), str: "thrust"}
# The arrays of the formulas that take more than values over speed.
ARRAYS = {
    "among_many": [np.outer(J, J), J],
    "choose_floor": [J, np.outer(J, J), J, J],
    "odd_one_out": [np.outer(J, J), J],
    "probabilities": [np.outer(J, J)],
    "square_root": [np.outer(J, J)],
}
FORMULAS = [
    function
    for module in pkgutil.iter_modules(physics.__path__, "wakescale.physics.")
    for function in vars(import_module(module.name)).values()
    if inspect.isfunction(function)
    and function.__module__ == module.name
    and not function.__name__.startswith("_")
    and (types := [x.annotation for x in inspect.signature(function).parameters.values()])
    and Array in types
    and all(x in (Array, Real, *OTHERS) for x in types)
]


def test_the_formulas_are_found():
    assert {"absorbed_power", "operating_point", "scale_wake"} <= {x.__name__ for x in FORMULAS}


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda x: x.__name__)
def test_a_formula_leaves_its_arguments_as_they_were(formula):
    types = [x.annotation for x in inspect.signature(formula).parameters.values()]
    before = ARRAYS.get(formula.__name__) or [OTHERS.get(x, J) for x in types]
    arguments = [x.copy() if isinstance(x, np.ndarray) else x for x in before]
    with np.errstate(all="ignore"):
        formula(*arguments)
    for old, new in zip(before, arguments, strict=True):
        assert old is new or np.array_equal(old, new)
