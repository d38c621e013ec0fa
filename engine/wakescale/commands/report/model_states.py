"""The lines of the calculation that rest on other states of the model †.

These are the factors that are carried from another loading, and the wake of the earlier devices.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from wakescale.commands.report.formulas import FormulaWriter
from wakescale.commands.report.names import EARLIER, NAMES, Step, equation
from wakescale.commands.report.notation import symbols
from wakescale.output.symbols import OWN_SYMBOL, own_symbol
from wakescale.pipeline import Prediction
from wakescale.pipeline.states import carried_terms, model_values
from wakescale.pipeline.wake import ScaledWake
from wakescale.records.fittings import State

_OURS = "The rule is ours †"
_FACTORS = {"w": "w_model", "t": "t"}  # by the name that a state has for each
_LETTERS = {"w_device": "w", "t_device": "t", "friction_ratio": "r"}


def model_states(
    prediction: Prediction, writer: FormulaWriter | None, later: Sequence[Step]
) -> Iterator[Step]:
    """What must be computed before the `later` steps, which are the wake method's own formula."""
    assert writer is not None  # those steps are live
    earlier = list(_earlier_devices(prediction, writer))
    needed = {symbol for step in (*earlier, *later) for symbol in symbols(step.live)}
    fitting = prediction.setup.fitting
    for name in _FACTORS:
        key = f"{name}_bare"
        if fitting.bare and fitting.bare.fitted and NAMES[key].symbol in needed:
            yield _carried(prediction, key, name, fitting.bare, "")
        for number, stage in enumerate(fitting.stages[:-1], 1):
            key = own_symbol(f"state.{number}", f"{name}_P{number}")
            if stage.state.fitted and key in needed:
                yield _carried(prediction, key, name, stage.state, str(number))
    yield from earlier


def measured_factor(key: str) -> str | None:
    """The quantity that a key stands for, if it is the w or t of another state of the model."""
    found = OWN_SYMBOL.fullmatch(key)
    is_state = found and found[1].startswith(("state.", "tested", "fitted", "without"))
    return _FACTORS.get(found[2].partition("_")[0]) if found and is_state else None


def _carried(prediction: Prediction, key: str, name: str, state: State, number: str) -> Step:
    """Such as w_O = w_M − (w_N − w_NO), where N is the model that `fitted_as` names."""
    terms = carried_terms(state, prediction.factors)
    assert terms is not None  # the prediction has this state
    tested, fitted = own_symbol("tested", f"{name}_L"), own_symbol("fitted", f"{name}_N")
    without = own_symbol(f"without.{number}".rstrip("."), f"{name}_N{number or 'O'}")
    values = {x: term[name] for x, term in zip((tested, fitted, without), terms, strict=True)}
    values[key] = values[tested] - (values[fitted] - values[without])
    if np.array_equal(values[tested], model_values(prediction.factors)[name], equal_nan=True):
        del values[tested]
        tested = NAMES[_FACTORS[name]].symbol
    formula = f"{tested} − ({fitted} − {without})"
    return Step(key, equation(key, formula), _OURS, formula, values=values)


def _earlier_devices(prediction: Prediction, writer: FormulaWriter) -> Iterator[Step]:
    """Δw_P is a sum over the earlier states: each as its own device, less as the next device."""
    pairs: list[tuple[ScaledWake, ScaledWake]] = []
    wake = prediction.wake
    while wake.earlier:
        pairs.insert(0, wake.earlier.scaled)
        wake = wake.earlier.scaled[0]
    differences = []
    for number, pair in enumerate(pairs, 1):
        own = own_symbol(f"own.{number}", f"m_{number}")
        following = own_symbol(f"next.{number}", f"m_{number}n")
        for key, scaled in zip((own, following), pair, strict=True):
            yield from _scaled(prediction, writer, scaled, key, number)
        differences.append(f"({own} − {following})" if pairs[1:] else f"{own} − {following}")
    if differences:
        formula = " + ".join(differences)
        yield Step(EARLIER, equation(EARLIER, formula), _OURS, formula)


def _scaled(
    prediction: Prediction, writer: FormulaWriter, wake: ScaledWake, key: str, number: int
) -> Iterator[Step]:
    """The method's formula, for an earlier state. What differs from this state has own symbols."""
    known, values = dict(writer.symbols), dict[str, Any]()
    for name in writer.symbols:
        theirs, ours = (vars(x.input).get(name, np.nan) for x in (wake, prediction.wake))
        differs = isinstance(theirs, np.ndarray) and not np.allclose(theirs, ours, 1e-12, 0, True)
        if name in ("w_device", "t_device") or differs:
            letter = f"{_LETTERS[name]}_P{number}" if name in _LETTERS else name
            known[name] = own_symbol(f"state.{number}", letter)
            values[known[name]] = theirs
    owner = key[1:].partition(":")[0]
    writer = attrs.evolve(
        writer,
        input=wake.input,
        parameters=wake.parameters,
        symbols=known,
        owner=owner,
        lines={},
        values={},
    )
    formula, start = writer.result(0, key)
    values |= writer.values | {key: wake.by_method - (wake.earlier.wake if wake.earlier else 0)}
    for symbol, line in writer.lines.items():
        yield Step(symbol, equation(symbol, line), _OURS, line, values=values)
    repeats = writer.repeats * bool(start)
    yield Step(key, equation(key, formula), _OURS, formula, start, repeats, values=values)
