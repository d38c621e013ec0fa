"""The sheet `Check`: the calculation at the design point, as live spreadsheet formulas."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
from xlsxwriter.utility import xl_rowcol_to_cell

from wakescale.commands.report import check_curves
from wakescale.commands.report.cells import EXTENDED, EXTENDED_NOTE, in_parts, merged
from wakescale.commands.report.chains import INPUTS, MODEL, Chain, design_chains, distinct
from wakescale.commands.report.check_curves import FROM_WAKESCALE, INPUT
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.model_states import measured_factor
from wakescale.commands.report.names import NAMES, Step, equation
from wakescale.commands.report.notation import Term, translate
from wakescale.output.spreadsheet import PLAIN, WRAPPED, Number, Sheet, Style
from wakescale.output.symbols import typeset

_WIDTHS = (34, 9, 8, 52)
_FIRST = len(_WIDTHS)  # the first column of numbers
_DEVICES_ACROSS = 3
_RESULTS = ("effective_power_kw", "delivered_power_kw", "rpm", "saving_percent")
_OF_BARE_HULL = {"w_bare": "w_model", "t_bare": "t"}
_INTRODUCTION = (
    "This sheet repeats the calculation at the design point with spreadsheet formulas, and shows "
    "wakescale's own result beside each step. It has no macro and no circular reference.",
    "Blue cells are inputs, which you may change. A later column with the same input refers to "
    "the first one. The model's C_R, w_M, t and η_R belong to the design speed, so they do not "
    "follow a change of the speed. Orange cells are values that a plugin has computed without a "
    "spreadsheet formula, so they do not follow any change. J_S is #N/A outside the open-water "
    "test.",
)


@attrs.define
class Column:
    """One chain, and the cells that have been written for it so far."""

    chain: Chain
    number: int
    cells: dict[str, Term] = attrs.Factory(dict)  # by key
    scope: dict[str, Term] = attrs.Factory(dict)  # by symbol, in the units of the formulas
    own: dict[str, str] = attrs.Factory(dict)  # by key: the cell with wakescale's result

    def bind(self, key: str, row: int, value: float) -> None:
        cell = self.cells[key] = Term(xl_rowcol_to_cell(row, self.number), value)
        self.own[key] = xl_rowcol_to_cell(row, self.number + 1)
        if NAMES[key].unit == "µm":
            cell = Term(f"({cell.text}/1000000)", value / 1e6)
        self.scope[NAMES[key].symbol] = cell


class _Writer(NamedTuple):
    sheet: Sheet
    inputs: dict[tuple[Any, ...], Term]  # the first cell of each input, by its key and value

    def block(self, chains: Sequence[Chain]) -> list[Column]:
        columns = [Column(x, _FIRST + 2 * i) for i, x in enumerate(chains)]
        self.sheet.title(_block_title(chains))
        self.head(columns)
        needs = [check_curves.with_inputs(x) for x in chains]
        for key in dict.fromkeys([*INPUTS, *(key for own in needs for key in own)]):
            if key == "baseline_power_kw":
                continue
            if given := {x.number: y[key] for x, y in zip(columns, needs, strict=True) if key in y}:
                self.input_row(key, given, columns)
        for key in merged([step.key for step in x.steps] for x in chains):
            if key == "ship_curves":
                self.curves(columns)
                continue
            if key == "saving_percent":
                self.baseline_row(columns)
            steps = {x.number: y for x in columns for y in x.chain.steps if y.key == key}
            self.step_rows(key, steps, [x for x in columns if x.number in steps])
        return columns

    def head(self, columns: Sequence[Column]) -> None:
        names = [(x.chain.label + (EXTENDED if x.chain.is_extended else ""), 2) for x in columns]
        texts = ["Quantity", "Symbol", "Unit", "Formula"]
        self.sheet.headings(
            [*texts, *["This sheet", "wakescale"] * len(columns)], [("", 4), *names]
        )

    def start_row(self, key: str, formula: str, label: str = "") -> list[str]:
        """The row's words. Any page break comes now, so that the row's number stays as it is."""
        quantity = NAMES[key]
        words = [typeset(x) for x in (label or quantity.label, quantity.symbol, quantity.unit)]
        self.sheet.keep_together(self.sheet.height([*words, formula]))
        return [*words, formula]

    def end_row(self, words: list[str], numbers: Mapping[int, Number]) -> None:
        for column, number in numbers.items():
            self.sheet.write(column, number)
        self.sheet.add(words, style=WRAPPED)

    def input_row(self, key: str, given: Mapping[int, float], columns: Sequence[Column]) -> None:
        factor = measured_factor(key)
        source = "From the model tests" if key in MODEL or factor else "Input"
        is_computed = not factor and any(x.chain.is_computed(key) for x in columns)
        if is_computed:
            source = "A value from wakescale, with no formula here"
        words, numbers = self.start_row(key, source), {}
        for x in (x for x in columns if x.number in given):
            value = given[x.number]
            first = self.inputs.get((key, value)) if key not in MODEL else None
            if key == "speed_kn":
                first = x.chain.baseline and _of(x.chain.baseline, columns).cells[key]
            elif key in _OF_BARE_HULL:
                first = _bare_cell(x.chain, _OF_BARE_HULL[key], columns)
            elif factor:
                first = _same_cell(x.chain, factor, value, columns) or first
            x.bind(key, self.sheet.row, value)
            self.inputs.setdefault((key, value), x.cells[key])
            numbers[x.number] = _number(
                value,
                first.text if first else "",
                PLAIN if first else FROM_WAKESCALE if is_computed else INPUT,
            )
        self.end_row(words, numbers)

    def baseline_row(self, columns: Sequence[Column]) -> None:
        key, numbers = "baseline_power_kw", {}
        words = self.start_row(key, typeset("P_D of the baseline at the same speed"))
        for x in columns:
            if x.chain.baseline and key in x.chain.values:
                power = _of(x.chain.baseline, columns).cells["delivered_power_kw"]
                x.bind(key, self.sheet.row, power.value)
                numbers[x.number] = _number(power.value, power.text)
                numbers[x.number + 1] = _number(x.chain.values[key])
        self.end_row(words, numbers)

    def step_rows(self, key: str, steps: Mapping[int, Step], columns: Sequence[Column]) -> None:
        """One row; or, for a repeated formula, a row for each repeat and then the result."""
        first = min(steps.values(), key=lambda step: (bool(step.live), -step.repeats))
        if first.repeats:
            label = f"{NAMES[key].label}, "
            starts = {i: x.start for i, x in steps.items()}
            self.formula_row(key, starts, columns, f"{label}first value")
            for count in range(1, first.repeats + 1):
                formulas = {i: x.live for i, x in steps.items()}
                words = "" if count == 1 else "The same formula, with the row above"
                self.formula_row(key, formulas, columns, f"{label}iteration {count}", words)
            formulas = {i: x.last or NAMES[key].symbol for i, x in steps.items()}
            self.formula_row(key, formulas, columns, words=first.printed)
        elif first.live:
            self.formula_row(key, {i: x.live for i, x in steps.items()}, columns)
        else:
            words = f"A value from wakescale, with no formula here. {first.printed}"
            self.formula_row(key, dict.fromkeys(steps, ""), columns, words=words)

    def formula_row(
        self,
        key: str,
        formulas: Mapping[int, str],
        columns: Sequence[Column],
        label: str = "",
        words: str = "",
    ) -> None:
        """A row with a `label` is on the way to a result, and has no value from wakescale."""
        texts, numbers = self.start_row(key, words or _variants(key, formulas, columns), label), {}
        for x in columns:
            own = x.chain.values[key]
            term = translate(formulas[x.number], x.scope) if formulas[x.number] else Term("", own)
            x.bind(key, self.sheet.row, term.value)
            numbers[x.number] = _number(
                term.value, term.text, PLAIN if term.text else FROM_WAKESCALE
            )
            if not label:
                numbers[x.number + 1] = _number(own)
        self.end_row(texts, numbers)

    def curves(self, columns: Sequence[Column]) -> None:
        for chain, users in check_curves.sharing_curves([x.chain for x in columns]):
            names = ", ".join(x.label for x in users)
            scope = _of(chain, columns).scope
            coefficients = check_curves.write(self.sheet, chain, names, scope, _FIRST)
            for user in users:
                _of(user, columns).scope |= coefficients
        self.sheet.title("Power and propeller speed")
        self.head(columns)


def write_check(book: Any, page: Any, contents: ReportContents) -> list[Column]:
    blocks = list(_blocks(design_chains(contents)))
    sheet = Sheet.of_tables(book, page, _WIDTHS, _FIRST + max(map(_across, blocks), default=1))
    sheet.title("Check of the calculation")
    for text in _INTRODUCTION:
        sheet.paragraph(typeset(text))
    chains = distinct(x for block in blocks for x in block)
    if any(x.is_extended for x in chains):
        sheet.paragraph(EXTENDED_NOTE)
    keys = [key for key in _RESULTS if any(key in x.values for x in chains)]
    keys = keys[1:] or keys
    sheet.skip()
    spans = [("", _FIRST), *((NAMES[key].heading, 2) for key in keys), ("", 1)]
    texts = ["Configuration", "Speed [kn]", "", "Method", *["This sheet", "wakescale"] * len(keys)]
    sheet.headings([*texts, "Largest relative difference"], spans)
    rows = {}
    for x in chains:
        name = x.label + (EXTENDED if x.is_extended else "")
        sheet.add([name, x.values["speed_kn"], None, x.analysis.method.name], ["", ".2f"])
        rows[x.key] = sheet.row - 1
    writer = _Writer(sheet, {})
    columns = [x for block in blocks for x in writer.block(block)]
    for column in columns:
        if column.chain.key in rows:
            sheet.row = rows.pop(column.chain.key)
            _results(sheet, column, keys)
    return columns


def _across(block: Sequence[Chain]) -> int:
    return max(2 * len(block), check_curves.columns_needed(block))


def _results(sheet: Sheet, column: Column, keys: Sequence[str]) -> None:
    gaps = []
    for i, key in enumerate(keys):
        if key in column.cells:
            cell, own, form = column.cells[key], column.chain.values[key], NAMES[key].form
            sheet.write(_FIRST + 2 * i, Number(cell.value, form, cell.text))
            sheet.write(_FIRST + 2 * i + 1, Number(own, form, column.own[key]))
            if key != "saving_percent":  # a saving may be zero
                gaps.append(
                    Term(f"ABS({cell.text}/{column.own[key]}-1)", abs(cell.value / own - 1))
                )
    if gaps:
        largest = f"MAX({','.join(x.text for x in gaps)})"
        sheet.write(_FIRST + 2 * len(keys), Number(max(x.value for x in gaps), ".1e", largest))


def _blocks(chains: Iterable[Chain]) -> Iterator[list[Chain]]:
    """Each block has one method and one speed: a baseline, and a few of its devices."""
    families: dict[tuple[str, str, float], list[Chain]] = {}
    for x in chains:
        own = families.setdefault((*x.baselines, x)[0].key, [])
        own += [x] if x.baseline or not own else []
    for key in sorted(families, key=lambda key: [x[0] for x in families].index(key[0])):
        devices = [x for x in families[key] if x.baseline] or families[key]
        yield from map(distinct, in_parts(devices, _DEVICES_ACROSS))


def _block_title(chains: Sequence[Chain]) -> str:
    names, first = ", ".join(x.label for x in chains), chains[0]
    return f"{names} at {first.values['speed_kn']:.2f} kn, by {first.analysis.method.name}"


def _of(chain: Chain, columns: Sequence[Column]) -> Column:
    return next(x for x in columns if x.chain.key == chain.key)


def _bare_cell(chain: Chain, key: str, columns: Sequence[Column]) -> Term | None:
    """The cell of the hull for wake scaling, if that hull was tested and has a column."""
    state = chain.analysis.setup.fitting.bare
    for baseline in chain.baselines:
        if state and not state.fitted and baseline.name == state.tested:
            return _of(baseline, columns).cells[key]
    return None


def _same_cell(chain: Chain, key: str, value: float, columns: Sequence[Column]) -> Term | None:
    """The cell of the baseline from whose test an earlier state has this value."""
    for baseline in chain.baselines:
        if baseline.values.get(key) == value:
            return _of(baseline, columns).cells[key]
    return None


def _variants(key: str, formulas: Mapping[int, str], columns: Sequence[Column]) -> str:
    users: dict[str, list[str]] = {}
    for x in columns:
        users.setdefault(equation(key, formulas[x.number]), []).append(x.chain.label)
    if len(users) == 1:
        return next(iter(users))
    return "\n".join(f"For {', '.join(names)}: {text}" for text, names in users.items())


def _number(value: float, formula: str = "", style: Style = PLAIN) -> Number:
    return Number(value, check_curves.seven_figures(value), formula, style)
