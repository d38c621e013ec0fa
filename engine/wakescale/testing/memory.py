"""What a formula may remember between calls: the variables of its module, and its own."""

import copy
from collections.abc import Callable
from contextlib import suppress
from typing import Any


class Memory:
    """The state of a function now. `restore` brings it back, as if no call had been made since."""

    def __init__(self, function: Callable[..., Any]) -> None:
        owner = getattr(function, "__self__", function)
        self._cells = []
        for cell in getattr(function, "__closure__", None) or ():
            with suppress(ValueError):  # it is empty
                self._cells.append((cell, cell.cell_contents))
        spaces = [getattr(function, "__globals__", {}), getattr(owner, "__dict__", {})]
        held = [value for space in spaces for key, value in space.items() if key[:2] != "__"]
        held += [*(getattr(function, "__defaults__", None) or ()), *(x for _, x in self._cells)]
        self._containers: list[tuple[Any, Any]] = [
            (x, copy.copy(x)) for x in (*spaces, *held) if isinstance(x, dict | list | set)
        ]

    def restore(self) -> None:
        for cell, value in self._cells:
            cell.cell_contents = value
        for container, before in self._containers:
            if isinstance(container, list):
                container[:] = before
            elif isinstance(container, set):
                container.intersection_update(before)
                container.update(before)
            else:
                for key in container.keys() - before.keys():
                    del container[key]
                container.update(before)
