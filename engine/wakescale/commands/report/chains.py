"""A configuration's calculation at the design point: its steps, and the value of each quantity."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.errors import NotApplicableError, PluginError
from wakescale.commands.report import analyses
from wakescale.commands.report.analyses import READ_SETTINGS, Analysis, usage
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.names import EARLIER, NAMES, PARTICULARS, Step
from wakescale.commands.report.notation import symbols
from wakescale.commands.report.steps import (
    TRIAL_FACTORS,
    secret_inputs,
    ship_steps,
)
from wakescale.comparison.columns import columns
from wakescale.physics.powering import saving_percent
from wakescale.pipeline import Prediction, predict_baseline
from wakescale.records.settings import SETTING_QUANTITIES

SETTINGS = (*SETTING_QUANTITIES, "correlation_allowance")
WATER = ("density_ship_kg_m3", "viscosity_ship_m2_s")
MODEL = ("cr", "c_appendages", "w_model", "t", "eta_r", "w_bare", "t_bare")
# The quantities that no step computes, in the order in which they are listed.
INPUTS = (
    *PARTICULARS,
    *WATER,
    *SETTINGS,
    "speed_kn",
    "viscosity_model_m2_s",
    "form_factor",
    *MODEL,
    "lowest_j",
    "highest_j",
)
_POWER = "delivered_power_kw"


class Chain(NamedTuple):
    analysis: Analysis
    position: int  # among the speeds of the analysis
    steps: Sequence[Step]
    values: Mapping[str, float]  # of the steps, and of the inputs that they need
    baselines: Sequence["Chain"]  # at the same ship speed; the start of the chain is first
    is_extended: bool

    @property
    def name(self) -> str:
        return self.analysis.setup.name

    @property
    def label(self) -> str:
        return analyses.label(self.analysis)

    @property
    def device(self) -> str | None:
        return self.analysis.model.device if isinstance(self.analysis, Prediction) else None

    @property
    def key(self) -> tuple[str, str, float]:
        return self.analysis.method.name, self.name, round(self.values["speed_kn"], 9)

    def is_computed(self, key: str) -> bool:
        """Whether an input of a plugin's formula is a result of wakescale, and is not given."""
        return any(isinstance(step.values.get(key), np.ndarray) for step in self.steps)

    @property
    def baseline(self) -> "Chain | None":
        return self.baselines[-1] if self.baselines else None


def design_chains(contents: ReportContents) -> list[Chain]:
    """One for each result at the design point."""
    found = []
    for compared in contents.design:
        for result, point in compared.rows:
            x = contents.predictions[compared.configuration, result.method]
            index = int(np.abs(x.conditions.speed - point["speed_model_m_s"]).argmin())
            with np.errstate(all="ignore"):
                found.append(_chain(x, index))
    return found


def distinct(chains: Iterable[Chain]) -> list[Chain]:
    """These chains and their baselines, each once."""
    return list({x.key: x for chain in chains for x in (*chain.baselines, chain)}.values())


def _chain(x: Analysis, index: int) -> Chain:
    values, baseline = _values(x, index), None
    if isinstance(x, Prediction):
        with suppress(NotApplicableError, PluginError):  # the baseline's own result says why
            if (below := predict_baseline(x)) and np.isfinite(below.power.delivered_kw[index]):
                baseline = _chain(below, index)
    has_saving = baseline is not None and x.setup.baseline is not None
    if baseline:
        powers = np.array([values[_POWER], baseline.values[_POWER]])
        values["baseline_power_kw"] = powers[1]
        values["saving_percent"] = float(saving_percent(*powers))
    # A named line of a formula that is not live has no value here.
    steps = [y for y in ship_steps(x, has_saving) if y.key in NAMES or y.values]
    size = x.conditions.speed.size
    values |= {key: _at(y, size, index) for step in steps for key, y in step.values.items()}
    kept = {key: values[key] for key in _needed(x, steps) if key in values}
    baselines = (*baseline.baselines, baseline) if baseline else ()
    return Chain(x, index, steps, kept, baselines, bool(values.get("extended")))


def _needed(x: Analysis, steps: Sequence[Step]) -> Iterator[str]:
    """The inputs that a formula shows or an outside plugin reads, and then the steps."""
    shown = {y for step in steps for y in symbols(f"{step.live} {step.start}")}
    used, computed = usage(x), [step.key for step in steps]
    read = {"form_factor", "cr", "w_model", "t", "eta_r"}
    if not all(plugin.provider.built_in for plugin in used.plugins.values()):
        read |= {*used.read} & {*READ_SETTINGS, "w_bare", "t_bare", "correlation_allowance"}
    for key in (*INPUTS, *dict.fromkeys(y for step in steps for y in step.values)):
        if key not in (*computed, *secret_inputs(x)) and (
            NAMES[key].symbol in shown or key in read
        ):
            yield key
    for key in computed:
        yield from ["baseline_power_kw", key] if key == "saving_percent" else [key]


def _at(value: Any, size: int, index: int) -> float:
    return float(np.broadcast_to(value, size)[index])


def _values(x: Analysis, index: int) -> dict[str, float]:
    ship, resistance = x.hull.tests.ship, x.resistance
    known: dict[str, Any] = {**vars(ship), "shafts": ship.shafts}
    known |= {key: getattr(analyses.settings(x), key, None) for key in SETTINGS}
    known |= {"form_factor_ship": resistance.form_factor_ship}
    known["ct_by_method"] = resistance.input.ct_ship
    if isinstance(x, Prediction):
        curve = x.open_water.ship.kt
        known |= vars(x.model.propulsor.propeller) | columns(x)
        known |= {"lowest_j": curve.low, "highest_j": curve.high}
        known |= {key: getattr(x.power.ship, key) for key in TRIAL_FACTORS}
        known[EARLIER] = x.wake.earlier and x.wake.earlier.wake
        if not x.model.device:
            known |= {"w_bare": None, "t_bare": None}
    else:
        known |= columns(x)
    size = x.conditions.speed.size
    return {
        key: _at(y, size, index)
        for key, y in known.items()
        if key in NAMES and isinstance(y, int | float | np.ndarray | np.number)
    }
