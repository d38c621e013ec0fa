"""The calculation sheet: each formula once, and then the values, for a pocket calculator."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from wakescale.commands.report import steps, wording
from wakescale.commands.report.analyses import Analysis
from wakescale.commands.report.cells import merged, numeral
from wakescale.commands.report.chains import design_chains, distinct
from wakescale.commands.report.contents import ReportContents, by_curves
from wakescale.commands.report.names import NAMES, Step
from wakescale.commands.report.sheet_values import propulsion_test, resistance_test, ship
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.symbols import typeset

_SYMBOLS = (
    "M is the model, S is the ship, and O is the model without a device. The ship's sizes are "
    "under “Particulars”, and the model's sizes follow from them with λ. The formulas take metres, "
    "seconds and newtons, but powers are in kW and n is in rpm. log has the base 10. "
    "J_T(K_T) and J_Q(K_Q) are the J at which the open-water curves have that K_T or K_Q. "
    "Between "
    "tested speeds, C_R, ρ_R, w_M, t and η_R are interpolated by a shape-preserving cubic (PCHIP). "
    "For a configuration with a baseline at the same draught, its difference from that baseline is "
    "interpolated, and added to the baseline's curve."
)
_SOURCES = (
    "Sources: [1] the ITTC 1978 performance prediction method, as other publications give it; "
    "[2] the report of the 30th ITTC's Resistance and Propulsion Committee; [3] formulas that "
    "reproduce the tables of ITTC 7.5-02-01-03. No formula here was checked against the text of "
    "the procedures ITTC 7.5-02-03-01.1 and 7.5-02-03-01.4. An unmarked formula is in the source "
    "named, or agrees with a textbook or another program. † marks usual practice, or wakescale's "
    "own reading, with no such check."
)
_STAGES: dict[str, Callable[[Analysis], Iterable[Step]]] = {
    "the resistance test": steps.resistance_test_steps,
    "the self-propulsion test": steps.propulsion_test_steps,
    "the ship's resistance": steps.resistance_steps,
    "the ship's wake": steps.wake_steps,
    "power and propeller speed": steps.powering_steps,
}


def calculation_sheet(contents: ReportContents) -> Iterator[Block]:
    chains = distinct(design_chains(contents))
    if not chains:
        return
    every = list({x.key[:2]: x.analysis for x in chains}.values())
    last = [steps.SAVING] if any(steps.SAVING in x.steps for x in chains) else []
    if contents.case.engine and contents.case.engine.mcr_rpm:
        last.append(steps.LIGHT_RUNNING)
    yield Text(typeset(_SYMBOLS))
    yield Text(_SOURCES)
    yield Heading("Formulas")
    yield from _formulas(every, last)
    yield Heading("Values, to six figures")
    yield from resistance_test(chains)
    yield from _polynomials(every)
    yield from propulsion_test(chains)
    yield from ship(chains, contents)


def _formulas(every: Sequence[Analysis], last: Sequence[Step]) -> Iterator[Table]:
    for stage, steps_of in _STAGES.items():
        found = [(x, own) for x in every if (own := list(steps_of(x)))]
        users: dict[str, dict[tuple[str, str], list[Analysis]]] = {
            key: {} for key in merged([step.key for step in own] for _, own in found)
        }
        for x, own in found:
            for step in own:
                users[step.key].setdefault((step.printed, step.source), []).append(x)
        rows = []
        for key, variants in users.items():
            for (printed, source), some in variants.items():
                scope = f"\nfor {wording.scope(some, every)}" if len(some) < len(found) else ""
                rows.append([typeset(NAMES[key].label), printed + scope, source])
        if rows and steps_of is steps.powering_steps:
            rows += [[NAMES[x.key].label, x.printed, x.source] for x in last]
        if rows:
            yield Table(["Quantity", "Formula", "Source"], rows, 3, f"Formulas for {stage}.")


def _polynomials(every: Sequence[Analysis]) -> Iterator[Table]:
    groups = by_curves(every)
    rows: list[tuple[str, list[float]] | str] = []
    for own in groups:
        analysis = own[0].open_water
        rows += [f"For {wording.scope(own, every)}"] if len(groups) > 1 else []
        behind = {f" at Re_c = {re:,.0f}": x for re, x in analysis.series} or {"": analysis.behind}
        curves = {
            f"K_{y}(J){at}": z for at, x in behind.items() for y, z in zip("TQ", x, strict=True)
        }
        curves |= {"K_TS(J)": analysis.ship.kt, "K_QS(J)": analysis.ship.kq}
        rows += [(typeset(name), [float(y[0]) for y in x.terms]) for name, x in curves.items()]
    if not rows:
        return
    count = max(len(x[1]) for x in rows if not isinstance(x, str))
    cells = [
        [x]
        if isinstance(x, str)
        else [x[0], *(numeral(y, ".7f") for y in x[1] + [0.0] * (count - len(x[1])))]
        for x in rows
    ]
    powers = ["1", "J", *(typeset(f"J^{order}") for order in range(2, count))]
    caption = "The open-water curves: the coefficients of their least-squares polynomials."
    yield Table(["Curve", *powers], cells, 1, caption)
