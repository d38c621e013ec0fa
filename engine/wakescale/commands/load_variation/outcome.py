"""`load-variation`: the coefficients, and the runs behind them."""

from collections.abc import Iterator

import attrs

from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.side_by_side import by_configuration
from wakescale.output.study import Outcome, Study
from wakescale.output.tables import opening, skips_and_failures
from wakescale.records.quantities import number
from wakescale.records.results import Result, label_of

_CHANGES = {
    "added_resistance_ratio": "added\nresistance %",
    "efficiency_change": "change in\neta_D %",
    "power_change": "change in\npower %",
    "rate_change": "change in\nrpm %",
}


@attrs.frozen(kw_only=True)
class LoadVariationOutcome(Outcome):
    command = "load-variation"

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study)
        for results in by_configuration(study).values():
            done = [result for result in results if result.status == "ok"]
            speed = f" at {done[0]['speed_kn'][0]:.2f} kn" if done else ""
            yield Heading(label_of(results[0], with_device=True) + speed)
            if done:
                yield coefficients(done)
                yield Text(f"The runs, under {done[0].method}:")
                rows = [[number(100 * x[key], "+.2f") for key in _CHANGES] for x in done[0].points]
                yield Table(list(_CHANGES.values()), rows, 0)
            yield from skips_and_failures(results)


def coefficients(results: list[Result]) -> Table:
    rows = []
    for result in results:
        misfit = result.details["misfit_above_30_percent"]
        xi = [number(result.details[key], ".3f") for key in ("xi_p", "xi_n")]
        rows.append([result.method, *xi, number(misfit and 100 * misfit, "+.2f")])
    return Table(["method", "xi_P", "xi_n", "misfit of the line above\n+30 %, in % of eta_D"], rows)
