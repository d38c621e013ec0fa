"""The result of one configuration under one method, with every intermediate value and setting."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import attrs
import numpy as np

from wakescale.base.arrays import Array, frozen_array
from wakescale.base.errors import suggest
from wakescale.base.findings import Finding
from wakescale.base.frozen import frozen_mapping, frozen_tree, is_frozen
from wakescale.records.campaign import Campaign
from wakescale.records.quantities import OWN_VALUES

Status = Literal["ok", "skipped", "failed"]
Point = dict[str, Any]  # the values of a result at one speed
VANISHING = 0.005  # in points of saving, or in percent of a power: nothing at two decimals


def error_key(key: str) -> str:
    return f"{key}_uncertainty"


def _frozen_columns(columns: Mapping[str, Array]) -> Mapping[str, Array]:
    if is_frozen(columns):
        return columns
    return frozen_mapping({name: _frozen(values) for name, values in columns.items()})


def _frozen(values: Array) -> Array:
    return (
        values
        if type(values) is np.ndarray and not values.flags.writeable
        else frozen_tree(values)
        if np.asarray(values).dtype == bool
        else frozen_array(values)
    )


def _with_gaps(values: Array) -> list[Any]:
    if values.ndim == 1:
        return [x if math.isfinite(x) else None for x in values.tolist()]
    return [x if all(map(math.isfinite, x)) else None for x in values.tolist()]


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Result:
    """One configuration under one method. `result["rpm"]` is an array with a value for each point.

    Args:
        method: The name of the entry in the methods file, or of the wake method.
        configuration: The name of the configuration.
        device: The device that the configuration adds to its baseline, or None.
        devices: All the devices that are fitted, in the order in which they were added.
        loading: The label of the draught and trim, in small letters.
        as_built: Whether the configuration is the ship that will be built.
        baseline: The configuration against which the saving is given.
        status: "ok", "skipped" or "failed". A failed result keeps the points that it could compute.
        reason: Why the result was skipped or failed.
        settings: Every setting and parameter that was used.
        plugins: The name, version and source of the plugin at each stage.
        warnings: The warnings that concern this result.
        details: What the command adds for the result as a whole, such as `xi_p`.
        columns: An array for each quantity. A name ends in its unit, as in `delivered_power_kw`.
    """

    method: str
    configuration: str | None = None
    device: str | None = None
    devices: tuple[str, ...] = ()
    loading: str | None = None
    as_built: bool = False
    baseline: str | None = None
    status: Status = "ok"
    reason: str | None = None
    settings: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    plugins: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = attrs.field(factory=dict, converter=frozen_tree, repr=False)
    columns: Mapping[str, Array] = attrs.field(factory=dict, converter=_frozen_columns, repr=False)
    _causes: tuple[Finding, ...] = attrs.field(default=(), repr=False)  # behind `reason`
    _campaign: Campaign | None = attrs.field(default=None, repr=False)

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

        The methods' own intermediates, the columns "values.NAME", are gathered in "values".
        """
        return self._rows(slice(None))

    def _rows(self, part: slice) -> list[dict[str, Any]]:
        lists = {key: _with_gaps(values[part]) for key, values in self.columns.items()}
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        own = [key for key in lists if key.startswith(OWN_VALUES)]
        for row in rows if own or "w_ship" in lists else ():
            row["values"] = {key.removeprefix(OWN_VALUES): row.pop(key) for key in own}
        return rows


def point_at(result: Result, key: str, at: float) -> Point:
    """The point at this speed or power. It is empty if the result has none there."""
    index = index_at(result, key, at)
    return {} if index is None else result._rows(slice(index, index + 1))[0]


def index_at(result: Result, key: str, at: float | None) -> int | None:
    if at is None or not result.size:
        return None
    gap = np.abs(result[key] / at - 1)
    return int(gap.argmin()) if gap.min() < 1e-7 else None


def label_of(result: Result, with_device: bool = False) -> str:
    """The name that tables, plots and sentences show for a result's configuration."""
    if result._campaign is None:
        return str(result.configuration)
    return result._campaign[result.configuration].label(result.device if with_device else None)


def baseline_label(result: Result) -> str:
    assert result._campaign is not None  # only a case has baselines
    return result._campaign.label(result.baseline)


def is_scaled(result: Result) -> bool:
    """Whether the model has a device, its own or its baseline's, whose wake the method scales."""
    campaign = result._campaign
    return bool(campaign[result.configuration].fitting.stages if campaign else result.device)


def has_earlier_steps(result: Result) -> bool:
    """Whether tables show a total saving beside the saving against the baseline."""
    campaign = result._campaign
    return bool(campaign and campaign[campaign[result.configuration].original].has_earlier_steps)


def unfinished(result: Result, status: Status, *causes: Finding) -> Result:
    """The result as skipped or failed, with these reasons after any that it has already."""
    causes = (*result._causes, *causes)
    return attrs.evolve(
        result, status=status, reason="; ".join(x.text for x in causes), causes=causes
    )
