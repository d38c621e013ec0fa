"""On the sheet `Check`: from the open-water test to the coefficients of the ship's curves."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from wakescale.commands.report.chains import Chain
from wakescale.commands.report.contents import by_curves
from wakescale.commands.report.names import NAMES
from wakescale.commands.report.notation import Term, symbols, translate
from wakescale.commands.report.steps import AT_OPEN_WATER_POINTS, formula_writer
from wakescale.output.spreadsheet import PLAIN, WRAPPED, Number, Sheet, Style
from wakescale.output.symbols import typeset
from wakescale.pipeline import Prediction

INPUT: Style = {"font_color": "#0000C0", "bg_color": "#DDEBF7"}
FROM_WAKESCALE: Style = {"bg_color": "#FCE4D6"}


def seven_figures(value: float) -> str:
    """The format that shows about seven significant figures."""
    if not value or not math.isfinite(value):
        return ".0f"
    size = math.floor(math.log10(abs(value)))
    return f".{6 - size}f" if -3 < size < 6 else ".6e"


def _formulas(chain: Chain) -> tuple[dict[str, str], dict[str, float]]:
    """The formula of each column that follows the measured ones, and the inputs that they need."""
    x = chain.analysis
    writer = isinstance(x, Prediction) and formula_writer(
        x, "propeller_scaling", AT_OPEN_WATER_POINTS
    )
    if not writer or not isinstance(x, Prediction):
        return {}, {}
    results = [writer.result(index, "") for index in (0, 1)]
    formulas = writer.lines | {"K_TS": results[0][0], "K_QS": results[1][0]}
    needed = set(symbols(" ".join(formulas.values()))) - formulas.keys()
    known = vars(x.model.ship) | vars(x.model.propulsor.propeller) | vars(x.factors.settings)
    known = {key: y for key, y in known.items() if key in NAMES} | writer.values
    inputs = {key: y for key, y in known.items() if NAMES[key].symbol in needed}
    lacking = needed - {NAMES[key].symbol for key in inputs} - {*AT_OPEN_WATER_POINTS.values()}
    is_implicit = not writer.is_live or any(start for _, start in results)
    if is_implicit or lacking or not all(isinstance(y, int | float) for y in inputs.values()):
        return {}, {}
    return formulas, {key: float(y) for key, y in inputs.items()}


def with_inputs(chain: Chain) -> dict[str, float]:
    """The chain's inputs, with those that the scaling of its curves needs."""
    computed = {step.key for step in chain.steps}
    return {key: x for key, x in chain.values.items() if key not in computed} | _formulas(chain)[1]


def sharing_curves(chains: Sequence[Chain]) -> Iterator[tuple[Chain, list[Chain]]]:
    """The chains that have the same curves, each group with its first chain."""
    for group in by_curves(x.analysis for x in chains):
        users = [x for x in chains if any(x.analysis is y for y in group)]
        yield users[0], users


def columns_needed(chains: Sequence[Chain]) -> int:
    curves = (x.analysis.open_water.ship for x in chains if isinstance(x.analysis, Prediction))
    return max((len(x.kt.terms) + 3 for x in curves), default=0)


def write(
    sheet: Sheet, chain: Chain, names: str, scope: Mapping[str, Term], first: int
) -> dict[str, Term]:
    """Write the points and the fit from the column `first`, and return the coefficients' cells."""
    x, formulas = chain.analysis, _formulas(chain)[0]
    assert isinstance(x, Prediction)
    count = len(x.open_water.ship.kt.terms)
    sheet.title(f"The ship's open-water curves for {names}")
    fits: Mapping[str, tuple[str, np.ndarray]] = {}
    if formulas:
        fits = _points(sheet, x, formulas, scope, first)
    sheet.paragraph(
        typeset("K_TS = a_0 + a_1 J + a_2 J^2 + …, and K_QS = b_0 + b_1 J + b_2 J^2 + …")
    )
    sheet.headings([*[""] * first, *(typeset(f"of J^{order}") for order in range(count))])
    found = {}
    for letter, symbol, curve in zip("ab", ("K_TS", "K_QS"), x.open_water.ship, strict=True):
        how = "Least squares through the points above"
        how = how if fits else "Values from wakescale, with no formula here"
        sheet.keep_together(2)
        for order, term in enumerate(curve.terms):
            formula, value, style = "", float(term[0]), FROM_WAKESCALE
            if fits:
                fit, terms = fits[symbol]
                formula, value, style = f"INDEX({fit},1,{count - order})", terms[order], PLAIN
            sheet.write(first + order, Number(value, ".7f", formula, style))
            found[f"{letter}_{order}"] = Term(xl_rowcol_to_cell(sheet.row, first + order), value)
        sheet.add([typeset(f"Coefficients of {symbol}"), letter, "", how], style=WRAPPED)
    return found


def _points(
    sheet: Sheet, x: Prediction, formulas: Mapping[str, str], scope: Mapping[str, Term], first: int
) -> dict[str, tuple[str, np.ndarray]]:
    """Write a row for each point of the test, and return the least-squares fit of each curve."""
    given, degree = x.open_water.scaling_input, len(x.open_water.ship.kt.terms) - 1
    powers = {f"J^{order}": f"J^{order}" for order in range(2, degree + 1)}
    columns: dict[str, np.ndarray | str] = {
        "J": given.j,
        **powers,
        "K_T": given.kt,
        "K_Q": given.kq,
    }
    if "Re_c" in symbols(" ".join(formulas.values())):
        columns["Re_c"] = given.reynolds
    columns |= formulas
    sheet.paragraph(typeset("; ".join(f"{key} = {text}" for key, text in formulas.items())))
    sheet.keep_together(given.j.size + 2)
    sheet.headings([*[""] * first, *map(typeset, columns)])
    top, scaled = sheet.row, []
    for i in range(given.j.size):  # no page break may put a heading among the points
        cells = dict(scope)
        for column, (symbol, content) in enumerate(columns.items(), first):
            is_formula = isinstance(content, str)
            term = translate(content, cells) if isinstance(content, str) else Term("", content[i])
            style = PLAIN if is_formula else INPUT
            sheet.write(column, Number(term.value, seven_figures(term.value), term.text, style))
            cells[symbol] = Term(xl_rowcol_to_cell(sheet.row, column), term.value)
        scaled.append([cells[key].value for key in ("K_TS", "K_QS")])
        sheet.skip()

    def area(symbol: str, count: int = 1) -> str:
        column = first + list(columns).index(symbol)
        return str(xl_range(top, column, sheet.row - 1, column + count - 1))

    terms = np.polynomial.polynomial.polyfit(given.j, scaled, degree).T
    return {
        key: (f"LINEST({area(key)},{area('J', degree)})", own)
        for key, own in zip(("K_TS", "K_QS"), terms, strict=True)
    }
