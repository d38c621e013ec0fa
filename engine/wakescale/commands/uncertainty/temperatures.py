"""The error of each test's water temperature.

Its effect is small, and so is linear. It is computed once for each test, with warmer water.
"""

from collections.abc import Iterator

from wakescale.base.frozen import replaced
from wakescale.records.case import Case

_TABLES = ("resistance", "resistance_unappended", "propulsion")


def with_one_test_warmer(case: Case, warmer_c: float) -> Iterator[tuple[str, Case]]:
    """For each test that gives a temperature: its configuration, and the case with that changed."""
    for name, configuration in case.configurations.items():
        for table in _TABLES:
            test = getattr(configuration, table)
            if test is None or test.water.temperature_c is None:
                continue
            water = replaced(test.water, temperature_c=test.water.temperature_c + warmer_c)
            changed = replaced(configuration, **{table: replaced(test, water=water)})
            yield name, replaced(case, configurations={**case.configurations, name: changed})
