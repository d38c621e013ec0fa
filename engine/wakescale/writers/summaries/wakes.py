"""`wake`: ship wakes by every method."""

from collections.abc import Iterator

from wakescale.records.quantities import show
from wakescale.records.results import Study
from wakescale.writers.blocks import Block, Table, Text, View
from wakescale.writers.summaries import opening, setbacks, short_headings

_KEYS = ("w_ship_bare", "w_ship")


def blocks(study: Study, view: View) -> Iterator[Block]:
    yield from opening(study, f"Ship wake with a {study.results[0].device}")
    done = [result for result in study.results if result.size]
    for i in range(done[0].size if done else 0):
        rows = [[x.method, *(show(key, x[key][i]) for key in _KEYS)] for x in done]
        yield Table(["method", *short_headings(_KEYS)], rows)
        wakes = [result["w_ship"][i] for result in done]
        yield Text(f"Spread between methods: {max(wakes) - min(wakes):.4f}")
    yield from setbacks(study.results)
