"""What a study returns: frozen records that keep every intermediate value and setting."""

import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from wakescale.base.arrays import Array, frozen_array
from wakescale.base.errors import InputError, suggest
from wakescale.base.frozen import frozen_mapping, frozen_tree, is_frozen
from wakescale.records.quantities import OWN_VALUES
from wakescale.records.settings import InputFile

Status = Literal["ok", "skipped", "failed"]


def _frozen_columns(columns: Mapping[str, Array]) -> Mapping[str, Array]:
    if is_frozen(columns):
        return columns
    return frozen_mapping({name: _frozen(values) for name, values in columns.items()})


def _frozen(values: Array) -> Array:
    return (
        values
        if type(values) is np.ndarray and not values.flags.writeable
        else frozen_array(values)
    )


def _with_gaps(values: Array) -> list[Any]:
    if values.ndim == 1:
        return [x if math.isfinite(x) else None for x in values.tolist()]
    return [x if all(map(math.isfinite, x)) else None for x in values.tolist()]


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Result:
    """One configuration under one method. `result["rpm"]` is an array with a value per point.

    A failed result keeps the points that could be computed. `details` holds what a study adds
    for the result as a whole, such as `xi_p`.
    """

    method: str
    configuration: str | None = None
    device: str | None = None
    baseline: str | None = None
    status: Status = "ok"
    reason: str | None = None
    settings: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    plugins: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    columns: Mapping[str, Array] = attrs.field(factory=dict, converter=_frozen_columns, repr=False)

    def __getitem__(self, key: str) -> Array:
        if key not in self.columns:
            raise KeyError(f"{key}: {self.reason or suggest(key, self.columns)}")
        return self.columns[key]

    @property
    def size(self) -> int:
        """The number of points."""
        return next((len(values) for values in self.columns.values()), 0)

    @property
    def points(self) -> list[dict[str, Any]]:
        """The columns as rows, with None where a value does not exist.

        A wake method's own intermediates, the columns "values.NAME", are gathered in "values".
        """
        lists = {key: _with_gaps(values) for key, values in self.columns.items()}
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        own = [key for key in lists if key.startswith(OWN_VALUES)]
        for row in rows if "w_ship" in lists else ():
            row["values"] = {key.removeprefix(OWN_VALUES): row.pop(key) for key in own}
        return rows


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Study:
    """The outcome of one command. It prints as that command's table, also in a notebook."""

    _renderer: ClassVar[Callable[["Study", str], str]]  # the API supplies it

    command: str
    case: str | None = None
    case_notes: str = attrs.field(default="", repr=False)
    results: tuple[Result, ...] = attrs.field(default=(), repr=False)
    details: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    provenance: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _inputs: tuple[InputFile, ...] = attrs.field(default=(), repr=False)
    _errors: tuple[BaseException, ...] = attrs.field(default=(), repr=False)
    _incomplete: bool = attrs.field(default=False, repr=False)

    @property
    def ok(self) -> bool:
        """False if a method, a speed or a plugin given for this run failed. Skips are fine."""
        return not self._incomplete and all(x.status != "failed" for x in self.results)

    def result(self, configuration: str | None = None, method: str | None = None) -> Result:
        """The one result with this configuration and method."""
        found = self.results
        for key, name in (("configuration", configuration), ("method", method)):
            names = dict.fromkeys(str(getattr(x, key)) for x in found)
            found = tuple(x for x in found if name in (None, getattr(x, key)))
            if not found or (name is None and len(names) > 1):
                cause = f'no result has the {key} "{name}"' if name else f"a {key} is needed"
                raise InputError(cause, suggest(name or "", names))
        return found[0]

    def _render(self, form: str) -> str:
        return Study._renderer(self, form)

    def to_json(self) -> str:
        """The text of `--format json`."""
        return self._render("json")

    def to_csv(self) -> str:
        """The text of `--format csv`."""
        return self._render("csv")

    def __str__(self) -> str:
        return self._render("table")

    def _repr_html_(self) -> str:
        return self._render("html")
