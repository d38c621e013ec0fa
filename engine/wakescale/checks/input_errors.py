"""Finds the one input whose correction would make speeds, forces and sizes agree.

The check uses a rough reduction that needs no method and cannot fail. It can therefore explain a
case that the pipeline cannot compute. No result depends on it.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Mask, Real, middle
from wakescale.base.findings import Finding
from wakescale.base.frozen import replaced
from wakescale.checks import ranges
from wakescale.checks.kinds import Check
from wakescale.checks.words import listed
from wakescale.physics import propeller, resistance, self_propulsion
from wakescale.pipeline.configurations import HullTests, ModelConfiguration, PropellerTests
from wakescale.records.measurements import (
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    table_error,
)

_Test = PropulsionTest | ReducedPropulsion | ResistanceTest
_DENSITY, _VISCOSITY = 999.0, 1.1e-6
# The factors of common input errors: half a model, a decimal point, and each input's other units.
_FAMILIAR = (2, 10, 100, 1000)
_KNOTS, _FEET, _KGF, _LBF = 1.944, 3.281, 9.807, 4.448
_OTHER_UNITS = {
    **dict.fromkeys(("resistance", "thrust", "torque", "tow_force"), (_KGF, _LBF)),
    **dict.fromkeys(("speed", "towed"), (_KNOTS, _FEET)),
    **dict.fromkeys(("length", "diameter"), (_FEET,)),
    "surface": (_FEET**2,),
    "rate": (6.283, 60),
}
_MOST_RUNS = 300
_ODD_FACTOR = 5.0  # added to the misfit of any other factor, which is a less likely input error


class Indicator(NamedTuple):
    """A number that reveals an input error, if it lies outside `tolerated`.

    A correction is accepted only if it brings the number inside `plausible`.
    """

    text: str
    tolerated: tuple[float, float]
    plausible: tuple[float, float]
    typical: float
    spread: float


_ANY = (-np.inf, np.inf)
_INDICATORS = {
    "froude": Indicator("Fr = {:.2g}", ranges.FROUDE.limits, ranges.FROUDE.limits, 0.2, 0.3),
    "friction": Indicator("C_TM/C_FM = {:.2g}", (0.85, np.inf), (1, np.inf), 1.3, 0.5),
    "waves": Indicator("", (-np.inf, 1), (-np.inf, 0.8), 0.3, 0.3),
    "t": Indicator("t = {:.2g}", (-0.1, 0.5), (0.02, 0.32), 0.18, 0.06),
    "w": Indicator("w = {:.2g}", (-0.15, 0.75), (0, 0.62), 0.3, 0.2),
    "eta_r": Indicator(
        "eta_R = {:.2g}", ranges.ETA_R.widened(1.5), ranges.ETA_R.widened(0.75), 1, 0.03
    ),
    "overlap": Indicator("", (0.72, 1.4), (0.9, 1.1), 1, 1),
    "fullness": Indicator("", _ANY, (0.06, 0.6), 0.2, 0.1),
    "propeller": Indicator("", _ANY, (0.011, 0.13), 0.035, 0.03),
}


class InputMistake(NamedTuple):
    """Inputs that one mistake would change by one factor."""

    inputs: tuple[str, ...]
    key: str
    words: str
    remedy: str
    kind: Check = Check.READING


_SPEED = "Give the model's speed in m/s, or name another speed or unit in the heading."
_FORCE = "Check the unit: a kilogram-force is 9.81 N."
_MISTAKES = (
    InputMistake(
        ("resistance",),
        "the resistance",
        "",
        "Check the unit, and that the column holds the force on the whole model, counted once.",
    ),
    InputMistake(
        ("thrust",), "the thrust", "", f"{_FORCE} A duct's thrust belongs in duct_thrust."
    ),
    InputMistake(
        ("torque",),
        "the torque",
        "",
        "Check the unit, and whether the open-water table has KQ or 10KQ.",
    ),
    InputMistake(("rate",), "the rate of revolution", "", "Check whether the unit is 1/s or rpm."),
    InputMistake(
        ("tow_force",),
        "the tow force",
        "",
        f"{_FORCE} The tow force is positive when it pulls ahead.",
    ),
    InputMistake(
        ("thrust", "torque"),
        "thrust and torque",
        "",
        "Give the values of one shaft. Label the sums of two shafts total_thrust and total_torque.",
    ),
    InputMistake(
        ("shafts",),
        "the number of shafts",
        "",
        "Check `stern` under [ship], which sets the number of shafts.",
    ),
    InputMistake(("thrust", "torque", "tow_force", "resistance"), "all forces", "", _FORCE),
    InputMistake(("speed",), "the propulsion test's speeds", "", _SPEED, Check.TEST_SPEED),
    InputMistake(("towed",), "the resistance test's speeds", "", _SPEED, Check.TEST_SPEED),
    InputMistake(("speed", "towed"), "the speeds of both tests", "", _SPEED, Check.TEST_SPEED),
    InputMistake(
        ("scale",),
        "scale",
        "the scale",
        "Check `scale`, which is the ship's length divided by the model's length.",
        Check.SCALE,
    ),
    InputMistake(
        ("surface",),
        "wetted_surface_m2",
        "the wetted surface",
        "Give the wetted surface of the ship at this draught.",
    ),
    InputMistake(
        ("diameter",), "diameter_m", "the diameter", "Give the full-scale diameter, in metres."
    ),
    InputMistake(("length",), "length_m", "the length", "Give the full-scale length, in metres."),
)


class _RoughReduction:
    """The indicators of one propulsion test, with any of its inputs multiplied by trial factors."""

    def __init__(self, hull: HullTests, propulsor: PropellerTests | None, test: _Test) -> None:
        ship, towing = hull.ship, hull.test
        order = np.argsort(towing.speed_m_s)
        known = towing.speed_m_s[order]
        towed = np.minimum(np.maximum(test.speed_m_s, known[0]), known[-1])
        force = np.interp(towed, known, towing.resistance_n[order] / known**2) * towed**2
        self.given: dict[str, Real] = {
            "towed": towed,
            "resistance": force,
            "scale": ship.scale,
            "length": ship.length_m,
            "surface": ship.wetted_surface_m2,
        }
        if propulsor:
            self.given |= {"speed": test.speed_m_s, "diameter": propulsor.propeller.diameter_m}
        self._reach = known[0], known[-1]
        if propulsor and isinstance(test, PropulsionTest):
            self.given |= {
                "rate": test.rate_rps,
                "thrust": test.thrust_n,
                "torque": test.torque_nm,
                "tow_force": test.tow_force_n,
                "shafts": ship.shafts,
            }
            curves = propulsor.low or propulsor.test
            order = np.argsort(curves.kt)
            self._kt, self._j, self._kq = (
                _extended(x[order]) for x in (curves.kt, curves.j, curves.kq)
            )

    def indicators(self, factors: Mapping[str, Array]) -> dict[str, Array]:
        """Each indicator is the median over the runs, so that one wrong run has no effect."""
        x = {key: y * factors[key] if key in factors else y for key, y in self.given.items()}
        towed, force = np.asarray(x["towed"]), np.asarray(x["resistance"])
        speed = np.asarray(x.get("speed", towed))
        length, surface = x["length"] / x["scale"], x["surface"] / x["scale"] ** 2
        ct = force / resistance.reference_force(_DENSITY, towed, 1) / surface
        cf = 0.074 * resistance.reynolds(towed * length, 1, _VISCOSITY) ** -0.2  # Prandtl's line
        froude, fullness = resistance.froude(towed, 1) / length**0.5, np.divide(surface, length**2)
        low, high = (y * factors.get("towed", 1) for y in self._reach)
        found = {
            "froude": froude,
            "friction": ct / cf,
            "waves": (ct - cf) / ranges.largest_residuary(froude, fullness),
            "overlap": speed / np.minimum(np.maximum(speed, low), high),
            "fullness": fullness,
        }
        if "diameter" in x:
            found["propeller"] = x["diameter"] / x["length"]
        if "rate" in x:
            rate, diameter = np.asarray(x["rate"]), x["diameter"] / x["scale"]
            unit = propeller.thrust_unit(_DENSITY, rate, 1) * diameter**4
            kt, pull = x["thrust"] / unit, np.asarray(x["shafts"] * x["thrust"])
            found["t"] = self_propulsion.thrust_deduction(
                pull, np.asarray(x["tow_force"]), force * (speed / towed) ** 2
            )
            j = np.interp(kt, self._kt, self._j)
            found["w"] = self_propulsion.wake_fraction(j, rate * diameter, 1, speed)
            found["eta_r"] = np.interp(kt, self._kt, self._kq) * unit * diameter / x["torque"]
        runs = np.size(self.given["towed"])
        table = np.empty((len(found), max(map(len, factors.values()), default=1), runs))
        for row, values in zip(table, found.values(), strict=True):
            row[...] = values
        table.sort()
        return dict(zip(found, table[..., runs // 2], strict=True))


def _extended(column: Array) -> Array:
    """A table continued in a straight line, so that a short table does not look wrong."""
    reach = 5 * (column[-1] - column[0])
    return np.concatenate([[column[0] - reach], column, [column[-1] + reach]])


class _Correction(NamedTuple):
    misfit: float
    factor: float
    mistake: InputMistake


def _corrections(rough: _RoughReduction, judged: list[str]) -> list[_Correction]:
    """The corrections that would make every indicator plausible, the most likely first."""
    steps = np.geomspace(1e-4, 1e4, 1601)
    found = []
    for mistake in (x for x in _MISTAKES if set(x.inputs) <= set(rough.given)):
        factors = steps
        if mistake.inputs == ("tow_force",):
            factors = np.r_[steps, -steps]
        elif mistake.inputs == ("shafts",):
            factors = np.array([2.0 if rough.given["shafts"] == 1 else 0.5])
        indicators = rough.indicators(dict.fromkeys(mistake.inputs, factors[:, None]))
        plausible: Mask = np.ones(factors.size, dtype=bool)
        misfit = np.zeros(factors.size)
        for name in judged:
            indicator, x = _INDICATORS[name], indicators[name]
            plausible &= (x >= indicator.plausible[0]) & (x <= indicator.plausible[1])
            misfit += ((x - indicator.typical) / indicator.spread) ** 2
        if mistake.kind != Check.SCALE:
            units = _OTHER_UNITS.get(mistake.inputs[0], ())
            familiar = np.log([1, *_FAMILIAR, *units, float(rough.given["scale"]) ** 0.5])
            off = np.abs(np.abs(np.log(np.abs(factors)))[:, None] - familiar)
            off = np.where(factors > 0, off.min(axis=1), off[:, 0])  # a wrong sign comes alone
            misfit += _ODD_FACTOR * (off > 0.006)
        if plausible.any():
            best = int(np.where(plausible, misfit, np.inf).argmin())
            found.append(_Correction(float(misfit[best]), float(factors[best]), mistake))
    return sorted(found, key=lambda x: round(x.misfit))  # in a tie, the more common error wins


def findings(model: ModelConfiguration) -> Iterator[Finding]:
    found = _diagnosis(model.hull, model.propulsor, model.propulsion, False)
    if found is None and (side := model.configuration.load_variation):
        found = _diagnosis(model.hull, model.propulsor, side, True)
    if found:
        yield found


def hull_findings(hull: HullTests) -> Iterator[Finding]:
    """For a configuration with a resistance test only."""
    if found := _diagnosis(hull, None, hull.test, False):
        yield found


def _diagnosis(
    hull: HullTests, propulsor: PropellerTests | None, test: _Test, is_side: bool
) -> Finding | None:
    rough = _RoughReduction(hull, propulsor, _at_most(test, _MOST_RUNS))
    indicators = {name: float(x[0]) for name, x in rough.indicators({}).items()}
    implausible = [
        x
        for x, y in indicators.items()
        if not _INDICATORS[x].tolerated[0] <= y <= _INDICATORS[x].tolerated[1]
    ]
    # Tests at different speeds are no input error. Their results fail with a reason of their own.
    if not implausible or implausible == ["overlap"]:
        return None
    corrections = _corrections(rough, list(indicators))
    corrections = [x for x in corrections if x.misfit < corrections[0].misfit + 4][:3]
    kind = corrections[0].mistake.kind if corrections else Check.READING
    if is_side:
        kind, lead = Check.SIDE_TEST, "the load variation test does not agree with the other tests"
    elif kind == Check.SCALE:
        lead = "the scale does not agree with the model's speeds and forces"
    elif kind == Check.TEST_SPEED:
        implausible = ["froude"]
        lead = "the speeds do not agree with the model's size and forces"
    elif "waves" in implausible or "friction" in implausible:
        kind = Check.RESISTANCE_SIZE
        lead = "the model's resistance is " + (
            "too large for its Froude number"
            if "waves" in implausible
            else "less than its friction alone"
        )
        implausible = ["friction", "froude"]
    elif corrections and (factor := next((x for x in implausible if x in ranges.FACTORS), None)):
        name, usual = ranges.FACTORS[factor]
        lead = f"{name} is outside {usual}"
    elif corrections:
        lead = "the readings do not agree with each other"
    else:
        return None  # there are several errors, and the checks on the factors will show them
    size = ", ".join(
        _INDICATORS[x].text.format(indicators[x])
        for x in dict.fromkeys(implausible)
        if _INDICATORS[x].text
    )
    if not corrections:
        remedy = "Check the units, the scale, wetted_surface_m2, and that speeds are the model's."
        return Finding(kind, lead, remedy, hull.name, size)
    size = (
        f"{size}, but " if size else ""
    ) + f"all would fit with {_corrected_input(corrections[0], rough)}"
    mistakes = [x for x in _MISTAKES if any(x is correction.mistake for correction in corrections)]
    remedy = mistakes[0].remedy if len(mistakes) == 1 else "Check these inputs and their units."
    cause, client = (
        f"{lead}, and the likely cause is {listed(names, 'or')}"
        for names in ([x.key for x in mistakes], [x.words or x.key for x in mistakes])
    )
    if kind == Check.SCALE and len(mistakes) == 1:
        cause = client = lead
    return Finding(kind, cause, remedy, hull.name, size, for_client=client)


def _at_most(test: _Test, runs: int) -> _Test:
    """Evenly chosen runs, which have nearly the same medians as all of them."""
    step = -(-test.speed_m_s.size // runs)
    return replaced(
        test, **{key: x[::step] for key, x in vars(test).items() if isinstance(x, np.ndarray)}
    )


def _corrected_input(correction: _Correction, rough: _RoughReduction) -> str:
    mistake = correction.mistake
    if mistake.inputs == ("shafts",):
        return "two shafts" if correction.factor > 1 else "one shaft"
    if not mistake.words:
        return f"{mistake.key} times {float(f'{correction.factor:.2g}'):g}"
    given = float(rough.given[mistake.inputs[0]])
    return f"{mistake.words} near {float(f'{given * correction.factor:.2g}'):g}, not {given:g}"


def check_rate(model: ModelConfiguration, test: PropulsionTest) -> None:
    """Refuse a rate of revolution that is wrong by a factor near 60. V/(nD) must be near 1."""
    j = middle(propeller.advance_ratio(test.speed_m_s, test.rate_rps, model.model_diameter))
    if not 0.06 < j < 10:
        unit = "rpm" if j < 1 else "1/s"
        raise table_error(
            test.source,
            f"configurations.{model.name}.propulsion",
            f"a rate of revolution of {test.rate_rps.mean():.4g} 1/s gives V/(nD) = {j:.3g}, "
            "which no self-propelled model has",
            f'The column is probably in {unit}: label it "rate [{unit}]". '
            "Otherwise check the speed, the scale and diameter_m.",
        )
