"""Speed, power and rate at every tested speed, and the ship with its engine."""

from collections.abc import Iterator, Mapping, Sequence

from wakescale.commands.common.side_by_side import (
    by_configuration,
    group_speeds,
    named,
    over_speeds,
    same_speeds,
    side_by_side,
)
from wakescale.commands.common.tables import engine_figures, title
from wakescale.commands.compare.engine import rating_kw
from wakescale.commands.compare.outcome import heading, labelled
from wakescale.commands.compare.speed_tables import SERVICE
from wakescale.commands.report.cells import (
    Figures,
    Part,
    PrintedColumn,
    in_parts,
    numerals,
    symbol_over_unit,
    table,
    titled,
    unit,
)
from wakescale.commands.report.contents import ReportContents
from wakescale.output import rounding
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.symbols import typeset
from wakescale.physics.engine import nominal_rate
from wakescale.records.equipment import Engine
from wakescale.records.quantities import ENGINE, QUANTITIES
from wakescale.records.results import Result

_POWER = "delivered_power_kw"
_ASKED = {"at_speed_kn", "at_power_kw"}


def parts(contents: ReportContents) -> Iterator[Part]:
    for name, results in by_configuration(contents.tested).items():
        place = title(name, results[0].device)
        for group in same_speeds(results):
            methods = named(group)
            if len(methods) == 1:
                yield _by_one(place, methods)
                continue
            for some in in_parts(group):
                caption = typeset("delivered power P_D and propeller speed n by each method.")
                yield across(f"{place}: {caption}", some, [_POWER, "rpm"])
        yield Figures("power", name)
    if blocks := [*_in_service(contents), *_engine(contents)]:
        yield Heading("The ship with its engine" if contents.case.engine else "In service")
        yield from blocks
        yield Figures("engine")


def speed_column(results: Sequence[Result]) -> PrintedColumn:
    return PrintedColumn(symbol_over_unit("speed_kn"), numerals(group_speeds(results), ".2f"))


def _errors(results: Sequence[Result], key: str) -> list[float | None]:
    """The methods' errors hardly differ, so the largest at each speed stands for all."""
    errors = rounding.largest(over_speeds(results, rounding.error_key(key)))
    telling = any(rounding.telling(key, x, errors) for x in over_speeds(results, key))
    return errors if telling else []


def across(caption: str, results: Sequence[Result], keys: Sequence[str]) -> Table:
    """Speeds down and methods across, then the standard error of the first quantity."""
    errors, first = _errors(results, keys[0]), QUANTITIES[keys[0]]
    columns = [speed_column(results)]
    for i, result in enumerate(results):
        for key in keys:
            own = errors if key == keys[0] else []
            cells = numerals(over_speeds(results, key)[i], QUANTITIES[key].form, own)
            if keys[1:]:
                columns.append(PrintedColumn(symbol_over_unit(key), cells, result.method))
            else:
                columns.append(PrintedColumn(f"{result.method}\n{unit(first)}", cells))
    if errors:
        caption += " The standard error is the largest of the methods'."
        columns.append(
            PrintedColumn(f"std. error\n{unit(first)}", numerals(errors, first.form, errors))
        )
    return table(caption, columns, 0)


def _by_one(place: str, methods: Mapping[str, Result]) -> Table:
    ((name, result),) = methods.items()
    errors, columns = _errors([result], _POWER), []
    for key in ("speed_kn", "effective_power_kw", _POWER, "rpm", "eta_d", *SERVICE):
        if key in result.columns:
            quantity, own = QUANTITIES[key], errors if key == _POWER else []
            label = typeset(f"{quantity.label}\n{quantity.symbol} ") + unit(quantity)
            columns.append(PrintedColumn(label, numerals(result[key].tolist(), quantity.form, own)))
            if own:
                columns.append(PrintedColumn("std. error\n[kW]", numerals(own, quantity.form, own)))
    return table(f"{place}: speed, power and rate by {name}.", columns, 0)


def _in_service(contents: ReportContents) -> Iterator[Table]:
    """Where the tables above do not hold it for every configuration."""
    found = [x for x in side_by_side(contents.chosen) if x.rows]
    rows = [(compared, name, point) for compared in found for name, _, point in labelled(compared)]
    keys = [key for key in SERVICE if any(key in point for *_, point in rows)]
    if keys and (len(rows) > len(found) or contents.chosen.details.keys() & _ASKED):
        columns = [PrintedColumn("Method", [name for _, name, _ in rows])]
        for key in keys:
            values, quantity = [point.get(key) for *_, point in rows], QUANTITIES[key]
            columns.append(PrintedColumn(quantity.heading, numerals(values, quantity.form)))
        caption = "At the design point." + (
            " In service, the power has the sea margin added." if "service_rpm" in keys else ""
        )
        yield titled(table(caption, columns), [heading(compared).text for compared, *_ in rows])


def rate_at_rating(engine: Engine, margin: float | None) -> float | None:
    """The propeller's rate on trial, at the power at which the margin is taken."""
    if margin is None or engine.mcr_rpm is None:
        return None
    nominal = nominal_rate(rating_kw(engine), engine.mcr_kw, engine.mcr_rpm)
    return float(nominal * (1 + margin / 100))


def _engine(contents: ReportContents) -> Iterator[Part]:
    engine = contents.case.engine
    rows = [
        (title(configuration, results[0].device), name, figures)
        for configuration, results in by_configuration(contents.tested).items()
        for name, figures in engine_figures(results).items()
    ]
    keys = [key for key in ENGINE if any(x[key] is not None for *_, x in rows)]
    if engine is None or not keys:
        return
    rating = "NCR" if engine.ncr_percent else "MCR"
    columns = [PrintedColumn("Method", [name for _, name, _ in rows])]
    for key in keys:
        values = [x[key] for *_, x in rows]
        if key == "light_running_percent":
            rates = numerals([rate_at_rating(engine, x) for x in values], ".2f")
            columns.append(PrintedColumn(f"Propeller speed at {rating} [rpm]", rates))
        columns.append(PrintedColumn(ENGINE[key].heading, numerals(values, ENGINE[key].form)))
    caption = f"At {rating}, a brake power of {rating_kw(engine):,.0f} kW."
    yield titled(table(caption, columns), [place for place, _, _ in rows])
    meanings = {
        "trial_speed_kn": "The trial speed is that in calm water.",
        "service_speed_kn": "The service speed is that with the sea margin.",
        "light_running_percent": "The light-running margin is the excess of the propeller's "
        "speed on trial over the cubic curve through MCR, at equal brake power.",
    }
    yield Text(" ".join(meanings[key] for key in keys))
