"""The appendix of measurements: every run of every test, as it was read."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.wording import some
from wakescale.commands.report.cells import Part, PrintedColumn, numerals, table
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.particulars import Test, left_out, tests, water_in_words
from wakescale.output.blocks import Table, Text
from wakescale.output.symbols import typeset
from wakescale.records.measurements import OpenWater

_HEADINGS = {
    "j": "J\n[–]",
    "kt": "K_T\n[–]",
    "kq": "K_Q\n[–]",
    "speed_m_s": "Carriage speed\n[m/s]",
    "resistance_n": "Resistance\nR_M [N]",
    "rate_rps": "Rate of revolution\nn_M [1/s]",
    "thrust_n": "Thrust per shaft\nT_M [N]",
    "torque_nm": "Torque per shaft\nQ_M [N m]",
    "tow_force_n": "Tow force\nF [N]",
    "device_thrust_n": "Device's thrust\n[N]",
    "wake": "Wake\nw_M [–]",
    "thrust_deduction": "Thrust deduction\nt [–]",
    "eta_r": "Relative rotative efficiency\nη_R [–]",
    "temperature_c": "Water\n[°C]",
}


def parts(contents: ReportContents) -> Iterator[Part]:
    yield Text(
        "These are the measurements as they were read, in SI units. They are not corrected, "
        "averaged or faired. A row's number is the one that the warnings use."
    )
    yield from _left_out(list(tests(contents.case)))
    yield from map(_table, tests(contents.case))


def _left_out(every: Sequence[Test]) -> Iterator[Table]:
    rows = []
    for test in every:
        for own in left_out(test.record):
            runs = ", ".join(filter(None, own.runs))
            rows.append([test.owner, test.name, some(map(str, own.rows)), runs, own.reason])
    if rows:
        headings = ["Model", "Test", "Row", "Run", "Reason"]
        yield Table(headings, rows, len(headings), "The runs that were left out.")


def _table(test: Test) -> Table:
    record: Any = test.record
    values = vars(record) | (vars(record.water) if record.water else {})
    columns = {
        key: x for key in _HEADINGS if isinstance(x := values.get(key), np.ndarray) and x.ndim
    }
    size, source = len(next(iter(columns.values()))), record.source
    rows = source.rows if source and len(source.rows) == size else range(1, size + 1)
    printed = [PrintedColumn("Row", numerals(list(rows), ".0f"))]
    for heading, texts in (("Run", source.runs), ("Date", source.dates)) if source else ():
        if len(texts) == size and any(texts):
            printed.append(PrintedColumn(heading, texts))
    printed += [PrintedColumn(typeset(_HEADINGS[key]), _as_given(x)) for key, x in columns.items()]
    caption = f"{test.owner}: {test.name[0].lower()}{test.name[1:]}."
    if record.water:
        caption += f" Water: {water_in_words(record.water)}."
    if isinstance(record, OpenWater):
        caption += _conditions(record)
    return table(caption, printed, 0)


def _conditions(test: OpenWater) -> str:
    text = typeset(f" Re_c = {test.reynolds:,.0f}.") if test.reynolds else ""
    if isinstance(test.rate_rps, int | float):
        text += f" Rate of revolution: {test.rate_rps:g} 1/s."
    return text


def _as_given(values: Array) -> list[str]:
    """With the decimals that the values have, but with no more than six significant figures."""
    most = max(5 - int(np.floor(np.log10(np.abs(values).max() or 1))), 0)
    exact = (x for x in range(most) if np.allclose(values.round(x), values, rtol=1e-12, atol=0))
    return numerals(values.tolist(), f".{next(exact, most)}f")
