"""The water of the model tests."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wakescale.base.arrays import middle
from wakescale.base.findings import Finding
from wakescale.checks import ranges
from wakescale.checks.kinds import Check
from wakescale.checks.particulars import unusual_values
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.records.case import Case, Configuration
from wakescale.records.measurements import Water

SALT = 1010.0  # kg/m³
SEASONS = 10.0  # °C; one hull's resistance and propulsion tests are seldom further apart


def is_salt(water: Water) -> bool:
    return water.water == "sea" if water.density_kg_m3 is None else water.density_kg_m3 > SALT


def temperature(water: Water) -> float:
    """°C. Water that is given by its viscosity counts as fresh water with that viscosity."""
    if isinstance(given := water.temperature_c, np.ndarray):
        return middle(given)
    if given is not None:
        return float(given)
    known = np.linspace(40, 0, 41)
    return float(np.interp(water.viscosity, Water(temperature_c=known).viscosity, known))


def tests_in_water(record: Case | Configuration) -> dict[str, Any]:
    """The record's tests that have a water, by key."""
    found = {key: x for key, x in vars(record).items() if key != "ship"}
    found |= {f"open_water_series[{i}]": x for i, x in enumerate(record.open_water_series, 1)}
    return {key: x for key, x in found.items() if getattr(x, "water", None)}


def findings(record: Case | Configuration, name: str = "") -> Iterator[Finding]:
    """Check the water of the case's own tests, or of the configuration with this name."""
    for key, test in tests_in_water(record).items():
        water, table = test.water, f"configurations.{name}.{key}" if name else key
        given = {x: y for x, y in vars(water).items() if y is not None}
        if "temperature_c" in given:
            given["temperature_c"] = temperature(water)
        yield from unusual_values(
            Check.UNUSUAL_VALUE, ranges.TANK_WATER, given, f"{table}.", "tank's "
        )
        if is_salt(water):
            how = 'water = "sea"' if water.density_kg_m3 is None else "density_kg_m3"
            yield Finding(
                Check.SEA_WATER,
                f"a model test is in sea water, by its {how}",
                "Tanks hold fresh water. Correct this test's water, and give the ship's in [ship].",
                table,
                for_client="a model test is taken as made in sea water",
            )


def seasons(model: ModelConfiguration) -> Iterator[Finding]:
    towed, propelled = model.hull.test.water, model.propulsion.water
    if model.configuration.resistance is None or towed is propelled:
        return
    first, second = temperature(towed), temperature(propelled)
    if abs(first - second) > SEASONS:
        yield Finding(
            Check.TEST_TEMPERATURES,
            f"the resistance and propulsion tests are over {SEASONS:g} deg C apart",
            "Check each temperature_c.",
            model.name,
            f"{first:.3g} and {second:.3g} deg C",
        )
