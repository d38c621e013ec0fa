"""Checks that a case has plausible particulars for the minimum power."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakescale.base.arrays import as_array
from wakescale.base.errors import InputError, nearest
from wakescale.base.findings import Finding, note
from wakescale.commands.minimum_power.guideline import in_scope, ship_type
from wakescale.commands.minimum_power.levels import limit_power
from wakescale.commands.minimum_power.outcome import MinimumPowerFinding
from wakescale.physics.minimum_power import LEAST_DEADWEIGHT, SHIP_TYPES
from wakescale.records.equipment import Engine, EngineLimit
from wakescale.records.particulars import Ship

_FOR_THE_LOAD = ("length_pp_m", "beam_m", "draught_m", "block_coefficient", "transverse_area_m2")
_FOR_THE_VERDICT = ("type", "deadweight_t", "shaft_efficiency")
_OUT_OF_SCOPE = (
    "the ship is outside the guideline's scope: bulk carriers, tankers and combination carriers "
    f"from {LEAST_DEADWEIGHT:,.0f} t deadweight"
)
LIGHTER = 0.95  # of the deepest configuration's draught or wetted surface
LIMIT_AT_MCR = (0.85, 1.15)  # of the MCR


def require(ships: Sequence[Ship], engine: Engine | None) -> None:
    """Refuse a case that lacks what the load needs, and list all else that it lacks too."""
    if not (keys := _lacking(ships, _FOR_THE_LOAD)):
        return
    cause = f"the minimum power needs {', '.join(keys)}"
    remedy = "Give the ship's values, at the deepest draught."
    if all(in_scope(ship) is False for ship in ships):
        remedy += f" There will be no verdict, as {_OUT_OF_SCOPE}."
    elif more := _lacking_for_verdict(ships, engine):
        cause += f"; and its verdict needs {', '.join(more)}"
    raise InputError(cause, remedy)


def _lacking(ships: Sequence[Ship], keys: tuple[str, ...]) -> list[str]:
    return [f"ship.{key}" for key in keys if not all(getattr(ship, key) for ship in ships)]


def _lacking_for_verdict(ships: Sequence[Ship], engine: Engine | None) -> list[str]:
    of_engine = {"engine.mcr_kw": engine, "[engine.limit]": engine and engine.limit}
    return [*_lacking(ships, _FOR_THE_VERDICT), *(key for key, x in of_engine.items() if not x)]


def findings(
    name: str, ship: Ship, ships: Sequence[Ship], engine: Engine | None
) -> Iterator[Finding]:
    """About the configuration `name`, whose ship is one of the case's `ships`."""
    if in_scope(ship) is False:
        yield _out_of_scope(ship)
    elif keys := _lacking_for_verdict(ships, engine):
        yield note(
            MinimumPowerFinding.IMO_PARTICULARS, f"a verdict on both levels needs {', '.join(keys)}"
        )
    if any(
        getattr(ship, key) < LIGHTER * max(getattr(x, key) for x in ships)
        for key in ("draught_m", "wetted_surface_m2")
    ):
        text = f'"{name}" is not at the deepest draught, at which the guideline judges a ship'
        yield note(MinimumPowerFinding.IMO_DRAUGHT, text)
    else:
        yield from _proportions(ship)
    if engine and engine.limit:
        yield from _limit_curve(engine, engine.limit)


def _out_of_scope(ship: Ship) -> Finding:
    remedy = "The ship has no level 1 and no verdict. Level 2 is shown for information only."
    if ship.type and ship_type(ship) not in SHIP_TYPES:
        size, word = f'type = "{ship.type}"', ship_type(ship)
        guess = "tanker" if word.endswith("tanker") else nearest(word, SHIP_TYPES)
        remedy += f' If it is a {guess.replace("-", " ")}, write type = "{guess}".' if guess else ""
    else:
        size = f"deadweight_t = {ship.deadweight_t:,g}, in tonnes"
    return Finding(MinimumPowerFinding.IMO_SCOPE, _OUT_OF_SCOPE, remedy, size=size)


def _proportions(ship: Ship) -> Iterator[Finding]:
    """The first ratio that no laden ship has. A wrong key would upset the later ones too."""
    length, beam, draught, block, area = (getattr(ship, key) for key in _FOR_THE_LOAD)
    ratios = {
        "beam_m / draught_m": (beam / draught, 1.5, 5.0),
        "transverse_area_m2 / beam_m^2": (area / beam**2, 0.1, 2.0),
    }
    if ship.deadweight_t and in_scope(ship):
        tonnes = block * length * beam * draught * float(ship.water.density) / 1e3
        key = "deadweight_t / the displacement by block_coefficient and draught_m"
        ratios[key] = (ship.deadweight_t / tonnes, 0.6, 0.95)
    for key, (value, low, high) in ratios.items():
        if not low <= value <= high:
            yield Finding(
                MinimumPowerFinding.IMO_PROPORTIONS,
                f"{key} is {value:.3g}, where a laden ship has {low:g} to {high:g}",
                "Check these keys. They need the ship's values, in metres and tonnes.",
            )
            return


def _limit_curve(engine: Engine, limit: EngineLimit) -> Iterator[Finding]:
    order = np.argsort(limit.rpm)
    rates, powers = limit.rpm[order], limit.brake_power_kw[order]
    at_mcr = limit_power(engine, as_array([engine.mcr_rpm or np.nan]))[0]
    low, high = (share * engine.mcr_kw for share in LIMIT_AT_MCR)
    if powers.max() > high or at_mcr < low:
        yield Finding(
            MinimumPowerFinding.IMO_ENGINE,
            "the engine's limit curve does not agree with its MCR",
            "Check the units. Powers are summed over the shafts, and the rpm is the propeller's.",
            size=f"{at_mcr if at_mcr < low else powers.max():,.0f} against {engine.mcr_kw:,.0f} kW",
        )
    elif (falls := (np.diff(powers) < 0) & (rates[1:] <= (engine.mcr_rpm or np.inf))).any():
        i = int(falls.argmax())
        yield Finding(
            MinimumPowerFinding.IMO_ENGINE,
            "the engine's limit curve falls as the propeller speed rises",
            "Check those rows of [engine.limit].",
            size=f"from {rates[i]:.4g} to {rates[i + 1]:.4g} rpm",
        )
