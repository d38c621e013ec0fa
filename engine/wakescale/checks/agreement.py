"""Whether speeds, forces and sizes agree with each other, and which one input would mend them.

This is a rough reduction that needs no method and cannot fail, so it also explains a case that
the pipeline gives up on. No result rests on it.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Mask, Real, middle
from wakescale.checks import ranges
from wakescale.checks.findings import Finding
from wakescale.checks.words import listed
from wakescale.physics import propeller, resistance, self_propulsion
from wakescale.pipeline.configurations import ModelConfiguration
from wakescale.records.measurements import PropulsionTest, ReducedPropulsion, table_error

_Test = PropulsionTest | ReducedPropulsion
_DENSITY, _VISCOSITY = 999.0, 1.1e-6
# The factors of familiar slips: half a model, a decimal point, and each input's other units.
_FAMILIAR = (2, 10, 100, 1000)
_KNOTS, _FEET, _KGF, _LBF = 1.944, 3.281, 9.807, 4.448
_OTHER_UNITS = {
    **dict.fromkeys(("resistance", "thrust", "torque", "tow_force"), (_KGF, _LBF)),
    **dict.fromkeys(("speed", "towed"), (_KNOTS, _FEET)),
    **dict.fromkeys(("length", "diameter"), (_FEET,)),
    "surface": (_FEET**2,),
    "rate": (6.283, 60),
}
_ODD_FACTOR = 5.0  # of misfit: any other factor is less likely to be a slip


class Sign(NamedTuple):
    """A number that shows a slip. Beyond `wild` one is sought, which must bring it to `sound`."""

    text: str
    wild: tuple[float, float]
    sound: tuple[float, float]
    typical: float
    spread: float


_ANY = (-np.inf, np.inf)
_SIGNS = {
    "froude": Sign("Fr = {:.2g}", ranges.FROUDE.limits, ranges.FROUDE.limits, 0.2, 0.3),
    "friction": Sign("C_TM/C_FM = {:.2g}", (0.85, np.inf), (1, np.inf), 1.3, 0.5),
    "waves": Sign("", (-np.inf, 1), (-np.inf, 0.8), 0.3, 0.3),
    "t": Sign("t = {:.2g}", (-0.1, 0.5), (0.02, 0.32), 0.18, 0.06),
    "w": Sign("w = {:.2g}", (-0.15, 0.75), (0, 0.62), 0.3, 0.2),
    "eta_r": Sign("eta_R = {:.2g}", (0.85, 1.18), (0.93, 1.08), 1, 0.03),
    "overlap": Sign("", (0.72, 1.4), (0.9, 1.1), 1, 1),
    "fullness": Sign("", _ANY, (0.06, 0.6), 0.2, 0.1),
    "propeller": Sign("", _ANY, (0.011, 0.13), 0.035, 0.03),
}


class Slip(NamedTuple):
    """Inputs that one mistake would change by one factor."""

    inputs: tuple[str, ...]
    key: str
    words: str
    remedy: str
    kind: str = "reading"


_SPEED = "A speed is the model's, in m/s, unless its heading says otherwise."
_FORCE = "Check its unit: a kilogram-force is 9.81 N."
_SLIPS = (
    Slip(
        ("resistance",),
        "the resistance",
        "",
        "Check its unit, and that it is the whole model's force, counted once.",
    ),
    Slip(("thrust",), "the thrust", "", f"{_FORCE} A duct's thrust belongs in duct_thrust."),
    Slip(("torque",), "the torque", "", "Check its unit, and KQ's factor."),
    Slip(("rate",), "the rate", "", "Check its unit."),
    Slip(("tow_force",), "the tow force", "", f"{_FORCE} It is positive where it pulls ahead."),
    Slip(
        ("thrust", "torque"),
        "thrust and torque",
        "",
        "They are per shaft: label the sums of two total_thrust and total_torque.",
    ),
    Slip(("shafts",), "the number of shafts", "", "A ship with two shafts needs its `stern`."),
    Slip(("thrust", "torque", "tow_force", "resistance"), "all forces", "", _FORCE),
    Slip(("speed",), "the propulsion test's speeds", "", _SPEED, "test-speed"),
    Slip(("towed",), "the resistance test's speeds", "", _SPEED, "test-speed"),
    Slip(("speed", "towed"), "the speeds of both tests", "", _SPEED, "test-speed"),
    Slip(
        ("scale",), "scale", "the scale", "`scale` is the ship's length over the model's.", "scale"
    ),
    Slip(("surface",), "wetted_surface_m2", "the wetted surface", "It is for this draught."),
    Slip(("diameter",), "diameter_m", "the diameter", "It is the ship's, in metres."),
    Slip(("length",), "length_m", "the length", "It is the ship's, in metres."),
)


class _Rough:
    """The signs of one propulsion test, with any of its inputs times a column of factors."""

    def __init__(self, model: ModelConfiguration, test: _Test) -> None:
        ship, towing, propulsor = model.ship, model.hull.test, model.propulsor
        order = np.argsort(towing.speed_m_s)
        known = towing.speed_m_s[order]
        towed = np.minimum(np.maximum(test.speed_m_s, known[0]), known[-1])
        force = np.interp(towed, known, towing.resistance_n[order] / known**2) * towed**2
        self.given: dict[str, Real] = {
            "speed": test.speed_m_s,
            "towed": towed,
            "resistance": force,
            "scale": ship.scale,
            "length": ship.length_m,
            "surface": ship.wetted_surface_m2,
            "diameter": propulsor.propeller.diameter_m,
        }
        self._reach = known[0], known[-1]
        if isinstance(test, PropulsionTest):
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

    def signs(self, factors: Mapping[str, Array]) -> dict[str, Array]:
        """Each is the median over the runs, so that one bad run shows in none."""
        x = {key: y * factors[key] if key in factors else y for key, y in self.given.items()}
        speed, towed, force = (np.asarray(x[key]) for key in ("speed", "towed", "resistance"))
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
            "propeller": x["diameter"] / x["length"],
        }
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
        runs = np.size(self.given["speed"])
        table = np.empty((len(found), max(map(len, factors.values()), default=1), runs))
        for row, values in zip(table, found.values(), strict=True):
            row[...] = values
        table.sort()
        return dict(zip(found, table[..., runs // 2], strict=True))


def _extended(column: Array) -> Array:
    """A table carried on in a straight line, so that a short one is not taken for a slip."""
    reach = 5 * (column[-1] - column[0])
    return np.concatenate([[column[0] - reach], column, [column[-1] + reach]])


class _Cure(NamedTuple):
    misfit: float
    factor: float
    slip: Slip


def _cures(rough: _Rough, judged: list[str]) -> list[_Cure]:
    """The slips that would account for everything, the likeliest first."""
    steps = np.geomspace(1e-4, 1e4, 1601)
    found = []
    for slip in (x for x in _SLIPS if set(x.inputs) <= set(rough.given)):
        factors = steps
        if slip.inputs == ("tow_force",):
            factors = np.r_[steps, -steps]
        elif slip.inputs == ("shafts",):
            factors = np.array([2.0 if rough.given["shafts"] == 1 else 0.5])
        signs = rough.signs(dict.fromkeys(slip.inputs, factors[:, None]))
        sound: Mask = np.ones(factors.size, dtype=bool)
        misfit = np.zeros(factors.size)
        for name in judged:
            sign, x = _SIGNS[name], signs[name]
            sound &= (x >= sign.sound[0]) & (x <= sign.sound[1])
            misfit += ((x - sign.typical) / sign.spread) ** 2
        if slip.kind != "scale":
            units = _OTHER_UNITS.get(slip.inputs[0], ())
            familiar = np.log([1, *_FAMILIAR, *units, float(rough.given["scale"]) ** 0.5])
            off = np.abs(np.abs(np.log(np.abs(factors)))[:, None] - familiar)
            off = np.where(factors > 0, off.min(axis=1), off[:, 0])  # a sign is a slip by itself
            misfit += _ODD_FACTOR * (off > 0.006)
        if sound.any():
            best = int(np.where(sound, misfit, np.inf).argmin())
            found.append(_Cure(float(misfit[best]), float(factors[best]), slip))
    return sorted(found, key=lambda x: round(x.misfit))  # a tie goes to the commoner slip


def findings(model: ModelConfiguration) -> Iterator[Finding]:
    found = _diagnosis(model, model.propulsion, False)
    if found is None and (side := model.configuration.load_variation):
        found = _diagnosis(model, side, True)
    if found:
        yield found


def _diagnosis(model: ModelConfiguration, test: _Test, is_side: bool) -> Finding | None:
    rough = _Rough(model, test)
    signs = {name: float(x[0]) for name, x in rough.signs({}).items()}
    wild = [x for x, y in signs.items() if not _SIGNS[x].wild[0] <= y <= _SIGNS[x].wild[1]]
    if not wild or wild == ["overlap"]:  # tests at other speeds are no slip, and fail by themselves
        return None
    cures = _cures(rough, list(signs))
    cures = [x for x in cures if x.misfit < cures[0].misfit + 4][:3]
    kind = cures[0].slip.kind if cures else "reading"
    if is_side:
        kind, lead = "side-test", "the load variation test does not agree with the other tests"
    elif kind == "scale":
        lead = "the scale does not agree with the model's speeds and forces"
    elif kind == "test-speed":
        wild = ["froude"]
        lead = "the speeds do not agree with the model's size and forces"
    elif "waves" in wild or "friction" in wild:
        kind = "resistance-size"
        lead = "the model's resistance is " + (
            "too large for its Froude number" if "waves" in wild else "less than its friction alone"
        )
        wild = ["friction", "froude"]
    elif cures and (factor := next((x for x in wild if x in ranges.FACTORS), None)):
        name, usual = ranges.FACTORS[factor]
        lead = f"{name} is outside {usual}"
    elif cures:
        lead = "the readings do not agree with each other"
    else:
        return None  # more than one slip: the propulsion factors will show them
    size = ", ".join(_SIGNS[x].text.format(signs[x]) for x in dict.fromkeys(wild) if _SIGNS[x].text)
    if not cures:
        remedy = "Check the units, the scale, wetted_surface_m2, and that speeds are the model's."
        return Finding(kind, lead, remedy, model.name, size)
    size = f"{size}, but " * bool(size) + f"all would fit with {_mended(cures[0], rough)}"
    slips = [x for x in _SLIPS if any(x is cure.slip for cure in cures)]
    remedy = slips[0].remedy if len(slips) == 1 else "Check those, and their units."
    cause, client = (
        f"{lead}, and the likely cause is {listed(names, 'or')}"
        for names in ([x.key for x in slips], [x.words or x.key for x in slips])
    )
    if kind == "scale" and len(slips) == 1:
        cause = client = lead
    return Finding(kind, cause, remedy, model.name, size, for_client=client)


def _mended(cure: _Cure, rough: _Rough) -> str:
    slip = cure.slip
    if slip.inputs == ("shafts",):
        return "two shafts" if cure.factor > 1 else "one shaft"
    if not slip.words:
        return f"{slip.key} times {float(f'{cure.factor:.2g}'):g}"
    given = float(rough.given[slip.inputs[0]])
    return f"{slip.words} near {float(f'{given * cure.factor:.2g}'):g}, not {given:g}"


def check_rate(model: ModelConfiguration, test: PropulsionTest) -> None:
    """Refuse a rate that is about sixty times off: V/(nD) is near 1 in any such test."""
    j = middle(propeller.advance_ratio(test.speed_m_s, test.rate_rps, model.model_diameter))
    if not 0.06 < j < 10:
        unit = "rpm" if j < 1 else "1/s"
        raise table_error(
            test.source,
            f"configurations.{model.name}.propulsion",
            f"a rate of {test.rate_rps.mean():.4g} 1/s gives V/(nD) = {j:.3g}, "
            "which no self-propelled model has",
            f'The rate is probably in {unit}: label it "rate [{unit}]". '
            "Otherwise check the speed, the scale and diameter_m.",
        )
