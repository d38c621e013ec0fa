"""The table of particulars: every key of `[ship]` and `[propeller]`, declared once.

The reader, the plugins' inputs, the warnings and the report all take their keys from here.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from wakescale.base.errors import InputError
from wakescale.base.validation import NOT_NEGATIVE, POSITIVE, Range, Validator, one_of, typed
from wakescale.records.measurements import Water

PROHASKA = "prohaska"


def _form_factor(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
    if value != PROHASKA:
        Range(0, 3, hint=f'The value is k, not 1+k. Write "{PROHASKA}" to fit k.').check(
            value, field.name
        )


class Particular(NamedTuple):
    """How a key is printed, and where it is used."""

    label: str
    symbol: str = ""
    unit: str = ""
    dimension: int | None = None  # the model's value is the ship's over this power of the scale
    with_draught: bool = False  # it changes when the ship is loaded differently
    in_report: bool = True


def _about(validator: Validator, *printed: Any, **uses: Any) -> dict[str, Any]:
    """A field's valid range, followed by the values of its `Particular`."""
    return {"validator": validator, "metadata": {Particular: Particular(*printed, **uses)}}


_MICROMETRES = "The value is in micrometres."
SCALE = Range(1, 1000, hint="A model at 1:40 has scale 40.")
_STERNS = one_of("single-screw", "twin-skeg", "twin-open-shaft")
_SEA = Water(temperature_c=15.0, water="sea")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Ship:
    """The ship at full scale. Only the scale, length, wetted surface and form factor are required.

    Args:
        type: The ship type, such as "tanker". The minimum propulsion power needs it.
        stern: "single-screw", "twin-skeg" or "twin-open-shaft".
        scale: The scale ratio λ; 40 for a model at 1:40.
        length_m: The length on the waterline, in m.
        length_pp_m: The length between perpendiculars, in m.
        beam_m: The beam, in m.
        draught_m: The mean draught, in m.
        draught_aft_m: The draught aft, in m.
        displacement_m3: The displacement volume, in m³.
        deadweight_t: The deadweight, in tonnes.
        block_coefficient: The block coefficient C_B.
        wetted_surface_m2: The wetted surface without bilge keels, in m².
        midship_area_m2: The area of the midship section, in m².
        bilge_keel_area_m2: The wetted surface of the bilge keels, in m².
        transverse_area_m2: The area above the water, seen from ahead, in m².
        hull_roughness_um: The hull roughness k_s, in µm.
        water: The water in which the ship sails. The default is sea water at 15 °C.
        shaft_efficiency: The delivered power over the brake power.
        sea_margin_percent: The sea margin, in percent of the delivered power.
        form_factor: The form factor k (not 1+k), or "prohaska" to fit it to the resistance test.
    """

    type: str | None = attrs.field(default=None, **_about(typed(str), "Type"))
    stern: str = attrs.field(default="single-screw", **_about(_STERNS, "Stern"))
    scale: float = attrs.field(**_about(SCALE, "Scale", "λ"))
    length_m: float = attrs.field(
        **_about(POSITIVE, "Length on the waterline", "L", "m", 1, with_draught=True)
    )
    length_pp_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Length between perpendiculars", "L_pp", "m", 1)
    )
    beam_m: float | None = attrs.field(default=None, **_about(POSITIVE, "Beam", "B", "m", 1))
    draught_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Draught", "T", "m", 1, with_draught=True)
    )
    draught_aft_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Draught aft", "T_A", "m", 1, with_draught=True)
    )
    displacement_m3: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Displacement", "∇", "m3", 3, with_draught=True)
    )
    deadweight_t: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Deadweight", "", "t")
    )
    block_coefficient: float | None = attrs.field(
        default=None,
        **_about(Range(0, 1, open_low=True), "Block coefficient", "C_B", "", 0, with_draught=True),
    )
    wetted_surface_m2: float = attrs.field(
        **_about(POSITIVE, "Wetted surface", "S", "m2", 2, with_draught=True)
    )
    midship_area_m2: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Midship area", "A_X", "m2", 2, with_draught=True)
    )
    bilge_keel_area_m2: float = attrs.field(
        default=0.0, **_about(NOT_NEGATIVE, "Surface of the bilge keels", "S_BK", "m2")
    )
    transverse_area_m2: float = attrs.field(
        default=0.0,
        **_about(NOT_NEGATIVE, "Transverse area above water", "A_T", "m2", with_draught=True),
    )
    hull_roughness_um: float = attrs.field(
        default=150.0, **_about(Range(1, 1e5, hint=_MICROMETRES), "Hull roughness", "k_s", "µm")
    )
    water: Water = attrs.field(default=_SEA, **_about(typed(Water), "Water"))
    shaft_efficiency: float | None = attrs.field(
        default=None, **_about(Range(0.5, 1), "Shaft efficiency", "η_S")
    )
    sea_margin_percent: float | None = attrs.field(
        default=None, **_about(Range(0, 200), "Sea margin", "SM", "%")
    )
    form_factor: float | str = attrs.field(
        **_about(_form_factor, "Form factor", "k", with_draught=True, in_report=False)
    )

    def __attrs_post_init__(self) -> None:
        if self.water.density.ndim:
            raise InputError(
                "the ship has several temperatures", "Give one temperature.", place="temperature_c"
            )

    @property
    def shafts(self) -> int:
        return 1 if self.stern == "single-screw" else 2

    @property
    def model_length_m(self) -> float:
        return self.length_m / self.scale

    @property
    def model_surface_m2(self) -> float:
        return self.wetted_surface_m2 / self.scale**2


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Propeller:
    """The propeller at full scale. Only the diameter and the number of blades are required.

    Args:
        diameter_m: The diameter, in m.
        blades: The number of blades.
        pitch_ratio: P/D at 0.75R.
        area_ratio: The expanded blade area ratio A_E/A_0.
        chord_m: The chord at 0.75R, in m.
        thickness_m: The largest thickness of the section at 0.75R, in m.
        roughness_um: The blade roughness k_p, in µm.
        shaft_height_m: The height of the shaft above the base line, in m.
        tip_clearance_m: The distance from the blade tip to the hull, in m.
    """

    diameter_m: float = attrs.field(**_about(POSITIVE, "Diameter", "D", "m", 1))
    blades: int = attrs.field(**_about(Range(2, 20, whole=True), "Number of blades", "Z", "", 0))
    pitch_ratio: float | None = attrs.field(
        default=None, **_about(Range(0, 3, open_low=True), "Pitch ratio at 0.75R", "P/D", "", 0)
    )
    area_ratio: float | None = attrs.field(
        default=None, **_about(Range(0, 2, open_low=True), "Blade area ratio", "A_E/A_0", "", 0)
    )
    chord_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Chord at 0.75R", "c", "m", 1)
    )
    thickness_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Thickness at 0.75R", "t_max", "m", 1)
    )
    roughness_um: float = attrs.field(
        default=30.0, **_about(Range(0.1, 1e4, hint=_MICROMETRES), "Blade roughness", "k_p", "µm")
    )
    shaft_height_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Shaft height", "Z_p", "m", 1, in_report=False)
    )
    tip_clearance_m: float | None = attrs.field(
        default=None, **_about(POSITIVE, "Tip clearance", "C", "m", 1, in_report=False)
    )


SHIP_PARTICULARS: dict[str, Particular] = {
    x.name: x.metadata[Particular] for x in attrs.fields(Ship)
}
PROPELLER_PARTICULARS: dict[str, Particular] = {
    x.name: x.metadata[Particular] for x in attrs.fields(Propeller)
}


class PluginParticulars:
    """The particulars that every plugin input has, so that a type checker finds a mistyped one.

    They are not optional here, because reading one that the case lacks skips the method.
    """

    type: str
    stern: str
    scale: float
    length_m: float
    length_pp_m: float
    beam_m: float
    draught_m: float
    draught_aft_m: float
    displacement_m3: float
    deadweight_t: float
    block_coefficient: float
    wetted_surface_m2: float
    midship_area_m2: float
    bilge_keel_area_m2: float
    transverse_area_m2: float
    hull_roughness_um: float
    shaft_efficiency: float
    sea_margin_percent: float
    diameter_m: float
    blades: int
    pitch_ratio: float
    area_ratio: float
    chord_m: float
    thickness_m: float
    roughness_um: float
    shaft_height_m: float
    tip_clearance_m: float
    temperature_c: float
    water: str
    density_kg_m3: float
    viscosity_m2_s: float


PLUGIN_PARTICULARS = tuple(PluginParticulars.__annotations__)


def plugin_particulars(ship: Ship, propeller: Propeller | None = None) -> dict[str, Any]:
    """The particulars as plugins receive them. The ship's water is given by its four keys."""
    water = {
        "density_kg_m3": float(ship.water.density),
        "viscosity_m2_s": float(ship.water.viscosity),
    }
    given = vars(ship) | (vars(propeller) if propeller else {}) | vars(ship.water) | water
    return {key: given[key] for key in PLUGIN_PARTICULARS if key in given}


def ship_keys(ship: Ship) -> dict[str, Any]:
    """The particulars by the keys of a case file, in which the water has four keys."""
    return vars(ship) | vars(ship.water)


def with_keys(ship: Ship, given: Mapping[str, Any]) -> Ship:
    """The ship with some of those keys replaced."""
    values = ship_keys(ship)
    if given.get("temperature_c") is not None:  # water is described in one way or the other
        values |= {"density_kg_m3": None, "viscosity_m2_s": None}
    elif "density_kg_m3" in given or "viscosity_m2_s" in given:
        values["temperature_c"] = None
    values |= given
    water = {key: values.pop(key) for key in attrs.fields_dict(Water)}
    return Ship(**values, water=Water(**water) if water.keys() & given else ship.water)


SAME_LOADING = 0.02  # surfaces or draughts closer than this belong to one loading


LOADING = ("wetted_surface_m2", "draught_m")


def other_loading(ship: Ship, other: Ship) -> list[str]:
    """The keys which show that two ships are in different loading conditions."""
    pairs = {key: (getattr(ship, key), getattr(other, key)) for key in LOADING}
    return [
        key for key, (a, b) in pairs.items() if a and b and abs(a / b - 1) > SAME_LOADING + 1e-9
    ]
